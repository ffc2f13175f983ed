"""Absolute row-binary decks.

    9L   word count in the decrement, load address in the address        9R   checksum
    8L   and on: up to 22 words

A card with no words is the transfer card, and its address is the start.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import takewhile

from emulator.assembler.assemble import assemble
from emulator.assembler.errors import LIBRARY
from emulator.assembler.program import Program
from emulator.devices import cards
from emulator.devices.cards import Card
from emulator.errors import BadInput
from emulator.ibm.words import ADDRESS, WORD
from emulator.ibm704.spec import SPEC
from emulator.prices import CARD_WORDS


def loader(core_words: int | None = None) -> Program:
    return assemble(LIBRARY / "lib" / "loader" / "ibm704.asm", SPEC, core_words)


def loader_card() -> Card:
    return cards.from_rows(list(loader().words.values()))


def absolute_card(address: int, words: Sequence[int]) -> Card:
    control = len(words) << 18 | address
    checksum = reduce(
        lambda total, word: (total + word - 1) % WORD + 1 if total + word else 0, words, control
    )
    return cards.from_rows([control, checksum, *words])


def self_loading_deck(program: Program) -> list[Card]:
    if program.spec is not SPEC:
        raise BadInput(f"only the IBM 704 loads decks here, not the {program.spec.title}")
    lowest = min(entry.address for entry in program.entries if entry.size)
    if lowest < cards.ROW_WORDS:
        raise BadInput(
            f"the program uses word {lowest}, and the card loader needs words 0 to 23: move it with ORG"
        )
    data = [absolute_card(address, words) for address, words in _runs(program.words)]
    return [loader_card(), *data, absolute_card(program.start, [])]


def is_absolute(card: Card) -> bool:
    rows = cards.to_rows(card)
    count, address = rows[0] >> 18 & ADDRESS, rows[0] & ADDRESS
    checksum = cards.to_rows(absolute_card(address, rows[2 : 2 + min(count, CARD_WORDS)]))[1]
    return count <= CARD_WORDS and (checksum == rows[1] or not count)  # SAP's transfer card has no checksum


def why_unloadable(deck: Sequence[Card]) -> str:
    """What LOAD CARDS would plainly fail on, if anything."""
    if deck and is_absolute(deck[0]) and cards.to_rows(deck[0])[0] >> 18 > 0:
        return (
            "the deck has no loader: its first card is an absolute binary card, such as an assembler punches. "
            "Give --loader to put ours before it"
        )
    text = cards.to_text(deck[0]) if deck else "?"
    if "?" not in text and (text.isspace() or text.isupper()):  # a boot of two words reads as nines
        return (
            "the deck has no loader: its first card is blank or holds text. If these are cards for a program "
            "to read, give them to it with --cards"
        )
    for card in takewhile(is_absolute, deck[1:]) if deck[:1] == [loader_card()] else ():
        count, address = divmod(cards.to_rows(card)[0], 1 << 18)
        if not count:
            break
        if address < cards.ROW_WORDS:
            return (
                f"a card is for word {address}, and our loader needs words 0 to 23: move the program with ORG"
            )
    return ""


def words_on(deck: Sequence[Card]) -> dict[int, int]:
    """The words on absolute cards by load address, without the loader."""
    words: dict[int, int] = {}
    for number, card in enumerate(deck, 1):
        rows = cards.to_rows(card)
        count, address = rows[0] >> 18 & ADDRESS, rows[0] & ADDRESS
        if number == 1 and card == loader_card():
            continue
        if not is_absolute(card):
            raise BadInput(f"card {number} is not an absolute binary card, or its checksum is wrong")
        words |= dict(enumerate(rows[2 : 2 + count], address))
    return words


def loader_as_source(core_words: int) -> Program:
    """The loader's lines and halts, to explain a deck that fails to load."""
    return replace(loader(core_words), words={})


def _runs(words: Mapping[int, int]) -> Iterator[tuple[int, list[int]]]:
    first, run = 0, list[int]()
    for address in sorted(words):
        if run and (address != first + len(run) or len(run) == CARD_WORDS):
            yield first, run
            run = []
        if not run:
            first = address
        run.append(words[address])
    yield first, run
