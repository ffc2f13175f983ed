"""The 704 with its devices. One device is selected at a time, and the processor copies every word."""

from emulator.control import COUNTER
from emulator.devices import cards
from emulator.devices.tape import Record, Tape
from emulator.errors import BadInput, DeviceError
from emulator.ibm import fixed
from emulator.ibm.machine import IbmMachine
from emulator.ibm.registers import AC, INDICATORS, MQ, TAPE_CHECK
from emulator.ibm704 import spec as units
from emulator.ibm704 import transfers
from emulator.ibm704.instructions import Op
from emulator.ibm704.processor import execute
from emulator.jit import Processor
from emulator.spec import MachineSpec, TimeTable


class Ibm704(IbmMachine):
    def __init__(self, spec: MachineSpec, core_words: int | None, times: TimeTable | None) -> None:
        super().__init__(spec, core_words, times)
        self._transfer: transfers.Transfer | None = None
        self._last_tape: Tape | None = None

    @property
    def processor(self) -> Processor:
        return execute

    def load_cards(self) -> None:
        if not self.hopper:
            raise BadInput("there are no cards to load")
        self._press_load(units.READER)

    def load_tape(self) -> None:
        records = self.tapes[1].records
        if not records or len(records[0].words) < 2:
            raise BadInput("a self-loading tape must start with a record of two words or more")
        self._press_load(units.BINARY_TAPE + 1)

    def finish_device_operation(self, operation: int, address: int) -> None:
        if operation in (Op.CPY, Op.CAD):
            self._copy(address, also_add=operation == Op.CAD)
        elif operation in (Op.RDS, Op.WRS):
            self.settle_devices()
            self._transfer = self._select(address & 0o377, writing=operation == Op.WRS)
        elif operation in (Op.BST, Op.WEF, Op.REW):
            self.settle_devices()
            self._move_tape(operation, address & 0o17)
        elif operation == Op.LDA:
            if not isinstance(self._transfer, transfers.DrumTransfer):
                raise DeviceError("LDA with no drum selected")
            self._transfer.locate(self.fetch(address) % units.DRUM_WORDS)
        elif operation == Op.RTT:
            self._skip(not self.state[INDICATORS] & TAPE_CHECK)
            self.set_register("tc", 0)
        elif operation == Op.ETT:
            self._skip(not (self._last_tape and self._last_tape.at_end_of_reel))
        elif operation == Op.SPR and isinstance(self._transfer, transfers.PrintTransfer):
            self._transfer.exits.add(address & 0o17)
        # SPU, SPT and CFF reach plugboard hubs and a camera that are not wired here.

    def settle_devices(self) -> None:
        if self._transfer:
            transfer, self._transfer = self._transfer, None
            self.wait(transfer.finish() - self.nanoseconds, transfer.time_name)

    def _press_load(self, device: int) -> None:
        self._transfer = self._select(device, writing=False)
        self._copy(0)
        self._copy(1)
        self.state[COUNTER] = 0

    def _skip(self, count: int) -> None:
        self.state[COUNTER] = (self.counter + count) % len(self.core)

    def _copy(self, address: int, also_add: bool = False) -> None:
        transfer = self._transfer
        if transfer is None:
            raise DeviceError("read-write check: CPY with no device selected")
        if skip := transfer.exhausted():
            self.settle_devices()
            self._skip(skip)
            return
        if transfer.is_writing():
            transfer.write(word := self.fetch(address))
        else:
            self.store(address, word := transfer.read())
        self.state[MQ] = word
        if also_add:
            self.state[AC] = fixed.add_logical(int(self.state[AC]), word)

    def _select(self, device: int, writing: bool) -> transfers.Transfer | None:
        kind, unit = device & ~0o17, device & 0o17
        if kind in (units.BCD_TAPE, units.BINARY_TAPE):
            return transfers.TapeTransfer(self, self.ready_tape(unit), kind == units.BCD_TAPE, writing)
        if kind == units.DRUM and 1 <= unit <= units.DRUM_UNITS:
            return transfers.DrumTransfer(self, self.drums.setdefault(unit, [0] * units.DRUM_WORDS), writing)
        if device == units.READER and not writing:
            return transfers.CardTransfer(
                self, "reader.card", cards.to_rows(self.hopper.pop(0)) if self.hopper else []
            )
        if device == units.PUNCH and writing:
            return transfers.PunchTransfer(self)
        if device == units.PRINTER:
            return transfers.PrintTransfer(self) if writing else transfers.EchoPrintTransfer(self)
        if device == units.DELAY and writing:
            return None
        raise DeviceError(
            f"no device that can {'write' if writing else 'read'} has the octal address {device:03o}"
        )

    def ready_tape(self, unit: int) -> Tape:
        self._last_tape = super().ready_tape(unit)
        return self._last_tape

    def _move_tape(self, operation: int, unit: int) -> None:
        if operation == Op.REW:
            self.rewind(unit)
            return
        tape = self.ready_tape(unit)
        if operation == Op.WEF:
            tape.check_room()
            tape.write(Record())
        record = Record() if operation == Op.WEF else tape.backspace()
        if record:
            passing = len(record.words) * self.time("tape.word")
            self.wait(self.time("tape.start") + passing + self.time("tape.stop"), "tape.word")
