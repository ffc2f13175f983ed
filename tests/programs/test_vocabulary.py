"""Every macro of the vocabulary, on every machine, by programs of one line."""

import numpy as np
import pytest

from emulator.devices.tape import Tape
from emulator.errors import MachineFault
from tests.support import floats_at, integers_at, loaded, run_text, words_at

TABLE = "T: DEC 10,11,12,13,14,15 | U: BSS 6"


def program(body):
    return f"LIB VOCABULARY | LIB TEXT | GO: {body} | STORE R | HALT | R: BSS 1 | W: BSS 1 | {TABLE} | END GO"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("LOAD =1.5 | FADD =2.25", 3.75),
        ("LOAD =1.5 | FSUB =2.25", -0.75),
        ("LOADNEG =1.5 | FMUL =-3.0", 4.5),
        ("PRODUCT =0.25,=-3.0 | ABSVAL", 0.75),
        ("LOAD =-3.0 | FDIV =4.0 | NEGATE", 0.75),
        ("LOAD =0 | FDIV =4.0 | FADD =1.0", 1.0),
        ("LOAD =-12345 | FLOAT", -12345.0),
        ("LOAD =134217727 | FLOAT", 134217727.0),
        ("LOAD =-3 | IADD =3 | FLOAT | FADD =2.0", 2.0),
    ],
)
def test_floating(machine_name, body, expected):
    assert floats_at(run_text(program(body), machine_name), "R")[0] == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("LOAD =7.9 | FIX", 7),
        ("LOAD =-7.9 | FIX", -7),
        ("LOAD =8.0 | FIX", 8),
        ("LOAD =0.001 | FIX", 0),
        ("LOAD =0 | FIX", 0),
        ("LOAD =7 | ISUB =9 | IMUL =-300000", 600000),
        ("LOAD =-17 | IDIV =5", -3),
        ("LOAD =-17 | IMOD =5", -2),
        ("LOAD =17 | IMOD =5", 2),
        ("LOAD =13 | SHIFTL 12 | SHIFTR 10 | MASK =0O17", 4),
        ("LOAD =5 | CHECKSUM =6", 11),
        ("INCREASE T | IADD T", 22),
        ("LOAD =9 | CLEAR T | IADD T", 9),
        ("XSET X1,2 | XADD X1,3 | XADD X1,-1 | LOAD T(X1)", 14),
        ("XSET X2,2 | INCREASE T(X2) | LOAD T+2", 13),
        ("LOAD =T+2 | XTAKE X2 | LOAD -1(X2)", 11),
        ("LOAD =-3 | IADD =3 | XTAKE X3 | LOAD T(X3)", 10),
        ("XSET X3,4000 | XGET X3", 4000),
        ("XSET X3,0 | XGET X3", 0),
        ("XSET X1,3 | LOAD =1 | XSAVE X1,W | XRESTORE X2,W | IADD T(X2)", 14),
        ("XSET X1,0 | LOAD =0 | L: IADD T(X1) | NEXT X1,6,L", 75),
        ("XSET X1,0 | LOAD =0 | L: IADD T(X1) | NEXT X1,6,L,2", 36),
        ("LOAD =3 | LIMIT N | XSET X1,1 | LOAD =0 | L: IADD T(X1) | N: NEXT X1,1,L", 23),
        ("LOAD =1 | LIMIT N | XSET X1,0 | LOAD =0 | L: IADD T(X1) | N: NEXT X1,6,L", 10),
        ("XSET X2,2 | LOAD =0 | L: IADD T(X2) | DOWN X2,L", 33),
        ("LOAD =-2 | STORE W | L: INCREASE U | STEP W,=0,L | LOAD U", 2),
        (
            "JUMP M | S: ENTRY | IADD =1 | RETURN | Q: ENTRY | CALL S | CALL S | RETURN | M: LOAD =5 | CALL Q",
            7,
        ),
    ],
)
def test_integers_indexes_and_calls(machine_name, body, expected):
    assert integers_at(run_text(program(body), machine_name), "R") == [expected]


