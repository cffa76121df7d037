"""The kinds of number that a run can use, and the functions that work on all of them."""

from __future__ import annotations

import math
from contextlib import AbstractContextManager
from typing import Any, TypeAlias

import numpy as np

from cgtheory.base.errors import NotExactError, UndefinedError
from cgtheory.maths.numbers.count import Count
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.numbers.interval import Interval
from cgtheory.maths.numbers.rigorous import Rigorous, no_rounding

# A float, an exact number, an interval or a symbol; and a vector of the same kind.
Scalar: TypeAlias = Any
Vector: TypeAlias = Any


def sqrt(value: Scalar) -> Scalar:
    """The square root, in whatever arithmetic `value` uses."""
    if not isinstance(value, float):
        return (value if hasattr(value, "sqrt") else Exact.of(value)).sqrt()
    if value < 0:
        raise UndefinedError("the square root of a negative number")
    return np.float64(math.sqrt(value))


def norm(vector: Vector) -> Scalar:
    """The Euclidean norm, in whatever arithmetic `vector` uses."""
    return vector.norm() if hasattr(vector, "norm") else sqrt(vector @ vector)


def is_finite(value: Scalar) -> bool:
    """False only for a float that is NaN or infinite."""
    return not isinstance(value, float) or math.isfinite(value)


def rounded(value: Scalar) -> float:
    """The nearest float, for display. Unlike `float`, it is allowed during an exact run."""
    return value.approximate() if isinstance(value, Rigorous) else float(value)


class _RaisingLog:
    """Only NumPy's log names the operation, and so tells 0/0 from the root of a negative number."""

    def write(self, message: str) -> None:
        if "divide" in message and "in log" not in message:
            raise ZeroDivisionError("division by zero")
        raise FloatingPointError(message.removeprefix("Warning: ").strip())


_RAISING_LOG = _RaisingLog()


class Arithmetic:
    """Double precision. Subclasses compute without rounding error."""

    name = "float"
    rounds = True

    def number(self, value: Any) -> Scalar:
        return float(value)

    def count(self, value: int) -> int:
        """A whole number, such as k, for a rule to compute with."""
        return value

    def vector(self, values: Any) -> Vector:
        """A new array, which shares no memory with `values`."""
        return np.array(values, dtype=float)

    def strictly(self) -> AbstractContextManager[Any]:
        """Context for a rule: a zero denominator raises a `ZeroDivisionError`, as in fractions."""
        return np.errstate(all="ignore", divide="log", invalid="log", call=_RAISING_LOG)

    def leniently(self) -> AbstractContextManager[Any]:
        """Context for f and the search: NaN and ∞ come back as values, without a warning."""
        return np.errstate(all="ignore")


class RigorousArithmetic(Arithmetic):
    """Exact numbers while they last, then intervals."""

    name = "rigorous"
    rounds = False

    def number(self, value: Any) -> Scalar:
        return Exact.of(value)

    def count(self, value: int) -> int:
        return Count(value)

    def vector(self, values: Any) -> Vector:
        return np.array([self.number(value) for value in values], dtype=object)

    def strictly(self) -> AbstractContextManager[Any]:
        return no_rounding()

    leniently = strictly


class ExactArithmetic(RigorousArithmetic):
    """Fractions and roots only."""

    name = "exact"

    def number(self, value: Any) -> Scalar:
        number = Exact.of(value)
        if isinstance(number, Interval):
            raise NotExactError(number.cause)
        return number


FLOAT, RIGOROUS, EXACT = Arithmetic(), RigorousArithmetic(), ExactArithmetic()
