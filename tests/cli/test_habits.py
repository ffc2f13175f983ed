"""What a person at a terminal expects of any command."""

import json
import os
import subprocess
import sys

import pytest

from analysis_lib.cli.main import main

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices and limits")
SMALL = "panofsky-height"


def started(arguments, before="", **streams):
    """Without writing bytecode, which a full disk would cut short."""
    script = f"import sys\nfrom analysis_lib.cli.main import program\n{before}\nsys.exit(program())"
    command = [sys.executable, "-B", "-c", script, *arguments.split()]
    return subprocess.run(command, text=True, stderr=subprocess.PIPE, **streams)


def on_import(module, action):
    return (
        f"sys.addaudithook(lambda event, values: event == 'import' and values[0] == {module!r} and {action})"
    )


def test_the_verdict_comes_first(capsys):
    main(["replay", SMALL])
    assert capsys.readouterr().out.startswith("The machine agrees")


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("replya jnwp", "replay"),
        ("replay jwnp", "jnwp"),
        ("replay jnwp --machnie 704", "--machine"),
        ("replay jnwp --machine ibm740", "ibm7040"),
        ("replay jnwp --number-format flaot16", "float16"),
        ("replay jnwp --case raob-2008-12-09", "raob-2008-12-08"),
        ("experiment hayden-scan", "hayden-scans"),
    ],
)
def test_a_slip_gets_one_line_and_a_suggestion(line, meant, capsys):
    assert main(line.split()) == 2
    out, message = capsys.readouterr()
    assert (out, message.count("\n")) == ("", 1)
    assert f"Did you mean {meant}?" in message


def test_short_names_and_any_case(capsys):
    assert main(f"Replay {SMALL.upper()} --Machine 7040 --CORE 8K --JSON".split()) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["program"], result["machine"], result["core_words"]) == (SMALL, "ibm7040", 8192)


@linux
def test_a_closed_pipe_is_no_failure_and_loses_no_file(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = started(f"memory {SMALL} --out {tmp_path}", stdout=writing)
    os.close(writing)
    assert done.returncode == 0
    assert "Error" not in done.stderr
    assert (tmp_path / "memory.json").exists()


@linux
def test_a_full_disk(tmp_path):
    with open("/dev/full", "w") as full:  # noqa: PTH123
        done = started("list", stdout=full)
    assert (done.returncode, done.stderr) == (2, "firstguess: cannot go on: No space left on device\n")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
    done = started(f"copy jnwp {tmp_path}", limit)
    assert (done.returncode, done.stderr) == (
        2,
        f"firstguess: {tmp_path}: cannot be written: File too large\n",
    )
    assert not list(tmp_path.iterdir())


@linux
@pytest.mark.parametrize("module", ["numpy", "emulator.machine", "rich.console"])
def test_ctrl_c_during_start_up(module):
    done = started(f"replay {SMALL}", "import signal\n" + on_import(module, "signal.raise_signal(2)"))
    assert (done.returncode, done.stderr) == (130, "firstguess: interrupted\n")


def test_running_out_of_memory():
    done = started(f"replay {SMALL}", on_import("numpy", "bytearray(1 << 60)"))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "out of memory" in done.stderr
