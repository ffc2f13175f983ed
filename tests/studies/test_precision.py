"""The precision study, against arithmetic done here and against what theory says of each machine."""

import json
from dataclasses import replace

import numpy as np
import pytest

from analysis_lib.cli.main import main
from analysis_lib.papers.catalog import load_job
from analysis_lib.reference import least_squares
from analysis_lib.reference.outcome import Outcome, Tally
from analysis_lib.replay.order import Hardware, Order
from analysis_lib.replay.source import assemble_job
from analysis_lib.report.files import precision_files
from analysis_lib.report.precision import precision_json, precision_text, verdict
from analysis_lib.studies import precision
from analysis_lib.studies.precision import Sweep, study_precision
from analysis_lib.studies.precision_trials import Narrowing, Trial, machine_trial, measure, narrowed_trial
from tests.support import replayed

CUBIC = Order("panofsky-height")


@pytest.fixture(scope="module")
def study():
    calls = []
    found = study_precision(load_job(CUBIC), lambda done, total: calls.append((done, total)))
    assert [done for done, _ in calls] == sorted(done for done, _ in calls)
    assert [done == total for done, total in calls] == [False] * (len(calls) - 1) + [True]
    return found


def by_title(study):
    return {trial.title: trial for trial in study.trials}


def test_an_error_worked_by_hand():
    error = measure(np.array([1003, 996, np.nan, np.nan, 7]), np.array([1000, 1000, np.nan, 4000, np.nan]))
    assert (error.largest, error.bias, error.unmatched) == (4, -0.5, 2)
    assert error.rms == pytest.approx(12.5**0.5)
    assert error.correct_digits == pytest.approx(3)


def test_errors_of_equal_fields_and_of_no_field():
    assert measure(np.zeros(3), np.zeros(3)).correct_digits == np.inf
    assert measure(np.full(3, np.nan), np.ones(3)).correct_digits == 0


def test_the_condition_number_is_blind_to_the_unit_of_a_term():
    tally, angle = Tally(), 0.1
    for unit in (1, 1e6):
        terms = np.array([[1, np.cos(angle)], [0, np.sin(angle)]]) * [1, unit]
        least_squares.fit(terms, np.ones(2), np.ones(2), tally)
    assert least_squares.fit(np.ones((2, 2)), np.ones(2), np.ones(2), tally) is None
    assert least_squares.condition_numbers(tally) == pytest.approx([1 / np.tan(angle / 2) ** 2] * 2)


def test_a_row_is_that_machine_s_replay(study):
    run, row = replayed(Order(CUBIC.program, hardware=Hardware("ibm7040"))), by_title(study)["IBM 7040"]
    gap = run.emulated.values["height_m"] - run.reference.values["height_m"]
    assert np.array_equal(row.difference, gap)
    assert (row.error.largest, row.error.bias, row.seconds) == (
        abs(gap).max(),
        gap.mean(),
        run.machine.seconds,
    )


def test_digits_follow_the_length_of_the_word(study):
    rows = by_title(study)
    assert list(rows) == ["IBM 704", "IBM 7040", "CDC 3600", "CDC 3600 normalise-first", "NumPy float32"]
    for row in study.trials:
        assert row.bits * np.log10(2) - 3 < row.error.correct_digits < row.bits * np.log10(2) + 0.5
    assert not np.array_equal(rows["CDC 3600"].difference, rows["CDC 3600 normalise-first"].difference)


def test_the_sweep_doubles_its_error_with_each_bit(study):
    chopped, rounded = study.sweeps
    assert not np.array_equal(rounded.trials[0].difference, chopped.trials[0].difference)
    for sweep in study.sweeps:
        assert np.polyfit(sweep.bits[1:12], np.log2(sweep.rms[1:12]), 1)[0] == pytest.approx(-1, abs=0.25)
        last = sweep.bits.index(sweep.fewest_bits)
        assert sweep.largest[: last + 1].max() <= study.result.observation_error < sweep.largest[last + 1]
    assert np.median(chopped.rms[1:12] / rounded.rms[1:12]) > 1


