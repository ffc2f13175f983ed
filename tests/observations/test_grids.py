import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis_lib.earth import coriolis, standard_height_m, wind_components
from analysis_lib.observations.grids import Grid, LambertConformal, PlateCarree, PolarStereographic

CONFORMAL = [
    PolarStereographic(-80),
    LambertConformal(-85, 38, (30, 60)),
    LambertConformal(170, 40, (45, 45)),
]
LAT, LON = np.meshgrid([-10.0, 20, 45, 80], [-179.0, -100, 0, 120])


@pytest.mark.parametrize("projection", [*CONFORMAL, PlateCarree(), LambertConformal(20, -30, (-20, -40))])
def test_inverse_undoes_forward(projection):
    assert_allclose(projection.inverse(*projection.forward(LAT, LON)), (LAT, LON), atol=1e-9)


@pytest.mark.parametrize("projection", CONFORMAL)
def test_map_factor_and_axes_match_a_small_step_east_and_north(projection):
    step_km = 6371.2 * np.radians(1e-5)
    here = np.array(projection.forward(LAT, LON))
    east = projection.forward(LAT, LON + 1e-5 / np.cos(np.radians(LAT))) - here
    north = projection.forward(LAT + 1e-5, LON) - here
    for moved, wind in (east, (1, 0)), (north, (0, 1)):
        on_map = projection.to_grid_axes(LON, *wind)
        assert_allclose(moved / step_km / projection.map_factor(LAT), on_map, atol=1e-5)
        assert_allclose(projection.to_earth_axes(LON, *on_map)[0], wind[0], atol=1e-12)


@pytest.mark.parametrize("projection", CONFORMAL)
def test_proj_draws_the_same_map_from_the_cf_attributes(projection):
    pyproj = pytest.importorskip("pyproj")
    x_m, y_m = pyproj.Proj(pyproj.CRS.from_cf(projection.cf_attributes()))(LON, LAT)
    assert_allclose(projection.forward(LAT, LON), (x_m / 1000, y_m / 1000), atol=1e-5)


def test_polar_grid_counts_the_pole_from_one():
    grid = Grid.polar(47, 51, 24, 26, -80)
    assert grid.lat.shape == grid.shape == (51, 47)
    assert grid.lat[25, 23] == 90
    assert grid.lon[0, 23] == -80
    assert grid.locate(0.0, 10.0)[0] - 23 == pytest.approx(31.204, abs=1e-3)  # 6371.2 * 1.866 / 381


def test_a_grid_may_straddle_the_date_line():
    grid = Grid(PlateCarree(), 11, 3, 4, 160, 0)
    assert grid.locate(4.0, -170.0) == (7.5, 1)
    assert grid.lon[0, -1] == -160
    assert grid.contains(np.array([0, 10, 10.1]), np.array([0, 2, 1])).tolist() == [True, True, False]


def test_interpolation_is_exact_for_a_bilinear_field_up_to_the_edge():
    grid = Grid.polar(5, 4, 1, 1, 0)
    j, i = np.indices(grid.shape)
    x, y = np.array([0, 1.25, 4]), np.array([0, 2.5, 3])
    assert_allclose(grid.interpolate(2 * i - j + i * j, x, y), 2 * x - y + x * y)


def test_earth():
    assert coriolis(30) == pytest.approx(7.292e-5, rel=1e-4)
    assert_allclose(standard_height_m(np.array([850, 500, 100])), [1457, 5574, 16180], atol=1)
    u, v = wind_components(np.array([270, 360, np.nan]), np.array([10, 5, 0]))
    assert_allclose([u, v], [[10, 0, 0], [0, -5, 0]], atol=1e-12)
