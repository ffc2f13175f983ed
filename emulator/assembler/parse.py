"""Pass 1: cut a file into lines and fields, and read operands by the grammar."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from emulator.assembler.errors import Errors, Place, SourceError
from emulator.assembler.expressions import Node
from emulator.devices import bcd
from emulator.files import read_lines

GRAMMAR = Path(__file__).with_name("grammar.lark")
MAX_SOURCE_BYTES = 4 << 20
MAX_LINE_LENGTH = 1000
MAX_EXPONENT = 400
_CARD = re.compile(r"(?P<label>[^\s;]*)\s*(?P<operation>[^\s;]*)(?P<gap>\s*)(?P<rest>.*)")
_FIELD = re.compile(r"""(?:"[^"]*"|'.'|, (?=[^\s;])|[^\s;])*""")
_LABEL = re.compile(r"\+|(?![0-9.]+(E[0-9]+)?(B[0-9]+)?$)%?[A-Z0-9_.]+")
_NUMBER = re.compile(r"(?P<digits>[0-9.]+)(E(?P<exponent>[+-]?[0-9]+))?(B(?P<point>[+-]?[0-9]+))?")
# What follows the operands and looks like more of them would otherwise be lost as a comment.
_TERM, _INDEX, _OVER = r"\(*+[\w.$%]++\)*+", r"\( ?X\d ?\)", r"(?:$|  |,|\s*;)"
_SIGN = r"[-+*/\u2013\u2212]"  # with the dashes that a word processor makes of a minus
_MORE = rf"[-+*/] ?{_TERM}(?: ?[-+*/] ?{_TERM})*"
_STRAY = re.compile(rf" {{1,2}}(?:,|{_INDEX}|{_MORE}(?: ?{_INDEX}|(?:\([124]\))?{_OVER}))", re.IGNORECASE)
_COMPARISON = re.compile(rf" +(?:[=!<>]=|[<>]) ?-?{_TERM}")
# The same where it may well be a comment; and numbers with blanks for commas.
_DOUBTFUL = re.compile(
    rf" {{1,2}}{_SIGN} ?\d+| {_SIGN} {_TERM}| +(?:{_SIGN} +{_TERM}|(?:{_MORE})?{_INDEX}|, ?{_TERM}|X\d){_OVER}"
    rf"| [-+]?\.?\d[\d.E]*+(?: [-+]?[\d.E]++)*+{_OVER}|  [-+]?\d*\.\d+{_OVER}|(?<=,) +[-+=]?{_TERM}{_OVER}",
    re.IGNORECASE,
)
# One number, or one word in capitals, is more likely an operand than a comment.
_OPERAND = re.compile(r"[-+=*,]?[A-Z\d][A-Z\d_.,+*/()-]*(?= *$|  | *;)|\.[A-Z]\w*(?= *$|  | *;)")


@dataclass(frozen=True, slots=True)
class Line:
    place: Place
    label: str
    operation: str
    operation_column: int
    gap: int
    rest: str

    @property
    def rest_column(self) -> int:
        return self.operation_column + len(self.operation) + self.gap

    @property
    def field(self) -> str:
        """The operands: as in SAP the first blank ends them, unless it follows a comma or is quoted."""
        match = _FIELD.match(self.rest)
        return match[0] if match else ""

    @property
    def doubtful_comment(self) -> str:
        """The start of the comment, if it could have been meant as more of the operands."""
        found = _DOUBTFUL.match(self.rest, len(self.field))
        return found[0].strip(" ,;") if found else ""

    @property
    def seems_to_have_operand(self) -> bool:
        return bool(_OPERAND.match(self.rest) or re.fullmatch(r"\d[\d,]*|,\d", self.field))

    def error(self, message: str, in_field: bool = False) -> SourceError:
        return SourceError(message, self.place, self.rest_column if in_field else self.operation_column)


def parse_file(path: Path, errors: Errors) -> list[Line]:
    lines = []
    for number, raw in enumerate(read_lines(path, MAX_SOURCE_BYTES), 1):
        text = raw.replace("\ufeff", "").expandtabs().rstrip()
        try:
            lines.append(_parse_line(Place(path, number, text)))
        except SourceError as error:
            errors.add(error)
    return lines


