"""A precision study in words, tables, JSON and files."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from analysis_lib.replay.displays import Table
from analysis_lib.report import summary
from analysis_lib.report.jsontext import FORMAT_VERSION
from analysis_lib.report.terminal import Item, heading
from analysis_lib.studies.precision import PrecisionStudy, Sweep
from analysis_lib.studies.precision_trials import Error, Trial
from emulator.machines import machine_spec

_DECISIONS_SHOWN = 6  # of each arithmetic


@dataclass(frozen=True)
class Growth:
    """Errors in the order of the analysis, by the title of each arithmetic that gave a map."""

    title: str
    steps: list[str]
    units: list[str]
    errors: dict[str, list[Error]]


def growths(study: PrecisionStudy) -> list[Growth]:
    """By the job's maps, if they tell more, and by its quantities. A single step shows no growth."""
    trials, quantities = [trial for trial in study.trials if trial.error], study.job.setup.quantities
    if not trials:
        return []
    stages = [title for title in trials[0].stages if all(title in trial.stages for trial in trials)]
    label = study.job.stages(study.reference)[-1].contours[0].label if stages else ""
    by_stage = Growth(
        f"Largest difference, map by map: {label}",
        stages,
        [""] * len(stages),
        {trial.title: [trial.stages[title] for title in stages] for trial in trials},
    )
    by_quantity = Growth(
        "Largest difference, step by step",
        [each.title for each in quantities],
        [each.unit for each in quantities],
        {trial.title: [trial.steps[each.name] for each in quantities] for trial in trials},
    )
    return [growth for growth in (by_stage, by_quantity) if len(growth.steps) > 1]


def precision_text(study: PrecisionStudy) -> list[Item]:
    job = study.job
    return [
        heading(verdict(study)),
        "",
        heading(f"{job.about.title} ({job.about.paper}) in several arithmetics"),
        *(summary.source_line(role, source) for role, source in job.setup.sources.items()),
        *study.notices,
        _main_table(study),
        *_step_tables(study),
        *_decision_tables(study),
        *(table for trial in study.trials for table in trial.tables),
        *([_conditioning(study)] if study.condition_numbers.size else []),
        *([_sweep_table(study)] if study.sweeps else []),
    ]


def verdict(study: PrecisionStudy) -> str:
    if not study.sweeps:
        return "The program gave a map on no machine, so there is no sweep."
    needs = map(_bits_needed, study.sweeps)
    return f"Fewest bits that keep every point within the {observation_error(study)}: {', '.join(needs)}."


def observation_error(study: PrecisionStudy) -> str:
    return f"observation error of {study.result.observation_error:g} {study.result.unit}".rstrip()


def manner(sweep: Sweep) -> str:
    return "rounded" if sweep.rounded else "chopped"


def precision_json(study: PrecisionStudy) -> dict[str, Any]:
    job, result, conditions = study.job, study.result, study.condition_numbers
    return {
        "format_version": FORMAT_VERSION,
        "program": study.job.order.program,
        "options": dict(job.settings),
        "reports_used": len(job.setup.reports),
        "quantity": result.name,
        "unit": result.unit,
        "observation_error": result.observation_error,
        "arithmetics": [_trial_json(study, trial) for trial in study.trials],
        "sweep": {
            "machine": study.sweeps[0].machine,
            "fewest_bits": {manner(sweep): sweep.fewest_bits for sweep in study.sweeps},
            **{manner(sweep): [_point_json(trial) for trial in sweep.trials] for sweep in study.sweeps},
        }
        if study.sweeps
        else None,
        "condition_number": conditions.max() if conditions.size else None,
        "sources": {role: asdict(source) for role, source in job.setup.sources.items()},
        "notices": study.notices,
    }


def _bits_needed(sweep: Sweep) -> str:
    if not (bits := sweep.fewest_bits):
        return f"more than {sweep.bits[0]} {manner(sweep)}"
    narrower = sweep.trials[sweep.bits.index(bits) + 1 :]
    if not narrower:
        return f"{bits} or fewer {manner(sweep)}"
    return f"{bits} {manner(sweep)}" + f" ({bits - 1} give no map)" * bool(narrower[0].failure)


def _main_table(study: PrecisionStudy) -> Table:
    rows, notes = [], []
    for trial in study.trials:
        start = [trial.title, str(trial.bits or "")]
        if not (error := trial.error):
            rows.append([*start, "no map", "", "", "", ""])
            notes.append(f"{trial.title}: {trial.failure}.")
            continue
        digits = f"{error.correct_digits:.1f}" if error.largest else "all"
        minutes = _figure(trial.seconds / 60, 3) if trial.seconds else ""
        rows.append(
            [*start, _largest(error), _figure(error.rms), _figure(error.bias, sign="+"), digits, minutes]
        )
    rows.append(["Observation error", "", _figure(study.result.observation_error or 0), "", "", "", ""])
    notes.append("Bias is the mean difference. Digits are those correct at the worst point.")
    return Table(
        f"{study.result.title} less float64 NumPy, in {study.result.unit}",
        ["Arithmetic", "Bits", "Largest", "RMS", "Bias", "Digits", "Minutes"],
        rows,
        "\n".join([*notes, *_unmatched_note(rows)]),
    )