@pytest.mark.parametrize(
    ("value", "sign"),
    [
        ("LOAD =-1", -1),
        ("LOAD =0", 0),
        ("LOADNEG =0", 0),
        ("LOAD =0.5", 1),
        ("LOAD =2.5 | FCOMPARE =2.5", 0),
        ("LOAD =1E30 | FCOMPARE =-1E30", 1),
        ("LOAD =-3.0 | FCOMPARE =-0.1", -1),
        ("LOAD =0 | FCOMPARE =0.1", -1),
    ],
)
def test_jumps(machine_name, value, sign):
    taken = {
        "JEQ": sign == 0,
        "JNE": sign != 0,
        "JLT": sign < 0,
        "JLE": sign <= 0,
        "JGT": sign > 0,
        "JGE": sign >= 0,
    }
    tests = [
        f"{value} | {jump} Y{n} | JUMP N{n} | Y{n}: INCREASE U+{n} | N{n}:" for n, jump in enumerate(taken)
    ]
    assert integers_at(run_text(program(" | ".join(tests)), machine_name), "U", 6) == list(taken.values())


def test_tape_is_read_rewound_and_written(machine_name):
    machine = loaded(
        program(
            "XSET X1,1 | READ U,=2 | READ U,=0 | READ U+2,=1 | REWIND 1 | READ U+3,=2 | WRITE U,=5 | LOAD T(X1)"
        ),
        machine_name,
    )
    machine.tapes[1] = Tape.of([[7, 8], [9]])
    machine.run()
    assert [record.words for record in machine.tapes[2].records] == [(7, 8, 9, 7, 8)]
    assert integers_at(machine, "R") == [11]


@pytest.mark.parametrize(("records", "cause"), [([], "ended too soon"), ([[1]], "too short")])
def test_a_short_tape_is_a_fault(machine_name, records, cause):
    machine = loaded(program("READ U,=2"), machine_name)
    machine.tapes[1] = Tape.of(records)
    with pytest.raises(MachineFault, match=cause):
        machine.run()


@pytest.mark.parametrize("body", ["LOAD =1.0 | FDIV =0", "LOAD =1 | IDIV =0"])
def test_dividing_by_zero_is_a_fault(machine_name, body):
    with pytest.raises(MachineFault, match="divi"):
        run_text(program(body), machine_name)


def test_every_character_prints_in_every_part_of_the_line(machine_name):
    text = ("0123456789='+ABCDEFGHI.)-JKLMNOPQR$* /STUVWXYZ,(" * 3)[:125]
    machine = run_text(program(f'SAY "{text}" | PRINT | PRINT | TAB 3 | SAY "END" | PRINT'), machine_name)
    assert machine.printed == [text[:120], "", "   END"]


def test_numbers_print(machine_name):
    body = (
        "LOAD =-42 | SAYINT 5 | LOAD =0 | SAYINT 2 | LOAD =-0.046 | SAYREAL 7,2 | LOAD =5519.5 | SAYREAL 6,0"
    )
    machine = run_text(program(f"{body} | LOAD =12345 | SAYINT 3 | PRINT"), machine_name)
    assert machine.printed == ["  -42 0  -0.05  5520*45"]


def test_cards_are_punched(machine_name):
    assert len(run_text(program("PUNCH 30,=45"), machine_name).punched) == 3


def test_square_root(machine_name):
    machine = loaded(
        "LIB VOCABULARY | LIB SQRT | GO: XSET X1,0 | L: LOAD V(X1) | CALL SQRT | STORE V(X1) | NEXT X1,200,L"
        " | HALT | V: BSS 200 | END GO",
        machine_name,
    )
    words_at(machine, "V", 200)[:] = machine.spec.words.from_floats([0, -1, *np.geomspace(1e-25, 1e30, 198)])
    squares = floats_at(machine, "V", 200)
    machine.run()
    last_place = 2.0 ** (1 - machine.spec.words.fraction_bits)
    np.testing.assert_allclose(floats_at(machine, "V", 200), np.sqrt(squares.clip(0)), rtol=2 * last_place)
