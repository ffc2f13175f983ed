"""The 3600 with its console and devices.

The layout of the real input and output instructions is not known, so opcode 74 is our own. A holds a count of
words, and a count of 0 moves nothing. A read leaves in A the number of words that the record fell short,
or -1 at the end of the file.
"""

from emulator.assembler.program import Program
from emulator.cdc3600 import processor
from emulator.cdc3600.fixed import value_of
from emulator.cdc3600.instructions import Op
from emulator.cdc3600.processor import B0, IN_LOWER, INDICATORS, A, Q
from emulator.cdc3600.spec import NORMALISE_FIRST
from emulator.cdc3600.words import ADDRESS, WORD
from emulator.control import COUNTER, OPERAND
from emulator.devices.channel import Channel
from emulator.errors import DeviceError
from emulator.jit import Processor
from emulator.machine import Machine
from emulator.spec import MachineSpec, TimeTable

PRINTER_COLUMNS = 136
_REGISTERS = {"p": (COUNTER, ADDRESS), "a": (A, WORD), "q": (Q, WORD)}
_REGISTERS |= {f"b{number}": (B0 + number, ADDRESS) for number in range(1, 7)}
_INDICATOR_BITS = {"ov": processor.OVERFLOW, "underflow": processor.UNDERFLOW}
_INDICATOR_BITS |= {f"sw{number}": processor.JUMP_KEY_0 << number for number in (1, 2, 3)}
_INDICATOR_BITS |= {f"stop{number}": processor.STOP_KEY_0 << number for number in (1, 2, 3)}
_CAUSES = {
    processor.EXPONENT_FAULT: "floating overflow: the exponent is above 1023",
    processor.SHIFT_FAULT: "shift fault: the count is above 48, or 96 for AQ",
    processor.ENDLESS_CHAIN: "the chain of indirect addresses never ends",
}


class Cdc3600(Machine):
    def __init__(self, spec: MachineSpec, core_words: int | None, times: TimeTable | None) -> None:
        super().__init__(spec, core_words, times)
        self.state[processor.REFERENCE_TIME] = self.times["core.reference"].nanoseconds
        self._channel = Channel(self, PRINTER_COLUMNS)

    @property
    def processor(self) -> Processor:
        return processor.execute

    @property
    def half(self) -> int:
        return int(self.state[IN_LOWER])

    def load(self, program: Program) -> None:
        super().load(program)
        self.set_register("p", program.start)

    def set_option(self, name: str, value: str) -> None:
        super().set_option(name, value)
        self.state[processor.NORMALISE_FIRST] = self.options["rounding"] == NORMALISE_FIRST

    def registers(self) -> dict[str, str]:
        """The indicator `lower` says that the next instruction is the lower half of word P."""
        state = self.state.tolist()
        on = [name for name, bit in _INDICATOR_BITS.items() if state[INDICATORS] & bit]
        octal = {
            name: f"{state[cell]:0{ones.bit_length() // 3}o}" for name, (cell, ones) in _REGISTERS.items()
        }
        return octal | {"indicators": " ".join(["lower"] * state[IN_LOWER] + on)}

    def set_register(self, name: str, value: int) -> None:
        """An indicator's name counts as a register of one bit. Setting P goes to an upper half."""
        if name in _INDICATOR_BITS:
            self.state[INDICATORS] &= ~_INDICATOR_BITS[name]
            self.state[INDICATORS] |= _INDICATOR_BITS[name] * bool(value)
            return
        cell, ones = _REGISTERS[name]
        self.state[cell] = value & ones
        if name == "p":
            self.state[IN_LOWER] = 0

    def fault_cause(self) -> str:
        return _CAUSES[int(self.state[processor.CAUSE])]

    def illegal_cause(self) -> str:
        return f"opcode {self.state[OPERAND] >> 18:02o} is not an instruction of the {self.spec.title}'s 24-bit set"

    def finish_device_operation(self, operation: int, address: int) -> None:
        if operation == Op.WTM:
            self._channel.write_tape(address, [])
        elif operation == Op.BKT:
            self._channel.backspace(address)
        elif operation == Op.RWT:
            self.rewind(address)
        elif count := value_of(int(self.state[A])):
            if not 0 < count <= len(self.core):
                raise DeviceError(f"A holds {count}, which is no count of words in core")
            move = self._read if operation in (Op.RDT, Op.RDC) else self._write
            move(operation, address, count, value_of(int(self.state[Q])))

    def _read(self, operation: int, address: int, count: int, q: int) -> None:
        channel = self._channel
        words = (channel.read_tape(q) if operation == Op.RDT else channel.read_card(is_text=q == 0))[:count]
        if channel.saw_parity_error:
            channel.saw_parity_error = False
            raise DeviceError(f"parity error: the record on tape {q} is damaged, or is not binary")
        channel.store(address, words)
        self.state[A] = count - len(words) if words else self.spec.words.negated(1)

    def _write(self, operation: int, address: int, count: int, q: int) -> None:
        words = self._channel.fetch(address, count)
        if operation == Op.WRT:
            self._channel.write_tape(q, words)
        elif operation == Op.PNC:
            self._channel.punch(words, is_text=q == 0)
        else:
            self._channel.print_line(words)
