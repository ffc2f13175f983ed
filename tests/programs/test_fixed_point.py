from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emulator.assembler.errors import AssemblyError
from emulator.errors import MachineFault
from tests.support import assemble_text, integers_at, run_text

ONE = 2**24


def run_fixed(lines, **defines):
    head = "LIB VOCABULARY | FIXED 11 | LIB FIXED_POINT | OUT: BSS 2"
    return run_text(f"{head} | START: {lines} | HALT | END START", **defines)


def nearest(value):
    return int(abs(value) + Fraction(1, 2)) * (1 if value >= 0 else -1)


@settings(max_examples=15)
@given(st.integers(-40 * ONE, 40 * ONE), st.integers(ONE // 40, 40 * ONE), st.sampled_from((1, -1)))
def test_products_are_rounded_and_quotients_chopped(a, size, sign):
    b = sign * size
    machine = run_fixed("LOAD =A | FMUL =B | STORE OUT | LOAD =A | FDIV =B | STORE OUT+1", A=a, B=b)
    assert integers_at(machine, "OUT", 2) == [nearest(Fraction(a * b, ONE)), int(Fraction(a * ONE, b))]


def test_constants_and_conversions():
    machine = run_fixed("LOAD =-3 | FLOAT | FADD =0.1 | STORE OUT | FIX | STORE OUT+1")
    assert integers_at(machine, "OUT", 2) == [round(Fraction(-29, 10) * ONE), -2]


def test_printing():
    assert run_fixed("LOAD =-1234.5678 | SAYREAL 10,3 | PRINT").printed == [" -1234.568"]


@pytest.mark.parametrize(
    "lines",
    [
        "LOAD =2000.0 | FADD =48.0",
        "LOAD =-2000.0 | FSUB =48.0 | FADD =100.0",
        "PRODUCT =64.0,=32.0",
        "PRODUCT =1024.0,=1024.0",
        "LOAD =1024.0 | FDIV =0.5",
        "LOAD =1.0 | FDIV =0.0",
        "LOAD =2048 | FLOAT",
    ],
)
def test_every_kind_of_overflow_is_a_fault(lines):
    with pytest.raises(MachineFault, match="fixed-point overflow"):
        run_fixed(lines)


def test_the_largest_number_is_no_overflow():
    machine = run_fixed("LOAD =2047.0 | FADD =ALMOST | FMUL =1.0 | FDIV =1.0 | STORE OUT", ALMOST=ONE - 1)
    assert integers_at(machine, "OUT") == [2**35 - 1]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("FIXED 11 | DEC 2048.0 | END", "does not fit"),
        ("FIXED 35 | HPR | END", "from 1 to 34 bits"),
        ("FIXED 3 | FIXED 4 | HPR | END", "only one FIXED"),
        ("LIB VOCABULARY | LIB FIXED_POINT | END", "needs a FIXED line"),
        ("LIB VOCABULARY | FIXED 11 | LIB FIXED_POINT | LIB SQRT | END", "no exponent"),
    ],
)
def test_mistakes(source, message):
    with pytest.raises(AssemblyError, match=message):
        assemble_text(source)
