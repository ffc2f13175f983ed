"""How a program lies in core, which cores it fits, and what the smaller ones cost."""

from dataclasses import dataclass, replace
from functools import partial

from analysis_lib.replay.catalog import Progress, unwatched
from analysis_lib.replay.job import Job
from analysis_lib.replay.memory_use import CoreUse, core_use
from analysis_lib.replay.order import Order
from analysis_lib.replay.parallel import parallel_map
from analysis_lib.replay.precision_trials import FAILURES, cause_of
from analysis_lib.replay.run import (
    UsualForm,
    assemble_job,
    capacity,
    emulate,
    load_job,
    mount,
    on_machine,
    refuse_beyond_any_core,
    replay_job,
    words_needed,
)
from emulator.machines import MACHINE_NAMES, machine_spec


@dataclass(frozen=True)
class Fit:
    """One size of one machine's core."""

    machine: str
    core_words: int
    fits: bool = False
    words_needed: int | None = None  # up to the highest address in use
    most_reports: int | None = None  # None if reports take no room, or with a refusal
    refusal: str = ""  # why the job cannot be set up here at all


@dataclass(frozen=True)
class Cost:
    """A run of the special form that a program takes in the smallest core, beside its usual form."""

    core_words: int
    seconds: float | None = None
    usual_form: UsualForm | None = None
    failure: str = ""


@dataclass(frozen=True)
class MemoryMap:
    order: Order
    job: Job
    use: CoreUse
    failure: str  # why the run stopped early, if it did; the counts go up to that point
    fits: list[Fit]
    cost: Cost | None  # None if one form serves every size
    notices: list[str]


def map_memory(order: Order, progress: Progress = unwatched) -> MemoryMap:
    """Without a size in the order, a program that has outgrown its usual core is mapped in a larger one."""
    job = load_job(order)
    refuse_beyond_any_core(job)
    sizes = [(name, words) for name in MACHINE_NAMES for words in machine_spec(name).core_sizes]
    fits = parallel_map(partial(_fit, order), sizes, progress)
    own, notices = [fit for fit in fits if fit.machine == job.spec.name and fit.fits], list(job.notices)
    larger = [fit.core_words for fit in own if fit.core_words >= job.core_words]
    if order.core_words is None and larger and larger[0] != job.core_words:
        notices.append(f"These data do not fit in {job.core_words:,} words, so the map is of {larger[0]:,}.")
        job = load_job(order := replace(order, core_words=larger[0]))

    program = assemble_job(job)
    machine, failure = mount(job, program, order), ""
    machine.enable_probes()
    try:
        emulate(job, machine)
    except FAILURES as error:
        failure = cause_of(error)
    return MemoryMap(order, job, core_use(job, program, machine), failure, fits, _cost(order, own), notices)


def _fit(order: Order, size: tuple[str, int]) -> Fit:
    machine, core_words = size
    try:
        job = load_job(on_machine(order, machine, core_words))
        needed = words_needed(job, core_words, job.defines)
        return Fit(machine, core_words, needed <= core_words, needed, capacity(job, core_words))
    except FAILURES as error:
        return Fit(machine, core_words, refusal=cause_of(error))


def _cost(order: Order, fits: list[Fit]) -> Cost | None:
    smallest, largest = (load_job(replace(order, core_words=fits[end].core_words)) for end in (0, -1))
    is_special, is_always_special = (job.usual_form() is not None for job in (smallest, largest))
    if is_always_special or not is_special:
        return None
    try:
        run = replay_job(smallest, order)
    except FAILURES as error:
        return Cost(smallest.core_words, failure=cause_of(error))
    return Cost(smallest.core_words, run.machine.seconds, run.usual_form)
