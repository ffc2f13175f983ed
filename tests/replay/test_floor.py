"""The floor under a run's time, which must owe nothing to the listing."""

import pytest

import firstguess
from analysis_lib.reference.outcome import Tally
from analysis_lib.replay.floor import executed_operations, time_floor
from tests.support import run_text

# On the 3600 the jump that starts at .TEST shares its word with a multiplication, which it skips 7 times of 10.
LOOP = """        LIB     VOCABULARY
START   XSET    X1,0
.AGAIN  LOAD    SIGNS(X1)
.TEST   JMINUS  .SUM
        FMUL    =3.0
.SUM    FADD    =1.0
        FSUB    =2.0
        NEXT    X1,10,.AGAIN
        FDIV    =7.0
        HALT
SIGNS   DEC     1.0,-1.0,-1.0,1.0,-1.0,-1.0,-1.0,1.0,-1.0,-1.0
        END     START
"""


def test_the_machine_s_own_operations_are_counted_exactly(machine_name):
    machine = run_text(LOOP, machine_name)
    assert executed_operations(machine) == {"additions": 20, "multiplications": 3, "divisions": 1}


def test_the_floor_is_the_needs_at_the_704_s_times():
    machine, tally = run_text(LOOP), Tally()
    assert time_floor(tally, machine) is None
    tally.repeats = 2
    tally.begin("first")
    tally.needs(additions=5, multiplications=1)
    tally.begin("second")
    tally.needs(additions=1, divisions=3)
    floor = time_floor(tally, machine)
    assert floor.seconds_by_phase == pytest.approx(
        {"first": 2 * (5 * 84 + 204) / 1e6, "second": 2 * (84 + 3 * 216) / 1e6}
    )
    assert floor.seconds == pytest.approx(sum(floor.seconds_by_phase.values()))
    assert time_floor(tally, run_text("LIB VOCABULARY | START: HALT | END START")) is None


def test_useless_multiplications_fool_the_prediction_and_show_against_the_floor(tmp_path):
    scan = firstguess.copy("jnwp", tmp_path / "edit") / "scan.asm"
    search = ".REPORT LOAD    REPORT_X(X1)\n"
    planted = ".REPORT " + "        ".join(["PRODUCT RADIUS,RADIUS\n"] * 4) + "        LOAD    REPORT_X(X1)\n"
    scan.write_text(scan.read_text().replace(search, planted, 1))
    before, after = (
        firstguess.replay("jnwp", case="raob-1999-05-04", source=each) for each in (None, scan.parent)
    )
    searched = 2 * before._replay.reference.tally.phases["Final analysis"]["reports searched"]
    before, after = before.summary, after.summary

    assert after["agrees"]
    assert after["emulated_seconds"] > 1.3 * before["emulated_seconds"]
    assert after["predicted_seconds"] == pytest.approx(after["emulated_seconds"], rel=0.03)
    assert after["time_floor"]["seconds"] == before["time_floor"]["seconds"]
    pairs = zip(before["time_floor"]["operations"], after["time_floor"]["operations"], strict=True)
    rises = {old["name"]: new["executed"] - old["executed"] for old, new in pairs}
    assert rises == {"additions": 0, "multiplications": 4 * searched, "divisions": 0}
    assert all(0 < each["needed"] < each["executed"] for each in before["time_floor"]["operations"])
    for phase in before["phases"]:
        assert before["time_floor"]["seconds_by_phase"][phase["name"]] < phase["emulated_seconds"]
