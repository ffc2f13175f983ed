"""One analysis in several arithmetics, each measured against float64 NumPy."""

from bisect import insort
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from analysis_lib.arrays import Floats
from analysis_lib.reference.least_squares import condition_numbers
from analysis_lib.reference.outcome import Outcome
from analysis_lib.replay.job import Job, Quantity
from analysis_lib.replay.order import Order
from analysis_lib.replay.parallel import Progress, parallel_map, unwatched
from analysis_lib.replay.run import on_machine, reference_of
from analysis_lib.replay.source import assemble_job, edit_notices, refuse_beyond_any_core
from analysis_lib.studies.precision_trials import (
    Arithmetic,
    Narrowing,
    Trial,
    float32_trial,
    machine_trial,
    narrowed_trial,
)
from emulator.build import build
from emulator.machines import MACHINE_NAMES, machine_spec

ARITHMETIC_OPTION = "arithmetic"  # in a program that has this option, each choice joins the table
FEWEST_BITS_TRIED = 5
LONG_RUN_INSTRUCTIONS = 20_000_000
# With few bits an iteration may never settle. Such a run is stopped at this many times its usual length.
PATIENCE = 3

Item = TypeVar("Item")


@dataclass(frozen=True)
class Sweep:
    """One machine's code with its floating results chopped, or rounded, to fewer bits. Widest first."""

    machine: str
    rounded: bool
    trials: list[Trial]

    @property
    def bits(self) -> list[int]:
        return [trial.bits or 0 for trial in self.trials]

    @property
    def largest(self) -> Floats:
        """NaN where the run failed; likewise `rms`."""
        return np.array([trial.error.largest if trial.error else np.nan for trial in self.trials])

    @property
    def rms(self) -> Floats:
        return np.array([trial.error.rms if trial.error else np.nan for trial in self.trials])

    @property
    def fewest_bits(self) -> int | None:
        """The fewest that keep the map within observation error, as all the wider trials do."""
        enough = None
        for trial in self.trials:
            if not trial.is_within_observation_error:
                break
            enough = trial.bits
        return enough


@dataclass(frozen=True)
class PrecisionStudy:
    job: Job
    reference: Outcome
    trials: list[Trial]
    sweeps: list[Sweep]  # chopped and rounded; none if the program ran on no machine
    condition_numbers: Floats  # one for each least-squares fit that float64 solved
    notices: list[str]

    @property
    def result(self) -> Quantity:
        return self.job.setup.results[0]


def study_precision(job: Job, progress: Progress = unwatched) -> PrecisionStudy:
    """The sweep is on the order's machine, or on the widest if that one's whole word is not enough."""
    job = _in_floating_point(job)
    refuse_beyond_any_core(job)
    reference = reference_of(job)
    _compile_processors(job)
    runner, sweep_runs = _Runner(progress), 2 * (len(_widths(job)) + 1)
    trials = runner.run(partial(machine_trial, reference, type(job)), list(_arithmetics(job)), sweep_runs)

    notices, sweeps = [*edit_notices(job), *job.setup.notices], []
    if job.setup.interventions:
        notices.append("No hardware error is planted in these runs: only replay does that.")
    if swept := _trial_to_narrow(job, trials):
        sweeps = _sweeps(type(job)(_order_for(str(swept.machine), job)), swept, reference, runner)
    runner.finish()
    trials.append(float32_trial(reference, job))
    return PrecisionStudy(job, reference, trials, sweeps, condition_numbers(reference.tally), notices)


class _Runner:
    """Runs batches of trials on all the host's cores, and counts them as one task."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._done = progress, 0

    def run(self, work: Callable[[Item], Trial], items: Sequence[Item], runs_after: int = 0) -> list[Trial]:
        total = self._done + len(items) + runs_after

        def advance(done: int, _: int) -> None:
            if self._done + done < total:
                self._progress(self._done + done, total)

        trials = parallel_map(work, items, advance) if items else []
        self._done += len(trials)
        return trials

    def finish(self) -> None:
        self._progress(self._done, self._done)


def _in_floating_point(job: Job) -> Job:
    """The other arithmetics are rows of the table, whichever was asked for."""
    if not job.order.options.get(ARITHMETIC_OPTION):
        return job
    return type(job)(replace(job.order, options={**job.order.options, ARITHMETIC_OPTION: None}))


def _arithmetics(job: Job) -> Iterator[Arithmetic]:
    """Only the order's own machine, in floating point, keeps the order's core. The rest have their largest."""
    for spec in map(machine_spec, MACHINE_NAMES):
        order = _order_for(spec.name, job)
        others = {
            f" {choice}": {name: choice} for name, choices in spec.options.items() for choice in choices[1:]
        }
        for suffix, options in [("", dict[str, str]()), *others.items()]:
            hardware = replace(order.hardware, options=options)
            yield Arithmetic(spec.title + suffix, replace(order, hardware=hardware), spec.words.fraction_bits)
    spec = machine_spec(job.about.machine)
    home = on_machine(job, spec.name, max(spec.core_sizes))
    for option in (each for each in job.about.options if each.name == ARITHMETIC_OPTION):
        for choice in (each for each in option.choices if each != option.default):
            other = replace(home, options={**home.options, option.name: choice})
            yield Arithmetic(f"{spec.title} {choice} point", other, None)


def _order_for(machine: str, job: Job) -> Order:
    return on_machine(
        job, machine, job.core_words if machine == job.spec.name else max(machine_spec(machine).core_sizes)
    )


def _trial_to_narrow(job: Job, trials: Sequence[Trial]) -> Trial | None:
    ran = [trial for trial in trials if trial.error and trial.bits]
    good = (trial for trial in ran if trial.machine == job.spec.name and trial.is_within_observation_error)
    return next(good, None) or max(ran, key=lambda trial: trial.bits or 0, default=None)


def _widths(job: Job, step: int = 2) -> range:
    return range(job.spec.words.fraction_bits, FEWEST_BITS_TRIED - 1, -step)


def _sweeps(job: Job, whole: Trial, reference: Outcome, runner: _Runner) -> list[Sweep]:
    """A long run takes every second width, and then the one just below the last that was enough."""
    instructions = whole.instructions or 0
    widths = _widths(job, 2 if instructions > LONG_RUN_INSTRUCTIONS else 1)
    narrowing = Narrowing(job, assemble_job(job), PATIENCE * instructions)
    sweeps = [Sweep(job.spec.name, rounded, []) for rounded in (False, True)]

    def extend(points: list[tuple[int, bool]], runs_after: int = 0) -> None:
        trials = runner.run(partial(narrowed_trial, reference, narrowing), points, runs_after)
        for (_, rounded), trial in zip(points, trials, strict=True):
            insort(sweeps[rounded].trials, trial, key=lambda each: -(each.bits or 0))

    extend([(bits, sweep.rounded) for bits in widths for sweep in sweeps], len(sweeps))
    below = [((sweep.fewest_bits or 0) - 1, sweep.rounded) for sweep in sweeps]
    extend([(bits, rounded) for bits, rounded in below if bits > widths[-1] and bits not in widths])
    return sweeps


def _compile_processors(job: Job) -> None:
    """Once, before the workers start. This also refuses a machine option that does not exist."""
    for name in MACHINE_NAMES:
        build(machine_spec(name)).compile()
    job.order.hardware.build(job.spec, job.core_words, job.order.arithmetic)
