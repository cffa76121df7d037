"""Ways to write a polynomial as multiples of things that are not negative, plus a simpler rest.

Each removes a variable, as a proof by hand does: put in its bound, or complete a square.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from cgtheory.maths.formula import Binary, Call, Name, Number
from cgtheory.verifier.proof.checker.algebra import VECTORS, Polynomial, Quotient
from cgtheory.verifier.shorten.chart import (
    Chart,
    coefficients,
    substituted,
    times,
    total,
    variables_of,
)
from cgtheory.verifier.shorten.pieces import Bound, Piece
from cgtheory.verifier.shorten.samples import NOISE, Array, Samples

_SQUARE_RANK = (6, 0)


class Summand(NamedTuple):
    """`weight` times `piece`. The weight's sign is still to be shown."""

    weight: Quotient
    piece: Piece | None = None


Move = tuple[Summand, ...]


class _Limit(NamedTuple):
    """A bound, solved for one power of one variable.

    `ratio` is the limit over that power, at each sample.
    """

    bound: Bound
    degree: int
    slope: Polynomial
    value: Quotient
    ratio: Array


class Moves:
    """The moves that the bounds allow, and that the samples do not rule out."""

    def __init__(self, chart: Chart, bounds: Sequence[Bound], samples: Samples) -> None:
        self.chart, self.bounds, self.samples = chart, bounds, samples
        self._limits: dict[int, list[_Limit]] = {}

    def of(self, polynomial: Polynomial) -> Iterator[Move]:
        """Each is an identity: the summands add up to the polynomial."""
        for variable in variables_of(polynomial):
            with np.errstate(all="ignore"):
                found = list(self._by_bounds(polynomial, variable))
            yield from found
            yield from self._scalar_square(polynomial, variable)
        yield from self._vector_squares(polynomial)

    def _limits_on(self, variable: int) -> list[_Limit]:
        if variable not in self._limits:
            self._limits[variable] = []
            for bound in self.bounds:
                parts = coefficients(bound.polynomial, variable)
                if len(parts.keys() - {0}) == 1 and self.samples.sign(slope := parts[max(parts)]):
                    exponents, values = self.samples.terms(bound.polynomial)
                    has_it = exponents[:, variable] > 0
                    ratio = -values[~has_it].sum(axis=0) / values[has_it].sum(axis=0)
                    value = Quotient(-parts.get(0, 0 * slope), slope)
                    self._limits[variable].append(_Limit(bound, max(parts), slope, value, ratio))
        return self._limits[variable]

    def _by_bounds(self, polynomial: Polynomial, variable: int) -> Iterator[Move]:
        """Put the variable at one bound; or at both, if its coefficient may have either sign."""
        exponents, values = self.samples.terms(polynomial)
        degrees, whole = exponents[:, variable], Quotient(polynomial)
        now, size = values.sum(axis=0), abs(values).sum(axis=0)
        ends = []
        for limit in self._limits_on(variable):
            if (degrees % limit.degree).any():
                continue
            moved = values * limit.ratio ** (degrees // limit.degree)[:, None]
            then, noise = moved.sum(axis=0), NOISE * (size + abs(moved).sum(axis=0))
            if (then < -noise).any():
                continue
            if (then <= now + noise).all():
                rest = substituted(whole, variable, limit.degree, limit.value)
                weight = (whole - rest) / Quotient(limit.bound.polynomial)
                yield Summand(weight, limit.bound.piece), Summand(rest)
            elif degrees.max() == limit.degree and not (then >= now - noise).all():
                ends.append(limit)
        lows = [end for end in ends if self.samples.sign(end.slope) > 0]
        for low, high in product(
            lows[:2], [end for end in ends if not any(end is x for x in lows)][:2]
        ):
            if not (width := high.value - low.value).top.is_zero():
                at_low, at_high = (
                    substituted(whole, variable, e.degree, e.value) for e in (low, high)
                )
                yield (
                    Summand(at_high / width / Quotient(low.slope), low.bound.piece),
                    Summand(-at_low / width / Quotient(high.slope), high.bound.piece),
                )

    def _scalar_square(self, polynomial: Polynomial, variable: int) -> Iterator[Move]:
        """ax² + bx + c = (2ax + b)²/(4a) + (c − b²/(4a))"""
        parts = coefficients(polynomial, variable)
        if max(parts) == 2 and 1 in parts and self.samples.sign(parts[2]) > 0:
            base = polynomial.derivative(variable)
            square = Quotient(base * base, 4 * parts[2])
            if self._may_be_positive(rest := Quotient(polynomial) - square):
                yield Summand(square), Summand(rest)

    def _vector_squares(self, polynomial: Polynomial) -> Iterator[Move]:
        """a‖u‖² + b u·v = a‖u + (b/2a)v‖² − (b²/4a)‖v‖²"""
        one = Quotient.of(1)
        for (length, u), v in product(enumerate(VECTORS), VECTORS):
            cross = self.chart.inner({u: one}, {v: one}).top
            square = coefficients(polynomial, length)
            if u == v or len(cross) > 1 or max(square) != 2 or self.samples.sign(square[2]) <= 0:
                continue
            (variable,) = variables_of(cross)
            if linear := coefficients(polynomial, variable).get(1):
                shift = Quotient(linear * cross.leading_coefficient(), 2 * square[2])
                vector = {u: one, v: shift}
                weight = Quotient(square[2])
                rest = Quotient(polynomial) - weight * self.chart.inner(vector, vector)
                if self._may_be_positive(rest):
                    plus, size = self.chart.signed(shift)
                    inside = total([(True, Name(u)), (plus, times(size, Name(v)))])
                    expr = Binary("^", Call("norm", (inside,)), Number(2))
                    yield Summand(weight, Piece(expr, False, _SQUARE_RANK)), Summand(rest)

    def _may_be_positive(self, value: Quotient) -> bool:
        sign = self.samples.sign
        return value.top.is_zero() or sign(value.top) * sign(value.bottom) > 0
