"""An alternative that never reaches the reference would be reported as one that does not matter."""

import numpy as np
import pytest

from analysis_lib.papers.catalog import find_program, job_from
from analysis_lib.papers.common import twin
from analysis_lib.papers.common.octagon import GRID
from analysis_lib.replay.assumption import Assumption
from analysis_lib.studies.assumptions import alternatives_of


def written(path, headings, rows):
    path.write_text("\n".join([headings, *(",".join(map(str, row)) for row in rows)]))
    return path


def hayden_orders(folder):
    random, case = np.random.default_rng(1), twin.twin_at()
    lower = {
        700: 3012 + 0.539 * (case.truth_m - 5574) + random.normal(-20, 40, GRID.shape),
        1000: 111 + 0 * GRID.lat,
    }
    files = {
        f"heights_{mb}": written(
            folder / f"{mb}.csv",
            "lat,lon,height_m",
            np.column_stack([GRID.lat.flat, GRID.lon.flat, field.flat]),
        )
        for mb, field in lower.items()
    }
    reports = case.reports
    rows = np.column_stack(
        [
            reports.lat,
            reports.lon,
            reports.height_m + random.normal(0, 90, len(reports)),
            reports.u_ms,
            reports.v_ms,
        ]
    )
    noisy = written(folder / "noisy.csv", "lat,lon,height_m,u_ms,v_ms", rows)
    a2 = {"system": "a2", "area": "north-america"}
    return [a2 | files, a2 | {"obs": noisy, "smoother": "none"}, {"obs": noisy}]


def sinap_orders(folder):
    return [{"method": "instantaneous", "enter_as": "bogus", "rounds": 3}]


def surface_orders(folder):
    random = np.random.default_rng(1)
    rows = [
        (
            n,
            f"1962-08-23T{hour}:00",
            *random.uniform([20, -95], [35, -75]),
            random.normal(1013, 7),
            *random.normal(0, 9, 2),
        )
        for hour in ("00", "12")
        for n in range(80)
    ]
    return [{"obs": written(folder / "noisy.csv", "station,time,lat,lon,slp_hpa,u_ms,v_ms", rows)}, {}]


def upper_orders(folder):
    random = np.random.default_rng(1)
    rows = [
        (
            n,
            f"1962-08-23T{'12' if n % 5 else '07'}:00",
            *place,
            mb,
            *random.normal(0, 8 if mb > 800 else 35, 2),
        )
        for n, place in enumerate(random.uniform([20, -95], [32, -80], (25, 2)))
        for mb in (1000, 970 if n % 2 else 900, *range(700, 50, -100))
    ]
    path = written(folder / "noisy.csv", "station,time,lat,lon,pressure_hpa,u_ms,v_ms", rows)
    return [{"obs": path, "time": "1962-08-23T12"}]


def results_of(job):
    values = job.reference().values
    return np.array([values[each.name] for each in job.setup.results])


@pytest.mark.parametrize(
    ("program", "orders", "tried_elsewhere"),
    [
        ("hayden", hayden_orders, None),
        ("hayden-sinap", sinap_orders, "hayden"),
        ("yanai-surface", surface_orders, None),
        ("yanai-upper", upper_orders, "yanai-surface"),
        ("yanai-distortion", lambda folder: [{}], None),
    ],
)
def test_every_alternative_can_move_a_result(program, orders, tried_elsewhere, tmp_path):
    def declared(name):
        assumptions = find_program(name).about.assumptions if name else ()
        return {each for one in assumptions if isinstance(one, Assumption) for each in one.alternatives}

    idle = declared(program) - declared(tried_elsewhere)
    for given in orders(tmp_path):
        job = job_from(program, given)
        usual = results_of(job)
        for alternative in [each for _, each in alternatives_of(job) if each in idle]:
            other = job_from(program, given | alternative.options)
            if alternative.change:
                alternative.change(other)
            if np.nanmax(abs(results_of(other) - usual)) > 1e-4:
                idle.remove(alternative)
        np.testing.assert_array_equal(
            results_of(job_from(program, given)), usual
        )  # nothing shared was altered
    assert not [each.title for each in idle]


@pytest.mark.parametrize(
    ("program", "printed"),
    [
        ("hayden", lambda numbers: numbers["verification"]["Final heights"]["trms_m"]),
        ("yanai-surface", lambda numbers: numbers["table_5"]["p*"]["rms"]),
        ("yanai-upper", lambda numbers: np.mean([level["rms"] for level in numbers["table_8"]])),
        ("yanai-distortion", lambda numbers: numbers["displacements"]["from_zero"]["inner_rms_deg"]),
    ],
)
def test_the_score_is_the_figure_that_a_replay_gives(program, printed):
    job = job_from(program, {})
    outcome = job.reference()
    assert job.score(outcome).value == pytest.approx(printed(job.account(outcome, outcome).numbers))
