"""The reference, against the memo's own statements and fields with known answers."""

import numpy as np
import pytest

from analysis_lib.earth import GRAVITY_MS2
from analysis_lib.reference.jnwp import geostrophic as jnwp
from analysis_lib.reference.outcome import Tally

Y, X = np.indices((30, 34), dtype=float)
FACTOR = np.full(X.shape, 0.25)


def reports(x, y, height_m, u_ms=np.nan, v_ms=np.nan):
    return jnwp.Observed(*np.broadcast_arrays(*map(np.atleast_1d, (x, y, height_m, u_ms, v_ms, 0.25))))


def test_equations_1_and_2_by_hand():
    forecast = np.full(X.shape, 5500.0)
    one = jnwp.preliminary_analysis(forecast, reports(10.0, 10.0, 5420.0), Tally())
    assert one[10, [10, 12, 14]].tolist() == [5420, 5500 - 80 * 12 / 16, 5500]
    two = jnwp.preliminary_analysis(forecast, reports([10.0, 13.0], 10.0, [5420.0, 5516.0]), Tally())
    assert two[10, 12] == 5500 - (1 * 60 + 15 * -16) / 16


def test_the_spiral_meets_every_point_once_by_single_steps():
    path = np.array(list(jnwp.spiral(34, 30)))
    assert (abs(np.diff(path, axis=0)).sum(axis=1) == 1).all()
    assert sorted((i, j) for i, j in path if 0 <= i < 34 and 0 <= j < 30) == [
        (i, j) for i in range(34) for j in range(30)
    ]


def scans(observed, preliminary):
    final = jnwp.FinalAnalysis(preliminary, preliminary, FACTOR, observed, jnwp.wind_weight(35), Tally())
    return [final.scan(scan) for scan in (1, 2, 3)], final.scan_of_point


def test_the_first_scan_recovers_a_quadratic_from_heights_and_winds():
    x, y = np.random.default_rng(0).uniform(5, 15, (2, 150))

    def surface(x, y):
        return 5400 + 3 * x - 20 * y + 0.5 * x * y + x**2 - 0.3 * y**2

    observed = reports(x, y, surface(x, y), -0.25 * (-20 + 0.5 * x - 0.6 * y), 0.25 * (3 + 0.5 * y + 2 * x))
    (first, _, _), scan_of_point = scans(observed, np.full(X.shape, 5000.0))
    assert (scan_of_point == 1).sum() > 100
    np.testing.assert_allclose(first[scan_of_point == 1], surface(X, Y)[scan_of_point == 1], atol=1e-7)


@pytest.mark.parametrize(
    ("stations", "has_height", "scan"),
    [(4, True, 1), (3, True, 2), (2, True, 2), (1, True, 3), (5, False, 2)],
)
def test_the_data_count_rule(stations, has_height, scan):
    angles = np.arange(stations) * 1.3
    observed = reports(
        10 + np.cos(angles), 10 + np.sin(angles) / 2, 5500.0 if has_height else np.nan, 0.0, 0.0
    )
    assert scans(observed, np.full(X.shape, 5500.0))[1][10, 10] == scan


def test_ten_pieces_of_information_on_a_line_are_singular():
    observed = reports(np.linspace(9, 11, 12), 10.0, 5500.0)
    assert scans(observed, np.full(X.shape, 5500.0))[1][10, 10] == 2


def test_only_points_within_four_mesh_lengths_are_analysed():
    _, scan_of_point = scans(reports(10.5, 10.0, 5400.0), np.full(X.shape, 5500.0))
    np.testing.assert_array_equal(scan_of_point > 0, np.hypot(X - 10.5, Y - 10) <= 4)


@pytest.mark.parametrize(
    ("wave_length", "low", "high"), [(2, -0.005, 0.005), (5, 0.99, 1.01), (8, 0.99, 1.01), (20, 0.99, 1.01)]
)
def test_the_smoother_has_the_response_that_the_memo_states(wave_length, low, high):
    for axis in (X, Y):
        assert low < jnwp.shuman_smooth(np.cos(2 * np.pi * (axis - 15) / wave_length))[15, 15] < high


def test_ellipticity_flattens_a_sharp_high_and_leaves_a_low_s_centre():
    high = 5500 + 300 * np.exp(-((X - 15) ** 2 + (Y - 15) ** 2) / 2)
    result, _ = jnwp.make_elliptic(high, FACTOR, Tally())
    laplacian = np.diff(result, 2, axis=0)[:, 1:-1] + np.diff(result, 2, axis=1)[1:-1]
    assert laplacian.min() > -GRAVITY_MS2 / (2 * 0.25**2)
    assert result[15, 15] < high[15, 15] - 50
    assert jnwp.make_elliptic(11000 - high, FACTOR, Tally())[0][15, 15] == 5200
