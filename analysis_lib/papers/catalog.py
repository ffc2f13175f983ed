"""The programs and experiments by name. Each is imported only when it is wanted."""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any

from analysis_lib.errors import one_of
from analysis_lib.replay.experiment import Experiment
from analysis_lib.replay.job import Job
from analysis_lib.replay.order import Order, take_order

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
    "hayden-sinap": "hayden.sinap.job:HaydenSinap",
}

EXPERIMENTS = {
    "nakamura-types": "nakamura.experiments:TYPES",
    "panofsky-errors": "panofsky.experiments:ERRORS",
    "yanai-times": "yanai.experiments:TIMES",
    "hayden-stations": "hayden.experiments:STATIONS",
    "hayden-scans": "hayden.experiments:SCANS",
    "hayden-clouds": "hayden.sinap.clouds:CLOUDS",
    "withheld-stations": "hayden.experiments:WITHHELD_STATIONS",
    "verify": "hayden.experiments:VERIFY",
}


def program_name(typed: str) -> str:
    return one_of(PROGRAMS, typed, f"there is no program named {typed!r}")


def experiment_name(typed: str) -> str:
    return one_of(EXPERIMENTS, typed, f"there is no experiment named {typed!r}")


def find_program(name: str) -> type[Job]:
    return resolve_name(f"{__package__}.{PROGRAMS[program_name(name)]}")


def find_experiment(name: str) -> Experiment:
    return resolve_name(f"{__package__}.{EXPERIMENTS[experiment_name(name)]}")


def load_job(order: Order) -> Job:
    return find_program(order.program)(order)


def job_from(program: str, given: Mapping[str, Any]) -> Job:
    """`given` are a command's flags, or a function's keywords."""
    return load_job(take_order(program_name(program), given, find_program(program).about.machine))
