"""Spread many runs over the host's cores."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Sequence
from multiprocessing.pool import IMapIterator
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
# Told how many runs are done, and how many there are.
Progress = Callable[[int, int], None]

_work: Callable[[Any], Any]  # set in a worker only


def unwatched(done: int, total: int) -> None:
    """The `Progress` that shows nothing."""


def parallel_map(work: Callable[[Item], Result], items: Sequence[Item], progress: Progress) -> list[Result]:
    """`work`, the items and the results must pickle. A `partial`'s arguments go to each worker only once."""
    progress(0, len(items))
    count = max(1, min(len(items), os.cpu_count() or 1, 8))
    results: list[Result] = []
    others = set(multiprocessing.active_children())
    with multiprocessing.Pool(count, _start_worker, (work,)) as pool:
        workers = set(multiprocessing.active_children()) - others
        pending = pool.imap(_do_work, items)
        while len(results) < len(items):
            results.append(_next_result(pending, workers))
            progress(len(results), len(items))
    return results


def _next_result(
    pending: "IMapIterator[Result]", workers: set[multiprocessing.process.BaseProcess]
) -> Result:
    """A pool would wait for ever for a worker that the system has killed."""
    while all(worker.is_alive() for worker in workers):
        try:
            return pending.next(timeout=1)
        except multiprocessing.TimeoutError:
            continue
    raise MemoryError("a worker process was killed")


def _start_worker(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    # Ctrl-C is for the parent, which stops the workers as it leaves the pool.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _do_work(item: Any) -> Any:
    return _work(item)
