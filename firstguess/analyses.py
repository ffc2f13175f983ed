"""The analyses. The emulator is imported on first use, so that importing the package is quick."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from analysis_lib.arrays import Floats, Integers
from analysis_lib.errors import InputError
from analysis_lib.observations.inputs import Inputs
from analysis_lib.replay import catalog
from analysis_lib.replay.options import Option, settle
from analysis_lib.replay.order import Order
from analysis_lib.report.folder import check_writable
from analysis_lib.report.jsontext import json_text
from emulator.machines import machine_spec
from emulator.timetable import read_time_table
from firstguess._errors import as_input_error

PathName = str | PathLike[str]
_MACHINE_KINDS = {"timing": Path, "core": int}


@dataclass(frozen=True, eq=False)
class Analysis:
    """Arrays are (rows, columns), with row 0 at the bottom of the map."""

    lat: Floats
    lon: Floats
    fields: Mapping[str, Floats]  # the machine's results, such as "height_m"
    reference: Mapping[str, Floats]  # the same in float64 NumPy
    printed: tuple[str, ...]
    summary: Mapping[str, Any]  # the object of --json


@dataclass(frozen=True, eq=False)
class Precision:
    lat: Floats
    lon: Floats
    differences: Mapping[str, Floats]  # from float64, by the name of each arithmetic that gave a map
    summary: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Memory:
    """Arrays have an entry for each address of core."""

    reads: Integers
    writes: Integers
    executions: Integers
    summary: Mapping[str, Any]


def programs() -> list[str]:
    return list(catalog.PROGRAMS)


@as_input_error()
def replay(program: str, *, out: PathName | None = None, **options: Any) -> Analysis:
    """Run an analysis and cross-check it. The keywords are the flags of `firstguess replay`."""
    from analysis_lib.replay import run
    from analysis_lib.report.results import write_replay
    from analysis_lib.report.summary import replay_json

    if folder := _checked("out", Path, out):
        check_writable(folder)
    result = run.replay(_order(program, options))
    if folder:
        write_replay(result, folder)
    names = [quantity.name for quantity in result.job.results]
    return Analysis(
        result.job.grid.lat.copy(),
        result.job.grid.lon.copy(),
        {name: result.emulated.values[name] for name in names},
        {name: result.reference.values[name] for name in names},
        tuple(result.machine.printed),
        _as_json(replay_json(result)),
    )


@as_input_error()
def precision(program: str, **options: Any) -> Precision:
    """The study of `firstguess precision`."""
    from analysis_lib.replay.precision import study_precision
    from analysis_lib.report.precision import precision_json

    study = study_precision(_order(program, options))
    differences = {trial.title: trial.difference for trial in study.trials if trial.difference is not None}
    return Precision(
        study.job.grid.lat.copy(), study.job.grid.lon.copy(), differences, _as_json(precision_json(study))
    )


@as_input_error()
def memory(program: str, **options: Any) -> Memory:
    """The map of `firstguess memory`."""
    from analysis_lib.replay.memory import map_memory
    from analysis_lib.report.memory import memory_json

    mapped = map_memory(_order(program, options))
    return Memory(mapped.use.reads, mapped.use.writes, mapped.use.executions, _as_json(memory_json(mapped)))


@as_input_error()
def experiment(name: str, **options: Any) -> dict[str, Any]:
    """The numbers of `firstguess experiment`."""
    from analysis_lib.report.results import findings_json

    chosen, inputs = catalog.find_experiment(name), _take_inputs(options)
    settings = settle(chosen.options, options, inputs)
    return _as_json(findings_json(name, chosen.run(inputs, settings, catalog.unwatched)))


def _order(program: str, options: dict[str, Any]) -> Order:
    spec = machine_spec(options.pop("machine", None) or catalog.find_program(program).home_machine)
    timing, core = (_checked(name, kind, options.pop(name, None)) for name, kind in _MACHINE_KINDS.items())
    times = read_time_table(timing, spec) if timing else {}
    machine_options, inputs = options.pop("machine_options", None) or {}, _take_inputs(options)
    if not isinstance(machine_options, Mapping):
        raise InputError("machine_options must be a dictionary, such as {'rounding': 'round-first'}")
    return Order(program, inputs, options, spec.name, core, times, machine_options)


def _take_inputs(options: dict[str, Any]) -> Inputs:
    """The checks and conversions that the command line's parser would make."""
    given: dict[str, Any] = {"obs": _paths(options.pop("obs", None))}
    for field in fields(Inputs):
        if (value := options.pop(field.name, None)) is not None:
            if isinstance(value, datetime | np.datetime64):
                value = (
                    value.isoformat() if isinstance(value, datetime) else np.datetime_as_string(value, "m")
                )
            kind = Path if field.metadata.get("metavar") == "FILE" else field.metadata["type"]
            given[field.name] = _checked(field.name, kind, value, field.metadata.get("choices", ()))
    return Inputs(**given)


def _paths(obs: Any) -> tuple[Path, ...]:
    if obs is None:
        return ()
    several = obs if isinstance(obs, Iterable) and not isinstance(obs, str) else [obs]
    if not (paths := tuple(_checked("obs", Path, each) for each in several)) or None in paths:
        raise InputError(
            "obs: a path is missing"
        )  # a pattern that matched nothing must not run the default case
    return paths


def _checked(name: str, kind: Any, value: Any, choices: Sequence[str] = ()) -> Any:
    return Option(name, kind, None, "", choices).checked(value)


def _as_json(value: dict[str, Any]) -> dict[str, Any]:
    return json.loads(json_text(value))
