"""An assembled program: its words, and what each of them is."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from emulator.assembler.errors import Place
from emulator.assembler.expressions import Node, Value
from emulator.spec import MachineSpec

UNLABELLED, LITERALS = "(start)", "(literals)"


class Kind(StrEnum):
    INSTRUCTION = "instruction"
    FILLER = "filler"  # half a word that is never executed
    CONSTANT = "constant"
    STORAGE = "storage"
    FIELD = "field"
    BUFFER = "buffer"
    NOTE = "note"  # a line that takes no room


@dataclass(slots=True)
class Entry:
    """A line of the listing: one instruction, one constant, a reserved block or a note."""

    place: Place
    kind: Kind
    address: int
    half: int = 0
    size: int = 0
    label: str = ""
    operation: str = ""
    operands: tuple[Node, ...] = ()
    routine: str = UNLABELLED  # the last ordinary label
    block: str = UNLABELLED  # the last ordinary or local label
    value: int = 0

    @property
    def is_instruction(self) -> bool:
        return self.kind is Kind.INSTRUCTION

    @property
    def has_value(self) -> bool:
        return self.kind in (Kind.INSTRUCTION, Kind.FILLER, Kind.CONSTANT)


@dataclass
class Region:
    """The words from one ordinary label to the next. `kind` is routine, table, variable, field or buffer."""

    name: str
    kind: str
    start: int
    size: int


def regions_of(entries: list[Entry]) -> list[Region]:
    regions: list[Region] = []
    for entry in entries:
        if not entry.size and entry.kind is not Kind.BUFFER:
            continue
        last = regions[-1] if regions else None
        stands_alone = entry.kind in (Kind.FIELD, Kind.BUFFER)
        follows = last and last.start <= entry.address <= last.start + last.size
        if last and follows and last.name == entry.routine and not stands_alone:
            last.size = entry.address + entry.size - last.start
        else:
            kind = entry.kind.value if stands_alone else "routine" if entry.is_instruction else "variable"
            last = Region(entry.block if stands_alone else entry.routine, kind, entry.address, entry.size)
            regions.append(last)
        if last.kind == "variable" and (last.size > 1 or entry.is_instruction):
            last.kind = "routine" if entry.is_instruction else "table"
    return regions


@dataclass(frozen=True)
class Program:
    spec: MachineSpec
    core_words: int
    start: int
    words: dict[int, int]
    symbols: dict[str, Value]
    entries: list[Entry]
    phases: dict[int, str]  # by the address at which each begins
    faults: dict[int, str]  # the meaning of a halt, by its address

    @cached_property
    def regions(self) -> list[Region]:
        return regions_of(self.entries)

    @property
    def words_used(self) -> int:
        return len(self._entries_by_address)

    @property
    def extent(self) -> int:
        """One more than the highest address in use."""
        return max(self._entries_by_address) + 1

    @cached_property
    def names(self) -> dict[int, str]:
        """A label for each address that has one."""
        labelled = (entry for entry in reversed(self.entries) if entry.label and entry.label[0] not in "%+")
        return {
            entry.address: entry.label
            for entry in labelled
            if entry.operation not in ("EQU", "SYN", "DEFAULT")
        }

    @cached_property
    def lower_halves(self) -> dict[int, Entry]:
        """The second instruction of each word that has two, by the `id` of the first."""
        words = [entry for entry in self.entries if entry.has_value]
        return {id(upper): lower for upper, lower in pairwise(words) if lower.half}

    def address_of(self, name: str) -> int:
        return int(self.symbols[name])

    def entry_at(self, address: int) -> Entry | None:
        return self._entries_by_address.get(address)

    @cached_property
    def _entries_by_address(self) -> dict[int, Entry]:
        return {
            entry.address + offset: entry for entry in reversed(self.entries) for offset in range(entry.size)
        }

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self
