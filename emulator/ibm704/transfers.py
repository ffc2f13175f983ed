"""One record in motion between the 704 and a device.

After RDS or WRS the device offers or wants a word at fixed intervals. A CPY waits for the next one; a CPY that
comes after the following word is due has lost the device. Cards and print lines are taken to spread their 24
words evenly over the device's cycle.
"""

from emulator.devices import cards
from emulator.devices.tape import Record, Tape
from emulator.errors import DeviceError
from emulator.ibm704.spec import DRUM_WORDS
from emulator.machine import Machine

END_OF_FILE, END_OF_RECORD = 1, 2  # also the number of instructions that a CPY skips
LATE_COPY = "read-write check: the CPY came too late, and the device has disconnected"


class Transfer:
    """`incoming` holds a record to be read; None means that the record is being written."""

    capacity = 1 << 30

    def __init__(
        self, machine: Machine, time_name: str, lead: int, interval: int, incoming: list[int] | None
    ):
        self.machine, self.time_name, self.interval = machine, time_name, interval
        self.first_due = machine.nanoseconds + lead + interval
        self.incoming, self.moved = incoming, 0
        self.outgoing: list[int] = []

    def is_writing(self) -> bool:
        return self.incoming is None

    def exhausted(self) -> int:
        """END_OF_FILE or END_OF_RECORD if there is nothing more to read, else 0."""
        if self.incoming is None or self.moved < len(self.incoming):
            return 0
        return END_OF_RECORD if self.incoming else END_OF_FILE

    def read(self) -> int:
        assert self.incoming is not None
        self._await_word()
        return self.incoming[self.moved - 1]

    def write(self, word: int) -> None:
        if self.moved >= self.capacity:
            raise DeviceError(f"read-write check: the record holds only {self.capacity} words")
        self._await_word()
        self.outgoing.append(word)

    def length(self) -> int:
        """The words that pass the device whether or not they are copied."""
        return max(self.moved, len(self.incoming or ()))

    def finish(self) -> int:
        """End the record, and give the time at which the device is free."""
        return self.first_due + (self.length() - 1) * self.interval

    def _await_word(self) -> None:
        early = self.first_due + self.moved * self.interval - self.machine.nanoseconds
        if -early > self.interval:
            raise DeviceError(LATE_COPY)
        self.machine.wait(early, self.time_name)
        self.moved += 1


class TapeTransfer(Transfer):
    def __init__(self, machine: Machine, tape: Tape, is_bcd: bool, writing: bool) -> None:
        self.tape, self.is_bcd = tape, is_bcd
        incoming = None
        if writing:
            tape.check_room()
        else:
            record = tape.read()
            if record.fails_parity(is_bcd):
                machine.set_register("tc", 1)
            incoming = record.words_read(is_bcd, machine.spec.words.bits)
        super().__init__(
            machine, "tape.word", machine.time("tape.start"), machine.time("tape.word"), incoming
        )

    def finish(self) -> int:
        if self.outgoing:
            self.tape.write(Record.written(self.outgoing, self.is_bcd, self.machine.spec.words.bits))
        return super().finish() + self.machine.time("tape.stop")


class DrumTransfer(Transfer):
    """Every access takes the mean time: the drum's angle is not followed."""

    def __init__(self, machine: Machine, drum: list[int], writing: bool) -> None:
        super().__init__(machine, "drum.word", 0, machine.time("drum.word"), None if writing else drum)
        self.drum, self.address = drum, 0

    def locate(self, address: int) -> None:
        self.address, self.moved = address, 0

    def exhausted(self) -> int:
        return 0

    def read(self) -> int:
        return self.drum[self._next_address()]

    def write(self, word: int) -> None:
        self.drum[self._next_address()] = word

    def finish(self) -> int:
        return self.machine.nanoseconds

    def _next_address(self) -> int:
        if self.moved == 0:
            self.machine.wait(self.machine.time("drum.access"), "drum.access")
            self.first_due = self.machine.nanoseconds + self.interval
        self._await_word()
        return (self.address + self.moved - 1) % DRUM_WORDS


class CardTransfer(Transfer):
    capacity = cards.ROW_WORDS

    def __init__(self, machine: Machine, time_name: str, incoming: list[int] | None = None) -> None:
        interval, lead = divmod(machine.time(time_name), self.capacity)
        super().__init__(machine, time_name, lead, interval, incoming)

    def length(self) -> int:
        return self.capacity


class PunchTransfer(CardTransfer):
    def __init__(self, machine: Machine) -> None:
        super().__init__(machine, "punch.card")

    def finish(self) -> int:
        self.machine.punched.append(cards.from_rows(self.outgoing))
        return super().finish()


class PrintTransfer(CardTransfer):
    """A line goes as the image of a text card. The plugboard's exits control the paper."""

    NEW_PAGE, HALF_PAGE, SPACE_AFTER, SPACE_BEFORE, NO_SPACE, RIGHT_HALF = 1, 2, 3, 4, 5, 9
    PAGE_LINES = 66

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine, "printer.cycle")
        self.exits: set[int] = set()

    def finish(self) -> int:
        paper, text = self.machine.printed, cards.to_text(cards.from_rows(self.outgoing))[:72]
        if self.RIGHT_HALF in self.exits:
            text = " " * 72 + text[:48]
        if self.NEW_PAGE in self.exits:
            paper.append("\f")
        elif self.HALF_PAGE in self.exits:
            on_page = paper[::-1].index("\f") if "\f" in paper else len(paper)
            paper += [""] * (-on_page % (self.PAGE_LINES // 2))
        elif self.SPACE_BEFORE in self.exits:
            paper.append("")
        elif paper and self.exits & {self.NO_SPACE, self.RIGHT_HALF}:
            pairs = zip(paper.pop().ljust(120), text.ljust(120), strict=True)
            text = "".join(old if new == " " else new for old, new in pairs)
        paper += [text.rstrip(), ""] if self.SPACE_AFTER in self.exits else [text.rstrip()]
        return super().finish()


class EchoPrintTransfer(PrintTransfer):
    """Printing with echo checking: between the 24 words sent, the wheels report the digits that they struck.

    The order of the 46 copies is recalled. Each entry is a pair of words: a row sent, or the rows echoed.
    """

    capacity = 46
    ORDER = (9, 8, 7, 6, 5, 4, 3, 2, 1, (8, 4), 0, (8, 3), 11, (9,), 12, *((row,) for row in range(8, 0, -1)))

    def is_writing(self) -> bool:
        return self.moved >= self.capacity or isinstance(self.ORDER[self.moved // 2], int)

    def read(self) -> int:
        rows, half = self.ORDER[self.moved // 2], self.moved % 2
        assert isinstance(rows, tuple)
        self._await_word()
        eight, four, three = (self.outgoing[2 * (9 - row) + half] for row in (8, 4, 3))
        struck = self.outgoing[2 * (9 - rows[-1]) + half]
        if len(rows) == 2:
            return struck & eight
        return struck & ~(eight & (four | three)) if rows[0] in (8, 4, 3) else struck
