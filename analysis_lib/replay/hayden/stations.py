"""Figure 4.12 and Table 4.3: A1 and A2 on thinned networks, with a reanalysed guess or bogus stations."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from analysis_lib.arrays import Floats, Integers
from analysis_lib.observations.inputs import Inputs
from analysis_lib.observations.reports import Reports
from analysis_lib.reference.hayden import smooth
from analysis_lib.reference.verification import rms
from analysis_lib.replay.catalog import Progress
from analysis_lib.replay.displays import Chart, Contours, Findings, Plot, Series, Table
from analysis_lib.replay.hayden import scores, twin
from analysis_lib.replay.hayden.job import Hayden
from analysis_lib.replay.hayden.methods import emulated
from analysis_lib.replay.hayden.octagon import GRID, OCTAGON, Area, read_off
from analysis_lib.replay.hayden.situation import twin_situation
from analysis_lib.replay.parallel import parallel_map

AREA_NAME = "north-america"
AREA = Area.named(AREA_NAME)
THINNED = (6, 13, 28, 48, 63)  # as in section 4.2.4
ARMSE_STATIONS = 48
SYSTEMS = ("a1", "a2")
VARIANTS = {"original": "original guess", "reanalysed": "reanalysed guess", "bogus": "bogus stations"}
# The simulated analyst.
CENTRES = 4
CENTRE_RADIUS = 2.0  # mesh lengths, at which an alteration has fallen to 1/e


class Trial(NamedTuple):
    system: str
    variant: str
    stations: int
    time: np.datetime64


class Result(NamedTuple):
    trms_m: list[float]  # of the guess and each scan
    areal_errors_m: list[tuple[float, ...]]


def run(inputs: Inputs, _: Mapping[str, Any], progress: Progress) -> Findings:
    twin.refuse_other_data(inputs, "hayden-stations")
    counts = (*THINNED, len(coverage_order()))
    for time in twin.TIMES:  # once, before the workers start
        reanalysis(time)
    trials = [Trial(*each) for each in product(SYSTEMS, VARIANTS, counts, twin.TIMES)]
    results = parallel_map(_analyse, trials, progress)
    shape = len(SYSTEMS), len(VARIANTS), len(counts), len(twin.TIMES)
    by_scan = np.reshape([each.trms_m for each in results], (*shape, -1)).mean(axis=3)
    trms_m = np.concatenate([by_scan[:, :, :1, 0], by_scan[..., -1]], axis=2)  # no stations: the guess
    areal_m = np.reshape([each.areal_errors_m for each in results], (*shape, -1, 3)).mean(axis=3)
    areal_m = areal_m[:, 0, counts.index(ARMSE_STATIONS)]
    numbers = {
        "computed_by": Hayden.home_machine,
        "stations": [0, *counts],
        "trms_m": {
            system: dict(zip(VARIANTS, curves.tolist(), strict=True))
            for system, curves in zip(SYSTEMS, trms_m, strict=True)
        },
        "armse_by_scan": {
            system: dict(zip(("retained_m", "withheld_m", "armse_m"), parts.T.tolist(), strict=True))
            for system, parts in zip(SYSTEMS, areal_m, strict=True)
        },
    }
    dates = "12Z 1 January to 12Z 2 January 2017"
    return Findings(
        "Error against the number of stations (Hayden's Figure 4.12)",
        [replace(source, date=dates) for source in twin.twin_at().sources.values()],
        [_trms_table(numbers), _armse_table(numbers)],
        [*(_plot(system, numbers) for system in SYSTEMS), _network_chart()],
        numbers,
        [
            f"All {len(trials)} analyses ran on the emulated CDC 3600, on {AREA.inside.sum()} points over North "
            "America. Each figure is the mean of three map times.",
            f"The analyst is simulated: knowing the truth, it mends the guess's {CENTRES} largest centres of "
            "error with round patches. A bogus station is read off the mended guess at each centre.",
        ],
    )


def _analyse(trial: Trial) -> Result:
    case = twin.twin_at(trial.time)
    is_withheld = np.ones(len(coverage_order()), bool)
    is_withheld[coverage_order()[: trial.stations]] = False
    everyone = AREA.holding(case.reports)
    situation = replace(twin_situation(case), reports=everyone.take(~is_withheld))
    mended_m, bogus = reanalysis(trial.time)
    if trial.variant == "reanalysed":
        situation = replace(situation, guess_m=mended_m)
    if trial.variant == "bogus":
        situation = replace(situation, reports=Reports.join([situation.reports, bogus]))
    job = Hayden.of(situation, system=trial.system, area=AREA_NAME)
    maps_m = job.steps(emulated(job)).values()
    return Result(
        [rms(field - AREA.cut(case.truth_m)) for field in maps_m],
        [scores.areal_error(field, AREA.grid, everyone, is_withheld) for field in maps_m],
    )


@cache
def coverage_order() -> Integers:
    """The area's reports, each next one being that which brings the grid points nearest to a station.

    So each network holds the thinner ones. Reports of height alone or wind alone come last.
    """
    reports = AREA.observed(AREA.holding(twin.twin_at().reports))
    y, x = np.nonzero(AREA.inside)
    squared = (x[:, None] - reports.x) ** 2 + (y[:, None] - reports.y) ** 2
    is_partial = np.isnan(reports.height_m + reports.u_ms)
    waiting, order, nearest = np.flatnonzero(~is_partial).tolist(), [], np.full(len(x), np.inf)
    while waiting:
        order.append(waiting.pop(np.minimum(squared[:, waiting], nearest[:, None]).sum(axis=0).argmin()))
        nearest = np.minimum(nearest, squared[:, order[-1]])
    return np.array([*order, *np.flatnonzero(is_partial)])


@cache
def reanalysis(time: np.datetime64) -> tuple[Floats, Reports]:
    """In place of an analyst with cloud pictures: the mended guess, and the bogus stations read off it."""
    case = twin.twin_at(time)
    y, x = np.indices(GRID.shape)
    is_open = AREA.grid.contains(*AREA.grid.locate(GRID.lat, GRID.lon), margin=-0.5)
    mended_m, centres = case.guess_m, []
    for _ in range(CENTRES):
        error_m = smooth(case.truth_m - mended_m, OCTAGON) * is_open
        centre = np.unravel_index(abs(error_m).argmax(), GRID.shape)
        squared = (y - centre[0]) ** 2 + (x - centre[1]) ** 2
        mended_m = mended_m + error_m[centre] * np.exp(-squared / CENTRE_RADIUS**2)
        centres.append((GRID.lat[centre], GRID.lon[centre]))
    lat, lon = np.transpose(centres)
    return mended_m, read_off(mended_m, Reports.of(lat=lat, lon=lon, kind="bogus"))


def _trms_table(numbers: Mapping[str, Any]) -> Table:
    rows = [
        [f"{system.upper()}, {VARIANTS[variant]}", *map(scores.figure, curve)]
        for system, curves in numbers["trms_m"].items()
        for variant, curve in curves.items()
    ]
    columns = ["Stations", *map(str, numbers["stations"])]
    return Table("TRMS against the true map, in metres", columns, rows, "With no stations it is the guess's.")


def _armse_table(numbers: Mapping[str, Any]) -> Table:
    rows = [
        [f"{system.upper()}, {scores.AREAL_PARTS[part]}", *map(scores.figure, by_scan)]
        for system, parts in numbers["armse_by_scan"].items()
        for part, by_scan in parts.items()
    ]
    title = f"ARMSE by scan with {ARMSE_STATIONS} stations, in metres (Table 4.3)"
    note = "From the original guess. Every other height in the area is withheld."
    return Table(title, ["", "Guess", "Scan 1", "Scan 2", "Scan 3", "Final"], rows, note)


def _plot(system: str, numbers: Mapping[str, Any]) -> Plot:
    curves = numbers["trms_m"][system]
    series = [Series(VARIANTS[variant], numbers["stations"], curve) for variant, curve in curves.items()]
    highest = max(max(map(max, each.values())) for each in numbers["trms_m"].values())
    return Plot(f"System {system.upper()}", "stations", "TRMS (m)", series, y_limits=(0, 1.05 * highest))


def _network_chart() -> Chart:
    case = twin.twin_at()
    reports = AREA.holding(case.reports).take(coverage_order())
    marked = {
        "first 6": reports.take(slice(6)),
        "next, to 13": reports.take(slice(6, 13)),
        "next, to 48": reports.take(slice(13, 48)),
        "bogus": reanalysis(case.time)[1],
    }
    error = Contours(AREA.cut(case.guess_m - case.truth_m), "guess less truth (m)", style="signed")
    return Chart("The networks, and the guess's error at the first time", AREA.grid, [error], marked=marked)
