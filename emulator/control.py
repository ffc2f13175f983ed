"""The contract between a compiled processor and the Python that drives it.

A processor is one function, `execute(cells)`. It runs until `state[EXECUTED]` reaches `state[LAST]` or something
needs Python, and returns an `Exit`. `cells` is one record of the arrays in `CELLS`: with their offsets fixed, the
compiled code reaches them all from one host register.
"""

from enum import IntEnum
from typing import Any

import numpy as np

from emulator.jit import jitable
from emulator.spec import Trait, Words

MAX_CORE, MAX_OPERATIONS = 32768, 128
CELLS = np.dtype(
    [
        ("state", np.int64, 32),  # the cells below, then a machine's own registers
        ("times", np.int64, MAX_OPERATIONS),  # nanoseconds, by operation number
        ("spent_by_op", np.int64, MAX_OPERATIONS),
        ("core", np.int64, MAX_CORE),
        ("marks", np.int64, MAX_CORE + 8),  # the extra cells keep one address from sharing cache sets
        ("counts", np.int64, MAX_CORE + 8),
        ("spent", np.int64, MAX_CORE + 8),
        ("probes", np.int64, (3, MAX_CORE)),
    ]
)

(
    COUNTER,  # address of the next instruction
    EXECUTED,
    LAST,
    CLOCK,  # nanoseconds
    WAITED,  # the part of CLOCK spent waiting for devices
    TOP,  # the highest address of core
    PREVIOUS,  # address of the instruction executed last
    OPERATION,  # with DEVICE: the operation for Python to finish...
    OPERAND,  # ...and its effective address
    MARK_PASSED,  # EXECUTED when a mark was last reported, so that resuming gets past it
    WATCHED,  # the watched address that was just written, or -1
    NARROW_BITS,  # if not 0, floating results keep this many bits
    NARROW_ROUNDS,
    FIRST_REGISTER,
) = range(14)

# Bits of `marks`.
BREAK, PHASE, WATCH, PROBE = 1, 2, 4, 8
# Rows of `probes`: by address, the reads, the writes, and every bit that a read has seen.
READS, WRITES, BITS_SEEN = range(3)

_READING, _WRITING = int(Trait.READS), int(Trait.WRITES)


class Exit(IntEnum):
    COUNTED_OUT = 0
    MARK = 1  # before the marked instruction
    DEVICE = 2  # this and the rest: after the instruction at PREVIOUS
    HALT = 3
    ILLEGAL = 4
    DIVIDE_CHECK = 5
    FAULT = 6  # a machine's own kind, which its `fault_cause` puts into words


@jitable
def stops_at_mark(mark: int, executed: int, state: Words) -> bool:
    if mark & (BREAK | PHASE) and state[MARK_PASSED] != executed:
        state[MARK_PASSED] = executed
        return True
    return False


@jitable
def refer(machine: Any, traits: int, address: int) -> bool:
    """Count a reference to core that is about to be made, if probes are on. True if it writes a watched word."""
    core, state, marks, probes = machine["core"], machine["state"], machine["marks"], machine["probes"]
    if not marks[address]:
        return False
    if traits & _READING:
        probes[READS, address] += 1
        probes[BITS_SEEN, address] |= core[address]
    if traits & _WRITING:
        probes[WRITES, address] += 1
        if marks[address] & WATCH:
            state[WATCHED] = address
            return True
    return False
