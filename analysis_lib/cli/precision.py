"""firstguess precision"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from analysis_lib.cli.arguments import add_job_arguments, job_of
from analysis_lib.cli.output import add_output_arguments, deliver
from analysis_lib.cli.progress import compile_with_notice, counting
from analysis_lib.cli.status import FAILURE, SUCCESS
from analysis_lib.report.files import precision_files
from analysis_lib.report.precision import precision_json, precision_text
from analysis_lib.studies.precision import study_precision
from emulator.build import build
from emulator.machines import MACHINE_NAMES, machine_spec


def add_arguments(parser: ArgumentParser, arguments: Sequence[str]) -> None:
    add_job_arguments(parser, arguments)
    add_output_arguments(parser, "the figure and the numbers")


def run(arguments: Namespace) -> int:
    job = job_of(arguments)
    for name in MACHINE_NAMES:
        compile_with_notice(build(machine_spec(name)))
    with counting("precision") as progress:
        study = study_precision(job, progress)
    deliver(
        arguments,
        "precision",
        lambda: precision_json(study),
        lambda: precision_text(study),
        lambda: precision_files(study),
        "--out DIR draws the figure, with the difference maps.",
    )
    return SUCCESS if study.sweeps else FAILURE
