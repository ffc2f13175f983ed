"""Put a user's own source, deck or tape on a machine, with what the operator mounts and sets."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from analysis_lib.errors import InputError
from analysis_lib.options import Option, settle
from analysis_lib.replay import tapes
from analysis_lib.replay.order import DEFINE, HARDWARE_OPTIONS, Hardware, take_hardware
from analysis_lib.replay.source import library_of
from emulator.assembler.assemble import assemble
from emulator.assembler.program import Program
from emulator.devices import cards
from emulator.devices.tape import TAPE_UNITS, read_tape
from emulator.ibm704 import decks
from emulator.machine import MAX_INSTRUCTIONS, Machine
from emulator.machines import machine_spec

USUAL_MACHINE = "ibm704"
TAPE_SUFFIX = ".tap"


def _tape(given: Any) -> Path | list[Any]:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    records = [np.asarray(record) for record in given] if isinstance(given, list | tuple) else []
    if not records or any(record.dtype.kind not in "biuf" or not record.ndim for record in records):
        raise ValueError("a path, or a list of records that are each an array of numbers")
    return records


def _cards(given: Any) -> Path | list[str]:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    if not isinstance(given, list | tuple) or not all(isinstance(line, str) for line in given):
        raise ValueError("a path, or a list of lines")
    return list(given)


OPERATOR_OPTIONS = (
    Option("tape", _tape, {}, "mount a .tap file", metavar="UNIT=FILE", form="pairs"),
    Option("cards", _cards, None, "a deck for the reader: .cbn, or lines of text", metavar="FILE"),
    Option("switch", int, (), "put a sense switch down", range(1, 7), form="repeated"),
)
LIMIT = Option(
    "max_instructions", int, MAX_INSTRUCTIONS, "call it a runaway after so many", bounds=(1, 2**62)
)
CHOICES = {
    "source": (DEFINE,),
    "machine": HARDWARE_OPTIONS,
    "what the operator mounts and sets": OPERATOR_OPTIONS,
}


def assemble_file(path: Path, given: Mapping[str, Any]) -> Program:
    """`given` are flags or keywords."""
    hardware = take_hardware(rest := dict(given), USUAL_MACHINE)
    return _assemble(path, hardware, settle([DEFINE], rest, HARDWARE_OPTIONS)["define"])


def load_file(path: Path, given: Mapping[str, Any]) -> Machine:
    """A machine that is ready to start. A deck or a tape loads itself, as from the console's buttons."""
    hardware = take_hardware(rest := dict(given), USUAL_MACHINE)
    settings = settle([DEFINE, *OPERATOR_OPTIONS], rest, HARDWARE_OPTIONS)
    spec, suffix = machine_spec(str(hardware.name)), path.suffix.lower()
    is_source = suffix not in (cards.BINARY_SUFFIX, TAPE_SUFFIX)
    program = _assemble(path, hardware, settings["define"]) if is_source else None
    machine = hardware.build(spec, hardware.core_words)
    _prepare(machine, settings)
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


def _assemble(path: Path, hardware: Hardware, defines: Mapping[str, float]) -> Program:
    return assemble(
        path, machine_spec(str(hardware.name)), hardware.core_words, defines, library=library_of(path)
    )


def _prepare(machine: Machine, settings: Mapping[str, Any]) -> None:
    words = machine.spec.words
    for unit, tape in settings["tape"].items():
        if unit not in map(str, range(1, TAPE_UNITS + 1)):
            raise InputError(f"--tape {unit}: the unit must be from 1 to {TAPE_UNITS}")
        is_file = isinstance(tape, Path)
        machine.tapes[int(unit)] = read_tape(tape, words.bits) if is_file else tapes.input_tape(tape, words)
    if deck := settings["cards"]:
        machine.hopper = cards.read_deck(deck) if isinstance(deck, Path) else cards.text_deck(deck, "cards")
    for switch in settings["switch"]:
        try:
            machine.set_register(f"sw{switch}", 1)
        except KeyError:
            raise InputError(f"the {machine.spec.title} has no switch {switch}") from None
