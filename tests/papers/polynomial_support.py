"""Files of reports made from fields whose analysis is known."""

import numpy as np

from analysis_lib.earth import GRAVITY_MS2, coriolis
from analysis_lib.observations.inputs import Inputs


def scatter(grid, count, margin=0.0):
    corners = np.array([grid.columns - 1 + margin, grid.rows - 1 + margin])
    return np.random.default_rng(7).uniform(-margin, corners, (count, 2)).T


def geostrophic(grid, height, x, y):
    """u and v of the function `height`, differentiated by a complex step."""
    lat, _ = grid.lat_lon(x, y)
    factor = GRAVITY_MS2 * grid.projection.map_factor(lat) / (coriolis(lat) * grid.mesh * 1000)
    return -factor * height(x, y + 1e-20j).imag * 1e20, factor * height(x + 1e-20j, y).imag * 1e20


def report_file(folder, grid, x, y, u=np.nan, v=np.nan, **columns):
    """The inputs for reports at grid positions, with winds along the grid's axes."""
    lat, lon = grid.lat_lon(x, y)
    u_ms, v_ms = grid.projection.to_earth_axes(lon, u, v)
    columns = {"lat": lat, "lon": lon, "u_ms": u_ms, "v_ms": v_ms} | columns
    rows = np.column_stack([each.ravel() for each in np.broadcast_arrays(*columns.values())]).tolist()
    path = folder / "reports.csv"
    path.write_text(
        "\n".join([",".join(columns), *(",".join(map(repr, row)).replace("nan", "") for row in rows)])
    )
    return Inputs(obs=(path,))


def assert_agrees(result):
    assert result.check.agrees
    assert not result.check.decisions
    assert abs(result.predicted_seconds / result.machine.seconds - 1) < 0.1
