"""Spread the runs of an experiment over the host's cores."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from analysis_lib.replay.catalog import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_work: Callable[[Any], Any]  # set in a worker only


def parallel_map(work: Callable[[Item], Result], items: Sequence[Item], progress: Progress) -> list[Result]:
    """`work`, the items and the results must pickle. A `partial`'s arguments go to each worker only once."""
    progress(0, len(items))
    workers = max(1, min(len(items), os.cpu_count() or 1, 8))
    results: list[Result] = []
    with multiprocessing.Pool(workers, _start_worker, (work,)) as pool:
        for result in pool.imap(_do_work, items):
            results.append(result)
            progress(len(results), len(items))
    return results


def _start_worker(work: Callable[[Any], Any]) -> None:
    global _work
    _work = work
    # Ctrl-C is for the parent, which stops the workers as it leaves the pool.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _do_work(item: Any) -> Any:
    return _work(item)