def _parse_line(place: Place) -> Line:
    card = _CARD.match(place.text)
    if (
        card is None
        or place.text.lstrip().startswith(("*", ";"))
        or "REM" in (card["label"].upper(), card["operation"].upper())
    ):
        return Line(place, "", "", 0, 0, "")
    if len(place.text) > MAX_LINE_LENGTH:
        raise SourceError(f"the line is longer than {MAX_LINE_LENGTH} characters", place)
    label = card["label"].upper().removesuffix(":")
    if card["label"] and not _LABEL.fullmatch(label):
        raise SourceError("a label has letters, digits, _ and . only, and is not a number", place)
    if label and not card["operation"] and not card["label"].endswith(":"):
        raise SourceError(
            "this stands where labels do: indent an operation, or end a lone label with a colon", place
        )
    return Line(
        place, label, card["operation"].upper(), card.start("operation"), len(card["gap"]), card["rest"]
    )


def parse_field(line: Line, rule: str = "operands") -> tuple[Node, ...]:
    """Columns in the result count from the start of the field."""
    field = line.field
    if _STRAY.match(line.rest, len(field)) or (
        line.operation == "IF" and _COMPARISON.match(line.rest, len(field))
    ):
        message = "a blank ends the operands: close it up, or start the comment with ;"
        raise SourceError(message, line.place, line.rest_column + len(field))
    try:
        return _parse(field, rule) if field else ()
    except UnexpectedInput as error:
        at_end = getattr(getattr(error, "token", None), "type", "") == "$END"
        offset = len(field) if at_end else error.pos_in_stream or 0
        message = "the operand is incomplete" if at_end else f"unexpected {field[offset]!r}"
        message += " in an octal number" if rule == "octals" else ""
        raise SourceError(message, line.place, line.rest_column + offset) from None
    except ValueError as error:
        raise line.error(str(error), in_field=True) from None


@lru_cache(maxsize=8192)
def _parse(field: str, rule: str) -> Any:
    return _parser().parse(field, start=rule)


@cache
def _parser() -> Lark:
    grammar = GRAMMAR.read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", start=["operands", "octals", "parameters"], transformer=_Builder())


def _leaf(kind: str, token: Token, value: int | Fraction = 0) -> Node:
    return Node(kind, token.upper(), value=value, column=token.start_pos or 0)


def _branch(kind: str, text: str, *children: Node) -> Node:
    return Node(
        kind, text, children, column=children[0].column, size=1 + sum(child.size for child in children)
    )


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def operands(self, *nodes: Node) -> tuple[Node, ...]:
        return nodes

    parameters = operands

    def octals(self, *tokens: Token) -> tuple[Node, ...]:
        return tuple(_leaf("octal", token, int(token.lstrip("+-"), 8)) for token in tokens)

    def parameter(self, name: Token, default: Node | None) -> Node:
        return Node("parameter", name.upper(), (default,) if default else ())

    def indexed(self, address: Node, index: Node) -> Node:
        return _branch("indexed", "", address, index)

    def text(self, token: Token) -> Node:
        return Node("text", token[1:-1], column=token.start_pos or 0)

    def blank(self) -> Node:
        return Node("blank")

    def literal(self, value: Node) -> Node:
        return _branch("literal", "=", value)

    def binary(self, left: Node, sign: Token, right: Node) -> Node:
        return _branch("binary", str(sign), left, right)

    def negative(self, _: Token, value: Node) -> Node:
        return _branch("negative", "-", value)

    def positive(self, _: Token, value: Node) -> Node:
        return value

    def number(self, token: Token) -> Node:
        parts = _NUMBER.fullmatch(token.upper())
        assert parts
        exponent, point = int(parts["exponent"] or 0), int(parts["point"] or 0)
        if max(abs(exponent), abs(point)) > MAX_EXPONENT:
            raise ValueError(f"the exponent of {token} is out of range")
        value = Fraction(parts["digits"]) * Fraction(10) ** exponent
        if parts["point"]:
            return _leaf("fixed", token, value / Fraction(2) ** point)
        return _leaf("number", token, int(value) if token.isdigit() else value)

    def octal_number(self, token: Token) -> Node:
        return _leaf("number", token, int(token[2:], 8))

    def character(self, token: Token) -> Node:
        return _leaf("number", token, bcd.encode(token[1])[0])

    def symbol(self, token: Token) -> Node:
        return _leaf("symbol", token)

    def here(self, token: Token) -> Node:
        return _leaf("here", token)

    def planted(self, token: Token, _: Token) -> Node:
        return Node("number", "**", column=token.start_pos or 0)
