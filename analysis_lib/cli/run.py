"""firstguess run"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from analysis_lib.cli.arguments import add_machine_arguments, add_output_arguments
from analysis_lib.cli.main import SUCCESS
from analysis_lib.cli.progress import MachineClock
from analysis_lib.cli.user_program import add_define_argument, add_media_arguments, load_file
from analysis_lib.errors import InputError
from analysis_lib.replay.displays import Table
from analysis_lib.report import summary
from analysis_lib.report.folder import check_writable, write_files
from analysis_lib.report.jsontext import json_text
from analysis_lib.report.results import Files, printer_text
from analysis_lib.report.terminal import plain_console, show
from emulator.devices.cards import deck_bytes
from emulator.devices.tape import tape_bytes
from emulator.errors import MachineFault
from emulator.machine import MAX_INSTRUCTIONS, Machine


def add_arguments(parser: ArgumentParser, _: Sequence[str]) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="assembly source, or a self-loading .cbn or .tap"
    )
    add_machine_arguments(parser, "ibm704")
    add_define_argument(parser)
    add_media_arguments(parser)
    add_output_arguments(parser, "what was printed, punched and put on tape")
    parser.add_argument(
        "--max-instructions",
        type=int,
        default=MAX_INSTRUCTIONS,
        metavar="N",
        help=f"call it a runaway after so many (default: {MAX_INSTRUCTIONS:,})",
    )


def run(arguments: Namespace) -> int:
    if arguments.max_instructions < 1:
        raise InputError("--max-instructions must be at least 1")
    if arguments.out:
        check_writable(arguments.out)
    machine = load_file(arguments.file, arguments)
    try:
        with MachineClock() as clock:
            machine.run(arguments.max_instructions, clock.watch(machine))
    except MachineFault as fault:
        # What was printed before a fault is often the best clue to it.
        print(
            json_text(_json(machine, fault.cause)) if arguments.json else printer_text(machine.printed),
            end="",
        )
        raise
    if arguments.out:
        write_files(arguments.out, _media(machine))
    if arguments.json:
        print(json_text(_json(machine, None)), end="")
    else:
        _show(machine)
    return SUCCESS


def _json(machine: Machine, fault: str | None) -> dict[str, Any]:
    phases = [
        {"name": name, "instructions": total.instructions, "emulated_seconds": total.nanoseconds / 1e9}
        for name, total in machine.phases.items()
    ]
    own = {"registers": machine.registers(), "phases": phases, "printed": machine.printed, "fault": fault}
    return {"format_version": summary.FORMAT_VERSION} | summary.machine_json(machine) | own


def _media(machine: Machine) -> Files:
    files: Files = {
        "printer.txt": printer_text(machine.printed),
        "result.json": json_text(_json(machine, None)),
    }
    if machine.punched:
        files["cards.cbn"] = deck_bytes(machine.punched)
    written = {unit: tape for unit, tape in machine.tapes.items() if tape.was_written}
    return files | {
        f"tape{unit}.tap": tape_bytes(tape, machine.spec.words.bits) for unit, tape in written.items()
    }


def _show(machine: Machine) -> None:
    print(printer_text(machine.printed), end="")
    halted = (
        f"The {machine.spec.title} halted after {machine.instructions:,} instructions "
        f"and {machine.seconds:.6f} s of machine time."
    )
    registers = [[name, value or "none"] for name, value in machine.registers().items()]
    phases = [[name, f"{total.nanoseconds / 1e9:.6g}"] for name, total in machine.phases.items()]
    tables = [Table("Registers", ["Name", "Octal"], registers), summary.profile_table(machine)]
    tables += [Table("Time by phase", ["Phase", "Seconds"], phases)] * (len(phases) > 1)
    show(plain_console(), [halted, *tables, summary.time_sources(machine)])
