"""A trace's numbers in JSON, with nothing lost: floats, fractions, roots and intervals."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from cgtheory.maths.formula import evaluator
from cgtheory.maths.formula.parser import Parser
from cgtheory.maths.formula.tokens import tokenize
from cgtheory.maths.numbers.arithmetic import Scalar, Vector
from cgtheory.maths.numbers.exact import MAX_DIGITS, Exact, Ratio
from cgtheory.maths.numbers.interval import Interval
from cgtheory.maths.numbers.rigorous import Rigorous

_NOT_FINITE = ("nan", "inf", "-inf")
# A radicand is a numerator times a denominator, so it can have twice the digits.
_LONGEST_INTEGER = 2 * MAX_DIGITS + 2
_FRACTION = re.compile(rf"-?[0-9]{{1,{_LONGEST_INTEGER}}}(/[0-9]{{1,{_LONGEST_INTEGER}}})?")
_WITH_ROOTS = re.compile(r"(?:[-+*/() 0-9]|sqrt){1,300000}")


class _RootParser(Parser):
    """Reads a number with roots, whose digits may be more than a user can type."""

    max_digits: ClassVar[int] = _LONGEST_INTEGER


def encode(value: Any, exact: bool) -> Any:
    """A number or a vector. Exact numbers, NaN and ±∞ become strings."""
    if value is None:
        return None
    if isinstance(value, np.ndarray):
        return [encode(entry, exact) for entry in value.ravel().tolist()]
    if isinstance(value, Interval):
        ends = [[int(part) for part in end] for end in value.bounds._mpi_]
        return {"near": str(value), "between": ends, "cause": value.cause}
    if isinstance(value, Rigorous) or (exact and isinstance(value, (int, Fraction))):
        return str(Exact.of(value))
    number = float(value)
    return number if math.isfinite(number) else str(number)


def decode(saved: Any) -> Scalar:
    """Raises `ValueError`, `TypeError` or `ArithmeticError` for anything that is not a number."""
    if type(saved) in (int, float) or saved in _NOT_FINITE:
        return float(saved)
    if isinstance(saved, dict):
        return _interval(saved)
    if isinstance(saved, str) and _FRACTION.fullmatch(saved):
        return Ratio(Fraction(saved))
    if isinstance(saved, str) and _WITH_ROOTS.fullmatch(saved) and "**" not in saved:
        no_names: dict[str, Scalar] = {}
        value = evaluator(_RootParser(saved, tokenize(saved)).parse())(no_names.__getitem__, Ratio)
        if isinstance(value, Exact):
            return value
    raise ValueError(f"{str(saved)[:40]!r} is not a number")


def decode_vector(saved: Any) -> Vector:
    """A read-only vector. It raises as `decode` does."""
    if not (isinstance(saved, list) and saved):
        raise ValueError(f"{str(saved)[:40]!r} is not a vector")
    vector = np.array([decode(entry) for entry in saved])
    vector.setflags(write=False)
    return vector


def _interval(saved: dict[str, Any]) -> Interval:
    from mpmath.libmp import from_man_exp

    low, high = (
        from_man_exp(-int(mantissa) if negative else int(mantissa), int(exponent))
        for negative, mantissa, exponent, _ in saved["between"]
    )
    return Interval(Interval.pi().bounds.ctx.make_mpf((low, high)), str(saved["cause"]))
