"""Spread the runs of an experiment over the host's cores."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Sequence
from typing import TypeVar

from analysis_lib.replay.catalog import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")


def parallel_map(work: Callable[[Item], Result], items: Sequence[Item], progress: Progress) -> list[Result]:
    """`work` must be a module's own function, and the items and results must pickle."""
    progress(0, len(items))
    workers = max(1, min(len(items), os.cpu_count() or 1, 8))
    results: list[Result] = []
    # Ctrl-C is for the parent; leaving the block stops the workers.
    with multiprocessing.Pool(workers, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        for result in pool.imap(work, items):
            results.append(result)
            progress(len(results), len(items))
    return results
