"""Arguments that several commands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from analysis_lib.errors import InputError
from analysis_lib.observations.inputs import Inputs
from analysis_lib.replay.catalog import PROGRAMS, find_program
from analysis_lib.replay.options import Option
from analysis_lib.replay.order import Order
from emulator.machines import MACHINE_NAMES, machine_spec
from emulator.spec import MachineSpec, TimeTable
from emulator.timetable import read_time_table


def add_machine_arguments(parser: ArgumentParser, default: str | None, runs: bool = True) -> None:
    group = parser.add_argument_group("machine")
    group.add_argument(
        "--machine", choices=MACHINE_NAMES, default=default, help=f"default: {default or 'its own'}"
    )
    group.add_argument("--core", type=int, metavar="WORDS", help="the size of core")
    if runs:
        group.add_argument("--timing", type=Path, metavar="FILE", help="your own times; see list --times")
        group.add_argument(
            "--machine-option",
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help="a choice that list shows",
        )


def add_output_arguments(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    parser.add_argument("--out", type=Path, metavar="DIR", help=f"write {what} in this folder")


def add_input_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    for field in fields(Inputs):
        action = "extend" if "nargs" in field.metadata else "store"  # a second --obs adds to the first
        group.add_argument("--" + field.name.replace("_", "-"), action=action, **field.metadata)


def add_options(parser: ArgumentParser, owner: str, options: Sequence[Option]) -> None:
    group = parser.add_argument_group(f"options of {owner}")
    for option in options:
        text = option.help.replace("%", "%%")
        if option.kind is bool:
            group.add_argument(option.flag, action="store_true", help=text)
            continue
        metavar = None if option.choices else {"Path": "FILE", "str": "TEXT"}.get(option.kind.__name__, "N")
        text += "" if option.default is None else f" (default: {option.default})"
        group.add_argument(
            option.flag, type=option.kind, choices=option.choices or None, metavar=metavar, help=text
        )


def add_order_arguments(parser: ArgumentParser, arguments: Sequence[str]) -> None:
    """PROGRAM, with the machine, the input, and the options of the program that `arguments` name."""
    parser.add_argument(
        "program", metavar="PROGRAM", help=f"{', '.join(PROGRAMS)}; name one for its own options"
    )
    add_machine_arguments(parser, None)
    add_input_arguments(parser)
    if name := named_in(arguments, PROGRAMS):
        add_options(parser, name, find_program(name).options)


def named_in(arguments: Sequence[str], names: Iterable[str]) -> str | None:
    return next((argument for argument in arguments if argument in names), None)


def inputs_of(arguments: Namespace) -> Inputs:
    given = {field.name: getattr(arguments, field.name) for field in fields(Inputs)}
    return replace(Inputs(**given), obs=tuple(arguments.obs or ()))


def options_of(arguments: Namespace, options: Sequence[Option]) -> dict[str, Any]:
    return {option.name: getattr(arguments, option.name, None) for option in options}


def order_of(arguments: Namespace) -> Order:
    kind = find_program(arguments.program)
    spec = machine_spec(arguments.machine or kind.home_machine)
    return Order(
        arguments.program,
        inputs_of(arguments),
        options_of(arguments, kind.options),
        spec.name,
        arguments.core,
        times_of(arguments, spec),
        pairs(arguments.machine_option, "--machine-option"),
    )


def times_of(arguments: Namespace, spec: MachineSpec) -> TimeTable:
    return read_time_table(arguments.timing, spec) if arguments.timing else {}


def pairs(texts: Iterable[str], flag: str) -> dict[str, str]:
    parts = [text.partition("=") for text in texts]
    for name, equals, value in parts:
        if not (name and value):
            raise InputError(f"{flag} {name}{equals}{value}: write it as NAME=VALUE")
    return {name: value for name, _, value in parts}
