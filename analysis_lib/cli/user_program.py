"""Put a user's own source, deck or tape on a machine, for `asm`, `run` and `debug`."""

import math
from argparse import ArgumentParser, Namespace
from pathlib import Path

from analysis_lib.cli.arguments import pairs, times_of
from analysis_lib.errors import InputError
from emulator.assembler.assemble import assemble
from emulator.assembler.program import Program
from emulator.devices import cards
from emulator.devices.tape import TAPE_UNITS, read_tape
from emulator.ibm704 import decks
from emulator.machine import Machine
from emulator.machines import machine_spec

TAPE_SUFFIX = ".tap"


def add_define_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--define", action="append", default=[], metavar="NAME=VALUE", help="give a symbol a value"
    )


def add_media_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what the operator mounts and sets")
    group.add_argument("--tape", action="append", default=[], metavar="UNIT=FILE", help="mount a .tap file")
    group.add_argument(
        "--cards", type=Path, metavar="FILE", help="a deck for the reader: .cbn, or lines of text"
    )
    group.add_argument(
        "--switch", action="append", default=[], type=int, choices=range(1, 7), help="put a sense switch down"
    )


def assemble_file(path: Path, arguments: Namespace) -> Program:
    defines = {name: _number(name, text) for name, text in pairs(arguments.define, "--define").items()}
    return assemble(path, machine_spec(arguments.machine or "ibm704"), arguments.core, defines)


def load_file(path: Path, arguments: Namespace) -> Machine:
    """A machine that is ready to start. A deck or a tape loads itself, as from the console's buttons."""
    spec, suffix = machine_spec(arguments.machine or "ibm704"), path.suffix.lower()
    program = None if suffix in (cards.BINARY_SUFFIX, TAPE_SUFFIX) else assemble_file(path, arguments)
    machine = spec.build(arguments.core, times_of(arguments, spec))
    _prepare(machine, arguments)
    if program:
        machine.load(program)
    elif suffix == TAPE_SUFFIX:
        machine.tapes[1] = read_tape(path, spec.words.bits)
        machine.load_tape()
    else:
        machine.hopper[:0] = cards.read_deck(path)
        if spec is decks.SPEC and machine.hopper[:1] == [decks.loader_card()]:
            machine.load(decks.loader_as_source(len(machine.core)))
        machine.load_cards()
    return machine


def _prepare(machine: Machine, arguments: Namespace) -> None:
    for name, value in pairs(arguments.machine_option, "--machine-option").items():
        machine.set_option(name, value)
    for unit, file in pairs(arguments.tape, "--tape").items():
        if unit not in map(str, range(1, TAPE_UNITS + 1)):
            raise InputError(f"--tape {unit}={file}: the unit must be from 1 to {TAPE_UNITS}")
        machine.tapes[int(unit)] = read_tape(Path(file), machine.spec.words.bits)
    if arguments.cards:
        machine.hopper = cards.read_deck(arguments.cards)
    for switch in arguments.switch:
        try:
            machine.set_register(f"sw{switch}", 1)
        except KeyError:
            raise InputError(f"the {machine.spec.title} has no switch {switch}") from None


def _number(name: str, text: str) -> float:
    for kind in (int, float):
        try:
            if math.isfinite(number := kind(text)):
                return number
        except (ValueError, OverflowError):
            continue
    raise InputError(f"--define {name}={text}: the value must be a number")
