"""An assembled program: its words, and what each of them is."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from emulator.assembler.errors import Caution, Place
from emulator.assembler.expressions import Node, Value
from emulator.errors import BadInput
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
    overlay: str = ""  # the overlay that it belongs to, unless it is always in core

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
    overlay: str = ""


@dataclass
class Overlay:
    """Words that take turns in core with the other overlays of the same `start`.

    `image` runs from `start` to the last assembled word, so an overlay of storage alone has none.
    """

    name: str
    start: int
    size: int = 0
    image: list[int] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)


def regions_of(entries: list[Entry]) -> list[Region]:
    regions: list[Region] = []
    for entry in entries:
        if not entry.size and entry.kind is not Kind.BUFFER:
            continue
        last = regions[-1] if regions else None
        stands_alone = entry.kind in (Kind.FIELD, Kind.BUFFER)
        follows = (
            last and last.overlay == entry.overlay and last.start <= entry.address <= last.start + last.size
        )
        if last and follows and last.name == entry.routine and not stands_alone:
            last.size = entry.address + entry.size - last.start
        else:
            kind = entry.kind.value if stands_alone else "routine" if entry.is_instruction else "variable"
            name = entry.block if stands_alone else entry.routine
            last = Region(name, kind, entry.address, entry.size, entry.overlay)
            regions.append(last)
        if last.kind == "variable" and (last.size > 1 or entry.is_instruction):
            last.kind = "routine" if entry.is_instruction else "table"
    return regions


@dataclass(frozen=True)
class Program:
    """`words`, `faults`, `names` and `entry_at` tell of the resident part and of the overlays `in_core`."""

    spec: MachineSpec
    core_words: int
    start: int
    words: dict[int, int]
    symbols: dict[str, Value]
    entries: list[Entry]
    phases: dict[int, str]  # by the address at which each begins
    faults: dict[int, str]  # the meaning of a halt, by its address
    overlays: list[Overlay] = field(default_factory=list)
    in_core: frozenset[str] = frozenset()
    warnings: list[Caution] = field(default_factory=list)

    @cached_property
    def regions(self) -> list[Region]:
        return regions_of(self.entries)

    @property
    def words_used(self) -> int:
        """Words that overlays share count once."""
        return len({entry.address + offset for entry in self.entries for offset in range(entry.size)})

    @property
    def extent(self) -> int:
        """One more than the highest address in use."""
        return max(entry.address + entry.size for entry in self.entries if entry.size)

    @cached_property
    def names(self) -> dict[int, str]:
        """A label for each address that has one."""
        labelled = (entry for entry in reversed(self._present) if entry.label and entry.label[0] not in "%+")
        return {
            entry.address: entry.label
            for entry in labelled
            if entry.operation not in ("EQU", "SYN", "DEFAULT", "OVERLAY")
        }

    @cached_property
    def lower_halves(self) -> dict[int, Entry]:
        """The second instruction of each word that has two, by the `id` of the first."""
        words = [entry for entry in self.entries if entry.has_value]
        return {id(upper): lower for upper, lower in pairwise(words) if lower.half}

    @property
    def public_symbols(self) -> dict[str, int]:
        """The whole-number symbols that the source names, without the assembler's and the macros' own."""
        return {
            name: value
            for name, value in self.symbols.items()
            if isinstance(value, int) and name[0] not in "%$"
        }

    def address_of(self, name: str) -> int:
        if name not in self.symbols:
            raise BadInput(f"the program has no label {name}")
        return int(self.symbols[name])

    def entry_at(self, address: int) -> Entry | None:
        return self._entries_by_address.get(address)

    def is_in_core(self, label: str) -> bool:
        """False while the overlay that holds the label is away."""
        return label not in self._labels_away

    def with_overlay(self, arrival: Overlay) -> Program:
        """The program once an overlay has taken the place of its rivals."""
        rivals = [each for each in self.overlays if each.start == arrival.start]
        room = range(arrival.start, arrival.start + max(each.size for each in rivals))
        words = {address: word for address, word in self.words.items() if address not in room}
        faults = {address: cause for address, cause in self.faults.items() if address not in room}
        return replace(
            self,
            words=words | dict(enumerate(arrival.image, arrival.start)),
            faults=faults | arrival.faults,
            in_core=self.in_core - {each.name for each in rivals} | {arrival.name},
        )

    @cached_property
    def _away(self) -> set[str]:
        return {each.name for each in self.overlays if each.image} - self.in_core

    @cached_property
    def _labels_away(self) -> set[str]:
        return {entry.label for entry in self.entries if entry.overlay in self._away}

    @cached_property
    def _present(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.overlay not in self._away]

    @cached_property
    def _entries_by_address(self) -> dict[int, Entry]:
        return {
            entry.address + offset: entry for entry in reversed(self._present) for offset in range(entry.size)
        }

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self
