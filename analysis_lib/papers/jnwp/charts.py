"""The memo's maps."""

from dataclasses import replace

import numpy as np

from analysis_lib.arrays import Floats
from analysis_lib.earth import KNOT_MS
from analysis_lib.observations.reports import Reports
from analysis_lib.papers.jnwp.network import GRID
from analysis_lib.papers.jnwp.start import Start
from analysis_lib.replay.displays import Chart, Contours

CONTOUR_INTERVAL_M = 60
REACH_KM = 1500  # the memo's 4 mesh lengths


def height_chart(start: Start, title: str, height_m: Floats, label: str = "height (m)") -> Chart:
    contours = [Contours(height_m, label, CONTOUR_INTERVAL_M, style) for style in ("shaded", "lines")]
    return Chart(
        title,
        GRID,
        contours,
        reports=start.real,
        marked={"imaginary station": start.imaginary},
        reach_km=REACH_KM,
    )


def wind_difference_charts(height_m: Floats, differences: Reports) -> list[Chart]:
    """Figure 4, on the part of the grid that holds its stations, if there are any."""
    if not len(differences):
        return []
    x, y = GRID.locate(differences.lat, differences.lon)
    columns, rows = (
        slice(max(int(place.min()) - 1, 0), min(int(place.max()) + 3, size))
        for place, size in ((x, GRID.columns), (y, GRID.rows))
    )
    part = replace(
        GRID,
        columns=columns.stop - columns.start,
        rows=rows.stop - rows.start,
        x0=GRID.x0 + columns.start * GRID.mesh,
        y0=GRID.y0 + rows.start * GRID.mesh,
    )
    mean_kt = np.hypot(differences.u_ms, differences.v_ms).mean() / KNOT_MS
    title = f"Figure 4: geostrophic less observed wind (mean {mean_kt:.1f} knots)"
    contours = Contours(height_m[rows, columns], "height (m)", CONTOUR_INTERVAL_M)
    return [Chart(title, part, [contours], reports=differences, reach_km=None)]
