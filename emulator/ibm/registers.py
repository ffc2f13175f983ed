"""The registers of an IBM machine, as cells of the processor's state."""

from emulator.control import FIRST_REGISTER
from emulator.jit import jitable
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
