"""Warnings from a running program: which instructions to check, and the words for what is found."""

from collections.abc import Iterator

from emulator import causes
from emulator.assembler.errors import Caution
from emulator.assembler.expressions import Node
from emulator.assembler.library import OURS
from emulator.assembler.program import Entry, Program
from emulator.control import CHECK, Cells
from emulator.spec import Trait

_LINK = 4


def mark_checks(cells: Cells, program: Program) -> None:
    """Tell the compiled code which instructions to watch."""
    cells["marks"] &= ~CHECK
    cells["table_end"] = 0
    for entry, table in checked_entries(program):
        cells["marks"][entry.address] |= CHECK
        cells["table_start"][entry.slot], cells["table_end"][entry.slot] = table.start, table.stop


def checked_entries(program: Program) -> Iterator[tuple[Entry, range]]:
    """Each instruction that is floating or indexes a table, with that table's addresses (none if it has no table)."""
    for entry in program.present:
        operation = program.spec.decode(entry.value) if entry.is_instruction else None
        if operation and operation.traits & (Trait.READS | Trait.WRITES):
            name = (
                None if operation.traits & Trait.UNINDEXED or _is_ours(entry) else _table_of(entry, program)
            )
            if name or operation.traits & Trait.FLOATING:
                yield entry, program.tables[name] if name else range(0)


def spoiled_loops(program: Program) -> Iterator[Caution]:
    """On the IBM machines: a call inside a loop that counts in X3, which is the call's own link."""
    call = None
    for entry in program.present:
        if not entry.is_instruction or entry.value >> 15 & 7 != _LINK:
            continue
        if entry.operation in ("TSX", "LXA", "LXD", "PAX", "PDX", "AXT"):
            call = entry if entry.operation == "TSX" else None
        elif call and entry.operation in ("TXH", "TXI", "TIX") and entry.value & 0o77777 <= call.address:
            where = str(call.place.outermost)
            yield Caution(
                where, f"this calls a routine and so loses X3, in which {entry.place.outermost} counts a loop"
            )
            call = None


def caution_of(cause: int, slot: int, detail: int, program: Program | None) -> Caution:
    entry = program.entry_at(slot // 2, slot % 2) if program else None
    address = detail & 0o77777
    word = program.name_of(address) if program else f"word {address:05o}"
    words = {"word": "the constant " * word.startswith("=") + word, "value": detail >> 15}
    if program and entry and (name := _table_of(entry, program)):
        table = program.tables[name]
        words["side"] = "before the start" if address < table.start else "past the end"
        words["table"] = f"{name}, which has {len(table):,} word{'s' * (len(table) > 1)}"
    message = causes.TEXTS[cause].format(detail, **{"side": "outside", "table": "its table"} | words)
    if not entry:
        return Caution(f"at {slot // 2:05o}", message)
    within = f", in {entry.routine}" * _is_ours(entry)
    return Caution(f"{entry.place.outermost}{within}", message)


def _is_ours(entry: Entry) -> bool:
    return entry.place.outermost.path.is_relative_to(OURS)


def _table_of(entry: Entry, program: Program) -> str | None:
    """The table that an indexed address starts from, as in ROW-1(X1) or ROW+8,1."""
    nodes = (
        entry.operands[0].children
        if entry.operands and entry.operands[0].kind == "indexed"
        else entry.operands
    )
    if len(nodes) < 2 or not 0 < entry.value >> 15 & 7 < 7:
        return None
    names = [name for name in _symbols(nodes[0]) if name in program.tables]
    return names[0] if len(names) == 1 else None


def _symbols(node: Node) -> Iterator[str]:
    if node.kind == "symbol":
        yield node.text
    for child in node.children:
        yield from _symbols(child)
