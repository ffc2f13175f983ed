"""The 7040 with channel A. RDS or WRS selects a device, and RCHA then moves one record while the processor waits."""

from emulator.control import COUNTER
from emulator.devices.channel import Channel
from emulator.errors import DeviceError
from emulator.ibm.machine import IbmMachine
from emulator.ibm.registers import INDICATORS, TAPE_CHECK
from emulator.ibm.words import ADDRESS, WORD
from emulator.ibm704.spec import BCD_TAPE, BINARY_TAPE, PRINTER, PUNCH, READER
from emulator.ibm7040.instructions import TRAP_HANDLER, Op
from emulator.ibm7040.processor import KEYS, REFERENCE_TIME, TRAPPED_AT, execute
from emulator.ibm7040.spec import BINARY_PUNCH, BINARY_READER
from emulator.jit import Processor
from emulator.spec import MachineSpec, TimeTable

PRINTER_COLUMNS = 132
HANDLER_WORDS = 16
_CARD_DEVICES: dict[int, tuple[int, ...]] = {
    Op.RDS: (READER, BINARY_READER),
    Op.WRS: (PUNCH, BINARY_PUNCH, PRINTER),
}


class Ibm7040(IbmMachine):
    def __init__(self, spec: MachineSpec, core_words: int | None, times: TimeTable | None) -> None:
        super().__init__(spec, core_words, times)
        self.state[REFERENCE_TIME] = self.times["core.reference"].nanoseconds
        self.state[TRAPPED_AT] = -1
        self._channel = Channel(self, PRINTER_COLUMNS)
        self._selected: tuple[int, int] | None = None
        self._next_address = 0
        self._at_end_of_file = False

    @property
    def processor(self) -> Processor:
        return execute

    def set_register(self, name: str, value: int) -> None:
        """`keys` is the word that ENK reads."""
        if name == "keys":
            self.state[KEYS] = value & WORD
        else:
            super().set_register(name, value)

    def describe(self, address: int) -> str:
        """A stop in the trap's handler also shows the instruction that trapped."""
        text, trapped_at = super().describe(address), int(self.state[TRAPPED_AT])
        if trapped_at < 0 or not 0 <= address - TRAP_HANDLER < HANDLER_WORDS:
            return text
        origin = super().describe(trapped_at).splitlines()[:-2]
        return "\n".join([text, "  the floating trap was sprung", *origin])

    def fault_cause(self) -> str:
        return "the chain of XEC instructions never ends"

    def finish_device_operation(self, operation: int, address: int) -> None:
        if operation in (Op.RDS, Op.WRS):
            self._select(operation, address & 0o377)
        elif operation == Op.RCHA:
            self._move_record(int(self.core[address]))
        elif operation == Op.SCHA:
            self.core[address] = self._next_address
        elif operation == Op.BSR:
            self._channel.backspace(address & 0o17)
        elif operation == Op.WEF:
            self._channel.write_tape(address & 0o17, [])
        elif operation == Op.REW:
            self.rewind(address & 0o17)
        elif operation == Op.TEFA and self._at_end_of_file:
            self.state[COUNTER], self._at_end_of_file = address, False
        elif operation == Op.TRCA and self.state[INDICATORS] & TAPE_CHECK:
            self.state[COUNTER] = address
            self.set_register("tc", 0)

    def _select(self, operation: int, device: int) -> None:
        if device & ~0o17 not in (BCD_TAPE, BINARY_TAPE) and device not in _CARD_DEVICES[operation]:
            action = "read" if operation == Op.RDS else "write"
            raise DeviceError(f"no device that can {action} has the octal address {device:03o}")
        self._selected = operation, device

    def _move_record(self, command: int) -> None:
        if self._selected is None:
            raise DeviceError("I/O check: RCHA with no device selected")
        (operation, device), self._selected = self._selected, None
        address, count = command & ADDRESS, command >> 18 & ADDRESS
        if operation == Op.RDS:
            words = self._read(device)[:count]
            self._channel.store(address, words)
        else:
            self._write(device, words := self._channel.fetch(address, count))
        self._next_address = (address + len(words)) & ADDRESS

    def _read(self, device: int) -> list[int]:
        channel = self._channel
        if device in (READER, BINARY_READER):
            words = channel.read_card(is_text=device == READER)
        else:
            words = channel.read_tape(device & 0o17, is_text=device < BINARY_TAPE)
        self._at_end_of_file |= not words
        self.state[INDICATORS] |= TAPE_CHECK * channel.saw_parity_error
        channel.saw_parity_error = False
        return words

    def _write(self, device: int, words: list[int]) -> None:
        if device == PRINTER:
            self._channel.print_line(words)
        elif device in (PUNCH, BINARY_PUNCH):
            self._channel.punch(words, is_text=device == PUNCH)
        elif words:
            self._channel.write_tape(device & 0o17, words, is_text=device < BINARY_TAPE)
