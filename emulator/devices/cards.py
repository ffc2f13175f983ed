"""Punched cards.

A card is 80 columns of 12 bits, row 12 highest. The IBM 704 sees columns 1-72 as 24 words, by rows:

    9L 9R  8L 8R  ...  0L 0R  11L 11R  12L 12R        L is columns 1-36, R is 37-72
"""

from collections.abc import Iterable, Sequence

import numpy as np

from emulator.devices import bcd
from emulator.errors import BadInput

Card = tuple[int, ...]
COLUMNS = 80
ROW_WORDS = 24
_BIT_OF_COLUMN = np.arange(35, -1, -1)
_ROWS = np.arange(12)[:, None]


def from_rows(words: Sequence[int]) -> Card:
    """The card with these row words; missing words are blank."""
    padded = np.array([*words, *[0] * (ROW_WORDS - len(words))], np.int64)
    holes = (padded[:, None] >> _BIT_OF_COLUMN & 1).reshape(12, 72)
    return (*(holes << _ROWS).sum(axis=0).tolist(), *[0] * (COLUMNS - 72))


def to_rows(card: Card) -> list[int]:
    holes = (np.array(card[:72], np.int64) >> _ROWS & 1).reshape(ROW_WORDS, 36)
    return (holes << _BIT_OF_COLUMN).sum(axis=1).tolist()


def from_text(text: str) -> Card:
    if len(text) > COLUMNS:
        raise ValueError(f"a card has {COLUMNS} columns, and the line has {len(text)}")
    return tuple(bcd.punches(code) for code in bcd.encode(text.ljust(COLUMNS)))


def to_text(card: Card) -> str:
    """A column whose holes are no character shows as a question mark."""
    return "".join(bcd.CHARACTER_OF_PUNCHES.get(column, "?") for column in card)


def text_deck(lines: Iterable[str], name: str) -> list[Card]:
    cards = []
    for number, line in enumerate(lines, 1):
        try:
            cards.append(from_text(line.expandtabs().rstrip()))
        except ValueError as error:
            raise BadInput(f"{name}:{number}: {error}") from None
    return cards
