import numpy as np
import pytest

from analysis_lib.errors import InputError
from analysis_lib.observations.inputs import Inputs
from analysis_lib.papers.catalog import load_job
from analysis_lib.replay.order import Order
from tests.support import replayed

PROGRAM = "jnwp-nongeostrophic"


@pytest.fixture(scope="module")
def run():
    return replayed(Order(PROGRAM))


def with_reports(tmp_path, *rows):
    path = tmp_path / "reports.csv"
    path.write_text("\n".join(["lat,lon,height_m,wind_dir_deg,wind_speed_kt", *rows]))
    return Order(PROGRAM, Inputs(obs=(path,)))


def test_it_agrees_in_8192_words(run):
    assert run.job.core_words == 8192
    assert run.check.worst.largest < 0.1


def test_the_first_row_of_table_3_is_the_geostrophic_program(run):
    geostrophic_m = load_job(Order("jnwp")).reference().values["height_m"]
    assert run.emulated.values["geostrophic elliptic"] == pytest.approx(geostrophic_m, abs=0.01)


def test_table_3_ranks_the_analyses_as_the_memo_does(run):
    (table,) = run.account.tables
    assert [row[1] for row in table.rows] == ["12.1", "12.0", "10.2"]
    geostrophic, balanced, nongeostrophic = (float(row[2]) for row in table.rows)
    assert abs(geostrophic - balanced) < 0.5
    assert nongeostrophic < geostrophic - 1


def test_both_maps_are_printed(run):
    headings = [line.split(",")[0] for line in run.machine.printed if "METRES" in line]
    assert headings == ["STREAM FUNCTION X F0/G", "BALANCED HEIGHTS"]


def test_the_reference_keeps_single_precision(run):
    assert {field.dtype for field in run.job.reference(np.float32).values.values()} == {np.dtype(np.float32)}


def test_a_map_on_which_undamped_cycles_swing_for_ever():
    assert replayed(Order(PROGRAM, Inputs(case="raob-1999-05-04", level=850))).check.agrees


def test_one_wind_abroad_is_analysed_without_a_table(tmp_path):
    run = replayed(with_reports(tmp_path, "55,-20,,270,60"))
    assert run.check.agrees
    assert run.account.tables == []
    assert "no Table 3" in run.account.remarks[-1]


def test_reports_without_wind_are_refused(tmp_path):
    with pytest.raises(InputError, match="no report on the grid has a wind"):
        load_job(with_reports(tmp_path, "40,-100,5600,,", "45,-90,5500,,"))
