"""firstguess memory"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from analysis_lib.cli.arguments import add_order_arguments, add_output_arguments, order_of
from analysis_lib.cli.main import SUCCESS
from analysis_lib.cli.progress import compile_with_notice, counting
from analysis_lib.replay.memory import map_memory
from analysis_lib.report.folder import check_writable
from analysis_lib.report.jsontext import json_text
from analysis_lib.report.memory import character_map, memory_json, memory_text, occupancy, write_memory
from analysis_lib.report.terminal import plain_console, show
from emulator.machines import machine_spec


def add_arguments(parser: ArgumentParser, arguments: Sequence[str]) -> None:
    add_order_arguments(parser, arguments)
    add_output_arguments(parser, "the picture and the numbers")


def run(arguments: Namespace) -> int:
    order = order_of(arguments)
    if arguments.out:
        check_writable(arguments.out)
    compile_with_notice(machine_spec(str(order.machine)).build())
    with counting("memory") as progress:
        memory = map_memory(order, progress)
    closing = "--out DIR draws the picture."
    if arguments.out:
        closing = f"Wrote in {arguments.out}: {', '.join(write_memory(memory, arguments.out))}."
    if arguments.json:
        print(json_text(memory_json(memory)), end="")
        return SUCCESS
    console = plain_console()
    console.print(f"{memory.job.title} ({memory.job.paper}) in core", style="bold")
    show(console, [occupancy(memory.use), *memory.notices, ""])
    console.print(character_map(memory.use))
    show(console, [*memory_text(memory), closing])
    return SUCCESS
