"""A parser of arguments that answers a mistake with one line."""

import re
from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any, NoReturn

from analysis_lib.errors import InputError, suggestion


class Parser(ArgumentParser):
    def __init__(self, allow_abbrev: bool = False, **settings: Any) -> None:
        super().__init__(allow_abbrev=allow_abbrev, **settings)

    def error(self, message: str) -> NoReturn:
        hint = ""
        if mistyped := re.match(r"unrecognized arguments:.*? (-+[^\s=]+)", message):
            flags = [flag for action in self._actions for flag in action.option_strings]
            message = f"there is no option {mistyped[1]}"
            hint = suggestion("--" + mistyped[1].lstrip("-"), flags)
        raise InputError(message + (hint or f"; see {self.prog} --help"))


def tidy(arguments: Sequence[str]) -> list[str]:
    """Flags in lower case. An unset shell variable would stand for the default, or for the current folder."""
    for before, argument in zip(["firstguess", *arguments], arguments, strict=False):
        if not argument or re.fullmatch(r"--[\w-]+=", argument):
            raise InputError(f"the argument after {argument or before} is empty")
    return [re.sub(r"^--[\w-]+(?==|$)", lambda flag: flag[0].lower(), argument) for argument in arguments]
