import numpy as np
import pytest

from analysis_lib.reference.outcome import Tally
from analysis_lib.reference.relaxation import inner_points, relax

Y, X = np.indices((15, 19), float)
INNER = inner_points(abs(X - 9) + abs(Y - 7) <= 12)
# Five-point differences are exact for a cubic.
CUBIC, ITS_LAPLACIAN = X**3 - 2 * X * Y**2 + Y**2, 2 * X + 2


@pytest.mark.parametrize("helmholtz", [None, 0.1 + X / 20])
def test_a_cubic_is_recovered_from_its_rim(helmholtz):
    forcing = ITS_LAPLACIAN - (0 if helmholtz is None else helmholtz * CUBIC)
    found, _ = relax(np.where(INNER, 0, CUBIC), forcing, INNER, 1.6, 1e-9, Tally(), helmholtz)
    assert found == pytest.approx(CUBIC, abs=1e-7)


def test_a_relaxation_that_cannot_settle_says_so():
    with pytest.raises(ArithmeticError, match="did not converge in 500 sweeps"):
        relax(np.where(INNER, 0, CUBIC), ITS_LAPLACIAN, INNER, 2.0, 1e-9, Tally())
