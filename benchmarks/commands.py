"""Time whole commands beside the first release, by turns: python benchmarks/commands.py

Both are installed afresh from this repository, the release and the last commit, each with the netcdf extra. A time is
the least of several, by the wall clock. The exit status is 1 if a target is missed. It needs Linux or macOS.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "fb55b4a"
FIRST_RUN, MOST_MEGABYTES, TIMES_I704 = "replay jnwp", 300, 3.0
# The most of the release's time that each may take.
TARGETS = {
    "replay jnwp": 0.6,
    "replay yanai-surface": 0.6,
    "replay jnwp --out out": 0.5,
    "replay yanai-upper --out upper": 1.0,
    "memory jnwp": 0.5,
    "precision jnwp": 1.0,
}
DECK = "run out/program.cbn --core 8192 --tape 1=out/input.tap --json"
# After input or output SIMH never leaves an HPR, so a breakpoint ends the run.
I704_SCRIPT = """set cpu 8k
attach -r cdr0 out/program.cbn
attach mt1 out/input.tap
attach -n mt2 output.tap
attach -n cdp0 cards.cbn
attach -n lp0 printer.txt
break {halted_at}
boot cdr0
quit
"""
# The seconds of the run itself, without Python's start or the loading of the processor.
DECK_ALONE = """
import time, firstguess
for _ in range(2):
    began = time.perf_counter()
    firstguess.run("out/program.cbn", core=8192, tapes={1: "out/input.tap"})
print(time.perf_counter() - began)
"""


@dataclass(frozen=True, order=True)
class Timed:
    seconds: float
    megabytes: float  # of its largest process
    output: str


def install(folder: Path, revision: str) -> Path:
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    wanted = [f"git+{ROOT.as_uri()}@{revision}", "netCDF4", "xarray"]
    subprocess.run([folder / "venv/bin/pip", "install", "--quiet", *wanted], check=True)
    return folder


def timed(folder: Path, *command: str | Path) -> Timed:
    environment = {"PATH": os.environ["PATH"], "HOME": str(folder), "NUMBA_CACHE_DIR": str(folder / "cache")}
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, status
        if status:
            raise SystemExit(f"failed in {folder}: {command}")
        output.seek(0)
        return Timed(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), output.read())


def firstguess(folder: Path, line: str, is_cold: bool = False) -> Timed:
    if is_cold:
        shutil.rmtree(folder / "cache", ignore_errors=True)
    return timed(folder, folder / "venv/bin/firstguess", *line.split())


def compare(old: Path, new: Path, line: str, target: float, repeats: int, is_cold: bool = False) -> bool:
    runs = [[firstguess(each, line, is_cold) for each in (old, new)] for _ in range(repeats + (not is_cold))]
    before, after = map(min, zip(*runs[not is_cold :], strict=True))
    ratio, name = after.seconds / before.seconds, line + ", the first time" * is_cold
    passes = ratio <= target and (after.megabytes < MOST_MEGABYTES or not line.startswith("replay"))
    figures = f"{before.seconds:8.2f}{after.seconds:7.2f}{ratio:7.2f}{target:7.1f}{after.megabytes:6.0f}"
    print(f"{name:32}{figures}{'' if passes else '  MISSED'}", flush=True)
    return passes


def beside_i704(new: Path, repeats: int) -> bool:
    (new / "run.ini").write_text(I704_SCRIPT.format(**json.loads(firstguess(new, DECK).output)))
    runs = [
        (
            timed(new, "i704", "run.ini").seconds,
            float(timed(new, new / "venv/bin/python", "-c", DECK_ALONE).output),
            firstguess(new, DECK).seconds,
        )
        for _ in range(repeats)
    ]
    theirs, alone, whole = map(min, zip(*runs, strict=True))
    print(
        f"The JNWP deck: i704 {theirs:.2f} s; our run {alone:.2f} s, {theirs / alone:.1f} times as fast",
        end="; ",
    )
    print(f"our whole command {whole:.2f} s, {theirs / whole:.1f} times")
    return theirs / alone >= TIMES_I704


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, choices=range(1, 100), default=5, metavar="N")
    repeats = parser.parse_args().repeats
    head = subprocess.check_output(["git", "-C", ROOT, "rev-parse", "HEAD"], text=True).strip()
    with tempfile.TemporaryDirectory() as scratch:
        old, new = install(Path(scratch, "old"), RELEASE), install(Path(scratch, "new"), head)
        print(f"{'seconds':32}{RELEASE:>8}    now  ratio target    MB")
        passes = [compare(old, new, FIRST_RUN, 1.0, repeats, is_cold=True)]
        passes += [compare(old, new, line, target, repeats) for line, target in TARGETS.items()]
        if shutil.which("i704"):
            passes.append(beside_i704(new, repeats))
    return 0 if all(passes) else 1


if __name__ == "__main__":
    sys.exit(main())
