"""A data channel: it moves a whole record between core and a device, while the processor waits.

Text is six-bit characters packed into words. A binary card holds its words by columns, 12 bits to each.
"""

from collections.abc import Sequence

from emulator.devices import bcd, cards
from emulator.devices.tape import Record
from emulator.errors import DeviceError
from emulator.machine import Machine


class Channel:
    """Reading gives no words at the end of a file or of the cards."""

    def __init__(self, machine: Machine, printer_columns: int) -> None:
        self._machine, self._printer_columns = machine, printer_columns
        self._word_bits = machine.spec.words.bits
        self.saw_parity_error = False

    def fetch(self, address: int, count: int) -> list[int]:
        size = len(self._machine.core)
        return [self._machine.fetch((address + offset) % size) for offset in range(count)]

    def store(self, address: int, words: Sequence[int]) -> None:
        for offset, word in enumerate(words):
            self._machine.store((address + offset) % len(self._machine.core), word)

    def read_tape(self, unit: int, is_text: bool = False) -> list[int]:
        record = self._machine.ready_tape(unit).read()
        self._pass(record)
        self.saw_parity_error |= record.fails_parity(is_text)
        return record.words_read(is_text, self._word_bits)

    def write_tape(self, unit: int, words: Sequence[int], is_text: bool = False) -> None:
        """No words make a tape mark."""
        tape = self._machine.ready_tape(unit)
        tape.check_room()
        record = Record.written(words, is_text, self._word_bits)
        tape.write(record)
        self._pass(record)

    def backspace(self, unit: int) -> None:
        if record := self._machine.ready_tape(unit).backspace():
            self._pass(record)

    def read_card(self, is_text: bool) -> list[int]:
        if not self._machine.hopper:
            return []
        card = self._machine.hopper.pop(0)
        self._wait("reader.card")
        if not is_text:
            return column_words(card, self._word_bits)
        text = cards.to_text(card)
        if "?" in text:
            raise DeviceError(f"reader check: the holes in column {text.index('?') + 1} are no character")
        return bcd.pack(bcd.encode(text), self._word_bits)

    def punch(self, words: Sequence[int], is_text: bool) -> None:
        """What does not fit on the card is lost."""
        if is_text:
            codes = [*self._codes(words), *[bcd.BLANK] * cards.COLUMNS][: cards.COLUMNS]
            self._machine.punched.append(tuple(map(bcd.punches, codes)))
        else:
            self._machine.punched.append(column_card(words, self._word_bits))
        self._wait("punch.card")

    def print_line(self, words: Sequence[int]) -> None:
        """What does not fit on the line is lost."""
        self._machine.printed.append(bcd.decode(self._codes(words)[: self._printer_columns]).rstrip())
        self._wait("printer.cycle")

    def _pass(self, record: Record) -> None:
        self._wait("tape.start")
        self._wait("tape.word", len(record.words))
        self._wait("tape.stop")

    def _wait(self, time_name: str, count: int = 1) -> None:
        self._machine.wait(count * self._machine.times[time_name].nanoseconds, time_name)

    def _codes(self, words: Sequence[int]) -> list[int]:
        return bcd.unpack(words, self._word_bits)


def column_card(words: Sequence[int], word_bits: int) -> cards.Card:
    columns = [word >> shift & 0o7777 for word in words for shift in range(word_bits - 12, -1, -12)]
    return (*columns, *[0] * cards.COLUMNS)[: cards.COLUMNS]


def column_words(card: cards.Card, word_bits: int) -> list[int]:
    return bcd.pack([half for column in card for half in divmod(column, 64)], word_bits, fill=0)
