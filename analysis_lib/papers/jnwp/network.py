"""JNWP's grid, and the reports on it, real and imaginary."""

from dataclasses import replace

import numpy as np

from analysis_lib.arrays import Floats
from analysis_lib.earth import KNOT_MS
from analysis_lib.observations.grids import Grid
from analysis_lib.observations.reports import Reports
from analysis_lib.papers.common.sites import observed, wind_factor_at
from analysis_lib.reference import fields

POLE_COLUMN, POLE_ROW = 20, 21
GRID = Grid.polar(34, 30, POLE_COLUMN, POLE_ROW, vertical_lon=-100)
IMAGINARY = "imaginary"

# The memo names the west Pacific boundary and the other three corners. These are grid positions.
_IMAGINARY_SITES = (
    *((0.5, y + 0.5) for y in range(0, 29, 2)),
    *((2.5, y + 0.5) for y in range(1, 28, 2)),
    *((x + 0.5, y + 0.5) for x, y in ((2, 0), (4, 0), (6, 0), (4, 2), (2, 28), (4, 28))),
    *((x + 0.5, y + 0.5) for x, y in ((32, 0), (30, 0), (28, 0), (32, 2), (30, 2), (32, 4))),
    *((x + 0.5, y + 0.5) for x, y in ((32, 28), (30, 28), (28, 28), (32, 26), (30, 26), (32, 24))),
)
_CLEAR_OF_REPORTS = 2.0  # mesh lengths


def rings_the_pole(reports: Reports) -> bool:
    """Whether the reports are of the hemisphere: some lie in each quadrant about the pole."""
    x, y = GRID.projection.forward(reports.lat, reports.lon)
    return len(set(zip(x > 0, y > 0, strict=True))) == 4


def with_imaginary_stations(reports: Reports, guess_m: Floats) -> Reports:
    """Add heights and geostrophic winds read off the guess, at each site that has no real report near."""
    x, y = np.array(_IMAGINARY_SITES).T
    real_x, real_y = GRID.locate(reports.lat, reports.lon)
    empty = np.hypot(x[:, None] - real_x, y[:, None] - real_y).min(axis=1) > _CLEAR_OF_REPORTS
    x, y = x[empty], y[empty]
    lat, lon = GRID.lat_lon(x, y)
    winds = (
        GRID.interpolate(part, x, y)
        for part in fields.geostrophic_wind(guess_m, wind_factor_at(GRID, GRID.lat))
    )
    u_ms, v_ms = GRID.projection.to_earth_axes(lon, *winds)
    names = [f"{IMAGINARY} {number + 1}" for number in range(len(x))]
    height_m = GRID.interpolate(guess_m, x, y)
    imaginary = Reports.of(
        lat=lat, lon=lon, station=names, kind=IMAGINARY, height_m=height_m, u_ms=u_ms, v_ms=v_ms
    )
    return replace(Reports.join([reports, imaginary]), dropped=reports.dropped)


def united_states_wind_difference(reports: Reports, u_ms: Floats, v_ms: Floats) -> tuple[float | None, int]:
    """The mean size, in knots, of observed less analysed wind in 25-49N, 67-125W; and the stations' number."""
    within = (reports.lat >= 25) & (reports.lat <= 49) & (reports.lon >= -125) & (reports.lon <= -67)
    stations = observed(GRID, reports.take(within & ~np.isnan(reports.u_ms)))
    if not len(stations.x):
        return None, 0
    u_gap = GRID.interpolate(u_ms, stations.x, stations.y) - stations.u_ms
    v_gap = GRID.interpolate(v_ms, stations.x, stations.y) - stations.v_ms
    return float(np.hypot(u_gap, v_gap).mean() / KNOT_MS), len(stations.x)
