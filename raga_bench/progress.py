"""Progress on stderr, and work spread over the cores."""

import logging
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

log = logging.getLogger(__name__)
_LOG_INTERVAL_S = 5.0


def progress(steps: Iterable[T], description: str, total: int) -> Iterator[T]:
    """Yield `steps`, with a bar on a terminal and an occasional log line elsewhere."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import track

        yield from track(
            steps, escape(description), total, console=Console(stderr=True), transient=True
        )
        return
    last_report = time.monotonic()
    for done, step in enumerate(steps, start=1):
        yield step
        if time.monotonic() - last_report > _LOG_INTERVAL_S:
            last_report = time.monotonic()
            log.info("%s: %d of %d", description, done, total)


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def reading_workers() -> int:
    """Return how many users' files to read at once; each may hold hours of frames."""
    return min(usable_cores(), 4)


def parallel_map(
    function: Callable[[T], R], inputs: Sequence[T], description: str, workers: int | None = None
) -> list[R]:
    """Apply `function` to each input, in order, with progress.

    Threads are enough: parsing, NumPy and the compiled loops release the interpreter lock.
    """
    pool = ThreadPoolExecutor(workers or usable_cores())
    try:
        return list(progress(pool.map(function, inputs), description, len(inputs)))
    finally:
        pool.shutdown(cancel_futures=True)
