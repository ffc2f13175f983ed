"""Put a user's own source, deck or tape on a machine, with what the operator mounts and sets."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from analysis_lib.errors import InputError
from analysis_lib.options import Option, settle
from analysis_lib.replay import tapes
from analysis_lib.replay.order import (
    ARITHMETIC_OPTIONS,
    DEFINE,
    HARDWARE_OPTIONS,
    Hardware,
    take_arithmetic,
    take_hardware,
)
from analysis_lib.replay.run import Watcher
from analysis_lib.replay.source import library_of
from emulator.assembler.assemble import assemble
from emulator.assembler.program import FORMATTED, Program
from emulator.control import TAPE_UNITS
from emulator.devices import cards, images
from emulator.errors import BadInput, MachineFault
from emulator.ibm704 import decks
from emulator.machine import MAX_INSTRUCTIONS, Machine
from emulator.machines import machine_spec

USUAL_MACHINE = "ibm704"
START = "start"
BUTTONS = (START, "load-cards", "load-tape", "load-drum")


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
    Option(
        "tape", _tape, {}, "mount a tape, or lines of text as a BCD tape", metavar="UNIT=FILE", form="pairs"
    ),
    Option("cards", _cards, None, "a deck for the reader: binary, or lines of text", metavar="FILE"),
    Option("switch", int, (), "put a sense switch down", range(1, 7), form="repeated"),
    Option("loader", bool, False, "put our one-card loader before a deck that has none"),
)
RUN_OPTIONS = (
    Option("max_instructions", int, MAX_INSTRUCTIONS, "call it a runaway after so many", bounds=(1, 2**62)),
    Option(
        "press",
        str,
        (),
        "a button to press at the next halt; give it once for each halt",
        BUTTONS,
        form="repeated",
    ),
    Option("start", int, 0, "press START at so many halts, after those", bounds=(0, 10**6)),
)
CHOICES = {
    "source": (DEFINE,),
    "machine": HARDWARE_OPTIONS,
    "arithmetic": ARITHMETIC_OPTIONS,
    "what the operator mounts and sets": OPERATOR_OPTIONS,
}


def assemble_file(path: Path, given: Mapping[str, Any]) -> Program:
    """`given` are flags or keywords."""
    hardware = take_hardware(rest := dict(given), USUAL_MACHINE)
    return _assemble(path, hardware, settle([DEFINE], rest, HARDWARE_OPTIONS)["define"])


def load_file(path: Path, given: Mapping[str, Any]) -> Machine:
    """A machine that is ready to start. A deck or a tape loads itself, as from the console's buttons."""
    hardware = take_hardware(rest := dict(given), USUAL_MACHINE)
    arithmetic = take_arithmetic(rest)
    settings = settle([DEFINE, *OPERATOR_OPTIONS], rest, [*HARDWARE_OPTIONS, *ARITHMETIC_OPTIONS])
    spec, kind = machine_spec(str(hardware.name)), images.kind_of_file(path)
    machine = hardware.build(spec, hardware.core_words, arithmetic)
    _prepare(machine, settings)
    if settings["loader"] and kind != "deck":
        raise InputError(f"--loader is for a deck, and {path} is not one")
    if kind == "text":
        machine.load(
            _assemble(path, hardware, settings["define"] | ({} if arithmetic.is_own else {FORMATTED: 1}))
        )
        machine.enable_checks()
    elif kind == "deck":
        _load_deck(machine, path, settings["loader"])
    else:
        machine.tapes[1] = images.read_tape(path, spec.words.bits)
        machine.press_load("tape")
    return machine


def operate(machine: Machine, settings: Mapping[str, Any], watcher: Watcher | None = None) -> None:
    """Run to a halt, and on from it as the buttons of `RUN_OPTIONS` say. A job that has ended needs no more."""
    for button in settings["press"]:
        if button != START and button.removeprefix("load-") not in machine.load_buttons:
            raise InputError(f"--press {button}: the {machine.spec.title} has no such button here")
    for button in [START, *settings["press"], *[START] * settings["start"]]:
        if button != START:
            try:
                machine.press_load(button.removeprefix("load-"))
            except BadInput as error:  # as a fault, it leaves the output of the run so far
                raise MachineFault(f"--press {button}: {error}") from None
        elif machine.cause():
            return
        machine.run(settings["max_instructions"], watcher)


def _load_deck(machine: Machine, path: Path, with_loader: bool) -> None:
    deck = images.read_deck(path)
    if with_loader and deck[:1] != [decks.loader_card()]:
        deck.insert(0, decks.loader_card())
    if machine.spec is decks.SPEC and (reason := decks.why_unloadable(deck)):
        raise InputError(f"{path}: {reason}")
    machine.hopper[:0] = deck
    if machine.spec is decks.SPEC and deck[:1] == [decks.loader_card()]:
        machine.load(decks.loader_as_source(machine.core_words))
    machine.press_load("cards")


def _assemble(path: Path, hardware: Hardware, defines: Mapping[str, float]) -> Program:
    spec = machine_spec(str(hardware.name))
    return assemble(path, spec, hardware.core_words, defines, library=library_of(path))


def _prepare(machine: Machine, settings: Mapping[str, Any]) -> None:
    words = machine.spec.words
    for unit, tape in settings["tape"].items():
        if unit not in map(str, range(1, TAPE_UNITS + 1)):
            raise InputError(f"--tape {unit}: the unit must be from 1 to {TAPE_UNITS}")
        is_file = isinstance(tape, Path)
        machine.tapes[int(unit)] = (
            images.read_tape(tape, words.bits) if is_file else tapes.input_tape(tape, machine)
        )
    if deck := settings["cards"]:
        machine.hopper = images.read_deck(deck) if isinstance(deck, Path) else cards.text_deck(deck, "cards")
    for switch in settings["switch"]:
        try:
            machine.set_register(f"sw{switch}", 1)
        except KeyError:
            raise InputError(f"the {machine.spec.title} has no switch {switch}") from None
