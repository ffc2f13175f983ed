"""NMC's 1,977-point octagon, within its grid of 47 columns and 51 rows."""

import numpy as np

from analysis_lib.observations.grids import Grid

POLE_COLUMN, POLE_ROW = 24, 26
GRID = Grid.polar(47, 51, POLE_COLUMN, POLE_ROW, vertical_lon=-80)

_ROW, _COLUMN = np.indices(GRID.shape) + 1
OCTAGON = abs(_COLUMN - POLE_COLUMN) + abs(_ROW - POLE_ROW) <= 34
