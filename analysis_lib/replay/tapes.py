"""Numbers to and from the machine's tapes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis_lib.arrays import Floats, Integers
from analysis_lib.errors import InputError
from emulator.devices.tape import Tape
from emulator.errors import MachineFault
from emulator.machine import Machine
from emulator.spec import WordFormat

INPUT_UNIT, OUTPUT_UNIT = 1, 2
MISSING = 2.0**32  # as in programs/lib/constants.asm


def input_tape(records: Sequence[NDArray[Any]], machine: Machine) -> Tape:
    """In the machine's words, and in its number format if it has been given one."""
    try:
        return Tape.of(_words(np.ravel(record), machine).tolist() for record in records)
    except ValueError as error:
        raise InputError(f"the data cannot be written on the machine's tape: {error}") from None


def _words(values: NDArray[Any], machine: Machine) -> Integers:
    words, arithmetic = machine.spec.words, machine.arithmetic
    if values.dtype.kind in "iub":
        return words.from_integers(values.astype(np.int64))
    known = np.where(np.isnan(values), 0, values)
    floats = words.from_floats(known) if arithmetic.is_own else arithmetic.words(known, machine.spec)
    return np.where(np.isnan(values), words.from_floats(MISSING), floats)


class OutputTape:
    """Reads what a program wrote, a record at a time."""

    def __init__(self, tape: Tape, words: WordFormat) -> None:
        self._records, self._words = enumerate(tape.records, 1), words

    def floats(self, shape: int | tuple[int, ...] = -1) -> Floats:
        """MISSING becomes NaN."""
        values = self._words.to_floats(self._next(shape)).reshape(shape)
        return np.where(values == MISSING, np.nan, values)

    def integers(self, shape: int | tuple[int, ...] = -1) -> Integers:
        return self._words.to_integers(self._next(shape)).reshape(shape)

    def _next(self, shape: int | tuple[int, ...]) -> tuple[int, ...]:
        number, record = next(self._records, (0, None))
        if record is None:
            raise MachineFault("the program halted before it had written all of its output tape")
        size, wanted = len(record.words), int(np.prod(shape))
        if not size or (size != wanted if wanted > 0 else size % wanted):
            raise MachineFault(
                f"record {number} of the output tape has {size:,} words, which is not what the host reads there. "
                "An edit must keep the records that the program writes on tape 2"
            )
        return record.words
