"""Our deck and tape, unchanged, on SIMH's 704."""

import shutil
import subprocess

import numpy as np
import pytest

from analysis_lib.replay.order import Order
from analysis_lib.report.files import printer_text
from emulator.devices import images
from emulator.ibm704 import decks
from tests.support import replayed

pytestmark = pytest.mark.skipif(not shutil.which("i704"), reason="SIMH's i704 is not installed")

# After input or output SIMH never leaves an HPR, so a breakpoint ends the run.
COMMANDS = """
set cpu 8k
attach -r cdr0 program.cbn
attach mt1 input.tap
attach -n mt2 output.tap
attach -n -f cdp0 cbn cards.cbn
attach -n lp0 printer.txt
break {:o}
boot cdr0
quit
"""


def test_jnwp_prints_the_same_page(tmp_path):
    ours = replayed(Order("jnwp"))
    machine = ours.machine
    (tmp_path / "program.cbn").write_bytes(images.deck_bytes(decks.self_loading_deck(ours.program)))
    (tmp_path / "input.tap").write_bytes(images.tape_bytes(machine.tapes[1], 36))
    (tmp_path / "run.ini").write_text(COMMANDS.format(machine.previous))
    subprocess.run(["i704", "run.ini"], cwd=tmp_path, stdin=subprocess.DEVNULL, timeout=300, check=True)

    # SIMH feeds the paper before a line, and we after it.
    lines = (tmp_path / "printer.txt").read_bytes().decode().replace("\r", "").split("\n")
    page = printer_text(line.rstrip() for line in lines)
    assert page.strip("\n") == printer_text(machine.printed).strip("\n")
    theirs, mine = (
        machine.spec.words.to_floats(np.concatenate([record.words for record in tape.records]))
        for tape in (images.read_tape(tmp_path / "output.tap", 36), machine.tapes[2])
    )
    assert np.abs(theirs - mine).max() < 0.0003  # metres; its floating add is not the 704's
    assert (
        decks.words_on(images.read_deck(tmp_path / "cards.cbn")).keys()
        == decks.words_on(machine.punched).keys()
    )
