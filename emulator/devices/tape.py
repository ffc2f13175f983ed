"""A reel of seven-track tape, and files in SIMH's .tap format.

In a .tap file a record is its length in characters (four bytes, low first), one character to a byte, a pad
to an even length, and the length again. A length of 0 is a tape mark.
"""

import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from emulator.devices import bcd
from emulator.errors import BadInput, DeviceError
from emulator.files import read_bytes

TAPE_UNITS = 10
REEL_INCHES = 2400 * 12
GAP_INCHES = 0.75
# Six characters at 200 to the inch. Denser tape differs only in when a reel is full and in rewinding.
WORD_INCHES = 0.03
MAX_TAPE_BYTES = 16 << 20
_END_OF_MEDIUM, _ERASED, _BAD_RECORD = 0xFFFFFFFF, 0xFFFFFFFE, 0x80000000


@dataclass(frozen=True)
class Record:
    """Words as a binary read gives them. No words at all make a tape mark."""

    words: tuple[int, ...] = ()
    is_bcd: bool | None = None  # a .tap file does not keep the parity
    is_damaged: bool = False

    @classmethod
    def written(cls, words: Sequence[int], is_bcd: bool, word_bits: int) -> "Record":
        """What a write of these words leaves on tape."""
        if is_bcd:
            words = bcd.pack([bcd.to_tape(code) for code in bcd.unpack(words, word_bits)], word_bits)
        return cls(tuple(words), is_bcd)

    def words_read(self, is_bcd: bool, word_bits: int) -> list[int]:
        if not is_bcd:
            return list(self.words)
        return bcd.pack([bcd.from_tape(code) for code in bcd.unpack(self.words, word_bits)], word_bits)

    def fails_parity(self, is_bcd: bool) -> bool:
        """When it is read in this mode."""
        return self.is_damaged or (bool(self.words) and self.is_bcd == (not is_bcd))

    @property
    def inches(self) -> float:
        return GAP_INCHES + len(self.words) * WORD_INCHES


@dataclass
class Tape:
    records: list[Record] = field(default_factory=list)
    position: int = 0
    inches: float = 0.0
    was_written: bool = False

    @classmethod
    def of(cls, records: Iterable[Iterable[int]]) -> "Tape":
        """A binary tape; as on a real one, an empty record cannot be written."""
        return cls([Record(words, is_bcd=False) for words in map(tuple, records) if words])

    @property
    def at_end_of_reel(self) -> bool:
        return self.inches >= REEL_INCHES

    def read(self) -> Record:
        """The next record. The end of what was written reads as a tape mark."""
        if self.position == len(self.records):
            return Record()
        self.position += 1
        self.inches += self.records[self.position - 1].inches
        return self.records[self.position - 1]

    def write(self, record: Record) -> None:
        del self.records[self.position :]
        self.records.append(record)
        self.was_written = True
        self.read()

    def check_room(self) -> None:
        """A program has a few yards beyond the end-of-tape mark in which to notice it."""
        if self.inches > REEL_INCHES + 14 * 12:
            raise DeviceError("the tape ran off the end of its reel")

    def backspace(self) -> Record | None:
        if self.position == 0:
            return None
        self.position -= 1
        self.inches -= self.records[self.position].inches
        return self.records[self.position]

    def rewind(self) -> float:
        """Returns the inches wound back."""
        inches, self.position, self.inches = self.inches, 0, 0.0
        return inches


def tape_bytes(tape: Tape, word_bits: int) -> bytes:
    content = bytearray()
    for record in tape.records:
        characters = bytes(bcd.unpack(record.words, word_bits))
        length = struct.pack("<I", len(characters) | _BAD_RECORD * record.is_damaged)
        content += length + characters + length if characters else length
    return bytes(content)


def read_tape(path: Path, word_bits: int) -> Tape:
    content = read_bytes(path, MAX_TAPE_BYTES)
    records: list[Record] = []
    offset = 0
    while offset < len(content):
        header = content[offset : offset + 4]
        length = int.from_bytes(header, "little")
        if length == _END_OF_MEDIUM:
            break
        count = length & ~_BAD_RECORD
        end = offset + 4 if length in (0, _ERASED) else offset + 8 + count + count % 2
        if len(header) < 4 or content[end - 4 : end] != header:
            raise BadInput(
                f"{path}: record {len(records) + 1}, at byte {offset}, is cut short or is not in .tap format"
            )
        if length != _ERASED:
            codes = [byte & 0o77 for byte in content[offset + 4 : offset + 4 + count]]
            records.append(Record(tuple(bcd.pack(codes, word_bits, fill=0)), is_damaged=length != count))
        offset = end
    return Tape(records)
