"""The shared routines, each by a small program, against answers that are known another way."""

import numpy as np
import pytest

from emulator.errors import MachineFault
from tests.support import floats_at, integers_at, loaded, put_floats, run_text

FITTING = (
    "LIB VOCABULARY | MAX_ORDER: EQU 5 | PIVOT_FLOOR: EQU 1E-5 | LIB LEAST_SQUARES | GO: LOAD =3 | CALL BEGIN_FIT"
    " | .ROW: LOAD N | IMUL =5 | XTAKE X1 | XSET X2,0 | .TERM: LOAD DATA(X1) | STORE ROW(X2) | XADD X1,1"
    " | NEXT X2,4,.TERM | LOAD DATA(X1) | CALL ADD_ROW | STEP N,=8,.ROW | CALL SOLVE | STORE SINGULAR | HALT"
    " | N: DEC 0 | SINGULAR: BSS 1 | DATA: BSS 40 | END GO"
)


def fitted(machine_name, terms, observed, weights):
    machine = loaded(FITTING, machine_name)
    put_floats(machine, "DATA", np.column_stack([terms, observed, weights]))
    machine.run()
    return machine


def test_least_squares_matches_an_orthogonal_solver(machine_name):
    random = np.random.default_rng(1)
    terms, observed, weights = random.normal(size=(8, 3)), random.normal(size=8), random.uniform(0.1, 2, 8)
    machine = fitted(machine_name, terms, observed, weights)
    expected = np.linalg.lstsq(terms * np.sqrt(weights)[:, None], observed * np.sqrt(weights))[0]
    assert integers_at(machine, "SINGULAR") == [0]
    np.testing.assert_allclose(floats_at(machine, "SOLUTION", 3), expected, atol=1e-6)


@pytest.mark.parametrize("third", [lambda x: 0.3 * x + 0.7, np.zeros_like])
def test_dependent_terms_are_singular(machine_name, third):
    x = np.arange(8.0)
    machine = fitted(machine_name, np.column_stack([np.ones(8), x, third(x)]), x, np.ones(8))
    assert integers_at(machine, "SINGULAR") == [1]


GRIDDED = "LIB VOCABULARY | MAP_COLUMNS: EQU 8 | MAP_ROWS: EQU 5 | LIB MAP | LIB BILINEAR"
GRIDDED += " | GO: {} | HALT | Z: BSS 40 | END GO"


def test_the_zebra_map_of_a_quadratic_is_exact(machine_name):
    def surface(x, y):
        return -20.3 + 3.1 * (x - 3) ** 2 + 2.3 * x * y - 1.7 * y**2

    machine = loaded(GRIDDED.format("MAP Z,=-10.0,=7.0"), machine_name)
    put_floats(machine, "Z", surface(np.arange(8), np.arange(5)[:, None]))
    machine.run()
    bands = np.floor((surface(np.arange(120) / 17, np.arange(40, -1, -1)[:, None] / 10) + 10) / 7).astype(int)
    expected = ["".join(" " if band % 2 else str(band // 2 % 10) for band in line).rstrip() for line in bands]
    assert machine.printed == ["0 SHADES     -10 UP. BANDS OF     7", *expected, ""]


@pytest.mark.parametrize(("x", "y"), [(0.0, 0.0), (2.25, 1.5), (7.0, 4.0)])
def test_bilinear_is_exact_for_a_bilinear_field(machine_name, x, y):
    body = f"LOAD ={x} | STORE AT_X | LOAD ={y} | STORE AT_Y | LOAD =Z | CALL BILINEAR | STORE AT_X"
    machine = loaded(GRIDDED.format(body), machine_name)
    put_floats(machine, "Z", 1 + (2 + np.arange(8)) * (3 - np.arange(5)[:, None]))
    machine.run()
    assert floats_at(machine, "AT_X") == 1 + (2 + x) * (3 - y)


UNSTEADY = (
    "LIB VOCABULARY | LIB CHECKED | LIB CLAMP | GO: CHECKED WORK | STORE R | HALT"
    " | WORK: ENTRY | INCREASE N | CLAMP 0,{} | RETURN | N: DEC 0 | R: BSS 1 | END GO"
)


def test_checked_repeats_until_two_results_agree(machine_name):
    machine = run_text(UNSTEADY.format(5), machine_name)
    assert (integers_at(machine, "R"), integers_at(machine, "RECOVERIES")) == ([5], [2])
    assert [line[:12] for line in machine.printed] == ["CHECK FAILED"] * 2


def test_checked_gives_up_on_a_machine_that_never_agrees(machine_name):
    with pytest.raises(MachineFault, match="keeps failing"):
        run_text(UNSTEADY.format(9999), machine_name)
