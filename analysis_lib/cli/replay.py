"""firstguess replay"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from analysis_lib.cli.arguments import add_order_arguments, add_output_arguments, order_of
from analysis_lib.cli.main import FAILURE, SUCCESS
from analysis_lib.cli.progress import MachineClock
from analysis_lib.replay.run import Replay, replay
from analysis_lib.report import summary
from analysis_lib.report.folder import check_writable
from analysis_lib.report.jsontext import json_text
from analysis_lib.report.results import printer_text, write_replay
from analysis_lib.report.terminal import plain_console, show


def add_arguments(parser: ArgumentParser, arguments: Sequence[str]) -> None:
    add_order_arguments(parser, arguments)
    add_output_arguments(parser, "the analysis, its map and its report")
    parser.add_argument("--printer", action="store_true", help="also show what the machine printed")


def run(arguments: Namespace) -> int:
    order = order_of(arguments)
    if arguments.out:
        check_writable(arguments.out)
    with MachineClock() as clock:
        result = replay(order, clock.watch)
    written = write_replay(result, arguments.out) if arguments.out else []
    if arguments.json:
        printed = {"printed": result.machine.printed} if arguments.printer else {}
        print(json_text(summary.replay_json(result) | printed), end="")
    else:
        print(printer_text(result.machine.printed) * arguments.printer, end="")
        _show(result, [f"Wrote in {arguments.out}: {', '.join(written)}."] if written else [])
    return SUCCESS if result.check.agrees else FAILURE


def _show(result: Replay, closing: list[str]) -> None:
    console, job = plain_console(), result.job
    console.print(f"{job.title} ({job.paper})\n{summary.headline(job)}", style="bold")
    tables = [
        *summary.dropped_tables(job),
        summary.timing_table(result),
        summary.profile_table(result.machine, 5),
        *summary.cross_check_tables(result),
        *job.tables(result.emulated),
    ]
    show(
        console,
        [*summary.introduction(result), *tables, *summary.remarks(result), summary.verdict(result), *closing],
    )
