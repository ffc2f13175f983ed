"""The balance equation, in core and in NumPy, against a vortex whose heights are known on the sphere."""

import numpy as np
import pytest

from analysis_lib.earth import GRAVITY_MS2, RADIUS_KM, coriolis
from analysis_lib.papers.jnwp.network import GRID, grid_geometry
from analysis_lib.reference.fields import F0_PER_S
from analysis_lib.reference.jnwp import balance
from analysis_lib.reference.outcome import Tally
from emulator.assembler.errors import LIBRARY
from emulator.errors import MachineFault
from tests.support import floats_at, loaded, put_floats

SOURCE = f"""
        LIB     VOCABULARY
        INCLUDE "{(LIBRARY / "jnwp/grid.asm").as_posix()}"
        INCLUDE "{(LIBRARY / "jnwp/balance.asm").as_posix()}"
START   CALL    SOLVE_BALANCE
        AT_INNER_POINTS HEIGHT_CURVATURE
        COPY_FIELD STREAM,FOUND
        CALL    RELAX
        HALT
FOUND   BSS     POINTS
SCAN    BSS     1                       grid.asm names it
        END     START
"""


def polar_vortex(fastest_ms):
    """S and Z of a ring of westerlies, fastest 1,200 km from the pole, by the gradient-wind equation."""
    distance_m = np.linspace(1, 9.5e6, 100_000)
    lat = 90 - np.degrees(distance_m / (1000 * RADIUS_KM))
    wind_ms = fastest_ms * distance_m / 1.2e6 * np.exp((1 - (distance_m / 1.2e6) ** 2) / 2)
    force = coriolis(lat) * wind_ms + wind_ms**2 * np.tan(np.radians(lat)) / (1000 * RADIUS_KM)
    rises = (
        np.cumsum(slope / GRAVITY_MS2 * np.gradient(distance_m)) for slope in (F0_PER_S * wind_ms, force)
    )
    return [np.interp(-GRID.lat, -lat, 5600 + rise - rise[-1]) for rise in rises]


def assert_recovered(found_m, known_m):
    """Finite differences, and the missing derivatives of the map factor, leave a little of its depth."""
    assert abs(found_m - known_m).max() < 0.01 * np.ptp(known_m)


@pytest.mark.parametrize("fastest_ms", [35, -15])
def test_the_reference_solves_both_ways(fastest_ms):
    stream_m, height_m = polar_vortex(fastest_ms)
    assert_recovered(balance.stream_function(height_m, grid_geometry(), Tally())[0], stream_m)
    assert_recovered(balance.heights(stream_m, stream_m, grid_geometry(), Tally())[0], height_m)


def test_the_vortex_is_far_from_geostrophic():
    stream_m, height_m = polar_vortex(35)
    assert np.ptp(height_m) * F0_PER_S / coriolis(90) > 1.1 * np.ptp(stream_m)


def run_balance(height_m, machine="ibm704", **defines):
    built = loaded(SOURCE, machine, **defines)
    put_floats(built, "ANALYSIS", height_m)
    built.run(200_000_000)
    return [floats_at(built, label, height_m.size).reshape(GRID.shape) for label in ("FOUND", "RELAXED")]


def test_the_machine_recovers_the_vortex_and_its_heights(machine_name):
    stream_m, height_m = polar_vortex(35)
    found_m, inverted_m = run_balance(height_m, machine_name)
    assert_recovered(found_m, stream_m)
    # The heights start from S here, and so have its rim.
    assert_recovered(inverted_m, height_m)


def test_a_zonal_flow_crosses_the_rim_geostrophically():
    """With Z = -c sin(lat)^2 / 2, dS = dZ / r gives S = -c sin(45) sin(lat), but for a constant."""
    sine = np.sin(np.radians(GRID.lat))
    geometry = grid_geometry()
    found_m = balance.with_geostrophic_rim(5900 - 400 * sine**2, geometry.coriolis_ratio)
    assert np.ptp((found_m + 800 * 0.5**0.5 * sine)[~geometry.inner]) < 1e-6


@pytest.mark.parametrize(
    ("limit", "message"), [("MOST_CYCLES", "balance equation"), ("MOST_RELAXATIONS", "relaxation")]
)
def test_the_machine_says_when_it_does_not_converge(limit, message):
    with pytest.raises(MachineFault, match=f"the {message} did not converge"):
        run_balance(polar_vortex(35)[1], **{limit: 2})


def test_the_reference_says_when_it_does_not_converge(monkeypatch):
    monkeypatch.setattr(balance, "MAX_CYCLES", 2)
    with pytest.raises(ArithmeticError, match="balance equation did not converge in 2 cycles"):
        balance.stream_function(polar_vortex(35)[1], grid_geometry(), Tally())
