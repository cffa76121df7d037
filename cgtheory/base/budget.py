"""Limits on CPU time, for searches and for symbolic work that a small input can make enormous."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from cgtheory.base.errors import InputError


class Budget:
    """Seconds of this thread's CPU time, so that a busy machine does not change a verdict."""

    def __init__(self, seconds: float) -> None:
        self._end = time.thread_time() + seconds

    def left(self) -> float:
        """Negative once the budget is spent."""
        return self._end - time.thread_time()


_enforced: ContextVar[Budget | None] = ContextVar("enforced", default=None)


class _OutOfTime(BaseException):
    """Not an `Exception`, so that nothing takes it for one failed attempt and tries the next."""


@contextmanager
def time_limit(seconds: float, message: str) -> Iterator[None]:
    """Raises `InputError(message)` once the work inside has spent a budget of so many seconds."""
    token = _enforced.set(Budget(seconds))
    try:
        yield
    except _OutOfTime:
        raise InputError(message) from None
    finally:
        _enforced.reset(token)


def check_time() -> None:
    """Stop the work if it is past its `time_limit`. Every costly loop calls this."""
    if (budget := _enforced.get()) is not None and budget.left() < 0:
        raise _OutOfTime
