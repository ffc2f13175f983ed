"""The options of a program or an experiment, declared once for the command line and the Python API."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from analysis_lib.errors import InputError


@dataclass(frozen=True)
class Option:
    """`name` is the Python keyword; the flag has hyphens. A `bool` option is a switch that is off by default."""

    name: str
    kind: type[bool | int | float | str | Path]
    default: Any
    help: str
    choices: Sequence[Any] = ()
    bounds: tuple[float, float] = (-math.inf, math.inf)

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def checked(self, value: Any) -> Any:
        if value is None:
            return self.default
        try:
            value = self.kind(value)
        except (TypeError, ValueError):
            raise InputError(f"{self.flag}: {value!r} is not a {self.kind.__name__}") from None
        if self.choices and value not in self.choices:
            raise InputError(f"{self.flag} {value}: choose from {', '.join(map(str, self.choices))}")
        if self.kind in (int, float) and not self.bounds[0] <= value <= self.bounds[1]:
            raise InputError(f"{self.flag} {value}: it must be from {self.bounds[0]:g} to {self.bounds[1]:g}")
        return value


def settle(options: Sequence[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every option's value, checked, with defaults for those not given."""
    if unknown := given.keys() - {option.name for option in options}:
        raise InputError(f"there is no option named {', '.join(sorted(unknown))}")
    return {option.name: option.checked(given.get(option.name)) for option in options}
