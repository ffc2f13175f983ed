"""Where a run's time went. The processors always keep the counts that these sums need."""

from collections import Counter
from dataclasses import dataclass

from emulator.machine import Machine
from emulator.spec import Source

OUTSIDE_PROGRAM = "(elsewhere)"


@dataclass(frozen=True)
class RoutineTime:
    name: str
    instructions: int
    seconds: float


def by_routine(machine: Machine) -> list[RoutineTime]:
    """Time in each routine's own instructions and device waits, longest first."""
    instructions: Counter[str] = Counter()
    nanoseconds: Counter[str] = Counter()
    for address in machine.counts.nonzero()[0].tolist():
        entry = machine.program.entry_at(address) if machine.program else None
        name = entry.routine if entry else OUTSIDE_PROGRAM
        instructions[name] += int(machine.counts[address])
        nanoseconds[name] += int(machine.spent[address])
    return [RoutineTime(name, instructions[name], time / 1e9) for name, time in nanoseconds.most_common()]


def by_source(machine: Machine) -> dict[Source, float]:
    """The share of the machine time that rests on each kind of source."""
    nanoseconds: Counter[Source] = Counter()
    for operation in machine.spec.operations:
        nanoseconds[machine.times[operation.name].source] += int(machine.spent_by_op[operation])
    for name, time in machine.waited.items():
        nanoseconds[machine.times[name].source] += time
    return {source: time / nanoseconds.total() for source, time in nanoseconds.most_common() if time}
