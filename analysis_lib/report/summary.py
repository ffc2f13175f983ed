"""A replay's result in words, tables and JSON, for the terminal, the files and the report alike."""

from dataclasses import asdict
from typing import Any

import numpy as np

from analysis_lib.observations.inputs import Provenance
from analysis_lib.replay.crosscheck import difference
from analysis_lib.replay.displays import Chart, Contours, Table
from analysis_lib.replay.job import Job
from analysis_lib.replay.run import Replay
from emulator import profile
from emulator.machine import Machine

FORMAT_VERSION = 1
COASTLINE_CREDIT = "Coastline: Natural Earth."
_ROUTINES_SHOWN = 8
_DECISIONS_SHOWN = 12
_STATIONS_SHOWN = 4


def headline(job: Job) -> str:
    reports = job.sources["reports"]
    is_its_own = job.spec.name == job.home_machine and not job.machine_is_our_choice
    machine = "and machine" if is_its_own else f"on the {job.spec.title}"
    return f"{job.year} method {machine}, {'simulated ' * reports.simulated}reports of {reports.date}"


def source_line(role: str, source: Provenance) -> str:
    is_unmarked = source.simulated and "simulated" not in source.description.lower()
    credit = f". Credit: {source.credit}" if source.credit else ""
    description = source.description.removeprefix(f"{role} from ")  # not "Reports: reports from"
    return f"{role[:1].upper()}{role[1:]}: {'simulated ' * is_unmarked}{description}, {source.date}{credit}."


def map_caption(job: Job) -> str:
    return " ".join([*(source_line(role, source) for role, source in job.sources.items()), COASTLINE_CREDIT])


def introduction(replay: Replay) -> list[str]:
    job = replay.job
    return [
        f"{job.spec.title}: {replay.program.words_used:,} of {job.core_words:,} words of core, "
        f"{replay.machine.instructions:,} instructions, {len(job.reports):,} reports.",
        *(source_line(role, source) for role, source in job.sources.items()),
        *job.notices,
    ]


def timing_table(replay: Replay) -> Table:
    total = replay.machine.seconds, replay.predicted_seconds, replay.published_seconds
    times = [
        (phase.emulated_seconds, phase.predicted_seconds, phase.published_seconds) for phase in replay.phases
    ]
    unit, per_unit = ("minutes", 60) if replay.published_seconds or total[0] >= 120 else ("seconds", 1)
    rows = [
        [
            name,
            f"{published / per_unit:g}" if published else "",
            f"{emulated / per_unit:.2f}",
            f"{predicted / per_unit:.2f}",
            f"{emulated / published:.2f}" if published else "",
        ]
        for name, (emulated, predicted, published) in zip(
            [*(phase.name for phase in replay.phases), "Total"], [*times, total], strict=True
        )
    ]
    note = f"Predicted is {total[1] / total[0] - 1:+.1%} from emulated. {time_sources(replay.machine)}"
    columns = ["Phase", "Published", "Emulated", "Predicted", "Ratio to published"]
    shown = range(5) if replay.published_seconds else (0, 2, 3)
    return Table(
        f"Machine time, in {unit}",
        [columns[index] for index in shown],
        [[row[index] for index in shown] for row in rows],
        f"{note} {replay.job.machine_note}".strip(),
    )


def time_sources(machine: Machine) -> str:
    shares = ", ".join(f"{share:.1%} {source}" for source, share in profile.by_source(machine).items())
    return f"The times behind the clock are {shares}."


def profile_table(machine: Machine, most: int | None = _ROUTINES_SHOWN) -> Table:
    rows = [
        [
            each.name,
            f"{each.instructions:,}",
            f"{each.seconds:.6g}",
            f"{each.seconds / (machine.seconds or 1):.1%}",
        ]
        for each in profile.by_routine(machine)[:most]
    ]
    return Table("Time by routine", ["Routine", "Instructions", "Seconds", "Share"], rows)


def cross_check_tables(replay: Replay) -> list[Table]:
    check = replay.check
    rows = [
        [
            each.quantity.title,
            each.quantity.unit,
            f"{each.largest:.2g}",
            f"{each.quantity.tolerance:.2g}",
            "agrees" if each.agrees else "DIFFERS",
        ]
        for each in check.comparisons
    ]
    failures = [
        f"{each.quantity.title} differs most at {each.where}."
        for each in check.comparisons
        if not each.agrees
    ]
    same = (
        "Every threshold decision fell the same way." if replay.job.decisions and not check.decisions else ""
    )
    columns = ["Step", "Unit", "Largest difference", "Tolerance", ""]
    tables = [
        Table("Cross-check against float64 NumPy", columns, rows, " ".join([*failures, same]).strip(), 2)
    ]
    if check.decisions:
        rows = [[each.title, each.where, str(each.found), str(each.expected)] for each in check.decisions]
        rest = len(rows) - _DECISIONS_SHOWN
        note = f"And {rest} more, which --json lists." if rest > 0 else ""
        columns = ["Decision", "Where", "Machine", "NumPy"]
        tables.append(Table("Decisions that fell differently", columns, rows[:_DECISIONS_SHOWN], note, 2))
    return tables


