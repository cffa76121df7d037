"""Short numbers near long ones."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.rigorous import as_fraction


def simplest_between(low: Scalar, high: Scalar) -> Fraction:
    """The fraction with the least denominator in [low, high], by continued fractions."""
    a, b = sorted((Fraction(low), Fraction(high)))
    if a <= 0 <= b:
        return Fraction(0)
    if b < 0:
        return -simplest_between(-b, -a)
    whole = math.ceil(a)
    if whole <= b:
        return Fraction(whole)
    return whole - 1 + 1 / simplest_between(1 / (b - whole + 1), 1 / (a - whole + 1))


def significant(value: Scalar, digits: int) -> Fraction:
    return Fraction(f"{float(value):.{digits - 1}e}")


def length(value: Scalar) -> float:
    """Roughly how hard a number is to work with by hand. Trailing zeros cost little."""
    parts = (str(abs(part)) for part in as_fraction(value).as_integer_ratio())
    return sum(math.log10(int(part.rstrip("0") or 1)) + 0.3 * (len(part) - 1) for part in parts)


def shorter(value: Scalar) -> Iterator[float]:
    """Shorter numbers to try in place of `value`, the shortest first."""
    if not value:
        return
    lead = significant(value, 1)
    power = Fraction(10) ** math.floor(math.log10(abs(value))) * (1 if value > 0 else -1)
    near = {Fraction(1), Fraction(2), Fraction(1, 2), lead / 10, lead * 10, power, power * 10}
    near |= {power * digit for digit in (2, 3, 4, 5, 6, 8, 9)}
    near |= {significant(value, digits) for digits in (1, 2, 3, 4, 6, 8)}
    near |= {simplest_between(value * (1 - gap), value * (1 + gap)) for gap in (0.2, 0.03)}
    limit = length(value) + (value < 0) * 0.01
    yield from (float(v) for v in sorted(near, key=lambda v: (length(v), v)) if length(v) < limit)
