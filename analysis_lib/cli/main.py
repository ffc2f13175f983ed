"""The `firstguess` command. Each subcommand is a module with `add_arguments` and `run`, imported when chosen."""

import argparse
import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module

from analysis_lib.errors import InputError
from emulator.errors import BadInput, MachineFault

SUCCESS, FAILURE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
COMMANDS = {
    "list": "list the programs, experiments, machines and embedded cases",
    "replay": "run an analysis on an emulated machine, and cross-check it",
    "experiment": "repeat one of the papers' experiments",
    "precision": "run an analysis in several arithmetics",
    "memory": "show what lies where in core",
    "asm": "assemble a source file and show its listing",
    "run": "run a source file, a binary deck or a tape",
    "debug": "step through a source file or an analysis",
    "conform": "run single-instruction test vectors",
}


def program() -> int:
    """The installed command."""
    # Importing Numba makes many objects and no garbage; collecting less often, and not at exit, saves a fifth of a run.
    gc.set_threshold(200_000)
    status = main()
    gc.freeze()
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        status = _dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
        return status
    except (InputError, BadInput) as error:
        print(f"firstguess: {error}", file=sys.stderr)
        return BAD_INPUT
    except MachineFault as fault:
        print(f"firstguess: the machine stopped: {fault}", file=sys.stderr)
        return FAILURE
    except KeyboardInterrupt:
        print("firstguess: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has seen enough. Python must not try the pipe again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return SUCCESS


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print("firstguess", import_module("importlib.metadata").version("firstguess"))
        parser.exit()


def _refuse_empty(arguments: list[str]) -> None:
    """An unset shell variable would otherwise stand for the default, or for the current folder."""
    for before, argument in zip(["firstguess", *arguments], arguments, strict=False):
        if not argument or re.fullmatch(r"--[\w-]+=", argument):
            raise InputError(f"the argument after {argument or before} is empty")


def _dispatch(arguments: list[str]) -> int:
    _refuse_empty(arguments)
    parser = argparse.ArgumentParser(
        prog="firstguess",
        description="The first objective weather-map analyses, run on an emulated IBM 704, IBM 7040 and CDC 3600.",
        epilog="Start with: firstguess replay jnwp",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    choices = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        subparser = choices.add_parser(name, help=summary, description=description, allow_abbrev=False)
        if arguments[:1] == [name]:
            command = import_module(f"analysis_lib.cli.{name}")
            command.add_arguments(subparser, arguments[1:])
            return command.run(subparser.parse_args(arguments[1:]))
    parser.parse_args(arguments)
    parser.print_help()
    return SUCCESS
