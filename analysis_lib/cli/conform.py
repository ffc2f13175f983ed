"""firstguess conform"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from analysis_lib.cli.main import FAILURE, SUCCESS
from analysis_lib.cli.progress import compile_with_notice
from analysis_lib.report.jsontext import json_text
from emulator.conform import conform
from emulator.machines import machine_spec

_FAILURES_SHOWN = 20


def add_arguments(parser: ArgumentParser, _: Sequence[str]) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="vectors, one JSON object a line")
    parser.add_argument("--machine", choices=("ibm704", "ibm7040"), default="ibm704", help="default: ibm704")
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def run(arguments: Namespace) -> int:
    spec = machine_spec(arguments.machine)
    compile_with_notice(spec.build())
    result = conform(arguments.file, spec)
    if arguments.json:
        print(json_text(vars(result) | {"failed": len(result.failures)}), end="")
    else:
        left_out = [f"{result.left_out} left out, as open or not for this machine"] * bool(result.left_out)
        closing = f"{result.passed} passed, {len(result.failures)} failed"
        print(*result.failures[:_FAILURES_SHOWN], *left_out, closing, sep="\n")
    return FAILURE if result.failures else SUCCESS
