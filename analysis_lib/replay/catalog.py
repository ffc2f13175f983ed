"""The programs and experiments by name. Each is imported only when it is wanted."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from analysis_lib.errors import InputError
from analysis_lib.observations.inputs import Inputs
from analysis_lib.replay.displays import Findings
from analysis_lib.replay.job import Job
from analysis_lib.replay.options import Option

PROGRAMS = {
    "jnwp": "jnwp.job:Jnwp",
    "jnwp-nongeostrophic": "jnwp.nongeostrophic:JnwpNongeostrophic",
    "nakamura": "nakamura.job:Nakamura",
    "panofsky-wind": "panofsky.wind:PanofskyWind",
    "panofsky-height": "panofsky.height:PanofskyHeight",
    "yanai-surface": "yanai.surface:YanaiSurface",
    "yanai-upper": "yanai.upper:YanaiUpper",
    "yanai-distortion": "yanai.distortion:YanaiDistortion",
    "hayden": "hayden.job:Hayden",
    "hayden-sinap": "sinap.job:HaydenSinap",
}

EXPERIMENTS = {
    "nakamura-types": "nakamura.experiments:TYPES",
    "panofsky-errors": "panofsky.experiments:ERRORS",
    "yanai-times": "yanai.experiments:TIMES",
    "hayden-stations": "hayden.experiments:STATIONS",
    "hayden-scans": "hayden.experiments:SCANS",
    "hayden-clouds": "sinap.clouds:CLOUDS",
    "withheld-stations": "hayden.experiments:WITHHELD_STATIONS",
    "verify": "hayden.experiments:VERIFY",
}

# Told how many of an experiment's runs are done, and how many there are.
Progress = Callable[[int, int], None]


def unwatched(done: int, total: int) -> None:
    """The `Progress` that shows nothing."""


@dataclass(frozen=True)
class Experiment:
    """Many runs that answer one question."""

    summary: str
    run: Callable[[Inputs, Mapping[str, Any], Progress], Findings]
    options: Sequence[Option] = ()


def find_program(name: str) -> type[Job]:
    return _find(PROGRAMS, "program", name)


def find_experiment(name: str) -> Experiment:
    return _find(EXPERIMENTS, "experiment", name)


def _find(catalog: Mapping[str, str], kind: str, name: str) -> Any:
    if name not in catalog:
        raise InputError(f"there is no {kind} named {name!r}; choose from {', '.join(catalog)}")
    return resolve_name(f"analysis_lib.replay.{catalog[name]}")
