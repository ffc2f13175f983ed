"""The registers of an IBM machine, as cells of the processor's state."""

from abc import ABC

from emulator.control import COUNTER, FIRST_REGISTER
from emulator.ibm.fixed import to_ac, to_word
from emulator.ibm.words import WORD
from emulator.jit import jitable
from emulator.machine import Machine
from emulator.spec import Words

# From INDEX on there is a cell for each tag, holding the OR of the index registers that the tag names.
AC, MQ, INDICATORS, INDEX = range(FIRST_REGISTER, FIRST_REGISTER + 4)
XR1, XR2, XR4 = INDEX + 1, INDEX + 2, INDEX + 4

# Bits of INDICATORS. Sense lights and switches are numbered from 1.
OVERFLOW, MQ_OVERFLOW, DIVIDE_CHECK, TRAPPING, TAPE_CHECK = 1, 2, 4, 8, 16
LIGHT_0, SWITCH_0 = 1 << 4, 1 << 8
LIGHTS = 0b11110 * LIGHT_0
INDICATOR_BITS = {"ov": OVERFLOW, "mqov": MQ_OVERFLOW, "dc": DIVIDE_CHECK, "trap": TRAPPING, "tc": TAPE_CHECK}
INDICATOR_BITS |= {f"sl{number}": LIGHT_0 << number for number in range(1, 5)}
INDICATOR_BITS |= {f"sw{number}": SWITCH_0 << number for number in range(1, 7)}


@jitable
def load_index(state: Words, tag: int, value: int) -> None:
    first = value if tag & 1 else state[XR1]
    second = value if tag & 2 else state[XR2]
    fourth = value if tag & 4 else state[XR4]
    state[XR1], state[XR2], state[INDEX + 3], state[XR4] = first, second, first | second, fourth
    state[INDEX + 5], state[INDEX + 6], state[INDEX + 7] = (
        first | fourth,
        second | fourth,
        first | second | fourth,
    )


class IbmMachine(Machine, ABC):
    def registers(self) -> dict[str, str]:
        state = self.state.tolist()
        return {
            "ic": f"{state[COUNTER]:05o}",
            "ac": f"{state[AC]:013o}",
            "mq": f"{state[MQ]:012o}",
            "xr1": f"{state[XR1]:05o}",
            "xr2": f"{state[XR2]:05o}",
            "xr4": f"{state[XR4]:05o}",
            "indicators": " ".join(name for name, bit in INDICATOR_BITS.items() if state[INDICATORS] & bit),
        }

    def register_word(self, name: str) -> int | None:
        return to_word(int(self.state[AC])) if name == "ac" else super().register_word(name)

    def set_register_word(self, name: str, word: int) -> None:
        self.set_register(name, to_ac(word) if name == "ac" else word)

    def set_register(self, name: str, value: int) -> None:
        """An indicator's name, such as `ov` or `sw1`, counts as a register of one bit."""
        if name in INDICATOR_BITS:
            bit = INDICATOR_BITS[name]
            self.state[INDICATORS] = self.state[INDICATORS] & ~bit | bit * bool(value)
        elif name in ("xr1", "xr2", "xr4"):
            load_index(self.state, int(name[-1]), value % len(self.core))
        else:
            cell, mask = {"ic": (COUNTER, len(self.core) - 1), "ac": (AC, (1 << 38) - 1), "mq": (MQ, WORD)}[
                name
            ]
            self.state[cell] = value & mask
