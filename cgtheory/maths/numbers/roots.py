"""The first point at which a polynomial turns positive, found by counting its roots.

Sturm's theorem gives the number of distinct roots between two points, so no root is missed.
Libraries isolate roots only for rational coefficients, but a run also has surds and intervals.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from cgtheory.base.errors import UndecidedError
from cgtheory.maths.numbers.arithmetic import Scalar, sqrt
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.numbers.interval import Interval
from cgtheory.maths.numbers.simple import simplest_between

# The coefficients of 1, t, t², … as exact numbers or intervals.
Polynomial = Sequence[Scalar]
_HALVINGS = 256
_CAUSE = "a step is a root of a polynomial of degree 3 or more"


def first_rise(p: Polynomial) -> Scalar | None:
    """The least t > 0 at which p changes sign, given that p(0) < 0. None if it never does.

    >>> first_rise([Exact.of(c) for c in (-2, 5, -4, 1)])  # (t - 1)²(t - 2)
    Exact(2)
    """
    p = _trimmed(p)
    if len(p) == 2:
        return -p[0] / p[1] if p[1] > 0 else None
    if len(p) == 3:
        discriminant = p[1] * p[1] - 4 * p[0] * p[2]
        rises = discriminant > 0 and (p[2] > 0 or p[1] > 0)
        return (sqrt(discriminant) - p[1]) / (2 * p[2]) if rises else None
    bracket = _first_bracket(p) if len(p) > 3 else None
    return None if bracket is None else _root(p, *bracket)


def derivative(p: Polynomial) -> Polynomial:
    """The coefficients of p′."""
    return [power * c for power, c in enumerate(p)][1:]


def _first_bracket(p: Polynomial) -> tuple[Fraction, Fraction] | None:
    """Two points with only the first sign change of p between them."""
    chain = [p, derivative(p)]
    while rest := _remainder(chain[-2], chain[-1]):
        chain.append([-c / abs(rest[-1]) for c in rest])

    def changes(t: Fraction) -> int:
        """It falls by one at each distinct root of p."""
        signs = filter(None, (_value(q, t).sign() for q in chain))
        return sum(a != b for a, b in pairwise(signs))

    # Every root lies below `end`, by Cauchy's bound. Throughout, p ≤ 0 up to `left`.
    left, end = Fraction(0), Fraction(16)
    while any(abs(c / p[-1]) >= end / 3 for c in p):
        end *= 16
    while changes(left) > changes(end):
        right = end
        while changes(left) - changes(right) > 1:
            middle = (left + right) / 2
            while _value(p, middle) == 0:  # Sturm's count needs ends that are not roots.
                middle = (middle + right) / 2
            left, right = (left, middle) if changes(left) > changes(middle) else (middle, right)
        if _value(p, right) > 0:
            return left, right
        left = right  # p touches 0 here and stays negative.
    return None


def _root(p: Polynomial, left: Fraction, right: Fraction) -> Scalar:
    """The one root in a bracket: as a fraction if it is a short one, or else as an interval."""
    is_rational = all(c.rational() is not None for c in p)
    numbers = [c.rational() if is_rational else c.enclosure(_CAUSE) for c in p]
    for halvings in range(1, _HALVINGS + 1):
        if is_rational and halvings % 32 == 0:
            simplest = simplest_between(left, right)
            if _value(numbers, simplest) == 0:
                return Exact.of(simplest)
        middle = (left + right) / 2
        try:
            left, right = (middle, right) if _value(numbers, middle) < 0 else (left, middle)
        except UndecidedError:
            break  # The coefficients are known no more precisely than this.
    return Interval.between(left, right, _CAUSE)


def _value(p: Polynomial, t: Fraction) -> Scalar:
    total = p[-1]
    for c in reversed(p[:-1]):
        total = total * t + c
    return total


def _remainder(p: Polynomial, q: Polynomial) -> Polynomial:
    """What is left of p after division by q."""
    rest = list(p)
    while len(rest) >= len(q):
        factor = rest.pop() / q[-1]
        for i, c in enumerate(q[:-1], len(rest) - len(q) + 1):
            rest[i] -= factor * c
    return _trimmed(rest)


def _trimmed(p: Polynomial) -> Polynomial:
    """Without leading zeros. An interval that may be 0 raises `UndecidedError`."""
    kept = list(p)
    while kept and kept[-1] == 0:
        kept.pop()
    return kept
