"""Exact numbers: fractions, closed under square roots.

SymPy can hold these numbers too, but it cannot always decide that nested roots cancel to zero,
and a verdict may rest on just that. Here every sign is decided by squaring.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from cgtheory.base.errors import UndefinedError
from cgtheory.maths.numbers.interval import Interval
from cgtheory.maths.numbers.rigorous import Rigorous, as_fraction, is_plain_number

MAX_DIGITS = 1000
MAX_ROOTS = 4
_MAX_BITS = int(MAX_DIGITS * math.log2(10))
_EXACT_VALUES = {("exp", 0): 1, ("log", 1): 0, ("sin", 0): 0, ("cos", 0): 1, ("arctan", 0): 0}


class Exact(Rigorous):
    """A fraction, or (as a `Surd`) a + b√r. Past the size limits, results become intervals."""

    __slots__ = ()

    @staticmethod
    def of(value: Any) -> Any:
        """`value` without rounding. Floats are read as the decimals that they show."""
        return value if isinstance(value, Rigorous) else _ratio(as_fraction(value))

    def roots(self) -> frozenset[str]:
        return frozenset()

    def __abs__(self) -> Any:
        return -self if self.sign() < 0 else self

    def sqrt(self) -> Any:
        sign = self.sign()
        if sign < 0:
            raise UndefinedError("the square root of a negative number")
        return _surd(_ZERO, _ONE, self) if sign else _ZERO

    def elementary(self, name: str) -> Any:
        for (function, argument), value in _EXACT_VALUES.items():
            if function == name and self == argument:
                return Exact.of(value)
        return self.enclosure(f"{name} does not give a fraction or a root").elementary(name)

    def __repr__(self) -> str:
        return f"Exact({self})"


class Ratio(Exact):
    __slots__ = ("value",)

    def __init__(self, value: Fraction) -> None:
        self.value = value

    def rational(self) -> Fraction:
        return self.value

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Ratio):
            return _ratio(self.value + other.value)
        return _ratio(self.value + as_fraction(other)) if is_plain_number(other) else NotImplemented

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Ratio):
            return _ratio(self.value * other.value)
        if isinstance(other, Rigorous) and not self.value:
            return self
        return _ratio(self.value * as_fraction(other)) if is_plain_number(other) else NotImplemented

    def __neg__(self) -> Ratio:
        return Ratio(-self.value)

    def inverse(self) -> Ratio:
        return Ratio(1 / self.value)

    def sign(self) -> int:
        return (self.value.numerator > 0) - (self.value.numerator < 0)

    def sqrt(self) -> Any:
        if self.sign() <= 0:
            return super().sqrt()
        top, top_rest = _split_square(self.value.numerator)
        bottom, bottom_rest = _split_square(self.value.denominator)
        factor = Ratio(Fraction(top, bottom * bottom_rest))
        radicand = top_rest * bottom_rest
        return factor if radicand == 1 else _surd(_ZERO, factor, Ratio(Fraction(radicand)))

    def enclosure(self, cause: str) -> Interval:
        return Interval.around(self.value, cause)

    def approximate(self) -> float:
        try:
            return float(self.value)
        except OverflowError:
            return math.inf * self.sign()

    def __str__(self) -> str:
        return str(self.value)


class Surd(Exact):
    """a + b√r, where a, b and r use only roots that rank below √r."""

    __slots__ = ("_roots", "a", "b", "r", "rank")

    def __init__(self, a: Exact, b: Exact, r: Exact) -> None:
        self.a, self.b, self.r = a, b, r
        self.rank = (len(r.roots()), str(r))
        self._roots = a.roots() | b.roots() | r.roots() | {self.rank[1]}

    def roots(self) -> frozenset[str]:
        return self._roots

    def __add__(self, other: Any) -> Any:
        if not (isinstance(other, Exact) or is_plain_number(other)):
            return NotImplemented
        if isinstance(other, Surd) and other.rank > self.rank:
            return other + self
        if isinstance(other, Surd) and other.rank == self.rank:
            return _surd(self.a + other.a, self.b + other.b, self.r)
        return _surd(self.a + other, self.b, self.r)

    def __mul__(self, other: Any) -> Any:
        if not (isinstance(other, Exact) or is_plain_number(other)):
            return NotImplemented
        if isinstance(other, Surd) and other.rank > self.rank:
            return other * self
        if isinstance(other, Surd) and other.rank == self.rank:
            a, b, r = self.a, self.b, self.r
            return _surd(a * other.a + b * other.b * r, a * other.b + b * other.a, r)
        return _surd(self.a * other, self.b * other, self.r)

    def __neg__(self) -> Surd:
        return Surd(-self.a, -self.b, self.r)

    def _a2_minus_b2r(self) -> Any:
        return self.a * self.a - self.b * self.b * self.r

    def inverse(self) -> Any:
        norm = self._a2_minus_b2r()
        if norm.sign() != 0:
            return Surd(self.a, -self.b, self.r) * norm.inverse()
        # |a| = |b|√r, so the number is 0 or 2a.
        return (self.a * abs(self.a.sign() + self.b.sign())).inverse()

    def sign(self) -> int:
        a, b = self.a.sign(), self.b.sign()
        return (a or b) if a * b >= 0 else a * int(self._a2_minus_b2r().sign())

    def enclosure(self, cause: str) -> Interval:
        bounds: Interval = self.r.enclosure(cause).sqrt() * self.b + self.a
        return bounds

    def approximate(self) -> float:
        return self.enclosure("").approximate() if self.sign() else 0.0

    def __str__(self) -> str:
        root = f"sqrt({self.r})"
        if isinstance(self.b, Ratio):
            top, bottom = self.b.value.as_integer_ratio()
            term = {1: root, -1: f"-{root}"}.get(top, f"{top}*{root}")
            term += f"/{bottom}" if bottom > 1 else ""
        else:
            term = f"({self.b})*{root}"
        if self.a.rational() == 0:
            return term
        return f"{self.a} - {term[1:]}" if term.startswith("-") else f"{self.a} + {term}"


_ZERO, _ONE = Ratio(Fraction(0)), Ratio(Fraction(1))


def _ratio(value: Fraction) -> Any:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MAX_BITS:
        return Interval.around(value, f"a fraction has outgrown {MAX_DIGITS} digits")
    return Ratio(value)


def _surd(a: Any, b: Any, r: Exact) -> Any:
    if b.rational() == 0:
        return a
    for part in (a, b):
        if isinstance(part, Interval):
            return r.enclosure(part.cause).sqrt() * b + a
    number = Surd(a, b, r)
    if len(number.roots()) > MAX_ROOTS:
        return number.enclosure(f"a number needs more than {MAX_ROOTS} different roots")
    return number


def _split_square(number: int) -> tuple[int, int]:
    """(s, r) with number = s²r. A large square factor may stay in r; that only costs beauty."""
    outside = 1
    for factor in range(2, min(100, math.isqrt(number) + 1)):
        while number % (factor * factor) == 0:
            number //= factor * factor
            outside *= factor
    root = math.isqrt(number)
    return (outside * root, 1) if root * root == number else (outside, number)
