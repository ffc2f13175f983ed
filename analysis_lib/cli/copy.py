"""firstguess copy"""

import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from analysis_lib.cli.output import write
from analysis_lib.cli.status import SUCCESS
from analysis_lib.errors import one_of
from analysis_lib.papers.catalog import PROGRAMS, find_program
from analysis_lib.replay.source import copy_files
from analysis_lib.report.folder import Files
from analysis_lib.report.manual import manual

LESSONS = "lessons"


def add_arguments(parser: ArgumentParser, _: Sequence[str]) -> None:
    parser.add_argument(
        "program", metavar="PROGRAM", help=f"{', '.join(PROGRAMS)}; or {LESSONS}, with their files"
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="where to write it")


def run(arguments: Namespace) -> int:
    name = one_of([*PROGRAMS, LESSONS], arguments.program, f"there is no program named {arguments.program!r}")
    folder, quoted = arguments.folder, shlex.quote(str(arguments.folder))
    if name == LESSONS:
        written: Files = {
            each.name: each.read_bytes() for each in manual(LESSONS).iterdir() if each.is_file()
        }
        write(arguments, folder, written)
        print(f"Wrote in {folder}: {', '.join(sorted(written))}.")
        return SUCCESS
    about = find_program(name).about
    write(arguments, folder, written := copy_files(name, about))
    print(f"Wrote {len(written)} files in {folder}. Start reading at {about.main_file.partition('/')[2]}.")
    print(f"Run your edit with: firstguess replay {name} --source {quoted} --out out")
    return SUCCESS
