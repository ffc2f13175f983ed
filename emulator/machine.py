"""A machine with its core, clock, devices and profile, and the loop that drives its processor."""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np

from emulator import control, jit
from emulator.assembler.errors import Caution
from emulator.assembler.program import Entry, Program
from emulator.control import CLOCK, COUNTER, EXECUTED, LAST, PREVIOUS, WATCHED, Exit
from emulator.devices.cards import Card
from emulator.devices.tape import TAPE_UNITS, Tape
from emulator.errors import BadInput, DeviceError, MachineFault
from emulator.jit import Processor
from emulator.overlays import OVERLAY_UNIT, OverlayLedger
from emulator.spec import MachineSpec, TimeTable, Trait

MAX_INSTRUCTIONS = 1_000_000_000
# A slice lasts about a tenth of a second, so that Ctrl-C and the progress bar get their turn.
SLICE = 20_000_000 if jit.ENABLED else 20_000
# Python finishes each device instruction, so a runaway that uses a device needs a limit of its own.
MAX_DEVICE_OPERATIONS = 3_000_000
MAX_LINES_AND_CARDS = 50_000
UNNAMED_PHASE = "run"


class Stop(Enum):
    HALT = "halt"
    BREAKPOINT = "breakpoint"
    WATCHPOINT = "watchpoint"
    COUNTED_OUT = "counted out"


@dataclass
class PhaseTotal:
    instructions: int = 0
    nanoseconds: int = 0


