"""What the two IBM machines show at their consoles."""

from abc import ABC

from emulator.control import COUNTER
from emulator.ibm.fixed import to_ac, to_word
from emulator.ibm.registers import AC, INDICATOR_BITS, INDICATORS, MQ, XR1, XR2, XR4, load_index
from emulator.ibm.words import WORD
from emulator.machine import Machine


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
