import numpy as np
import pytest

from analysis_lib.earth import GRAVITY_MS2
from analysis_lib.reference.fields import F0_PER_S
from analysis_lib.reference.hayden import omega

SPACING_M = np.full((81, 81), 100e3)
Y, X = np.indices(SPACING_M.shape, float) - 40


def test_a_wave_in_a_temperature_gradient_rises_ahead_of_its_trough():
    k, gradient_k_per_m = 2 * np.pi / 3e6, 1e-5
    height_m, temperature_k = 100 * np.cos(k * 1e5 * X), -gradient_k_per_m * 1e5 * Y
    found = omega.omega_pa_per_s(height_m, temperature_k, SPACING_M, SPACING_M > 0)
    # Sutcliffe's form: twice the thermal wind's advection of vorticity.
    shear = -287.05 * gradient_k_per_m / (F0_PER_S * 5e4)
    vorticity_slope = GRAVITY_MS2 / F0_PER_S * 100 * k**3 * np.sin(k * 1e5 * X)
    known = 2 * F0_PER_S * shear * vorticity_slope / (-2e-6 * k**2 - 2 * F0_PER_S**2 / 5e4**2)
    assert found[30:51, 25:56] == pytest.approx(known[30:51, 25:56], abs=0.02 * known.max())
    assert found[40, 40 - 7] < -0.1  # the trough is at -15, and the ridge at 0


def test_with_lambda_the_forcing_is_the_divergence_of_the_q_vector():
    height, temperature = X**2 * Y + 3 * X * Y + Y**2, 2 * X**2 - X * Y + 5 * Y**2

    def q_part(axis):
        wind_y, wind_x = np.gradient(np.gradient(height, axis=axis))
        return wind_x * np.gradient(temperature, axis=0) - wind_y * np.gradient(temperature, axis=1)

    divergence = np.gradient(q_part(0), axis=0) + np.gradient(q_part(1), axis=1)
    advection = -2 * np.gradient(temperature, axis=1)  # the Laplacian of the height is 2 y + 2
    inner = np.s_[3:-3, 3:-3]
    assert (advection + omega.deformation_term(height, temperature))[inner] == pytest.approx(
        divergence[inner]
    )


def test_cloud_goes_a_quarter_turn_while_the_wind_goes_a_half():
    spin_per_s = np.pi / (24 * 3600)
    cloud = 1.0 * (np.hypot(X - 20, Y) < 6)
    later = omega.drifted(cloud, -spin_per_s * 1e5 * Y, spin_per_s * 1e5 * X, SPACING_M, 24)
    assert np.array_equal(later > 0.5, np.hypot(X, Y - 20) < 6)


def test_no_cloud_comes_in_from_outside():
    later = omega.drifted(np.ones(X.shape), np.full(X.shape, 50.0), 0 * X, SPACING_M, 5)  # 450 km
    assert not later[:, :5].any()
    assert later[:, 5:].all()
