"""What the user sees on standard error while waiting."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from analysis_lib.replay import parallel
from analysis_lib.report.terminal import plain_console
from emulator.machine import Machine


def compile_with_notice(machine: Machine) -> None:
    if not machine.needs_compiling():
        return
    print(
        f"Compiling the {machine.spec.title}'s processor, which takes some seconds.",
        file=sys.stderr,
        flush=True,
    )
    machine.compile()


def _bar(text: str) -> Progress:
    console = plain_console(stderr=True)
    columns = TextColumn(text, markup=False), BarColumn(20), TaskProgressColumn()
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


class MachineClock:
    """A bar that shows the machine's own clock and phase. `watch` is what `replay` takes."""

    def __init__(self) -> None:
        self._bar = _bar("{task.fields[clock]}  {task.description:28}")
        self._task = self._bar.add_task("", clock="", total=None)
        self._shown_at = -1.0

    def __enter__(self) -> "MachineClock":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar.live.is_started:
            self._bar.stop()

    def watch(self, machine: Machine, expected_seconds: float | None = None) -> "MachineClock | None":
        compile_with_notice(machine)
        if self._bar.disable:
            return None
        self._bar.update(self._task, total=expected_seconds)
        self._bar.start()
        return self

    def __call__(self, machine: Machine) -> None:
        if machine.seconds - self._shown_at >= 1:
            self._shown_at = machine.seconds
            minutes, seconds = divmod(int(machine.seconds), 60)
            clock = f"{machine.spec.title} clock {minutes:3}:{seconds:02}"
            self._bar.update(self._task, completed=machine.seconds, description=machine.phase, clock=clock)


@contextmanager
def counting(what: str) -> Iterator[parallel.Progress]:
    """A bar for many runs. Where there is no terminal, a line says how many there are."""
    bar = _bar("{task.description}  {task.completed} of {task.total}")
    task = bar.add_task(what, total=0)

    def advance(done: int, total: int) -> None:
        if bar.disable and done in (0, total):
            print(f"{what}: {done} of {total} runs done", file=sys.stderr, flush=True)
        bar.update(task, completed=done, total=total)

    bar.start()
    try:
        yield advance
    finally:
        if not bar.disable:
            bar.stop()
