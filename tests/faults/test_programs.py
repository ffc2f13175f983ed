"""Each small program here once went wrong, and stands for a kind of fault."""

import json
from pathlib import Path

import pytest

import firstguess
from analysis_lib.cli.main import main
from emulator.devices import cards, images

HERE = Path(__file__).parent


def run(name, **options):
    return firstguess.run(HERE / f"{name}.asm", **options)


@pytest.mark.parametrize(
    ("name", "label"),
    [("printer_board_test", "GOOD"), ("printer_window", "STOP"), ("tape_write_window", "STOP"),
     ("rew_address", "STOP"), ("halt_location", "START")],
)  # fmt: skip
def test_it_halts_where_its_comment_says(name, label):
    done = run(f"ibm704/{name}")
    assert (done.halted_at, done.warnings) == (done.symbols[label], ())


@pytest.mark.parametrize(("name", "count"), [("printer_window", "1003"), ("tape_write_window", "303")])
def test_a_margin_is_no_wider_than_its_evidence(name, count, tmp_path):
    source = (HERE / "ibm704" / f"{name}.asm").read_text()
    (tmp_path / "late.asm").write_text(source.replace(f"DEC {count}", f"DEC {int(count) + 3}"))
    with pytest.raises(firstguess.MachineFault, match="too late"):
        firstguess.run(tmp_path / "late.asm")


def test_tape_addresses_are_sap_s():
    done = run("ibm704/rew_address")
    assert done.core[[66, 73, 74]].tolist() == [0o077200000201, 0o076400000201, 0o077000000201]
    assert done.integers[done.symbols["Y"]] == 7


def test_the_mq_is_busy_until_an_iod():
    (warning,) = run("ibm704/mq_after_tape_write").warnings
    assert "mq_after_tape_write.asm:13: the MQ is used while tape 2" in warning
    done = run("ibm704/mq_after_tape_write", defines={"DELAY": 1})
    assert (done.warnings, done.registers["ac"]) == ((), "0123456701234")


def test_a_halt_is_located_and_start_goes_on_from_it(capsys):
    assert main(["run", str(HERE / "ibm704" / "halt_location.asm")]) == 0
    assert "halted at 00100" in capsys.readouterr().out
    with pytest.raises(firstguess.MachineFault, match="empty core\n  at 77777"):
        run("ibm704/halt_location", start=1)


def test_a_job_that_asks_for_the_next_deck_keeps_its_card(tmp_path, capsys):
    assert main(["run", str(HERE / "ibm704" / "empty_reader.asm"), "--json", "--out", str(tmp_path)]) == 0
    assert "reader is empty" in json.loads(capsys.readouterr().out)["stop"]
    assert images.read_deck(tmp_path / "cards.cbn") == [cards.from_rows([0o076600000341])]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("blank_index", r"asm:4:20: error: a blank ends"),
        ("no_vocabulary", "asm:2:9: error: .* LIB VOCABULARY"),
    ],
)
def test_one_error_names_the_mistake(name, message, machine_name):
    with pytest.raises(firstguess.InputError, match=f"{message}(?s:.*)\n1 error"):
        run(f"assembly/{name}", machine=machine_name)


@pytest.mark.parametrize(
    ("name", "message", "mistake", "mended"),
    [
        ("integer_data", "ROW+2, which holds the integer 4", "0,0,4,0,0,8,8,-8", "0,0,4.,0,0,8.,8.,-8."),
        ("short_table", "asm:11: an indexed store goes past the end of OUT", "BSS     2", "BSS     N"),
        ("spoiled_index", "asm:15: this calls a routine and so loses X3", "X3", "X2"),
    ],
)
def test_a_warning_goes_when_its_mistake_is_mended(name, message, mistake, mended, machine_name, tmp_path):
    if (name, machine_name) != ("spoiled_index", "cdc3600"):  # there a call itself keeps X3
        assert any(message in each for each in run(f"assembly/{name}", machine=machine_name).warnings)
    source = (HERE / "assembly" / f"{name}.asm").read_text()
    (tmp_path / "mended.asm").write_text(source.replace(mistake, mended))
    done = firstguess.run(tmp_path / "mended.asm", machine=machine_name)
    assert done.warnings == ()
    assert [float(each) for each in done.printed[0].split()] == [0, 1, 2, 1, 2, 6, 4, 0]
