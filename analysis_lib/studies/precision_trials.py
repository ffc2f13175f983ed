"""One run in one arithmetic, measured against float64. A run that fails is a result too."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from analysis_lib.arrays import Floats
from analysis_lib.reference.outcome import Outcome
from analysis_lib.replay.crosscheck import DifferingDecision, cross_check, difference
from analysis_lib.replay.displays import Table
from analysis_lib.replay.job import Job
from analysis_lib.replay.order import Order
from analysis_lib.replay.run import FAILURES, cause_of, emulate, instruction_limit, mount
from analysis_lib.replay.source import assemble_job
from analysis_lib.studies.headroom import headroom, headroom_table
from emulator import formats
from emulator.assembler.program import Program


@dataclass(frozen=True)
class Error:
    """How far some values lie from the reference's, in their own unit, where both have one."""

    largest: float
    rms: float
    bias: float  # the mean difference
    relative: float  # the largest difference over the reference's largest value
    unmatched: int  # the places at which only one of the two has a value

    @property
    def correct_digits(self) -> float:
        return max(0.0, -float(np.log10(self.relative))) if self.relative else np.inf


@dataclass(frozen=True, eq=False)
class Trial:
    """`failure` tells why a run gave no map; the fields after it are then empty."""

    title: str
    machine: str | None  # None for NumPy
    bits: int | None  # of a floating fraction; None for fixed point
    failure: str = ""
    error: Error | None = None  # of the job's first result
    is_within_observation_error: bool = False  # at every point
    difference: Floats | None = None  # that result less the reference's, on the grid
    steps: dict[str, Error] = field(default_factory=dict)  # by the name of each quantity
    stages: dict[str, Error] = field(default_factory=dict)  # by title, where one quantity holds many
    decisions: Sequence[DifferingDecision] = ()
    instructions: int | None = None
    seconds: float | None = None
    tables: Sequence[Table] = ()  # these two tell of the headroom in fixed point
    numbers: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Arithmetic:
    """A row of the table, before it is run."""

    title: str
    order: Order
    bits: int | None


@dataclass(frozen=True)
class Narrowing:
    """What every point of a sweep shares."""

    job: Job
    program: Program
    instruction_limit: int


def measure(found: Floats, expected: Floats) -> Error:
    gaps = difference(found, expected)
    both = gaps[np.isfinite(gaps) & ~np.isnan(expected)]
    unmatched = int(np.isinf(gaps).sum())
    if not both.size:
        size = np.inf if unmatched else 0.0
        return Error(size, size, size, size, unmatched)
    largest, scale = float(abs(both).max()), float(np.nanmax(abs(expected)))
    relative = largest / scale if scale else np.inf if largest else 0.0
    return Error(largest, float(np.sqrt(np.mean(both**2))), float(both.mean()), relative, unmatched)


def machine_trial(reference: Outcome, kind: type[Job], arithmetic: Arithmetic) -> Trial:
    trial = Trial(arithmetic.title, arithmetic.order.hardware.name, arithmetic.bits)
    try:
        job = kind(arithmetic.order)
        machine = mount(job, assemble_job(job))
        if is_fixed_point := arithmetic.bits is None:
            machine.enable_probes()
        outcome = emulate(job, machine, limit=instruction_limit(job))
    except FAILURES as failure:
        return replace(trial, failure=cause_of(failure))
    if is_fixed_point:
        variables = headroom(machine)
        numbers = {"headroom": [asdict(each) for each in variables]}
        trial = replace(trial, tables=[headroom_table(variables)], numbers=numbers)
    trial = replace(trial, instructions=machine.instructions, seconds=machine.seconds)
    return _judged(trial, job, outcome, reference)


def narrowed_trial(reference: Outcome, narrowing: Narrowing, point: tuple[int, bool]) -> Trial:
    job, (bits, rounded) = narrowing.job, point
    trial = Trial(f"{bits} bits, {'rounded' if rounded else 'chopped'}", job.spec.name, bits)
    machine = mount(job, narrowing.program)
    machine.use(formats.Arithmetic(rounding="nearest" if rounded else "chop"))
    machine.narrow(bits)
    try:
        outcome = emulate(job, machine, limit=narrowing.instruction_limit)
    except FAILURES as failure:
        return replace(trial, failure=cause_of(failure))
    return _judged(trial, job, outcome, reference)


def float32_trial(reference: Outcome, job: Job) -> Trial:
    trial = Trial("NumPy float32", None, np.finfo(np.float32).nmant + 1)
    try:
        with np.errstate(all="ignore"):
            outcome = job.reference(np.float32)
    except FAILURES as failure:
        return replace(trial, failure=cause_of(failure))
    return _judged(trial, job, outcome, reference)


def _judged(trial: Trial, job: Job, outcome: Outcome, reference: Outcome) -> Trial:
    result = job.setup.results[0]
    steps = {
        each.name: measure(outcome.values[each.name], reference.values[each.name])
        for each in job.setup.quantities
    }
    error = steps[result.name]
    return replace(
        trial,
        error=error,
        is_within_observation_error=not error.unmatched and error.largest <= (result.observation_error or 0),
        difference=difference(outcome.values[result.name], reference.values[result.name]),
        steps=steps,
        stages=_by_stage(job, outcome, reference),
        decisions=cross_check(job, outcome, reference).decisions,
    )


def _by_stage(job: Job, outcome: Outcome, reference: Outcome) -> dict[str, Error]:
    """One quantity that holds every iteration hides how the error grows, but the job's maps show it."""
    if all(
        each.sites is not job.setup.grid or reference.values[each.name].ndim == 2
        for each in job.setup.quantities
    ):
        return {}
    return {
        found.title: measure(found.contours[0].values, expected.contours[0].values)
        for found, expected in zip(job.stages(outcome), job.stages(reference), strict=False)
        if found.contours
    }
