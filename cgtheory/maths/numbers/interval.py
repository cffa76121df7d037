"""Intervals with outward rounding, for the numbers that no fraction or root can hold."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from cgtheory.base.errors import UndecidedError, UndefinedError
from cgtheory.maths.numbers.rigorous import Rigorous, as_fraction, is_plain_number

PRECISION_BITS = 400


@cache
def _context() -> Any:
    from mpmath.ctx_iv import MPIntervalContext

    # A private context, so that the precision of the user's own mpmath is left alone.
    context = MPIntervalContext()
    context.prec = PRECISION_BITS
    return context


class Interval(Rigorous):
    """Bounds that are sure to contain a real number. `cause` says why it is not exact."""

    __slots__ = ("bounds", "cause")

    def __init__(self, bounds: Any, cause: str) -> None:
        self.bounds = bounds
        self.cause = cause

    @classmethod
    def around(cls, value: Fraction, cause: str) -> Interval:
        return cls(_context().mpf(value.numerator) / value.denominator, cause)

    @classmethod
    def between(cls, low: Fraction, high: Fraction, cause: str) -> Interval:
        """Bounds on a number that is only known to lie between two fractions."""
        below, above = cls.around(low, cause).bounds, cls.around(high, cause).bounds
        return cls(_context().mpf([below.a, above.b]), cause)

    @classmethod
    def pi(cls) -> Interval:
        return cls(+_context().pi, "π is not a fraction or a root")

    def enclosure(self, cause: str) -> Interval:
        return self

    def _with(self, other: Any, operation: Callable[[Any, Any], Any]) -> Any:
        if is_plain_number(other):
            other = Interval.around(as_fraction(other), self.cause)
        if not isinstance(other, Rigorous):
            return NotImplemented
        return Interval(operation(self.bounds, other.enclosure(self.cause).bounds), self.cause)

    def __add__(self, other: Any) -> Any:
        return self._with(other, lambda a, b: a + b)

    def __mul__(self, other: Any) -> Any:
        return self._with(other, lambda a, b: a * b)

    def __neg__(self) -> Interval:
        return Interval(-self.bounds, self.cause)

    def __abs__(self) -> Interval:
        return Interval(abs(self.bounds), self.cause)

    def inverse(self) -> Interval:
        if self.sign() == 0:
            raise ZeroDivisionError("division by zero")
        return Interval(1 / self.bounds, self.cause)

    def sign(self) -> int:
        if self.bounds.a > 0:
            return 1
        if self.bounds.b < 0:
            return -1
        if self.bounds.a == 0 and self.bounds.b == 0:
            return 0
        raise UndecidedError("two numbers are too close for intervals to order them")

    def sqrt(self) -> Interval:
        if not self.bounds.a >= 0 and self.sign() < 0:
            raise UndefinedError("the square root of a negative number")
        return Interval(_context().sqrt(self.bounds), self.cause)

    def elementary(self, name: str) -> Interval:
        if name == "log" and self.sign() <= 0:
            raise UndefinedError("the logarithm of a number that is not positive")
        # Past this size, mpmath's exponents and argument reduction exhaust time and memory.
        if name != "log" and not abs(self.bounds).b < 10**15:
            raise UndecidedError(f"the argument of {name} is too large for intervals")
        if name == "arctan":
            return Interval(_context().atan2(self.bounds, 1), self.cause)
        return Interval(getattr(_context(), name)(self.bounds), self.cause)

    def approximate(self) -> float:
        return float(self.bounds.mid.a)

    def __str__(self) -> str:
        import mpmath

        with mpmath.workprec(PRECISION_BITS):
            return str(mpmath.nstr(mpmath.mpf(self.bounds.mid.a), 20))

    def __repr__(self) -> str:
        return f"Interval(≈{self})"