def test_a_long_run_finds_the_same_fewest_bits_with_fewer_trials(study, monkeypatch):
    monkeypatch.setattr(precision, "LONG_RUN_INSTRUCTIONS", 0)
    for coarse, fine in zip(study_precision(load_job(CUBIC)).sweeps, study.sweeps, strict=True):
        assert len(coarse.bits) < 0.7 * len(fine.bits)
        assert coarse.fewest_bits - 1 in coarse.bits
        assert coarse.fewest_bits == fine.fewest_bits


@pytest.mark.parametrize(("within", "fewest"), [("yyny", 19), ("nyyy", None), ("yyyy", 17)])
def test_a_lucky_narrow_run_does_not_count(within, fewest):
    trials = [Trial("", "", 20 - n, is_within_observation_error=each == "y") for n, each in enumerate(within)]
    assert Sweep("ibm704", False, trials).fewest_bits == fewest


def test_the_verdict_tells_a_stopped_program_from_a_bad_map(study):
    good = Trial("", "", 20, is_within_observation_error=True)
    sweeps = [
        Sweep("", False, [good, Trial("", "", 19, "singular")]),
        Sweep("", True, [good, Trial("", "", 19)]),
    ]
    assert verdict(replace(study, sweeps=sweeps)).endswith("10 m: 20 chopped (19 give no map), 20 rounded.")


def test_a_narrowed_run_that_goes_on_too_long_is_a_point_without_a_map():
    job = load_job(CUBIC)
    trial = narrowed_trial(Outcome(), Narrowing(job, assemble_job(job), 1000), (10, False))
    assert (trial.error, trial.failure) == (None, "runaway: no halt within 1,000 instructions")


def test_fixed_point_joins_the_table_with_its_time_and_headroom():
    order = Order("jnwp")
    job = load_job(order)
    trial = machine_trial(job.reference(), type(job), list(precision._arithmetics(job))[-1])
    assert (trial.title, trial.bits) == ("IBM 704 fixed point", None)
    assert trial.error.largest < 1
    assert trial.seconds > 60
    # A height of 4,096 to 8,191 m needs 13 bits.
    forecast = next(each for each in trial.numbers["headroom"] if each["variable"] == "FORECAST")
    assert forecast["integer_bits"] - forecast["bits_left"] == 13
    assert "FORECAST" in str(trial.tables[0].rows)


def test_a_corner_origin_needs_more_than_27_bits(capsys):
    assert main(["precision", "nakamura", "--origin", "corner", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    within = {row["name"]: row["within_observation_error"] for row in found["arithmetics"]}
    assert (within["IBM 7040"], within["CDC 3600"], found["sweep"]["machine"]) == (False, True, "cdc3600")
    assert min(found["sweep"]["fewest_bits"].values()) > 27
    assert found["condition_number"] > 2**27


def test_a_machine_that_is_too_small_is_a_row_that_says_so(capsys, tmp_path):
    places = np.random.default_rng(1).uniform((30, -120), (55, -75), (200, 2))
    rows = "".join(f"{lat:.2f},{lon:.2f},{6000 - 10 * lat:.0f}\n" for lat, lon in places)
    (tmp_path / "many.csv").write_text(f"lat,lon,height_m\n{rows}")
    assert main(["precision", "nakamura", "--core", "4096", "--obs", str(tmp_path / "many.csv")]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "IBM 7040 27 no map" in text
    assert "IBM 7040: 200 reports are too many" in text
    assert "Fewest bits that keep" in text


def test_changed_decisions_are_named(study):
    job, reference = study.job, study.reference
    name = job.setup.decisions[0].name
    altered = Outcome(reference.values, reference.decisions | {name: reference.decisions[name] + 5})
    trial = machine_trial(altered, type(load_job(CUBIC)), precision.Arithmetic("IBM 704", CUBIC, 27))
    assert len(trial.decisions) == reference.decisions[name].size
    assert job.setup.decisions[0].title in str(precision_text(replace(study, trials=[trial])))


def test_files_are_written_even_if_no_machine_gave_a_map(study, tmp_path):
    failed = replace(study, trials=[Trial("IBM 704", "ibm704", 27, "divide check")], sweeps=[])
    assert "no sweep" in verdict(failed)
    assert precision_json(failed)["arithmetics"][0]["max_abs_difference"] is None
    for each in (failed, study):
        written = precision_files(each)
        assert sorted(written) == ["precision.json", "precision.png"]
        assert written["precision.png"].startswith(b"\x89PNG")
