"""The options of a program or an experiment, declared once for the command line and the Python API."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from analysis_lib.errors import InputError
from analysis_lib.observations.options import Inputs

_KIND_IN_WORDS = {
    bool: "True or False",
    int: "a whole number",
    float: "a number",
    str: "text",
    Path: "a path",
}


@dataclass(frozen=True)
class Option:
    """`name` is the Python keyword; the flag has hyphens. A `bool` option is a switch that is off by default."""

    name: str
    kind: type[bool | int | float | str | Path]
    default: Any
    help: str
    choices: Sequence[Any] = ()
    bounds: tuple[float, float] = (-math.inf, math.inf)
    is_a_guess: bool = False  # --guess-time, --guess-columns and --guess-units can describe this file

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def checked(self, given: Any) -> Any:
        if given is None:
            return self.default
        try:
            value: Any = self.kind(given)
            # A conversion must not change the meaning, as from 35.9 to 35, or from "no" to True.
            if (isinstance(given, str) and not given) or (self.kind in (bool, int) and value != float(given)):
                raise ValueError
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{self.flag}: {given!r} is not {_KIND_IN_WORDS[self.kind]}") from None
        if self.choices and value not in self.choices:
            raise InputError(f"{self.flag} {value}: choose from {', '.join(map(str, self.choices))}")
        if self.kind in (int, float) and not self.bounds[0] <= value <= self.bounds[1]:
            raise InputError(f"{self.flag} {value}: it must be from {self.bounds[0]:g} to {self.bounds[1]:g}")
        return value


def settle(
    options: Sequence[Option], given: Mapping[str, Any], inputs: Inputs | None = None
) -> dict[str, Any]:
    """Every option's value, checked, with defaults for those not given. `inputs` must have no idle option."""
    if unknown := given.keys() - {option.name for option in options}:
        raise InputError(f"there is no option named {', '.join(sorted(unknown))}")
    settings = {option.name: option.checked(given.get(option.name)) for option in options}
    if inputs:
        files = [option for option in options if option.kind is Path and settings[option.name]]
        inputs.refuse_unused(bool(inputs.guess) or any(file.is_a_guess for file in files), bool(files))
    return settings
