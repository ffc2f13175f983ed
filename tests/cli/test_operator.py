"""An operator's work: loading decks, pressing buttons, and listing what came out."""

import json
from pathlib import Path

import pytest

from analysis_lib.cli.main import main
from emulator.devices import cards, images
from emulator.ibm704 import decks


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """`source` is written to p.asm, with ' | ' between its lines."""
    monkeypatch.chdir(tmp_path)

    def run(line, source=""):
        if source:
            lines = (each if ":" in each else f" {each}" for each in source.split(" | "))
            Path("p.asm").write_text("\n".join([*lines, " END"]))
        status, (out, err) = main(line.split()), capsys.readouterr()
        return status, json.loads(out) if out and "--json" in line else out, err

    return run


def write_deck(*deck):
    Path("job.dck").write_bytes(images.deck_bytes(deck))


def test_an_assembler_s_deck_runs_behind_our_loader(command):
    write_deck(decks.absolute_card(100, [0o050000000146, 0, 7]), cards.from_rows([100]))  # CLA 102, HTR 0
    status, _, err = command("run job.dck")
    assert (status, "Give --loader" in err) == (2, True)
    status, result, _ = command("run job.dck --loader --json")
    assert (status, result["halted_at"], int(result["registers"]["ac"])) == (0, "00145", 7)


@pytest.mark.parametrize(
    ("card", "flag", "message"),
    [
        (cards.from_text("       CLA X"), "", "--cards"),
        (decks.absolute_card(3, [1]), "--loader", "for word 3"),
    ],
)
def test_a_deck_that_cannot_load_is_told_why(command, card, flag, message):
    write_deck(card)
    status, _, err = command(f"run job.dck {flag}")
    assert (status, message in err) == (2, True)


def test_a_boot_card_of_two_words_is_not_taken_for_text(command):
    write_deck(cards.from_rows([0o076100000000, 0o042000000000]))  # NOP, HPR
    assert command("run job.dck --json")[1]["halted_at"] == "00001"


@pytest.mark.parametrize(("flags", "address"), [("", 64), ("--start 1", 66), ("--press start --start 1", 67)])
def test_start_is_pressed_so_many_times(command, flags, address):
    _, result, _ = command(f"run p.asm --json {flags}", "ORG 64 | HTR 66 | HPR | HPR | HPR | HPR")
    assert result["halted_at"] == f"{address:05o}"


@pytest.mark.parametrize(("button", "writing"), [("load-drum", "WDR 1"), ("load-tape", "WTB 1")])
def test_a_load_button_starts_what_the_program_left(command, button, writing):
    source = f"ORG 64 | {writing} | CPY B | CPY B+1 | REW 1 | HPR | B: CLA =9 | HPR"
    _, result, _ = command(f"run p.asm --json --press {button}", source)
    assert (result["halted_at"], int(result["registers"]["ac"], 8)) == ("00001", 9)


def test_a_button_that_the_machine_lacks_is_refused_before_the_run(command):
    assert command("run p.asm --machine 7040 --press load-drum", "ORG 64 | HPR")[0] == 2


@pytest.mark.parametrize(
    ("ending", "flag", "cause"),
    [
        ("DVH =0", "", "divide check"),
        ("HPR", "--press load-cards", "no cards"),
        ("TRA *", "--max-instructions 99", "runaway"),
    ],
)
def test_out_keeps_everything_after_a_fault(command, ending, flag, cause):
    source = f"ORG 64 | WPR | CPY =0O400000000000 | WPU | CPY =5 | WTB 2 | CPY =6 | IOD | {ending}"
    status, _, err = command(f"run p.asm --out o {flag}", source)
    assert (status, cause in err) == (1, True)
    assert cause in json.loads(Path("o/result.json").read_text())["stop"]
    assert Path("o/printer.txt").read_text() == "9\n"
    assert images.read_deck(Path("o/cards.cbn")) == [cards.from_rows([5])]
    assert images.read_tape(Path("o/tape2.tap"), 36).records[0].words == (6,)


def test_a_program_may_read_cards_to_their_end(command):
    Path("data.txt").write_text("ONE\nTWO\n")
    _, result, _ = command("run p.asm --cards data.txt --json", "ORG 64 | L: RCD | CPY 0 | TXI L,1,1 | HPR")
    assert (result["stop"], int(result["registers"]["xr1"])) == ("halt", 2)


def test_text_goes_through_a_bcd_tape_and_is_listed(command):
    Path("in.txt").write_text("Hello, 704\n")
    source = "ORG 64 | RTD 3 | CPY 0 | CPY 1 | WTD 2 | CPY 0 | CPY 1 | WEF 2 | WTB 2 | CPY 0 | HPR"
    assert command("run p.asm --tape 3=in.txt --out o", source)[0] == 0
    listed = command("dump o/tape2.tap")[1].splitlines()
    assert listed == ["HELLO, 704", "~", "--- record 3, binary, 1 word", "     0  302543434673"]
    assert command("dump o/tape2.tap --text")[1].splitlines()[-1] == "HELLO,"
    assert "record 1, BCD, 2 words" in command("dump o/tape2.tap --octal")[1]


def test_a_deck_is_listed_card_by_card(command):
    write_deck(cards.from_text("A TITLE"), cards.from_text(""), cards.from_rows([7, 0, 7, 0, 7]))
    listed = command("dump job.dck")[1].splitlines()
    assert listed[:3] == ["A TITLE", "--- card 2, blank", "--- card 3, by rows from 9 left"]
    assert listed[3].split()[1:3] == ["000000000007", "000000000000"]
    assert command("dump p.asm", "HPR")[0] == 2
