"""A limit on symbolic work, whose cost a small input can make enormous."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from cgtheory.base.errors import InputError

_end: ContextVar[float] = ContextVar("end", default=math.inf)


class _OutOfTime(BaseException):
    """Not an `Exception`, so that nothing takes it for one failed attempt and tries the next."""


@contextmanager
def time_limit(seconds: float, message: str) -> Iterator[None]:
    """Raises `InputError(message)` once the work inside has taken so much CPU time."""
    token = _end.set(time.thread_time() + seconds)
    try:
        yield
    except _OutOfTime:
        raise InputError(message) from None
    finally:
        _end.reset(token)


def check_time() -> None:
    """Stop the work if it is past its `time_limit`. Every costly loop calls this."""
    if (end := _end.get()) < math.inf and time.thread_time() > end:
        raise _OutOfTime
