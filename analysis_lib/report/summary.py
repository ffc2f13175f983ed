"""A replay's result in words and tables, for the terminal and the report alike."""

from analysis_lib.observations.inputs import Provenance
from analysis_lib.replay.displays import Table
from analysis_lib.replay.floor import time_floor
from analysis_lib.replay.job import Job
from analysis_lib.replay.run import OWN_ARITHMETIC, UNEDITED, USUAL_FORM, Contrast, Replay
from analysis_lib.report.machine import cautions, profile_table, time_sources
from analysis_lib.report.suspects import suspect_items
from analysis_lib.report.terminal import Item, Verbatim, figure, heading

COASTLINE_CREDIT = "Coastline: Natural Earth."
_DECISIONS_SHOWN = 12
_STATIONS_SHOWN = 4
_CONTRAST_WORDS = {
    UNEDITED: ("Your edit, against the unedited program", "The edit", "Unedited", "Edited"),
    OWN_ARITHMETIC: ("This arithmetic, against the machine's own", "The arithmetic", "Its own", "This"),
}


def replay_text(replay: Replay, with_printer: bool = False) -> list[Item]:
    job = replay.job
    return [
        heading(verdict(replay)),
        pointer_to_assumptions(job),
        "",
        heading(f"{job.about.title} ({job.about.paper})\n{headline(job)}"),
        *introduction(replay),
        *dropped_tables(job),
        *suspect_items(job, replay.neighbours),
        timing_table(replay),
        *floor_tables(replay),
        profile_table(replay.machine, 5),
        *cross_check_tables(replay),
        *contrast_tables(replay),
        *replay.account.tables,
        *remarks(replay),
        *[Verbatim(replay.machine.printed)] * with_printer,
    ]


def pointer_to_assumptions(job: Job) -> str:
    return (
        "That checks the program, and not our assumptions. To see how far they move the map, give the same options "
        f"to: firstguess assumptions {job.order.program}"
    )


def headline(job: Job) -> str:
    reports = job.setup.sources["reports"]
    is_its_own = job.spec.name == job.about.machine and not job.about.machine_is_our_choice
    machine = "and machine" if is_its_own else f"on the {job.spec.title}"
    if not (arithmetic := job.order.arithmetic).is_own:
        machine = f"in {arithmetic.title(job.spec)}, as no real {job.spec.title} did it"
    edited = ", edited" * job.order.source.is_edited
    return f"{job.about.year} method {machine}{edited}, {'simulated ' * reports.simulated}reports of {reports.date}"


def source_line(role: str, source: Provenance) -> str:
    is_unmarked = source.simulated and "simulated" not in source.description.lower()
    credit = f". Credit: {source.credit}" if source.credit else ""
    description = source.description.removeprefix(f"{role} from ")  # not "Reports: reports from"
    return f"{role[:1].upper()}{role[1:]}: {'simulated ' * is_unmarked}{description}, {source.date}{credit}."


def map_caption(job: Job) -> str:
    return " ".join(
        [*(source_line(role, source) for role, source in job.setup.sources.items()), COASTLINE_CREDIT]
    )


def introduction(replay: Replay) -> list[str]:
    job = replay.job
    return [
        f"{job.spec.title}: {replay.program.words_used:,} of {job.core_words:,} words of core, "
        f"{replay.machine.instructions:,} instructions, {len(job.setup.reports):,} reports.",
        *(source_line(role, source) for role, source in job.setup.sources.items()),
        *replay.notices,
        *cautions(replay.machine),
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
            "" if predicted is None else f"{predicted / per_unit:.2f}",
            f"{emulated / published:.2f}" if published else "",
        ]
        for name, (emulated, predicted, published) in zip(
            [*(phase.name for phase in replay.phases), "Total"], [*times, total], strict=True
        )
    ]
    note = (
        f"Predicted is {total[1] / total[0] - 1:+.1%} from emulated; it adds up the program's own listing. "
        if total[1]
        else ""
    )
    if total[1] and not replay.job.order.arithmetic.is_own:
        note += "It counts the steps of the float64 reference, and this arithmetic may take others. "
    note += time_sources(replay.machine)
    columns = ["Phase", "Published", "Emulated", "Predicted", "Ratio to published"]
    shown = [index for index, is_known in enumerate((1, total[2], 1, total[1], total[2])) if is_known]
    return Table(
        f"Machine time, in {unit}",
        [columns[index] for index in shown],
        [[row[index] for index in shown] for row in rows],
        f"{note} {replay.job.about.machine_note}".strip(),
    )


