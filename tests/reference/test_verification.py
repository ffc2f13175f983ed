import numpy as np
import pytest

from analysis_lib.reference import verification

Y, X = np.indices((9, 9), dtype=float)
PREVIOUS = 5500 - 20 * Y
CHANGE = 30 * np.sin(X) * np.cos(Y / 2)
FACTOR = np.full(X.shape, 0.25)


def test_a_constant_error_touches_trms_alone():
    scores = verification.change_scores(PREVIOUS + CHANGE + 7, PREVIOUS + CHANGE, PREVIOUS, FACTOR)
    assert scores == pytest.approx((0, 1, 1, 7, 1), abs=1e-9)


def test_opposite_changes_are_anticorrelated():
    across = 30 * np.sin(X)  # turns the wind one way or the other, at the same speed
    scores = verification.change_scores(PREVIOUS + across, PREVIOUS - across, PREVIOUS, FACTOR)
    assert (scores.srms_ms, scores.scc, scores.dcc, scores.tcc) == pytest.approx((0, 1, -1, -1), abs=1e-9)


def test_srms_is_the_error_of_the_geostrophic_speed_where_there_is_a_map():
    steeper = np.where(X > 5, np.nan, 5500 - 28 * Y)
    scores = verification.change_scores(steeper, PREVIOUS, PREVIOUS, FACTOR)
    assert scores.srms_ms == pytest.approx(2)
    assert np.isnan(scores.tcc)  # persistence has no change to correlate


def test_the_other_reading_scores_the_wind_of_the_change_itself():
    """Changes across a westerly of 5 m/s, whose own winds are 12 m/s and a calm."""
    maps = PREVIOUS + 48 * X, PREVIOUS, PREVIOUS, FACTOR
    assert verification.change_scores(*maps).srms_ms == pytest.approx(13 - 5)
    assert verification.change_scores(*maps, wind_of_change=True).srms_ms == pytest.approx(12)


def test_armse_weights_a_station_by_the_inverse_of_its_density():
    x = np.array([0, 1, 2, 3.5, 20, 0.5, 7, 30])
    errors_m = np.array([1, 2, 3, 4, 99, 10, 20, 99.0])
    found = verification.areal_error(errors_m, np.arange(8) >= 5, x, 0 * x)
    # The densities are 2, 2, 3, 1 and none; then 3, one within four gridlengths (which counts 4), and none.
    retained = (1 / 2 + 4 / 2 + 9 / 3 + 16) / (1 / 2 + 1 / 2 + 1 / 3 + 1) / 2
    withheld = (100 / 3 + 400 / 4) / (1 / 3 + 1 / 4) / 2
    assert found == pytest.approx(np.sqrt([retained, withheld, retained + withheld]))


def test_harmonics_recover_hemispheric_waves():
    lon = np.radians(np.linspace(0, 90, 37))
    height_m = 5500 + 80 * np.cos(4 * lon) - 30 * np.cos(10 * lon) + 9 * np.cos(14 * lon)
    assert verification.zonal_harmonics(height_m) == pytest.approx([5500, 0, 80, 0, 0, -30], abs=1e-9)
