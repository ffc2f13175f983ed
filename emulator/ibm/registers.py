"""The indicators and index registers of an IBM machine."""

from emulator.jit import jitable
from emulator.spec import Words

# Bits of `indicators`. Sense lights and switches are numbered from 1.
OVERFLOW, MQ_OVERFLOW, DIVIDE_CHECK, TRAPPING, TAPE_CHECK = 1, 2, 4, 8, 16
LIGHT_0, SWITCH_0 = 1 << 4, 1 << 8
LIGHTS = 0b11110 * LIGHT_0
INDICATOR_BITS = {"ov": OVERFLOW, "mqov": MQ_OVERFLOW, "dc": DIVIDE_CHECK, "trap": TRAPPING, "tc": TAPE_CHECK}
INDICATOR_BITS |= {f"sl{number}": LIGHT_0 << number for number in range(1, 5)}
INDICATOR_BITS |= {f"sw{number}": SWITCH_0 << number for number in range(1, 7)}


@jitable
def load_index(index: Words, tag: int, value: int) -> None:
    """`index` has a cell for each tag, holding the OR of the registers that the tag names."""
    first = value if tag & 1 else index[1]
    second = value if tag & 2 else index[2]
    fourth = value if tag & 4 else index[4]
    index[1], index[2], index[3], index[4] = first, second, first | second, fourth
    index[5], index[6], index[7] = first | fourth, second | fourth, first | second | fourth
