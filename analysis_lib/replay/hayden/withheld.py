"""Score every height method at stations that it was not given, in ten folds."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from analysis_lib.arrays import Floats, Integers, Mask
from analysis_lib.errors import InputError
from analysis_lib.observations.inputs import Inputs
from analysis_lib.reference.verification import rms
from analysis_lib.replay.catalog import Progress
from analysis_lib.replay.displays import Findings, Plot, Series, Table
from analysis_lib.replay.hayden import scores
from analysis_lib.replay.hayden.methods import METHODS, emulated, job_of
from analysis_lib.replay.hayden.octagon import GRID, Area
from analysis_lib.replay.hayden.situation import Situation, load_situation
from analysis_lib.replay.parallel import parallel_map
from emulator.errors import MachineFault

CASE = "raob-2008-12-08"
FOLDS = 10
GUESS = "first guess"


def folds_of(count: int) -> Integers:
    """The fold of each report, by a seeded lot."""
    return np.random.default_rng(0).permutation(count) % FOLDS


def run(inputs: Inputs, _: Mapping[str, Any], progress: Progress) -> Findings:
    inputs = inputs if inputs.obs else replace(inputs, case=inputs.case or CASE)
    situation = load_situation(inputs)
    errors_m, failures = withheld_errors(situation, inputs, progress)
    numbers = {"computed_by": "machines", "folds": FOLDS, "methods": summary(errors_m), "failures": failures}
    remarks = [
        "Each analysis ran on its own emulated machine, with its default options, and without a tenth of the "
        "stations. Methods that take a first guess had the same one.",
        *(f"{name} is left out: {why}" for name, why in failures.items()),
    ]
    return Findings(
        f"Error of the {situation.level_hpa:g}-hPa height at withheld stations",
        list(situation.sources.values()),
        [table(numbers["methods"])],
        [_plot(errors_m)],
        numbers,
        [*situation.notices, *remarks],
    )


def withheld_errors(
    situation: Situation, inputs: Inputs, progress: Progress
) -> tuple[dict[str, Floats], dict[str, str]]:
    """Each method's error at each report, with NaN outside its area; and why any method could not run."""
    reports = situation.reports
    Area().holding(reports)
    if (heights := np.isfinite(reports.height_m).sum()) < FOLDS:
        raise InputError(f"{FOLDS} folds need at least {FOLDS} reported heights, and there are {heights}")
    trials = [(name, fold, situation, inputs) for name, fold in product(METHODS, range(FOLDS))]
    errors_m = {GUESS: scores.station_errors(Area().blanked(situation.guess_m), GRID, reports)}
    failures: dict[str, str] = {}
    for (name, fold, *_), result in zip(trials, parallel_map(_fold_errors, trials, progress), strict=True):
        if isinstance(result, str):
            failures.setdefault(name, result)
        else:
            errors_m.setdefault(name, np.full(len(reports), np.nan))[folds_of(len(reports)) == fold] = result
    return {name: each for name, each in errors_m.items() if name not in failures}, failures


def _fold_errors(trial: tuple[str, int, Situation, Inputs]) -> Floats | str:
    name, fold, situation, inputs = trial
    is_withheld = folds_of(len(situation.reports)) == fold
    try:
        job = job_of(name, situation, situation.reports.take(~is_withheld), inputs)
        height_m = emulated(job).values["height_m"]
    except (InputError, MachineFault) as error:
        return f"in fold {fold + 1}, {error}"
    return scores.station_errors(height_m, job.grid, situation.reports.take(is_withheld))


def common_stations(errors_m: Mapping[str, Floats]) -> Mask:
    return np.isfinite(list(errors_m.values())).all(axis=0)


def summary(errors_m: Mapping[str, Floats]) -> dict[str, dict[str, dict[str, float]]]:
    common = common_stations(errors_m)
    return {
        name: {"own_area": _sizes(each[np.isfinite(each)]), "common": _sizes(each[common])}
        for name, each in errors_m.items()
    }


def _sizes(errors_m: Floats) -> dict[str, float]:
    median_m = float(np.median(abs(errors_m))) if errors_m.size else np.nan
    return {"stations": errors_m.size, "median_m": median_m, "rms_m": rms(errors_m)}


def table(methods: Mapping[str, Mapping[str, Mapping[str, float]]]) -> Table:
    rows = [
        [name, str(each["own_area"]["stations"])]
        + [scores.figure(sizes[key]) for sizes in each.values() for key in ("median_m", "rms_m")]
        for name, each in methods.items()
    ]
    note = (
        "The first figures are for each method's own area. The common ones are for the "
        f"{methods[GUESS]['common']['stations']} stations that lie in every area."
    )
    columns = ["Method", "Stations", "Median", "RMS", "Common median", "Common RMS"]
    return Table("Size of the error, in metres", columns, rows, note)


def _plot(errors_m: Mapping[str, Floats]) -> Plot:
    common = common_stations(errors_m)
    share = 100 * np.arange(1, common.sum() + 1) / max(common.sum(), 1)
    series = [
        Series(name, share, np.maximum(np.sort(abs(each[common])), 1), "dashed" if name == GUESS else "line")
        for name, each in errors_m.items()
    ]
    return Plot(
        "At the common stations", "stations with no larger error (%)", "error (m)", series, log_y=True
    )
