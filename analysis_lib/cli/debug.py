"""firstguess debug"""

import contextlib
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from analysis_lib.cli.arguments import add_machine_arguments, add_order_arguments, named_in, order_of
from analysis_lib.cli.main import BAD_INPUT, SUCCESS
from analysis_lib.cli.progress import compile_with_notice
from analysis_lib.cli.user_program import add_define_argument, add_media_arguments, load_file
from analysis_lib.replay.catalog import PROGRAMS
from analysis_lib.replay.run import assemble_job, load_job, mount
from analysis_lib.report.terminal import plain_console
from emulator.debugger.session import Session
from emulator.errors import BadInput
from emulator.machine import Machine

PROMPT = "(debug) "


def add_arguments(parser: ArgumentParser, arguments: Sequence[str]) -> None:
    parser.epilog = "Commands come from the keyboard or from standard input. Type help for them."
    if named_in(arguments, PROGRAMS):
        add_order_arguments(parser, arguments)
        return
    parser.add_argument("file", type=Path, metavar="FILE|PROGRAM", help="as for run, or as for replay")
    add_machine_arguments(parser, "ibm704")
    add_define_argument(parser)
    add_media_arguments(parser)


def run(arguments: Namespace) -> int:
    machine = _machine(arguments)
    compile_with_notice(machine)
    session = Session(machine, plain_console())
    session.do_show()
    return _converse(session) if sys.stdin.isatty() else _follow_script(session)


def _machine(arguments: Namespace) -> Machine:
    if "file" in arguments:
        return load_file(arguments.file, arguments)
    order = order_of(arguments)
    job = load_job(order)
    return mount(job, assemble_job(job), order)


def _follow_script(session: Session) -> int:
    """A script stops at its first mistake, since the rest would act on the wrong state."""
    for number, raw in enumerate(sys.stdin.buffer, 1):
        line = raw.decode("utf-8-sig", errors="replace").strip()
        print(PROMPT + line, flush=True)
        try:
            session.execute(line)
        except BadInput as error:
            print(f"firstguess: standard input:{number}: {error}", file=sys.stderr)
            return BAD_INPUT
        if session.has_quit:
            break
    return SUCCESS


def _converse(session: Session) -> int:
    _complete_names(session)
    print("Type help for the commands. An empty line repeats step, next or back.")
    repeatable = ""
    while not session.has_quit:
        try:
            line = input(PROMPT).strip() or repeatable
            repeatable = line if line.lower().partition(" ")[0] in ("s", "step", "n", "next", "back") else ""
            session.execute(line)
        except (BadInput, UnicodeError) as error:
            print(error, file=sys.stderr)
        except KeyboardInterrupt:
            print()
        except EOFError:
            print()
            break
    return SUCCESS


def _complete_names(session: Session) -> None:
    """History, and Tab for commands and labels, where the platform has readline."""
    with contextlib.suppress(ImportError):
        import readline

        program = session.machine.program

        def complete(text: str, index: int) -> str | None:
            is_command = readline.get_begidx() == 0 or program is None
            names = program.names.values() if program and not is_command else session.command_names()
            matches = sorted(name for name in names if name.lower().startswith(text.lower()))
            return matches[index] if index < len(matches) else None

        readline.set_completer(complete)
        readline.parse_and_bind("tab: complete")
