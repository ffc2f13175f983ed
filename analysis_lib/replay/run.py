"""Set a job up on a machine, run it, and cross-check it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from analysis_lib.errors import InputError
from analysis_lib.reference.outcome import Outcome
from analysis_lib.replay import tapes
from analysis_lib.replay.catalog import find_program
from analysis_lib.replay.crosscheck import CrossCheck, cross_check
from analysis_lib.replay.job import Job, Upset
from analysis_lib.replay.options import settle
from analysis_lib.replay.order import Order
from analysis_lib.replay.timing import PhaseTime, phase_times, predict
from emulator.assembler.assemble import assemble
from emulator.assembler.errors import LIBRARY, CoreOverflow
from emulator.assembler.program import Program
from emulator.errors import MachineFault
from emulator.machine import Machine, Stop
from emulator.machines import machine_spec
from emulator.prices import Prices

MAX_INSTRUCTIONS = 20_000_000_000
Watcher = Callable[[Machine], None]


@dataclass(frozen=True)
class UsualForm:
    """A run of `Job.usual_form`, and how far the job's first result lies from that run's."""

    description: str
    emulated_seconds: float
    max_abs_difference: float
    rms_difference: float


@dataclass(frozen=True)
class Replay:
    order: Order
    job: Job
    program: Program
    machine: Machine
    emulated: Outcome
    reference: Outcome
    check: CrossCheck
    phases: list[PhaseTime]
    upset: str = ""  # the planted error in words, if there was one
    usual_form: UsualForm | None = None

    @property
    def predicted_seconds(self) -> float:
        return sum(phase.predicted_seconds for phase in self.phases)

    @property
    def published_seconds(self) -> float | None:
        return sum(self.job.published_seconds.values()) or None


def load_job(order: Order) -> Job:
    kind = find_program(order.program)
    spec = machine_spec(order.machine or kind.home_machine)
    at_home = order.core_words is None and spec.name == kind.home_machine
    core_words = spec.core_size(kind.home_core_words if at_home else order.core_words)
    return kind(order.inputs, settle(kind.options, order.options, order.inputs), spec, core_words)


def assemble_job(job: Job) -> Program:
    try:
        return assemble(LIBRARY / job.source, job.spec, job.core_words, job.defines)
    except CoreOverflow as overflow:
        room = capacity(job, job.core_words)
        if not room:
            raise
        reports, largest = int(job.defines[job.size_symbol]), max(job.spec.core_sizes)
        advice = f"Give --core {largest}, or fewer reports"
        if overflow.words_needed > largest:
            advice = f"No core of the {job.spec.title} holds them all: give fewer"
        raise InputError(
            f"{reports:,} reports are too many: with this program, {job.core_words:,} "
            f"words of core hold at most {room:,}. {advice}.\n{overflow}"
        ) from None


def words_needed(job: Job, core_words: int, defines: Mapping[str, float]) -> int:
    """Up to the highest address in use, whether or not that lies within so much core."""
    try:
        return assemble(LIBRARY / job.source, job.spec, core_words, defines).extent
    except CoreOverflow as overflow:
        return overflow.words_needed


def refuse_beyond_any_core(job: Job) -> None:
    """For studies that try other sizes of core: say at once if none will do."""
    if words_needed(job, job.core_words, job.defines) > max(job.spec.core_sizes):
        assemble_job(job)  # raises the refusal, with its numbers


def capacity(job: Job, core_words: int) -> int | None:
    """The most reports with which the job's program fits in so much core. None if reports take no room."""

    def spare_words(reports: int) -> int:
        return core_words - words_needed(job, core_words, job.defines | {job.size_symbol: reports})

    if job.size_symbol not in job.defines:
        return None
    few, many = 601, 1101  # fewer may lie in room that an overlay needs anyway
    spare = spare_words(few)
    words_each = round((spare - spare_words(many)) / (many - few))
    if words_each <= 0:
        return None
    # The pool of literals varies by a word or two with the number, so settle the last steps by trial.
    room = max(few + spare // words_each + 1, 0)
    while room > 0 and spare_words(room) < 0:
        room -= 1
    return room


def mount(job: Job, program: Program, order: Order | None = None) -> Machine:
    """A machine with the program in core and the job's input tape on its unit, ready to start."""
    machine = job.spec.build(job.core_words, order.times if order else None)
    for name, value in (order.machine_options if order else {}).items():
        machine.set_option(name, value)
    machine.load(program)
    machine.tapes[tapes.INPUT_UNIT] = tapes.input_tape(job.input_records(), job.spec.words)
    return machine


def emulate(
    job: Job, machine: Machine, watcher: Watcher | None = None, limit: int = MAX_INSTRUCTIONS
) -> Outcome:
    """Run a mounted machine to its halt, and read the output tape."""
    machine.run(limit, watcher)
    return job.read_output(tapes.OutputTape(machine.tapes[tapes.OUTPUT_UNIT], job.spec.words))


def reference_of(job: Job) -> Outcome:
    try:
        return job.reference()
    except ArithmeticError as error:
        raise MachineFault(f"the analysis fails on these data, in NumPy too: {error}") from None


def on_machine(order: Order, machine: str, core_words: int | None = None) -> Order:
    """The order for any machine. Its core, times and machine options hold only for the one that it names."""
    if machine != (order.machine or find_program(order.program).home_machine):
        order = Order(order.program, order.inputs, order.options, machine)
    return replace(order, machine=machine, core_words=core_words or order.core_words)


def replay(order: Order, watch: Callable[[Machine, float], Watcher | None] | None = None) -> Replay:
    """`watch` is given the mounted machine and the predicted seconds, and may return a watcher of the run."""
    return replay_job(load_job(order), order, watch)


def replay_job(
    job: Job, order: Order, watch: Callable[[Machine, float], Watcher | None] | None = None
) -> Replay:
    program = assemble_job(job)
    machine = mount(job, program, order)
    reference = reference_of(job)
    predicted = predict(reference.tally, job.price_list(Prices(program, machine.times)))
    watcher = watch(machine, sum(predicted.values())) if watch else None
    upset = job.upset(reference)
    planted = _plant(upset, machine, program, watcher) if upset else ""
    emulated = emulate(job, machine, watcher)
    phases = phase_times(machine.phases, predicted, job.published_seconds)
    return Replay(
        order,
        job,
        program,
        machine,
        emulated,
        reference,
        cross_check(job, emulated, reference),
        phases,
        planted,
        _run_usual_form(job, order, emulated),
    )


def _run_usual_form(job: Job, order: Order, emulated: Outcome) -> UsualForm | None:
    if not (form := job.usual_form()):
        return None
    description, usual = form
    machine = mount(usual, assemble_job(usual), order)
    comparisons = cross_check(job, emulated, emulate(usual, machine)).comparisons
    gap = next(each for each in comparisons if each.quantity is job.results[0])
    return UsualForm(description, machine.seconds, gap.largest, gap.rms)


def _plant(upset: Upset, machine: Machine, program: Program, watcher: Watcher | None) -> str:
    stop_at, address = program.address_of(upset.label), program.address_of(upset.word) + upset.offset
    machine.set_breakpoint(stop_at)
    arrivals = 0
    while arrivals < upset.arrival:
        if machine.run(MAX_INSTRUCTIONS, watcher) is Stop.HALT:
            raise MachineFault(f"the run ended before it had reached {upset.label} {upset.arrival} times")
        arrivals += (machine.program or program).is_in_core(upset.label)
    machine.set_breakpoint(stop_at, on=False)
    before, octal = int(machine.core[address]), program.spec.words.octal
    machine.core[address] ^= 1 << upset.bit
    return (
        f"At {machine.seconds / 60:.2f} min of machine time, one bit of {upset.word}+{upset.offset} was flipped: "
        f"{octal(before)} became {octal(int(machine.core[address]))}."
    )
