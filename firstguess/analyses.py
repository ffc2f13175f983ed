"""The analyses. The emulator is imported on first use, so that importing the package is quick."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import Any

from analysis_lib.arrays import Floats, Integers
from analysis_lib.observations.inputs import Inputs
from analysis_lib.replay import catalog
from analysis_lib.replay.options import settle
from analysis_lib.replay.order import Order
from analysis_lib.report.folder import check_writable
from analysis_lib.report.jsontext import json_text
from emulator.machines import machine_spec
from emulator.timetable import read_time_table
from firstguess._errors import as_input_error

PathName = str | PathLike[str]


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

    if out is not None:
        check_writable(Path(out))
    result = run.replay(_order(program, options))
    if out is not None:
        write_replay(result, Path(out))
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
    return _as_json(findings_json(name, chosen.run(inputs, settle(chosen.options, options), _unwatched)))


def _order(program: str, options: dict[str, Any]) -> Order:
    spec = machine_spec(options.pop("machine", None) or catalog.find_program(program).home_machine)
    timing, machine_options = options.pop("timing", None), options.pop("machine_options", {})
    times = read_time_table(Path(timing), spec) if timing else {}
    core, inputs = options.pop("core", None), _take_inputs(options)
    return Order(program, inputs, options, spec.name, core, times, machine_options)


def _take_inputs(options: dict[str, Any]) -> Inputs:
    given = {field.name: options.pop(field.name) for field in fields(Inputs) if field.name in options}
    obs = given.pop("obs", None) or ()
    return Inputs(obs=(Path(obs),) if isinstance(obs, str | PathLike) else tuple(obs), **given)


def _as_json(value: dict[str, Any]) -> dict[str, Any]:
    return json.loads(json_text(value))


def _unwatched(done: int, total: int) -> None:
    """A caller from Python is shown no progress."""
