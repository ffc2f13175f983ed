from dataclasses import replace

import numpy as np
import pytest

from analysis_lib.errors import InputError
from analysis_lib.observations.inputs import Inputs
from analysis_lib.papers.catalog import load_job
from analysis_lib.papers.nakamura.experiments import TYPES
from analysis_lib.papers.nakamura.job import GRID
from analysis_lib.replay.order import Hardware, Order
from tests.papers.polynomial_support import assert_agrees, geostrophic, report_file, scatter
from tests.support import replayed


def field_of_degree(degree):
    return lambda x, y: 5600 - 30 * y + 90 * ((x - 6) / 7 + (y - 5) / 20) ** degree + 2 * (x - 6) * (y - 5)


def reports_of(folder, height, x, y):
    return report_file(
        folder, GRID, x, y, *geostrophic(GRID, height, x, y), height_m=height(x, y), pressure_hpa=500
    )


@pytest.mark.parametrize("kind", "ABCDEFG")
def test_every_type_agrees_from_the_centre(kind, machine_name):
    result = replayed(Order("nakamura", options={"type": kind}, hardware=Hardware(machine_name)))
    assert_agrees(result)
    numbers = result.account.numbers
    assert (numbers["winds"], numbers["heights"], numbers["outer_heights"]) == (67, 68, 20 * (kind in "CEG"))
    assert numbers["negative_pivots"] == 0


@pytest.mark.parametrize(("kind", "degree"), [("A", 5), ("E", 7), ("G", 5)])
def test_a_polynomial_of_the_fitted_degree_is_recovered(tmp_path, machine_name, kind, degree):
    height = field_of_degree(degree)
    inputs = reports_of(tmp_path, height, *scatter(GRID, 150, margin=1))
    result = replayed(Order("nakamura", inputs, {"type": kind}, Hardware(machine_name)))
    truth_m = height(*np.indices(GRID.shape)[::-1])
    last_bit_m = 8192 * 2.0**-result.job.spec.words.fraction_bits
    assert abs(result.emulated.values["height_m"] - truth_m).max() < 200 * last_bit_m
    assert abs(result.reference.values["height_m"] - truth_m).max() < 1e-6  # the reader rounds positions


def test_degree_five_cannot_recover_degree_seven(tmp_path):
    height = field_of_degree(7)
    result = replayed(Order("nakamura", reports_of(tmp_path, height, *scatter(GRID, 150)), {"type": "A"}))
    assert abs(result.emulated.values["height_m"] - height(*np.indices(GRID.shape)[::-1])).max() > 1


def test_from_a_corner_27_bits_give_a_map_that_is_wrong_and_say_why():
    result = replayed(Order("nakamura", options={"origin": "corner"}))
    numbers = result.account.numbers
    assert not result.check.agrees
    assert 10 < result.check.worst.largest < 1000
    assert numbers["condition_number"] > 2**27
    assert numbers["negative_pivots"] > 0
    (remark,) = result.account.causes
    assert "27 bits are not enough" in remark
    assert f"{numbers['condition_number']:.2g}" in remark
    assert len(result.machine.printed) > 50
    centred = load_job(Order("nakamura")).reference()
    assert result.reference.values["height_m"] == pytest.approx(centred.values["height_m"], abs=0.01)


@pytest.mark.parametrize("origin", ["centre", "corner"])
def test_the_reference_can_work_in_float32(origin):
    outcome = load_job(Order("nakamura", options={"origin": origin})).reference(np.float32)
    assert {values.dtype for values in outcome.values.values()} == {np.dtype(np.float32)}


def test_heights_alone_will_do_and_a_guess_is_mentioned(tmp_path):
    x, y = scatter(GRID, 120)
    inputs = report_file(tmp_path, GRID, x, y, height_m=5500 + x, pressure_hpa=500)
    result = replayed(Order("nakamura", replace(inputs, guess="forecast.csv"), {"type": "A"}))
    assert_agrees(result)
    assert any("--guess is not used" in notice for notice in result.job.setup.notices)


def test_a_network_that_covers_half_of_the_map_is_warned_of(tmp_path):
    x, y = scatter(GRID, 60)
    (notice,) = load_job(Order("nakamura", reports_of(tmp_path, field_of_degree(2), x / 2, y))).setup.notices
    assert "grid points are over 762 km from any report" in notice
    assert not load_job(Order("nakamura")).setup.notices


def test_data_that_cannot_determine_the_polynomial_are_refused(tmp_path):
    (x, y), height = scatter(GRID, 60), field_of_degree(2)
    for make, kind, words in (
        (
            lambda: reports_of(tmp_path, height, x[:1], y[:1]),
            "E",
            r"heights: 1, winds: 1\) do not determine the 36",
        ),
        (lambda: reports_of(tmp_path, height, x, x / 2), "A", "do not determine the 21"),
        (
            lambda: report_file(tmp_path, GRID, x, y, 5, 5, height_m=np.nan, pressure_hpa=500),
            "A",
            "heights: 0",
        ),
        (lambda: reports_of(tmp_path, height, x / 2.1, y), "F", "south-east quarter"),
    ):
        with pytest.raises(InputError, match=words):
            load_job(Order("nakamura", make(), {"type": kind}))


def test_table_1():
    findings = TYPES.run(Inputs(), {"origin": "centre", "seed": 1968}, lambda done, total: None)
    types = findings.numbers["types"]
    known = {name: each["known_map_rms_m"] for name, each in types.items()}
    assert sorted(known, key=known.get)[:3] == ["G", "E", "C"]
    assert abs(known["A"] - known["B"]) < 3
    # Were the withheld stations fitted after all, the freest type would do best there, and not worst.
    assert max(types, key=lambda name: types[name]["withheld_rms_m"]) == "F"
    assert len(findings.panels) == 8
    assert [source.simulated for source in findings.sources] == [False, True]
