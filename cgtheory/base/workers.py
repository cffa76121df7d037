"""Runs tasks in worker processes."""

from __future__ import annotations

import signal
import threading
from collections.abc import Generator, Iterable
from typing import Any


def in_parallel(tasks: Iterable[Any], jobs: int | None) -> Generator[Any, None, None]:
    """The results of joblib's `delayed` tasks, as they finish. `jobs=None` uses every core."""
    from joblib import Parallel, cpu_count

    # Workers far beyond the cores only use up memory.
    count = min(jobs, 2 * cpu_count()) if jobs else -1
    parallel = Parallel(n_jobs=count, return_as="generator_unordered", batch_size=1)
    if jobs == 1 or threading.current_thread() is not threading.main_thread():
        yield from parallel(tasks)
        return
    # A terminal sends Ctrl-C to the workers too, but the parent alone should answer it and end
    # them. A process that starts while the signal is ignored goes on ignoring it.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        results = parallel(tasks)
    finally:
        signal.signal(signal.SIGINT, handler)
    yield from results