def floor_tables(replay: Replay) -> list[Table]:
    tally, spec = replay.reference.tally, replay.job.spec
    if not (floor := time_floor(tally, replay.machine)):
        return []
    unit, per_unit = ("minutes", 60) if floor.seconds >= 60 else ("seconds", 1)
    rows = [
        [
            each.name.capitalize(),
            f"{each.needed:,}",
            f"{each.executed:,}",
            f"{each.executed / each.needed:.1f}" if each.needed else "",
            f"{each.floor_seconds / per_unit:.2f}",
        ]
        for each in floor.operations
    ]
    rows.append(["Total", "", "", "", f"{floor.seconds / per_unit:.2f}"])
    ratios = [
        f"the {name} time is {seconds / floor.seconds:.1f} times the floor"
        for name, seconds in (("emulated", replay.machine.seconds), ("published", replay.published_seconds))
        if seconds and floor.seconds
    ]
    repeated = ", with the paper's duplicate check" * (tally.repeats > 1)
    note = (
        f"The reference counts what the method needs{repeated}, and never sees our listing. The floor is the time of "
        f"those operations alone on the {spec.title}" + f": {', and '.join(ratios)}" * bool(ratios) + "."
    )
    columns = ["Operation", "Needed", "Executed", "Ratio", f"Floor, {unit}"]
    return [Table("Floating arithmetic that the method needs, and that the machine did", columns, rows, note)]


def cross_check_tables(replay: Replay) -> list[Table]:
    check = replay.check
    rows = [
        [
            each.quantity.title,
            each.quantity.unit,
            figure(each.largest),
            figure(each.quantity.tolerance),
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
        "Every threshold decision fell the same way."
        if replay.job.setup.decisions and not check.decisions
        else ""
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


def dropped_tables(job: Job) -> list[Table]:
    rows = []
    for reason, count in job.setup.reports.reasons().items():
        stations = list(
            dict.fromkeys(
                each.station or each.where for each in job.setup.reports.dropped if each.reason == reason
            )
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


def contrast_tables(replay: Replay) -> list[Table]:
    return [
        _contrast_table(replay, replay.contrasts[key], *words)
        for key, words in _CONTRAST_WORDS.items()
        if key in replay.contrasts
    ]


def _contrast_table(replay: Replay, other: Contrast, title: str, cause: str, *columns: str) -> Table:
    main, machine = replay.job.setup.results[0], replay.machine
    rows = [
        [name, format(before, style), format(after, style), format(after - before, f"+{style}")]
        for name, before, after, style in (
            ("Minutes", other.emulated_seconds / 60, machine.seconds / 60, ".2f"),
            ("Instructions", other.instructions, machine.instructions, ","),
            ("Words of core", other.core_words_used, replay.program.words_used, ","),
        )
    ]
    note = (
        f"{cause} moves the map by {figure(other.rms_difference, 3)} {main.unit} RMS, "
        f"and by {figure(other.max_abs_difference, 3)} {main.unit} at most."
    )
    return Table(title, ["", *columns, "Change"], rows, note)


def remarks(replay: Replay) -> list[str]:
    """No cause is named for a difference that the user's edit or arithmetic may have made."""
    order = replay.job.order
    papers_causes = replay.account.causes if order.arithmetic.is_own else ()
    causes = () if order.source.is_edited else (*papers_causes, _parting_of_ways(replay))
    return [*filter(None, (*replay.interventions, _cost_of_form(replay), *replay.account.remarks, *causes))]


def _parting_of_ways(replay: Replay) -> str:
    if not (first := replay.check.suspect):
        return ""
    return (
        "A test against a threshold fell differently in the two arithmetics, which can account for a large "
        f"difference: {first.title}, at {first.where}."
    )


def _cost_of_form(replay: Replay) -> str:
    if not (usual := replay.contrasts.get(USUAL_FORM)):
        return ""
    extra, unit = replay.machine.seconds - usual.emulated_seconds, replay.job.setup.results[0].unit
    return (
        f"This took {abs(extra) / 60:.2f} min {'more' if extra > 0 else 'less'} than the same analysis "
        f"{usual.description} ({usual.emulated_seconds / 60:.2f} min, {extra / usual.emulated_seconds:+.0%}). The "
        f"two maps differ by {figure(usual.max_abs_difference)} {unit} at most, "
        f"and {figure(usual.rms_difference)} {unit} RMS."
    )


def verdict(replay: Replay) -> str:
    worst, first = replay.check.worst, replay.check.first_difference
    unit = f" {worst.quantity.unit}".rstrip()
    size = f"{figure(worst.largest)}{unit} at worst, against a tolerance of {figure(worst.quantity.tolerance)}{unit}"
    if not first:
        return f"The machine agrees with the reference: {size}."
    order = replay.job.order
    return (
        f'The machine DOES NOT AGREE with the reference: {size}. The first step to depart is "{first.step}".'
        + " The reference follows the unedited method." * order.source.is_edited
        + " The tolerance is set for the machine's own arithmetic." * (not order.arithmetic.is_own)
    )
