import numpy as np
import pytest
from numpy.polynomial import polynomial as series

from tests.support import floats_at, integers_at, loaded, put_floats

HEAD = """
        LIB     VOCABULARY
MAX_DEGREE  EQU 7
MAP_COLUMNS EQU 5
MAP_ROWS    EQU 4
        LIB     POLYNOMIAL
GIVEN   BSS     36
RESULT  BSS     36
START   LOAD    =DEGREE
        CALL    USE_DEGREE
"""
ON_GRID = """
        EACH_POINT RESULT,AT_POINT
        HALT
AT_POINT ENTRY
        TERMS   BY_X,BY_Y
        LOAD    =GIVEN
        CALL    VALUE_OF
        RETURN
        END     START
"""
# Fits a polynomial to the values GIVEN at the grid points.
FIT = """
        CALL    BEGIN_POLYNOMIAL
        LOAD    =1.0
        STORE   WEIGHT
        EACH_POINT RESULT,ADD_POINT
        LOAD    =RESULT
        CALL    FINISH_POLYNOMIAL
        STORE   FAILED
        HALT
ADD_POINT ENTRY
        TERMS
        LOAD    POINT
        XTAKE   X1
        LOAD    GIVEN(X1)
        CALL    OBSERVE
        RETURN
FAILED  BSS     1
        END     START
"""
Y, X = np.indices((4, 5))


def run(body, machine_name, given, origin=None, **defines):
    machine = loaded(HEAD + body, machine_name, **defines)
    put_floats(machine, "GIVEN", given)
    if origin:
        put_floats(machine, "ORIGIN_X", origin)
    machine.run(5_000_000)
    return machine


def as_square(coefficients, degree):
    square, remaining = np.zeros((degree + 1, degree + 1)), iter(coefficients)
    for total in range(degree + 1):
        for j in range(total + 1):
            square[total - j, j] = next(remaining)
    return square


@pytest.mark.parametrize(("degree", "by_x", "by_y"), [(7, 0, 0), (7, 1, 0), (3, 0, 2), (5, 1, 1)])
def test_values_and_derivatives_on_the_grid(machine_name, degree, by_x, by_y):
    given = np.random.default_rng(1).integers(-9, 10, 36).astype(float)
    machine = run(ON_GRID, machine_name, given, DEGREE=degree, BY_X=by_x, BY_Y=by_y)
    derived = series.polyder(series.polyder(as_square(given, degree), by_x, axis=0), by_y, axis=1)
    # Small whole coefficients at halves of a mesh length leave nothing to round.
    assert (
        floats_at(machine, "RESULT", 20).tolist()
        == series.polyval2d(X - 2, Y - 1.5, derived).ravel().tolist()
    )


@pytest.mark.parametrize("origin", [(2.0, 1.5), (2.0 + 2**-24, 1.0 + 2**-24)])
def test_a_cubic_is_recovered_even_with_points_a_hair_from_the_axes(machine_name, origin):
    """The sixth power of such a distance is below the 704's range, where it would wrap round."""
    cubic = np.arange(1.0, 11)
    values = series.polyval2d(X - origin[0], Y - origin[1], as_square(cubic, 3))
    machine = run(FIT, machine_name, values, origin, DEGREE=3)
    assert integers_at(machine, "FAILED") == [0]
    assert floats_at(machine, "RESULT", 10) == pytest.approx(cubic, abs=1e-4)


def test_twenty_equations_do_not_give_twenty_one_coefficients(machine_name):
    assert integers_at(run(FIT, machine_name, np.ones(20), DEGREE=5), "FAILED") == [1]