def difference_chart(replay: Replay) -> Chart:
    job, result = replay.job, replay.job.results[0]
    gap = difference(replay.emulated.values[result.name], replay.reference.values[result.name])
    gap[np.isnan(replay.reference.values[result.name])] = np.nan
    title = f"{result.title}: {job.spec.title} less float64 NumPy"
    return Chart(title, job.grid, [Contours(gap, f"difference ({result.unit})", style="signed")])


def dropped_tables(job: Job) -> list[Table]:
    rows = []
    for reason, count in job.reports.reasons().items():
        stations = list(
            dict.fromkeys(each.station or each.where for each in job.reports.dropped if each.reason == reason)
        )
        rows.append(
            [
                reason,
                ", ".join(stations[:_STATIONS_SHOWN]) + " ..." * (len(stations) > _STATIONS_SHOWN),
                str(count),
            ]
        )
    note = "--json and --out list each one."
    return (
        [Table("Reports and values left out", ["Reason", "Stations", "Count"], rows, note, 2)] if rows else []
    )


def remarks(replay: Replay) -> list[str]:
    general = replay.upset, _cost_of_form(replay)
    return [*filter(None, (*general, *replay.job.remarks(replay.emulated), _parting_of_ways(replay)))]


def _parting_of_ways(replay: Replay) -> str:
    if replay.check.agrees or not replay.check.decisions:
        return ""
    first = replay.check.decisions[0]
    return (
        "A test against a threshold fell differently in the two arithmetics, which can account for a large "
        f"difference: {first.title}, at {first.where}."
    )


def _cost_of_form(replay: Replay) -> str:
    if not (usual := replay.usual_form):
        return ""
    extra, unit = replay.machine.seconds - usual.emulated_seconds, replay.job.results[0].unit
    return (
        f"This took {abs(extra) / 60:.2f} min {'more' if extra > 0 else 'less'} than the same analysis "
        f"{usual.description} ({usual.emulated_seconds / 60:.2f} min, {extra / usual.emulated_seconds:+.0%}). The "
        f"two maps differ by {usual.max_abs_difference:.2g} {unit} at most, and {usual.rms_difference:.2g} {unit} RMS."
    )


def verdict(replay: Replay) -> str:
    worst = replay.check.worst
    outcome = "agrees with" if replay.check.agrees else "DOES NOT AGREE with"
    unit = f" {worst.quantity.unit}".rstrip()
    return (
        f"The machine {outcome} the reference: {worst.largest:.2g}{unit} at worst, "
        f"against a tolerance of {worst.quantity.tolerance:.2g}{unit}."
    )


def machine_json(machine: Machine) -> dict[str, Any]:
    return {
        "machine": machine.spec.name,
        "core_words": len(machine.core),
        "instructions": machine.instructions,
        "emulated_seconds": machine.seconds,
        "time_sources": profile.by_source(machine),
        "routines": [asdict(each) for each in profile.by_routine(machine)],
    }


def replay_json(replay: Replay) -> dict[str, Any]:
    job, check = replay.job, replay.check
    comparisons = [
        {
            "name": each.quantity.name,
            "unit": each.quantity.unit,
            "max_abs_difference": each.largest,
            "rms_difference": each.rms,
            "where": each.where,
            "tolerance": each.quantity.tolerance,
            "agrees": each.agrees,
        }
        for each in check.comparisons
    ]
    return {
        "format_version": FORMAT_VERSION,
        "program": replay.order.program,
        "description": headline(job),
        "time": None if job.time is None else f"{job.time}Z",
        "level_hpa": job.level_hpa,
        "options": dict(job.settings),
        "reports_used": len(job.reports),
        "core_words_used": replay.program.words_used,
        **machine_json(replay.machine),
        "predicted_seconds": replay.predicted_seconds,
        "published_seconds": replay.published_seconds,
        "phases": [asdict(phase) for phase in replay.phases],
        "max_abs_difference": check.worst.largest,
        "tolerance": check.worst.quantity.tolerance,
        "agrees": check.agrees,
        "comparisons": comparisons,
        "differing_decisions": [asdict(each) for each in check.decisions],
        **({"usual_form": asdict(replay.usual_form)} if replay.usual_form else {}),
        **job.numbers(replay.emulated),
        "sources": {role: asdict(source) for role, source in job.sources.items()},
        "notices": job.notices,
        "remarks": remarks(replay),
        "dropped": [asdict(each) for each in job.reports.dropped],
    }
