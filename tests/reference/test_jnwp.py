"""The reference, against the memo's own statements and fields with known answers."""

from collections import Counter
from itertools import combinations_with_replacement

import numpy as np
import pytest

from analysis_lib.earth import GRAVITY_MS2
from analysis_lib.papers.jnwp.assumptions import TENTH_ORDER_INDICES
from analysis_lib.reference.jnwp import geostrophic as jnwp
from analysis_lib.reference.jnwp import needs
from analysis_lib.reference.jnwp.choices import OURS, Choices
from analysis_lib.reference.jnwp.ellipticity import make_elliptic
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


@pytest.mark.parametrize("choices", [OURS, Choices(smoothing_indices=TENTH_ORDER_INDICES)])
@pytest.mark.parametrize(
    ("wave_length", "low", "high"), [(2, -0.005, 0.005), (5, 0.99, 1.01), (8, 0.99, 1.01), (20, 0.99, 1.01)]
)
def test_each_smoother_has_the_response_that_the_memo_states(wave_length, low, high, choices):
    for axis in (X, Y):
        assert low < jnwp.shuman_smooth(np.cos(2 * np.pi * (axis - 15) / wave_length), choices)[15, 15] < high


@pytest.mark.parametrize("keeps_mean", [False, True])
def test_ellipticity_flattens_a_sharp_high(keeps_mean):
    high = 5500 + 300 * np.exp(-((X - 15) ** 2 + (Y - 15) ** 2) / 2)
    result, _ = make_elliptic(high, FACTOR, Tally(), Choices(ellipticity_keeps_mean=keeps_mean))
    laplacian = np.diff(result, 2, axis=0)[:, 1:-1] + np.diff(result, 2, axis=1)[1:-1]
    assert laplacian.min() > -GRAVITY_MS2 / (2 * 0.25**2)
    assert result[15, 15] < high[15, 15] - 50
    assert (abs(np.sum(result - high)) < 1e-6) == keeps_mean


def test_ellipticity_leaves_a_low_s_centre():
    low = 5500 - 300 * np.exp(-((X - 15) ** 2 + (Y - 15) ** 2) / 2)
    assert make_elliptic(low, FACTOR, Tally())[0][15, 15] == 5200


def test_the_operations_that_a_fit_needs_are_enough_to_make_it():
    """A fit written out by hand, which counts each operation as it does it. Doubling is a change of exponent."""
    done = Counter()

    def counted(name, operation):
        return lambda first, second: done.update([name]) or operation(first, second)

    add, times, over = map(
        counted, ("additions", "multiplications", "divisions"), (np.add, np.multiply, np.divide)
    )
    xs, ys, heights, us, vs = np.random.default_rng(1).uniform(-1, 1, (5, 7))
    observed = reports(xs + 10, ys + 10, 30 * heights, 9 * us, 9 * vs)
    powers = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2)]  # of x and y, in equation 3
    weight = jnwp.wind_weight(35) * 0.25**2
    of_heights, of_winds, right = Counter({(0, 0): len(xs)}), Counter(), [0.0] * 6
    for x, y, height, u, v in zip(
        observed.x, observed.y, observed.height_m, observed.u_ms, observed.v_ms, strict=True
    ):
        x, y = add(x, -10), add(y, -10)
        for sums, known, degree in ((of_heights, {(1, 0): x, (0, 1): y}, 4), (of_winds, {(0, 0): weight}, 2)):
            for a, b in sorted(np.ndindex(degree + 1, degree + 1), key=sum):
                if (a, b) not in known and 0 < a + b <= degree:
                    known[a, b] = times(known[a - 1, b], x) if a else times(known[a, b - 1], y)
            for power, value in known.items():
                sums[power] = add(sums[power], value)
            if degree == 4:
                right = [
                    add(r, times(height, known[p]) if any(p) else height)
                    for r, p in zip(right, powers, strict=True)
                ]
        along_x, along_y = weight * v / 0.25, -weight * u / 0.25  # once for each report, and not for each fit
        gains = (
            along_x,
            along_y,
            add(times(y, along_x), times(x, along_y)),
            2 * times(x, along_x),
            2 * times(y, along_y),
        )
        right[1:] = map(add, right[1:], gains)

    matrix = {}
    for (row, (a, b)), (column, (c, d)) in combinations_with_replacement(enumerate(powers), 2):
        matrix[row, column] = of_heights[a + c, b + d]
        for factor, power in ((a * c, (a + c - 2, b + d)), (b * d, (a + c, b + d - 2))):
            if factor:
                matrix[row, column] = add(matrix[row, column], factor * of_winds[power])
    for last in range(5, 0, -1):
        for row in range(last):
            factor = -over(matrix[row, last], matrix[last, last])
            right[row] = add(right[row], times(factor, right[last]))
            for column in range(row, last):
                matrix[row, column] = add(matrix[row, column], times(factor, matrix[column, last]))
    a0 = over(right[0], matrix[0, 0])

    assert a0 == pytest.approx(scans(observed, np.zeros(X.shape))[0][0][10, 10])
    tally, all_of_them = Tally(), np.ones(len(xs), bool)
    tally.begin("fit")
    needs.fit(tally, all_of_them, all_of_them, all_of_them, [])
    assert tally.needed["fit"] == done
