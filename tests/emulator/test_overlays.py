import io

import pytest
from rich.console import Console

from emulator import profile
from emulator.assembler.errors import AssemblyError, CoreOverflow
from emulator.assembler.listing import listing
from emulator.debugger.session import Session
from emulator.errors import MachineFault
from emulator.machine import Stop
from tests.support import assemble_text, integers_at, loaded, run_text

# Both routines start at one address, and HALVE's fault lies where TRIPLE has an ordinary instruction.
PROGRAM = """
FIRST   DEFAULT 4
        LIB     VOCABULARY
        LIB     DRUM
UP      OVERLAY
TRIPLE  ENTRY
        STO     .VALUE
        ADD     .VALUE
        ADD     .VALUE
        NOP
        NOP
        RETURN
.VALUE  BSS     1
DOWNWARD OVERLAY
HALVE   ENTRY
        LBT
        TRA     .EVEN
        ABORT   "odd"
.EVEN   ARS     1
        RETURN
        RESIDENT
UP.ON_DRUM EQU  0
DOWNWARD.ON_DRUM EQU UP.WORDS
START   SHELVE  UP
        SHELVE  DOWNWARD
        LOAD    =FIRST
        BRING   UP
        CALL    TRIPLE
        BRING   DOWNWARD
        CALL    HALVE
        BRING   UP
        CALL    TRIPLE
        STORE   RESULT
        HALT
RESULT  BSS     1
        END     START
"""


def test_overlays_share_a_start_and_the_program_goes_on_after_the_longest():
    program = assemble_text(PROGRAM)
    start = program.address_of("TRIPLE")
    assert [program.address_of(name) - start for name in ("HALVE", "START")] == [0, 10]
    assert [program.symbols[name] for name in ("UP.WORDS", "DOWNWARD.WORDS")] == [9, 8]
    assert [(each.name, each.start, each.size) for each in program.regions if each.overlay] == [
        ("TRIPLE", start, 10),
        ("HALVE", start, 8),
    ]
    assert program.words_used == program.extent - 24
    assert "in overlay DOWNWARD" in listing(program)


def test_only_the_program_brings_an_overlay_into_core():
    machine = loaded(PROGRAM)
    start = machine.program.address_of("UP")
    assert not machine.core[start : start + 10].any()
    machine.run()
    assert integers_at(machine, "RESULT") == [18]


def test_time_goes_to_the_routine_that_was_in_core():
    machine = run_text(PROGRAM)
    times = {each.name: each for each in profile.by_routine(machine)}
    assert (times["TRIPLE"].instructions, times["HALVE"].instructions) == (2 * 9, 7)
    assert times["TRIPLE"].seconds == pytest.approx(2 * 9 * 24e-6)
    assert sum(each.instructions for each in times.values()) == machine.instructions


def test_a_fault_names_the_line_of_the_overlay_in_core():
    with pytest.raises(MachineFault, match=r'(?s)^odd.*ABORT +"odd"'):
        run_text(PROGRAM, FIRST=5)


def test_a_halt_does_not_inherit_the_fault_of_another_overlay():
    assert loaded(PROGRAM.replace("ADD     .VALUE\n        NOP", "HPR\n        NOP")).run() is Stop.HALT


def test_calling_an_overlay_that_was_never_loaded_is_a_fault():
    with pytest.raises(MachineFault, match="empty core"):
        run_text(PROGRAM.replace("START   SHELVE  UP", "START   CALL    TRIPLE"))


def test_the_debugger_follows_the_overlays_forward_and_back():
    output = io.StringIO()
    session = Session(loaded(PROGRAM), Console(file=output, width=100))
    for command in ("break TRIPLE", "break HALVE", "continue", "continue"):
        session.execute(command)
    stops = [line.split()[2] for line in output.getvalue().splitlines() if line.startswith("Breakpoint at")]
    assert stops == ["TRIPLE", "HALVE"]
    session.execute("back 20")
    assert session.machine.program.in_core == {"UP"}


def test_overlays_load_from_tape_on_every_machine(machine_name):
    source = (
        "LIB VOCABULARY | LIB IO | A: OVERLAY | ONE: ENTRY | LOAD =1 | RETURN | B: OVERLAY | TWO: ENTRY | "
        "IADD =10 | IADD =10 | RETURN | RESIDENT | START: READ A,=A.WORDS,3 | CALL ONE | STORE SUM | "
        "READ B,=B.WORDS,3 | LOAD SUM | CALL TWO | STORE SUM | HALT | SUM: BSS 1 | END START"
    )
    machine = run_text(source, machine_name)
    assert integers_at(machine, "SUM") == [21]
    assert {"ONE", "TWO"} <= {each.name for each in profile.by_routine(machine)}


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("OVERLAY | HPR | RESIDENT | END", "needs a label"),
        ("HPR | RESIDENT | END", "has no OVERLAY"),
        ("HPR | A: OVERLAY | HPR | END", "END cannot stand in an overlay"),
        ("HPR | A: OVERLAY | ORG 9 | RESIDENT | END", "ORG cannot stand in an overlay"),
        ('HPR | A: OVERLAY | PHASE "x" | RESIDENT | END', "PHASE cannot stand in an overlay"),
        ("HPR | A: OVERLAY | HPR | A: OVERLAY | HPR | RESIDENT | END", "already defined"),
        ("HPR | A: OVERLAY | HPR | B: OVERLAY | REP 1,2 | RESIDENT | END", "REP needs"),
    ],
)
def test_mistakes(source, message):
    with pytest.raises(AssemblyError, match=message):
        assemble_text(source)


def test_the_longest_overlay_must_fit():
    with pytest.raises(CoreOverflow, match=r"(?s)needs 4,097 words.*BIG \(table, in overlay A\)"):
        assemble_text("HPR | A: OVERLAY | BIG: BSS 4096 | B: OVERLAY | BSS 9 | RESIDENT | END", core=4096)
