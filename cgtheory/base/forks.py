"""Runs tasks in copies of this process, which start at once and need no imports of their own."""

from __future__ import annotations

import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Result = TypeVar("Result")
Notify = Callable[[str], object]


def can_fork() -> bool:
    """A fork is safe only on Linux, and only while no other thread can be holding a lock."""
    return sys.platform == "linux" and threading.active_count() == 1


def in_forks(
    tasks: Sequence[Callable[[Notify], Result]], jobs: int, notify: Notify
) -> Iterator[Result]:
    """The tasks' results, as they finish. What a task passes to its argument reaches `notify`.

    A task that fails in its fork is repeated here, so that the caller gets the real exception.
    """
    import multiprocessing
    from multiprocessing.connection import wait

    context, waiting = multiprocessing.get_context("fork"), list(range(len(tasks)))
    workers, in_hand = [], dict[Any, int]()

    def hand_out(pipe: Connection) -> None:
        if waiting:
            in_hand[pipe] = waiting.pop(0)
            pipe.send(in_hand[pipe])

    try:
        for _ in range(min(jobs, len(tasks))):
            ours, theirs = context.Pipe()
            workers.append(context.Process(target=_serve, args=(tasks, theirs, [ours, *in_hand])))
            workers[-1].start()
            theirs.close()
            hand_out(ours)
        while in_hand:
            pipe: Any = wait(list(in_hand))[0]
            try:
                is_result, message = pipe.recv()
            except Exception:
                yield tasks[in_hand.pop(pipe)](notify)
                continue
            if is_result:
                del in_hand[pipe]
                hand_out(pipe)
                yield message
            else:
                notify(message)
        yield from (tasks[index](notify) for index in waiting)
    finally:
        for worker in workers:
            if worker.pid is not None:
                worker.kill()
                worker.join()


def _serve(
    tasks: Sequence[Callable[[Notify], object]], pipe: Connection, inherited: Sequence[Connection]
) -> None:
    """Do each task that the parent names, until one fails or the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C, and ends its forks.
    gc.freeze()  # Collecting among the parent's objects would copy all of its memory.
    for other in inherited:
        other.close()
    with suppress(Exception):
        while True:
            result = tasks[pipe.recv()](lambda message: pipe.send((False, message)))
            sys.stdout.flush()
            pipe.send((True, result))
