"""The project's height methods, each run on its own machine from reports that are already in hand."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from analysis_lib.arrays import Floats
from analysis_lib.errors import InputError
from analysis_lib.observations.inputs import Inputs
from analysis_lib.observations.reports import Reports
from analysis_lib.reference.outcome import Outcome
from analysis_lib.replay.catalog import find_program
from analysis_lib.replay.hayden.octagon import GRID
from analysis_lib.replay.hayden.situation import Situation
from analysis_lib.replay.job import Job
from analysis_lib.replay.order import Order
from analysis_lib.replay.run import assemble_job, emulate, load_job, mount
from emulator.machines import machine_spec


@dataclass(frozen=True)
class Method:
    program: str
    options: Mapping[str, str] = field(default_factory=dict)
    takes_guess: bool = True


METHODS = {
    "panofsky-height": Method("panofsky-height", takes_guess=False),
    "jnwp": Method("jnwp"),
    "jnwp-nongeostrophic": Method("jnwp-nongeostrophic"),
    "nakamura": Method("nakamura", takes_guess=False),
    "hayden-a1": Method("hayden", {"system": "a1"}),
    "hayden-a2": Method("hayden", {"system": "a2"}),
}


def emulated(job: Job) -> Outcome:
    return emulate(job, mount(job, assemble_job(job)))


def job_of(name: str, situation: Situation, reports: Reports, inputs: Inputs) -> Job:
    """The method's job on these reports. They go to it as a user's would, in a file."""
    method = METHODS[name]
    with TemporaryDirectory() as folder:
        obs, guess = Path(folder, "reports.csv"), inputs.guess
        columns = {key: getattr(reports, key) for key in ("lat", "lon", "height_m", "u_ms", "v_ms")}
        _write(obs, columns | {"pressure_hpa": np.full(len(reports), situation.level_hpa)})
        if not guess and situation.truth_m is not None:  # the twin's own forecast
            guess = Path(folder, "forecast.csv")
            _write(guess, {"lat": GRID.lat, "lon": GRID.lon, "height_m": situation.guess_m})
        given = Inputs(obs=(obs,), level=situation.level_hpa)
        if method.takes_guess:
            given = replace(
                given,
                guess=guess,
                time=None if situation.time is None else str(situation.time),
                guess_time=inputs.guess_time,
                guess_columns=inputs.guess_columns,
                guess_units=inputs.guess_units,
            )
        # The score is the method's, so no report is to be refused for want of core.
        largest = machine_spec(find_program(method.program).home_machine).core_size(None)
        try:
            return load_job(Order(method.program, given, method.options, core_words=largest))
        except InputError as error:  # the user has never heard of our file
            theirs = situation.sources["reports"].description
            raise InputError(str(error).replace(f"reports from {obs.name}", theirs)) from None


def _write(path: Path, columns: Mapping[str, Floats]) -> None:
    rows = np.column_stack([values.ravel() for values in columns.values()]).tolist()
    lines = (",".join(map(repr, row)).replace("nan", "") for row in rows)
    path.write_text("\n".join([",".join(columns), *lines, ""]), encoding="utf-8")
