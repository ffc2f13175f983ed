import numpy as np
import pytest

from analysis_lib.earth import FOOT_M
from analysis_lib.reference.nakamura import analysis as nakamura
from analysis_lib.reference.observed import Observed
from analysis_lib.reference.outcome import Tally
from analysis_lib.reference.panofsky import height as panofsky_height
from analysis_lib.reference.panofsky import wind as panofsky_wind
from analysis_lib.reference.panofsky.wind import Ascent, station_vectors
from analysis_lib.reference.polynomial import Basis, Equations, condition_number


def scattered(count=150):
    random = np.random.default_rng(3)
    x, y = random.uniform(-1, 13, count), random.uniform(-1, 11, count)
    height, u, v = random.normal([[5500], [10], [0]], [[50], [5], [5]], (3, count))
    return Observed(x, y, height, u, v, random.uniform(0.2, 0.4, count))


def test_type_c_minimises_the_sum_of_section_2():
    """The design matrix is built afresh here, and solved by singular values."""
    reports = scattered()
    inside = (reports.x >= 0) & (reports.x <= 12) & (reports.y >= 0) & (reports.y <= 10)
    powers = [(i, j) for i in range(6) for j in range(6 - i)]
    x, y, factor = reports.x / 6 - 1, reports.y / 6 - 1, reports.wind_factor / 6
    heights = np.array([x**i * y**j for i, j in powers]).T
    v = np.array([factor * i * x ** (i - 1.0) * y**j for i, j in powers]).T[inside]
    u = np.array([-factor * j * x**i * y ** (j - 1.0) for i, j in powers]).T[inside]
    observed = np.concatenate([0.7**0.5 * reports.height_m, reports.v_ms[inside], reports.u_ms[inside]])
    best = np.linalg.lstsq(np.vstack([0.7**0.5 * heights, v, u]), observed)[0]
    row, column = np.indices((11, 13)) / 6 - 1
    expected = sum(a * column**i * row**j for a, (i, j) in zip(best, powers, strict=True))
    found = nakamura.analyse(reports, (11, 13), nakamura.TYPES["C"]).values["height_m"]
    assert found == pytest.approx(expected, abs=1e-7)


def test_four_areas_are_averaged_where_they_meet():
    values = nakamura.analyse(scattered(), (11, 13), nakamura.TYPES["G"]).values
    pieces, height_m = values["area heights"], values["height_m"]
    assert np.ptp(pieces[:, 5, 6]) > 1
    assert height_m[5, 6] == pytest.approx(pieces[:, 5, 6].mean())
    assert height_m[2, 6] == pytest.approx((pieces[0, 2, 6] + pieces[1, 2, 6]) / 2)
    assert height_m[9, 2] == pieces[2, 9, 2]


def test_the_condition_number_is_blind_to_the_unit_but_not_to_the_origin():
    reports = scattered()

    def condition(scale, origin):
        basis = Basis(3, origin, Tally())
        basis.fit(Equations(basis.terms(scale * reports.x, scale * reports.y), reports.height_m))
        return condition_number(basis.tally)

    assert condition(10, (60, 50)) == pytest.approx(condition(1, (6, 5)))
    assert condition(1, (0, 0)) > 100 * condition(1, (6, 5))


@pytest.mark.parametrize(("degrees", "feet_in_100_km"), [(18, 30), (30, 19)])
def test_the_worked_sentence_about_a_holds_for_a_wind_of_10_ms(degrees, feet_in_100_km):
    angle, zero, cubic = np.radians([degrees]), np.zeros(1), Basis(3, (0, 0), Tally())
    wind = Observed(zero, zero, zero, 10 * np.cos(angle), 10 * np.sin(angle), zero)
    slope_along_y = np.eye(10)[2] * feet_in_100_km * FOOT_M
    misfit = panofsky_height.direction_equations(cubic, wind).terms @ slope_along_y / panofsky_height.MESH_M
    assert misfit == pytest.approx(panofsky_height.DIRECTION_WEIGHT_PER_S2**0.5 * 30 * FOOT_M, rel=0.03)


def test_both_height_fits_minimise_the_sums_of_section_5():
    """In metres and seconds, on noisy reports: an exact field would come back whatever a and b were."""
    reports, mesh_m = scattered(30), 1e5
    powers = [(i, j) for i in range(4) for j in range(4 - i)]
    x, y, u, v = reports.x - 6, reports.y - 5, reports.u_ms, reports.v_ms
    h = np.array([x**i * y**j for i, j in powers]).T
    h_x = np.array([i * x ** (i - 1.0) * y**j for i, j in powers]).T / mesh_m
    h_y = np.array([j * x**i * y ** (j - 1.0) for i, j in powers]).T / mesh_m
    g_over_f = mesh_m * reports.wind_factor[:, None]
    fits = {
        "height_direction_m": (1e-9, [u[:, None] * h_x + v[:, None] * h_y], [0 * u]),
        "height_m": (0.29, [-g_over_f * h_y, g_over_f * h_x], [u, v]),
    }
    values = panofsky_height.analyse(reports, np.ones((11, 13))).values
    row, column = np.indices((11, 13))
    for name, (weight, terms, winds) in fits.items():
        observed = np.concatenate([weight**0.5 * reports.height_m, *winds])
        best = np.linalg.lstsq(np.vstack([weight**0.5 * h, *terms]), observed)[0]
        expected = sum(a * (column - 6) ** i * (row - 5) ** j for a, (i, j) in zip(best, powers, strict=True))
        assert values[name] == pytest.approx(expected, abs=1e-6)


def test_the_quartic_is_each_cubic_at_its_own_centre_and_their_mean_halfway():
    cubic, quartic = (Basis(degree, (0, 0), Tally()) for degree in (3, 4))
    pair_c, pair_d = np.random.default_rng(4).normal(size=(2, 2, 10))
    blended = panofsky_wind.blend(quartic, pair_c, pair_d, 3.0, -1.0)
    along = np.linspace(-5, 5, 7)
    for x_prime, pair in ((3, pair_c), (-1, pair_d), (1, (pair_c + pair_d) / 2)):
        x, y = 0.6 * x_prime - 0.8 * along, 0.8 * x_prime + 0.6 * along
        assert quartic.terms(x, y) @ blended.T == pytest.approx(cubic.terms(x, y) @ pair.T)


def test_an_ascent_worked_by_arithmetic():
    vectors = station_vectors(
        Ascent(548.0, np.array([[1048.0, 2, -1], [2048, 12, -1], [4048, 12, 7]]), (5, 0))
    )
    assert vectors[:4, 0] == pytest.approx([2, 6.76, 12, 12])
    assert vectors[4] == pytest.approx([500 * 2 + 1000 * 7 + 1000 * 12 + 5, -1500 + 1000])


@pytest.mark.parametrize(
    ("ground_m", "heights_m", "known"),
    [
        (1100, [1100, 3500], [0, 1, 1, 1, 1]),
        (0, [0, 2000], [1, 1, 1, 0, 0]),
        (0, [2200, 3500], [0, 1, 1, 1, 0]),
        (3100, [3100], [0, 0, 0, 0, 0]),
    ],
)
def test_no_wind_is_made_up_under_the_ground_or_far_from_those_reported(ground_m, heights_m, known):
    vectors = station_vectors(Ascent(ground_m, np.array([[height, 1.0, 1.0] for height in heights_m])))
    assert np.isfinite(vectors[:, 0]).tolist() == known