def _step_tables(study: PrecisionStudy) -> Iterator[Table]:
    trials = [trial for trial in study.trials if trial.error]
    # A word to a line, and without the makers' names, the headings leave room for the steps.
    columns = ["Step", *("\n".join(trial.title.replace("-", " ").split()[1:]) for trial in trials)]
    for growth in growths(study):
        rows = [
            [name + f" ({unit})" * bool(unit), *(_largest(errors[step]) for errors in growth.errors.values())]
            for step, (name, unit) in enumerate(zip(growth.steps, growth.units, strict=True))
        ]
        yield Table(growth.title, columns, rows, "".join(_unmatched_note(rows)))


def _decision_tables(study: PrecisionStudy) -> list[Table | str]:
    rows, notes = [], []
    for trial in study.trials:
        shown = trial.decisions[:_DECISIONS_SHOWN]
        rows += [[trial.title, each.title, each.where, str(each.found), str(each.expected)] for each in shown]
        if rest := len(trial.decisions) - len(shown):
            notes.append(f"{trial.title} changed {rest:,} more, which --json lists.")
    if rows:
        columns = ["Arithmetic", "Decision", "Where", "Got", "float64"]
        return [Table("Decisions that changed", columns, rows, "\n".join(notes), 3)]
    was_tested = study.job.setup.decisions and any(trial.error for trial in study.trials)
    return ["No threshold decision changed in any of these arithmetics."] if was_tested else []


def _conditioning(study: PrecisionStudy) -> str:
    numbers = study.condition_numbers
    size = f"is {_figure(numbers.max())}"
    if len(numbers) > 1:
        size += f" at worst, and {_figure(float(np.median(numbers)))} in the median of {len(numbers):,} fits"
    return (
        f"The condition number of the normal equations, with their diagonal scaled to 1, {size}. "
        f"Solving them can lose {np.log2(numbers.max()):.0f} bits."
    )


def _sweep_table(study: PrecisionStudy) -> Table:
    by_bits = [dict(zip(sweep.bits, sweep.trials, strict=True)) for sweep in study.sweeps]
    rows = [
        [str(bits), *(cell for trials in by_bits for cell in _sweep_cells(trials.get(bits)))]
        for bits in sorted({bits for trials in by_bits for bits in trials}, reverse=True)
    ]
    spec, notes = machine_spec(study.sweeps[0].machine), []
    if spec.name != study.job.spec.name:
        notes.append(
            f"The {study.job.spec.title} gave no map within observation error, so the sweep is not on it."
        )
    failures = dict.fromkeys(
        trial.failure for sweep in study.sweeps for trial in sweep.trials if trial.failure
    )
    notes += [f"No map: {failure}." for failure in failures]
    headings = (f"{manner(sweep).capitalize()}: largest" for sweep in study.sweeps)
    return Table(
        f"The {spec.title}'s code with its floating results narrowed, in {study.result.unit}",
        ["Bits", *(column for first in headings for column in (first, "RMS", "Changed"))],
        rows,
        "\n".join(["Changed counts the decisions that fell differently.", *_unmatched_note(rows), *notes]),
        0,
    )


def _sweep_cells(trial: Trial | None) -> list[str]:
    if trial and trial.error:
        return [_largest(trial.error), _figure(trial.error.rms), f"{len(trial.decisions):,}"]
    return ["no map" if trial else "", "", ""]


def _largest(error: Error) -> str:
    return _figure(error.largest) + "*" * bool(error.unmatched)


def _unmatched_note(rows: Sequence[Sequence[str]]) -> list[str]:
    is_needed = any(cell.endswith("*") for row in rows for cell in row)
    return ["* Leaving out points at which only one of the two has a value."] * is_needed


def _figure(value: float, digits: int = 2, sign: str = "") -> str:
    """So many significant digits, with no exponent for an everyday number."""
    return f"{value:{sign}.0f}" if 10 ** (digits - 1) <= abs(value) < 1e6 else f"{value:{sign}.{digits}g}"


def _error_json(error: Error | None) -> dict[str, Any]:
    return {
        "max_abs_difference": error and error.largest,
        "rms_difference": error and error.rms,
        "bias": error and error.bias,
        "correct_digits": error and error.correct_digits,
        "unmatched_points": error and error.unmatched,
    }


def _point_json(trial: Trial) -> dict[str, Any]:
    return {
        "bits": trial.bits,
        "failure": trial.failure or None,
        **_error_json(trial.error),
        "within_observation_error": trial.is_within_observation_error,
        "decisions_changed": trial.error and len(trial.decisions),
    }


def _trial_json(study: PrecisionStudy, trial: Trial) -> dict[str, Any]:
    units = {each.name: each.unit for each in study.job.setup.quantities}
    return {
        "name": trial.title,
        "machine": trial.machine,
        **_point_json(trial),
        "emulated_seconds": trial.seconds,
        "steps": [
            {"name": name, "unit": units.get(name), **_error_json(error)}
            for name, error in trial.steps.items()
        ],
        "stages": [{"name": title, **_error_json(error)} for title, error in trial.stages.items()],
        "differing_decisions": [asdict(each) for each in trial.decisions],
        **trial.numbers,
    }
