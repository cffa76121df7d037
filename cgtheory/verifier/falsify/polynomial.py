"""A polynomial on which a given run takes exact steps.

Its values and gradients at the iterates are linear conditions on its coefficients. Slopes between
the iterates are prescribed too, until f falls all the way along each step.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np

from cgtheory.core.parameters import show_number
from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.maths.numbers.simple import significant

# The sorted indices of a monomial's factors: x1*x3^2 is (0, 2, 2).
Monomial = tuple[int, ...]
_SLOPES_BETWEEN = (0, 1, 2, 4, 7, 11)
_MAX_CONDITIONS, _MAX_DEGREE = 90, 14
_SHORT = 10**4


class Node(NamedTuple):
    """A point, with the value and the gradient that f must have there."""

    x: Vector
    f: Fraction
    g: Vector


class _Prescribed(NamedTuple):
    """The derivative of f along `d` at `x`, or f itself if `d` is None, must equal `value`."""

    x: Vector
    d: Vector | None
    value: Fraction


def polynomials(nodes: Sequence[Node]) -> Iterator[str]:
    """Typed polynomials through the nodes, the shortest first."""
    axes = np.eye(len(nodes[0].x), dtype=int).astype(object)
    gradients = [_Prescribed(x, axis, g @ axis) for x, _, g in nodes for axis in axes]
    values = [_Prescribed(x, None, f) for x, f, _ in nodes]
    # Most rules and claims never read f, and free values give a shorter polynomial.
    for conditions in (gradients, gradients + values):
        fits = (_fitted(conditions + _slopes_between(nodes, count)) for count in _SLOPES_BETWEEN)
        terms = next((fit for fit in fits if fit and _falls_along_steps(fit, nodes)), None)
        if terms is None:
            continue
        if any(c.denominator > _SHORT for c in terms.values()):
            for digits in (3, 6):
                yield _text({monomial: significant(c, digits) for monomial, c in terms.items()})
        yield _text(terms)


def _slopes_between(nodes: Sequence[Node], count: int) -> list[_Prescribed]:
    """Slopes at `count` points of each step, from a mixture of 1 − t and (1 − t)^m."""
    found = []
    for old, new in pairwise(nodes) if count else ():
        s = new.x - old.x
        if not old.g @ s < 0 < old.f - new.f:
            continue
        mean = (new.f - old.f) / (old.g @ s)
        m = min(max(2, math.ceil(1 / mean)), _MAX_DEGREE)
        weight = (mean - Fraction(1, m + 1)) / (Fraction(1, 2) - Fraction(1, m + 1))
        for t in (Fraction(i, count + 1) for i in range(1, count + 1)):
            share = weight * (1 - t) + (1 - weight) * (1 - t) ** m
            found.append(_Prescribed(old.x + t * s, s, share * (old.g @ s)))
    return found


def _fitted(conditions: Sequence[_Prescribed]) -> dict[Monomial, Fraction] | None:
    """A polynomial of the least degree that meets the conditions, with at most a term for each."""
    from flint import fmpq, fmpq_mat

    if len(conditions) > _MAX_CONDITIONS:
        return None

    def exact(numbers: Vector) -> list[fmpq]:
        return [fmpq(*number.as_integer_ratio()) for number in numbers]

    points = [(exact(x), None if d is None else exact(d)) for x, d, _ in conditions]
    values, n = exact([condition.value for condition in conditions]), len(conditions[0].x)
    monomials: list[Monomial] = []
    columns: list[list[fmpq]] = []
    for degree in range(_MAX_DEGREE + 1):
        for monomial in combinations_with_replacement(range(n), degree):
            monomials.append(monomial)
            columns.append([_value(monomial, x, d) for x, d in points])
        reduced, rank = fmpq_mat([*columns, values]).transpose().rref()
        rows = [
            (next(j for j, a in enumerate(row) if a), row[-1]) for row in reduced.tolist()[:rank]
        ]
        if all(pivot < len(monomials) for pivot, _ in rows):
            return {monomials[pivot]: Fraction(int(c.p), int(c.q)) for pivot, c in rows if c}
        if len(monomials) > 2 * _MAX_CONDITIONS:
            break
    return None


def _value(monomial: Monomial, x: Vector, d: Vector | None) -> Vector:
    """The monomial at x, or its derivative along d."""
    value, slope = 1, 0
    for i in monomial:
        value, slope = value * x[i], slope * x[i] + (0 if d is None else value * d[i])
    return value if d is None else slope


def _falls_along_steps(terms: Mapping[Monomial, Fraction], nodes: Sequence[Node]) -> bool:
    """Whether, in floats, each step ends at the first minimiser. The replay has the last word."""
    t = np.append(np.linspace(0, 0.99, 100), 1.01)
    for old, new in pairwise(nodes):
        s = (new.x - old.x).astype(float)
        x = old.x.astype(float)[:, None] + s[:, None] * t
        slopes = sum((float(c) * _value(monomial, x, s) for monomial, c in terms.items()), 0 * t)
        if not slopes[:-1].max() < 0 < slopes[-1]:
            return False
    return True


def _text(terms: Mapping[Monomial, Fraction]) -> str:
    def term(monomial: Monomial, c: Fraction) -> str:
        powers = {f"x{i + 1}": monomial.count(i) for i in monomial}
        factors = [x if power == 1 else f"{x}^{power}" for x, power in powers.items()]
        weight = [show_number(abs(c))] if abs(c) != 1 or not factors else []
        return ("- " if c < 0 else "+ ") + "*".join(weight + factors)

    text = " ".join(term(*pair) for pair in terms.items())
    return text[2:] if text.startswith("+") else "-" + text[2:]