class Machine(ABC):
    """All state lies in arrays and plain objects, so `copy.deepcopy` takes a snapshot."""

    def __init__(self, spec: MachineSpec, core_words: int | None, times: TimeTable | None) -> None:
        size = spec.core_size(core_words)
        self.spec = spec
        self.times = spec.times | dict(times or {})
        self.options = {name: choices[0] for name, choices in spec.options.items()}
        self.program: Program | None = None
        self.overlays = OverlayLedger([])

        self.cells = np.zeros(1, control.CELLS)
        self._view_cells(size)
        self.state[[control.MARK_PASSED, WATCHED, control.TOP]] = -1, -1, size - 1
        for operation in spec.operations:
            self.cells[0]["times"][operation] = self.times[operation.name].nanoseconds
        self.waited: Counter[str] = Counter()
        self.device_operations = 0

        self.tapes: defaultdict[int, Tape] = defaultdict(Tape)
        self._rewound_at: dict[int, int] = {}
        self.drums: dict[int, list[int]] = {}  # those that have been used, if the machine has any
        self.hopper: list[Card] = []
        self.punched: list[Card] = []
        self.printed: list[str] = []

        self.warnings: list[Caution] = []
        self.phase = UNNAMED_PHASE
        self._phases: dict[str, PhaseTotal] = {}
        self._phase_began = PhaseTotal()

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        """A copy's arrays must be views of its own cells again."""
        self.__dict__.update(attributes)
        self._view_cells(len(self.core))

    @property
    @abstractmethod
    def processor(self) -> Processor: ...

    @abstractmethod
    def registers(self) -> dict[str, str]:
        """The registers in octal and the indicators that are on, by their usual names."""

    @abstractmethod
    def set_register(self, name: str, value: int) -> None:
        """Raises KeyError for an unknown name. The value is cut to the register's width."""

    @abstractmethod
    def finish_device_operation(self, operation: int, address: int) -> None: ...

    def register_word(self, name: str) -> int | None:
        """A register as it would be stored, if it is as long as a word."""
        octal = self.registers()[name]
        return int(octal, 8) if octal.isdigit() and 3 * len(octal) == self.spec.words.bits else None

    def set_register_word(self, name: str, word: int) -> None:
        """Load a register as if from a word of core."""
        self.set_register(name, word)

    def fault_cause(self) -> str:
        """Words for `Exit.FAULT`."""
        return "the processor stopped on a fault"

    def illegal_cause(self) -> str:
        """Words for `Exit.ILLEGAL`."""
        return f"the word is not an instruction of the {self.spec.title}"

    def set_option(self, name: str, value: str) -> None:
        """Choose among `spec.options`."""
        options = self.spec.options
        if name not in options:
            known = f"; it has {', '.join(options)}" if options else ""
            raise BadInput(f"the {self.spec.title} has no option named {name!r}{known}")
        if value not in options[name]:
            raise BadInput(f"{name} cannot be {value!r}; choose from {', '.join(options[name])}")
        self.options[name] = value

    def settle_devices(self) -> None:  # noqa: B027
        """Complete any record still in motion when the machine stops."""

    def load_cards(self) -> None:
        """Press the button that starts a self-loading deck."""
        raise BadInput(f"the {self.spec.title} has no LOAD CARDS button here; give it assembly source")

    def load_tape(self) -> None:
        """Press the button that starts a self-loading tape on unit 1."""
        raise BadInput(f"the {self.spec.title} has no LOAD TAPE button here; give it assembly source")

    @property
    def counter(self) -> int:
        return int(self.state[COUNTER])

    @property
    def half(self) -> int:
        """1 if the next instruction is the lower half of its word."""
        return 0

    @property
    def instructions(self) -> int:
        return int(self.state[EXECUTED])

    @property
    def nanoseconds(self) -> int:
        return int(self.state[CLOCK])

    @property
    def seconds(self) -> float:
        return self.nanoseconds / 1e9

    @property
    def phases(self) -> dict[str, PhaseTotal]:
        self._enter_phase(self.phase)
        return self._phases

    def load(self, program: Program) -> None:
        """Put a program straight into core, in no machine time. Its overlays wait on a tape."""
        if program.spec is not self.spec or program.core_words != len(self.core):
            raise BadInput("the program was assembled for another machine or another size of core")
        self.program, self.warnings = program, list(program.warnings)
        self.core[list(program.words)] = list(program.words.values())
        self.marks[list(program.phases)] |= control.PHASE
        self.state[COUNTER] = program.start
        self.overlays = OverlayLedger(program.overlays)
        if program.overlays:
            self.tapes[OVERLAY_UNIT] = Tape.of(overlay.image for overlay in program.overlays)

    def set_breakpoint(self, address: int, on: bool = True) -> None:
        self._mark(address, control.BREAK, on)

    def set_watchpoint(self, address: int, on: bool = True) -> None:
        self._mark(address, control.WATCH, on)
        self.enable_probes()

    def enable_probes(self) -> None:
        """Count reads and writes by address from now on, at some cost in speed."""
        self.marks |= control.PROBE

    def narrow(self, bits: int, rounded: bool = False) -> None:
        """Keep only the leading bits of each floating result."""
        if not 1 <= bits <= self.spec.words.fraction_bits:
            raise BadInput(
                f"the {self.spec.title} has from 1 to {self.spec.words.fraction_bits} bits to keep"
            )
        self.state[[control.NARROW_BITS, control.NARROW_ROUNDS]] = bits, rounded

    def needs_compiling(self) -> bool:
        return self.processor.needs_compiling()

    def compile(self) -> None:
        self._execute(self.instructions)

    def run(self, limit: int = MAX_INSTRUCTIONS, progress: Callable[["Machine"], None] | None = None) -> Stop:
        """Run to a halt, breakpoint or watchpoint. Passing `limit` instructions in all is a fault."""
        while self.instructions < limit:
            stop = self.advance(min(SLICE, limit - self.instructions), progress)
            if stop is not Stop.COUNTED_OUT:
                return stop
        raise self._fault(f"runaway: no halt within {limit:,} instructions", self.counter)

    def advance(self, count: int = 1, progress: Callable[["Machine"], None] | None = None) -> Stop:
        """Execute up to `count` instructions. A breakpoint stops before its instruction, once."""
        last = self.instructions + count
        self.state[WATCHED] = -1
        while True:
            stop = self._attend(self._execute(min(last, self.instructions + SLICE)))
            if progress:
                progress(self)
            if stop:
                return stop
            if self.state[WATCHED] >= 0:
                return Stop.WATCHPOINT
            if self.instructions >= last:
                return Stop.COUNTED_OUT

    def fetch(self, address: int) -> int:
        """Read core on behalf of a device."""
        if self.marks[address]:
            control.refer(self.cells[0], Trait.READS.value, address)
        return int(self.core[address])

    def store(self, address: int, word: int) -> None:
        """Write core on behalf of a device."""
        if self.marks[address]:
            control.refer(self.cells[0], Trait.WRITES.value, address)
        self.core[address] = word
        if address in self.overlays.last_words and self.program:
            totals = np.array([self.counts, self.spent])
            self.program = self.overlays.after_store(self.program, address, self.core, totals)

    def time(self, name: str) -> int:
        """An entry of the time table, in nanoseconds."""
        return self.times[name].nanoseconds

    def wait(self, nanoseconds: int, time_name: str) -> None:
        """Hold the processor for a device. `time_name` is the entry of the time table that is to blame."""
        if nanoseconds > 0:
            self.state[CLOCK] += nanoseconds
            self.state[control.WAITED] += nanoseconds
            self.spent[self.state[PREVIOUS]] += nanoseconds
            self.waited[time_name] += nanoseconds

    def ready_tape(self, unit: int) -> Tape:
        """The tape on a unit, once it has finished rewinding."""
        if not 1 <= unit <= TAPE_UNITS:
            raise DeviceError(f"there is no tape unit {unit}")
        self.wait(self._rewound_at.get(unit, 0) - self.nanoseconds, "tape.rewind_inch")
        return self.tapes[unit]

    def rewind(self, unit: int) -> None:
        """The unit rewinds by itself while the program goes on."""
        duration = self.ready_tape(unit).rewind() * self.times["tape.rewind_inch"].nanoseconds
        self._rewound_at[unit] = self.nanoseconds + round(duration)

    def entry_at(self, address: int, half: int = 0) -> Entry | None:
        """The source of what is at an address."""
        entry = self.program.entry_at(address) if self.program else None
        return self.program.lower_halves.get(id(entry), entry) if self.program and half else entry

    def describe(self, address: int) -> str:
        """An address with its instruction, source line and the registers."""
        word = int(self.core[address])
        names = self.program.names if self.program else None
        lines = [
            f"  at {address:05o}: {self.spec.words.octal(word)}  {self.spec.disassemble_word(word, names)}"
        ]
        if self.program and (entry := self.program.entry_at(address)):
            lines.append(f"  {entry.place.outermost}: {entry.place.outermost.text.strip()}")
        lines.append(
            "  " + "  ".join(f"{name} {value or 'none'}" for name, value in self.registers().items())
        )
        lines.append(f"  after {self.instructions:,} instructions and {self.seconds:.6f} s of machine time")
        return "\n".join(lines)

    def _execute(self, last: int) -> int:
        self.state[LAST] = last
        return self.processor(self.cells)

    def _view_cells(self, size: int) -> None:
        cells = self.cells[0]
        self.state, self.spent_by_op, self.probes = (
            cells["state"],
            cells["spent_by_op"],
            cells["probes"][:, :size],
        )
        self.core, self.marks = cells["core"][:size], cells["marks"][:size]
        self.counts, self.spent = cells["counts"][:size], cells["spent"][:size]

    def _attend(self, reason: int) -> Stop | None:
        previous = int(self.state[PREVIOUS])
        if reason == Exit.DEVICE:
            self._serve_device(previous)
        elif reason == Exit.MARK:
            if self.program and self.counter in self.program.phases:
                self._enter_phase(self.program.phases[self.counter])
            if self.marks[self.counter] & control.BREAK:
                return Stop.BREAKPOINT
        elif reason == Exit.HALT:
            self._check_halt(previous)
            self.settle_devices()
            return Stop.HALT
        elif reason == Exit.ILLEGAL:
            causes = self._straying(previous), self.illegal_cause()
            raise self._fault(": ".join(filter(None, causes)), previous)
        elif reason == Exit.DIVIDE_CHECK:
            raise self._fault("divide check: the divisor is zero or too small", previous)
        elif reason == Exit.FAULT:
            raise self._fault(self.fault_cause(), previous)
        return None

    def _serve_device(self, address: int) -> None:
        self.device_operations += 1
        if self.device_operations > MAX_DEVICE_OPERATIONS:
            raise self._fault(f"runaway: more than {MAX_DEVICE_OPERATIONS:,} device instructions", address)
        if len(self.printed) + len(self.punched) > MAX_LINES_AND_CARDS:
            raise self._fault(f"runaway: more than {MAX_LINES_AND_CARDS:,} lines and cards", address)
        try:
            self.finish_device_operation(int(self.state[control.OPERATION]), int(self.state[control.OPERAND]))
        except DeviceError as error:
            raise self._fault(str(error), address) from None

    def _check_halt(self, address: int) -> None:
        if self.program and address in self.program.faults:
            raise self._fault(self.program.faults[address], address)
        # On the 704 a zero word or a small number reads as a halt, but no programmer meant it so.
        if cause := self._straying(address):
            raise self._fault(cause, address)

    def _straying(self, address: int) -> str:
        """What is wrong with executing the word at an address, if the program never put an instruction there."""
        if self.program is None:
            return ""
        entry = self.program.entry_at(address)
        if entry and not entry.is_instruction and self.core[address] == self.program.words.get(address, 0):
            return "the program ran into its data"
        return "the program ran into empty core" if entry is None and self.core[address] == 0 else ""

    def _fault(self, cause: str, address: int) -> MachineFault:
        self.settle_devices()
        return MachineFault(cause, self.describe(address))

    def _mark(self, address: int, bit: int, on: bool) -> None:
        self.marks[address] = self.marks[address] & ~bit | bit * on

    def _enter_phase(self, name: str) -> None:
        if self.instructions > self._phase_began.instructions:
            total = self._phases.setdefault(self.phase, PhaseTotal())
            total.instructions += self.instructions - self._phase_began.instructions
            total.nanoseconds += self.nanoseconds - self._phase_began.nanoseconds
        self.phase, self._phase_began = name, PhaseTotal(self.instructions, self.nanoseconds)
