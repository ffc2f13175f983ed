"""The listing: addresses and words in octal beside the source, expansions marked +, and the symbols."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from emulator.assembler.program import LITERALS, NAMING, Entry, Kind, Program
from emulator.spec import MachineSpec


@dataclass(frozen=True)
class ListingLine:
    entry: Entry
    address: str
    word: str
    line_number: str
    text: str

    def __str__(self) -> str:
        return f"{self.address:5} {self.word} {self.line_number:>5} {self.text}".rstrip()


def listing_lines(program: Program) -> Iterator[ListingLine]:
    previous = None
    for entry in program.entries:
        in_expansion = entry.place.caller is not None
        if in_expansion and entry.kind is Kind.NOTE and not entry.label:
            continue
        if entry.routine == LITERALS:
            number, text = "", f"={entry.operands[0]}"
        elif in_expansion:
            number, text = "+", f"{entry.label:7} {entry.operation:7} {','.join(map(str, entry.operands))}"
        elif entry.place is previous:
            number, text = "", ""
        else:
            number, text = str(entry.place.line), entry.place.text
        previous = entry.place
        shows_address = (entry.size or entry.label) and entry.operation not in NAMING
        yield ListingLine(
            entry, f"{entry.address:05o}" if shows_address else "", _word(program, entry), number, text
        )


def listing(program: Program) -> str:
    lines = [f"{program.spec.title}, {program.core_words} words of core"]
    file = None
    for line in listing_lines(program):
        heading = "literals" if line.entry.routine == LITERALS else line.entry.place.outermost.file
        heading += f", in overlay {line.entry.overlay}" * bool(line.entry.overlay)
        if heading != file:
            file = heading
            lines += ["", f"--- {file}"]
        lines.append(str(line))
    lines += ["", "--- symbols (octal, decimal)"]
    for name, value in sorted(program.symbols.items()):
        if name[0] not in "%$":
            lines.append(
                f"{name:32} {value:05o} {value:6}" if isinstance(value, int) else f"{name:38} {_real(value)}"
            )
    lines += ["", f"{program.words_used} words used; starts at {program.start:05o}"]
    return "\n".join(lines) + "\n"


def disassembly(spec: MachineSpec, words: Mapping[int, int], names: Mapping[int, str]) -> str:
    return "".join(
        f"{address:05o} {spec.words.octal(word)} {names.get(address, ''):20} "
        f"{spec.disassemble_word(word, names)}\n"
        for address, word in sorted(words.items())
    )


def _real(value: object) -> str:
    try:
        return f"{float(value):.10g}"  # type: ignore[arg-type]
    except OverflowError:
        return "too large to show"


def _word(program: Program, entry: Entry) -> str:
    digits = program.spec.words.bits // 3
    if not entry.has_value:
        return " " * digits
    width = digits if entry.kind is Kind.CONSTANT else digits // program.spec.instructions_per_word
    return f"{' ' * width * entry.half}{entry.value:0{width}o}".ljust(digits)
