"""The 704 at its console."""

from emulator.ibm.machine import IbmMachine
from emulator.ibm704.processor import run
from emulator.ibm704.spec import BINARY_TAPE, DRUM, READER


class Ibm704(IbmMachine):
    processor = run
    load_buttons = {"cards": READER, "tape": BINARY_TAPE + 1, "drum": DRUM + 1}  # noqa: RUF012
