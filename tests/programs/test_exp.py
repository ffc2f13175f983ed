import math

import numpy as np
import pytest

from emulator.errors import MachineFault
from tests.support import floats_at, integers_at, loaded, put_floats

POWERS = [0, 1, -1, math.log(2), -math.log(2), 1e-9, -25.6, -32, 87, -69, *np.linspace(-68.9, 86.9, 390)]
SOURCE = """
        LIB     VOCABULARY
        LIB     EXP
START   XSET    X1,0
        XSET    X2,77
.EACH   LOAD    POWERS(X1)
        CALL    EXP
        STORE   RESULTS(X1)
        NEXT    X1,COUNT,.EACH
        XGET    X2
        STORE   KEPT
        HALT
POWERS  BSS     COUNT
RESULTS BSS     COUNT
KEPT    BSS     1
        END     START
"""


def exponentials(machine_name, powers):
    machine = loaded(SOURCE, machine_name, COUNT=len(powers))
    put_floats(machine, "POWERS", np.array(powers, float))
    machine.run(1_000_000)
    return machine


def test_exp_is_within_a_few_last_places_of_math_exp(machine_name):
    machine = exponentials(machine_name, POWERS)
    expected = [math.exp(power) for power in floats_at(machine, "POWERS", len(POWERS))]
    last_place = 2.0 ** (1 - machine.spec.words.fraction_bits)
    assert floats_at(machine, "RESULTS", len(POWERS)) == pytest.approx(expected, rel=4 * last_place, abs=0)
    assert integers_at(machine, "KEPT", 1) == [77]


def test_exp_of_zero_is_one_and_of_a_large_negative_number_is_zero(machine_name):
    machine = exponentials(machine_name, [0.0, -0.0, -69.5, -1e20])
    assert floats_at(machine, "RESULTS", 4).tolist() == [1, 1, 0, 0]


def test_exp_of_too_large_a_number_is_a_fault(machine_name):
    with pytest.raises(MachineFault, match="above 87"):
        exponentials(machine_name, [87.5])
