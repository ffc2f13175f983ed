"""firstguess precision"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from analysis_lib.cli.arguments import add_order_arguments, add_output_arguments, order_of
from analysis_lib.cli.main import FAILURE, SUCCESS
from analysis_lib.cli.progress import compile_with_notice, counting
from analysis_lib.replay.precision import study_precision
from analysis_lib.report.folder import check_writable
from analysis_lib.report.jsontext import json_text
from analysis_lib.report.precision import precision_json, precision_text, write_precision
from analysis_lib.report.terminal import plain_console, show
from emulator.machines import MACHINE_NAMES, machine_spec


def add_arguments(parser: ArgumentParser, arguments: Sequence[str]) -> None:
    add_order_arguments(parser, arguments)
    add_output_arguments(parser, "the figure and the numbers")


def run(arguments: Namespace) -> int:
    order = order_of(arguments)
    if arguments.out:
        check_writable(arguments.out)
    for name in MACHINE_NAMES:
        compile_with_notice(machine_spec(name).build())
    with counting("precision") as progress:
        study = study_precision(order, progress)
    closing = "--out DIR draws the figure, with the difference maps."
    if arguments.out:
        closing = f"Wrote in {arguments.out}: {', '.join(write_precision(study, arguments.out))}."
    if arguments.json:
        print(json_text(precision_json(study)), end="")
    else:
        console = plain_console()
        console.print(f"{study.job.title} ({study.job.paper}) in several arithmetics", style="bold")
        show(console, [*precision_text(study), closing])
    return SUCCESS if study.sweeps else FAILURE
