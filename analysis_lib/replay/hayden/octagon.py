"""NMC's 1,977-point octagon, within its grid of 47 columns and 51 rows, and rectangles of it."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis_lib.arrays import Floats, Mask
from analysis_lib.earth import coriolis
from analysis_lib.errors import InputError
from analysis_lib.observations.grids import Grid
from analysis_lib.observations.reports import Reports
from analysis_lib.reference.fields import wind_factor
from analysis_lib.reference.hayden import Observed
from analysis_lib.replay.job import Precision

POLE_COLUMN, POLE_ROW = 24, 26
GRID = Grid.polar(47, 51, POLE_COLUMN, POLE_ROW, vertical_lon=-80)

_ROW, _COLUMN = np.indices(GRID.shape) + 1
OCTAGON = abs(_COLUMN - POLE_COLUMN) + abs(_ROW - POLE_ROW) <= 34

NAMED_AREAS = {"octagon": "1-47,1-51", "north-america": "11-31,5-23"}
# Positions go to tape in these parts of a mesh (1.5 km), so that squared distances are exact in 24 bits.
_MESH_PARTS = 256
_LEAST_SIDE = 4


@dataclass(frozen=True)
class Area:
    """The points of the octagon within a rectangle. Columns and rows count from 1, at the lower left."""

    first_column: int = 1
    last_column: int = GRID.columns
    first_row: int = 1
    last_row: int = GRID.rows

    @classmethod
    def named(cls, text: str) -> "Area":
        found = re.fullmatch(r"(\d\d?)-(\d\d?), ?(\d\d?)-(\d\d?)", NAMED_AREAS.get(text, text))
        if not found:
            raise InputError(
                f"--area {text}: give {', '.join(NAMED_AREAS)}, or columns and rows such as 11-31,5-23"
            )
        left, right, bottom, top = map(int, found.groups())
        if min(left, bottom) < 1 or right > GRID.columns or top > GRID.rows:
            raise InputError(f"--area {text}: the columns are 1-{GRID.columns} and the rows 1-{GRID.rows}")
        if min(right - left, top - bottom) + 1 < _LEAST_SIDE:
            raise InputError(f"--area {text}: it needs at least {_LEAST_SIDE} columns and rows, lowest first")
        area = cls(left, right, bottom, top)
        if not (area.inside.any(axis=0).all() and area.inside.any(axis=1).all()):
            raise InputError(f"--area {text}: a whole row or column of it lies outside the octagon")
        return area

    @cached_property
    def grid(self) -> Grid:
        rows, columns = self.inside.shape
        pole = POLE_COLUMN + 1 - self.first_column, POLE_ROW + 1 - self.first_row
        return Grid.polar(columns, rows, *pole, vertical_lon=-80)

    @property
    def inside(self) -> Mask:
        return OCTAGON[self._window]

    @property
    def defines(self) -> dict[str, float]:
        """For programs/hayden/grid.asm."""
        return {
            "COLUMNS": self.grid.columns,
            "ROWS": self.grid.rows,
            "POLE_I": POLE_COLUMN - self.first_column,
            "POLE_J": POLE_ROW - self.first_row,
        }

    def cut(self, field: Floats) -> Floats:
        """The rectangle's part of a field on `GRID`."""
        return field[self._window]

    def blanked(self, field: Floats) -> Floats:
        """A field on the rectangle, with NaN outside the octagon."""
        return np.where(self.inside, field, np.nan)

    def holding(self, reports: Reports) -> Reports:
        """The reports whose four surrounding points are all analysed."""
        reports = reports.on_grid(self.grid)
        outside = self.grid.interpolate(1.0 * ~self.inside, *self._positions(reports)) > 0
        if outside.all():
            raise InputError(f"no usable report: none of the {len(reports)} lies within the octagon")
        return reports.drop(outside, "off the grid")

    def observed(self, reports: Reports, precision: Precision = np.float64) -> Observed:
        """The reports in the grid's own terms."""
        projection = self.grid.projection
        wind = projection.to_grid_axes(reports.lon, reports.u_ms, reports.v_ms)
        earth = coriolis(reports.lat), projection.map_factor(reports.lat)
        columns = (*self._positions(reports), reports.height_m, *wind, *earth)
        return Observed(*(column.astype(precision) for column in columns))

    def _positions(self, reports: Reports) -> list[Floats]:
        return [
            np.round(each * _MESH_PARTS) / _MESH_PARTS for each in self.grid.locate(reports.lat, reports.lon)
        ]

    @property
    def _window(self) -> tuple[slice, slice]:
        return slice(self.first_row - 1, self.last_row), slice(self.first_column - 1, self.last_column)


def read_off(height_m: Floats, sites: Reports) -> Reports:
    """The heights and geostrophic winds of a map on `GRID`, as reports at these sites."""
    x, y = GRID.locate(sites.lat, sites.lon)
    slope_y, slope_x = (GRID.interpolate(slope, x, y) for slope in np.array(np.gradient(height_m)))
    factor = wind_factor(sites.lat, GRID.projection.map_factor(sites.lat), GRID.mesh * 1000)
    u_ms, v_ms = GRID.projection.to_earth_axes(sites.lon, -factor * slope_y, factor * slope_x)
    return replace(sites, height_m=GRID.interpolate(height_m, x, y), u_ms=u_ms, v_ms=v_ms)
