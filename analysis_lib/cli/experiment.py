"""firstguess experiment"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from analysis_lib.cli import arguments as shared
from analysis_lib.cli.main import SUCCESS
from analysis_lib.cli.progress import counting
from analysis_lib.replay.catalog import EXPERIMENTS, find_experiment
from analysis_lib.replay.options import settle
from analysis_lib.report.folder import check_writable
from analysis_lib.report.jsontext import json_text
from analysis_lib.report.results import findings_json, write_findings
from analysis_lib.report.summary import source_line
from analysis_lib.report.terminal import plain_console, show


def add_arguments(parser: ArgumentParser, arguments: Sequence[str]) -> None:
    parser.add_argument(
        "experiment", metavar="NAME", help=f"{', '.join(EXPERIMENTS)}; name one for its own options"
    )
    shared.add_output_arguments(parser, "the figure and the numbers")
    shared.add_input_arguments(parser)
    if name := shared.named_in(arguments, EXPERIMENTS):
        shared.add_options(parser, name, find_experiment(name).options)


def run(arguments: Namespace) -> int:
    name, experiment = arguments.experiment, find_experiment(arguments.experiment)
    inputs = shared.inputs_of(arguments)
    settings = settle(experiment.options, shared.options_of(arguments, experiment.options), inputs)
    if arguments.out:
        check_writable(arguments.out)
    with counting(name) as progress:
        findings = experiment.run(inputs, settings, progress)
    closing = "--out DIR draws the figure." if findings.panels else ""
    if arguments.out:
        closing = f"Wrote in {arguments.out}: {', '.join(write_findings(name, findings, arguments.out))}."
    if arguments.json:
        print(json_text(findings_json(name, findings)), end="")
        return SUCCESS
    console = plain_console()
    console.print(findings.title, style="bold")
    sources = [source_line("data", source) for source in findings.sources]
    show(console, [*sources, *findings.tables, *findings.remarks, closing])
    return SUCCESS
