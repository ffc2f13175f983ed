"""Spread work over the host's cores."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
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


@contextmanager
def beside(work: Callable[[], Result]) -> Iterator[Callable[[], Result]]:
    """Begin work in a copy of this process, and give the function that waits for its result, which must pickle.

    Where no copy can safely be made, or if the copy fails, that function does the work itself, and so raises its
    errors as usual.
    """
    if sys.platform != "linux" or threading.active_count() > 1 or len(os.sched_getaffinity(0)) == 1:
        yield work
        return
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as results:
        try:
            child = _fork(work, writing)
        except OSError:
            child = 0
        finally:
            os.close(writing)

        def result() -> Result:
            try:
                return pickle.load(results)
            except (EOFError, pickle.UnpicklingError):
                return work()

        try:
            yield result
        finally:
            with suppress(OSError):
                if child:
                    os.kill(child, signal.SIGKILL)
                    os.waitpid(child, 0)


def _fork(work: Callable[[], Any], writing: int) -> int:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of NumPy's idle threads
        if child := os.fork():
            return child
    try:
        with os.fdopen(writing, "wb") as results:
            results.write(pickle.dumps(work()))
    finally:
        os._exit(0)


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
