"""Hayden's five statistics of a series of maps, as numbers and as a table."""

from collections.abc import Mapping

import numpy as np

from analysis_lib.arrays import Floats
from analysis_lib.observations.grids import Grid
from analysis_lib.reference import verification
from analysis_lib.reference.fields import wind_factor
from analysis_lib.replay.displays import Table

Scores = dict[str, dict[str, float]]
_LOWEST_LAT = 9  # the octagon's; nearer the equator there is no geostrophic wind to speak of


def wind_factors(grid: Grid) -> Floats:
    lat = np.where(grid.lat >= _LOWEST_LAT, grid.lat, np.nan)
    return wind_factor(lat, grid.projection.map_factor(lat), grid.mesh * 1000)


def change_scores(maps_m: Mapping[str, Floats], standard_m: Floats, previous_m: Floats, grid: Grid) -> Scores:
    factor = wind_factors(grid)
    return {
        title: verification.change_scores(field, standard_m, previous_m, factor)._asdict()
        for title, field in maps_m.items()
    }


def change_table(title: str, scores: Scores) -> Table:
    rows = [
        [name, *(figure(value, 2 if key.endswith("cc") else 1) for key, value in each.items())]
        for name, each in scores.items()
    ]
    note = (
        "Of the changes in 12 hours: RMS error and correlation of the geostrophic speed (S), "
        "its direction (D) and the height (T)."
    )
    return Table(title, ["", "SRMS m/s", "SCC", "DCC", "TRMS m", "TCC"], rows, note)


def figure(value: float, decimals: int = 1) -> str:
    return f"{value:.{decimals}f}" if np.isfinite(value) else "-"
