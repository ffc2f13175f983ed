"""firstguess asm"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from analysis_lib.cli.arguments import add_machine_arguments
from analysis_lib.cli.main import SUCCESS
from analysis_lib.cli.user_program import add_define_argument, assemble_file
from analysis_lib.errors import InputError
from analysis_lib.report.folder import write_files
from analysis_lib.report.jsontext import json_text
from emulator.assembler.listing import disassembly, listing
from emulator.devices import cards
from emulator.errors import BadInput
from emulator.ibm704 import decks


def add_arguments(parser: ArgumentParser, _: Sequence[str]) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="assembly source; or a .cbn deck, to disassemble"
    )
    add_machine_arguments(parser, "ibm704", runs=False)
    add_define_argument(parser)
    parser.add_argument(
        "--deck", type=Path, metavar="FILE.cbn", help="punch a self-loading deck for the IBM 704"
    )
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--disassemble", action="store_true", help="show the words read back as instructions")
    choice.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def run(arguments: Namespace) -> int:
    if arguments.file.suffix.lower() == cards.BINARY_SUFFIX:
        return _disassemble_deck(arguments)
    program = assemble_file(arguments.file, arguments)
    if arguments.deck:
        if arguments.deck.suffix.lower() != cards.BINARY_SUFFIX:
            raise InputError(
                f"--deck {arguments.deck}: a binary deck's name must end in {cards.BINARY_SUFFIX}"
            )
        write_files(
            arguments.deck.parent, {arguments.deck.name: cards.deck_bytes(decks.self_loading_deck(program))}
        )
    if arguments.json:
        result = {
            "machine": program.spec.name,
            "start": program.start,
            "core_words_used": program.words_used,
            "words": {
                f"{address:05o}": program.spec.words.octal(word) for address, word in program.words.items()
            },
            "symbols": program.public_symbols,
        }
        print(json_text(result), end="")
    elif arguments.disassemble:
        print(disassembly(program.spec, program.words, program.names), end="")
    else:
        print(listing(program), end="")
    return SUCCESS


def _disassemble_deck(arguments: Namespace) -> int:
    if arguments.machine != decks.SPEC.name or arguments.json or arguments.deck:
        raise InputError(f"{arguments.file}: a deck can only be disassembled, and for the IBM 704")
    deck = cards.read_deck(arguments.file)
    try:
        print(disassembly(decks.SPEC, decks.words_on(deck), {}), end="")
    except BadInput as error:
        raise InputError(f"{arguments.file}: {error}") from None
    return SUCCESS
