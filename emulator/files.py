"""Read the files that users hand to the emulator."""

import codecs
from pathlib import Path

from emulator.errors import BadInput

MAX_FILE_BYTES = 64 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
BYTE_ORDER_MARKS = (codecs.BOM_UTF8, *(mark for mark, _ in _MARKS))


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise BadInput(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(content) > limit:
        raise BadInput(f"{path}: larger than the limit of {limit >> 20} MB")
    return content


def read_lines(path: Path, limit: int = MAX_FILE_BYTES) -> list[str]:
    return lines_of(read_bytes(path, limit), path)


def lines_of(content: bytes, path: Path) -> list[str]:
    """The lines of a text file in any usual encoding and with any line ending."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        # Only ASCII has a meaning to the machines, so the choice of code page cannot change a result.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise BadInput(f"{path}: not a text file")
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _encoding(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    if len(content) > 1 and content[:2].count(0) == 1:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return "utf-8-sig"
