"""The facts of one case as the search uses them: polynomials that are not negative."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

from cgtheory.maths.formula import Call, Compare, Expr
from cgtheory.maths.formula.nodes import walk
from cgtheory.verifier.proof.checker.algebra import VECTORS, Polynomial, Quotient
from cgtheory.verifier.proof.checker.knowledge import Knowledge, Known
from cgtheory.verifier.proof.checker.signs import (
    NON_NEGATIVE,
    NON_POSITIVE,
    NON_ZERO,
    ZERO,
    Signs,
)
from cgtheory.verifier.proof.checker.values import Values, gap_of
from cgtheory.verifier.shorten.chart import (
    Chart,
    coefficients,
    fraction,
    raised,
    substituted,
    variables_of,
)
from cgtheory.verifier.shorten.pieces import Bound, Piece, Product
from cgtheory.verifier.shorten.samples import Samples

_FACT_RANK = (5, 0)


class Situation:
    """What `knowledge` says, except the fact `without`. Its equations are substituted at once.

    `subject` is the formula to be studied, which decides the choice of variables.
    """

    def __init__(self, knowledge: Knowledge, subject: Expr, without: Known | None = None) -> None:
        self.knowledge = knowledge
        definitions = knowledge.values.definitions
        self.chart = Chart(with_y=_prefers_y(subject, knowledge))
        self._values = Values(self.chart, definitions)
        self._signs: dict[str, tuple[Expr, Signs]] = {}
        self._equations: list[tuple[int, int, Quotient]] = []
        self.facts = [fact for fact in knowledge.facts if fact is not without]
        for node in walk(subject):
            if isinstance(node, Call) and node.function == "norm":
                self._name_length(node)
        self.is_impossible = False
        for fact in self.facts:
            if fact.signs == ZERO:
                self._solve(self.value(gap_of(fact.comparison)[0]))
        self.subject = self.value(subject)
        self.bounds = self._bounds()

    def _name_length(self, node: Call) -> None:
        length = self._values.scalar(node)
        if length.bottom.is_one() and len(length.top) == 1 and length.top.total_degree() == 1:
            (variable,) = variables_of(length.top)
            if variable in self.chart.roots:
                self.chart.rename(length, node)

    def value(self, expr: Expr) -> Quotient:
        """A formula in the chart's variables, with all that the equations say put in."""
        value = self._values.scalar(expr)
        present = {*variables_of(value.top), *variables_of(value.bottom)}
        for index in sorted(present, reverse=True):
            if index in self.chart.roots:
                value = substituted(value, index, 2, self.chart.roots[index])
            elif inner := self.chart.absolutes.get(index):
                sign = self.known_sign(inner.top)
                meaning = (1, inner * Quotient.of(sign)) if sign else (2, inner**2)
                value = substituted(value, index, *meaning)
        for equation in self._equations:
            value = substituted(value, *equation)
        return value

    def plain(self, polynomial: Polynomial) -> tuple[Expr, Signs]:
        """A polynomial as a formula, and the signs that the checker grants it with no step."""
        key = str(polynomial)
        if key not in self._signs:
            expr = self.chart.written(polynomial)
            self._signs[key] = expr, self.knowledge.sign(expr)[0]
        return self._signs[key]

    def known_sign(self, polynomial: Polynomial) -> int:
        """1 or −1 if the checker knows the polynomial's sign, strict or not, and otherwise 0."""
        signs = self.plain(polynomial)[1]
        return 1 if signs <= NON_NEGATIVE else -1 if signs <= NON_POSITIVE else 0

    def is_nonzero(self, polynomial: Polynomial) -> bool:
        """True if the checker knows that no factor is 0."""
        factors = Quotient(polynomial).factors.polynomials.values()
        return all(self.plain(factor)[1] <= NON_ZERO for factor in factors)

    def plain_piece(self, polynomial: Polynomial) -> Piece | None:
        """The piece, if the checker knows that the polynomial is not negative."""
        expr, signs = self.plain(polynomial)
        if signs <= NON_NEGATIVE:
            return Piece(expr, 0 not in signs, self.chart.rank(polynomial))
        return None

    def _solve(self, zero: Quotient) -> None:
        """Use an equation to get rid of one variable."""
        factors = Quotient(zero.top).factors.polynomials.values()
        unknown = [factor for factor in factors if not self.is_nonzero(factor)]
        self.is_impossible |= not unknown and not zero.top.is_zero()
        choices = []
        for variable in variables_of(unknown[0]) if len(unknown) == 1 else ():
            parts = coefficients(unknown[0], variable)
            degree = max(parts)
            if len(parts.keys() - {0}) == 1 and self.is_nonzero(parts[degree]):
                value = Quotient(-parts.get(0, 0 * zero.top), parts[degree])
                order = degree, self.chart.is_constant(variable), len(parts[degree]), -variable
                choices.append((order, (variable, degree, value)))
        if choices:
            self._equations.append(min(choices, key=lambda choice: choice[0])[1])

    @cached_property
    def inequalities(self) -> list[tuple[Expr, Quotient, bool]]:
        """Each gap that is not negative, its value, and whether it is strict.

        A bound on |t| is left out unless |t| occurs elsewhere: its bounds on ±t say the same.
        """
        found: list[tuple[Expr, bool]] = []
        on_absolutes: list[tuple[Expr, bool]] = []
        for fact in self.facts:
            if fact.signs not in (ZERO, NON_ZERO):
                gap, strict = gap_of(fact.comparison)[0], 0 not in fact.signs
                is_on_absolute = _bounds_absolute(fact.comparison)
                (on_absolutes if is_on_absolute else found).append((gap, strict))
        valued = list(self._valued(found))
        values = [self.subject, *(value for _, value, _ in valued)]
        used = {v for value in values for v in variables_of(value.top * value.bottom)}
        self.absolutes = sorted(used & self.chart.absolutes.keys())
        if self.absolutes:
            for gap, value, strict in self._valued(on_absolutes):
                own = set(variables_of(value.top)) & self.chart.absolutes.keys()
                valued += [(gap, value, strict)] if own and own <= used else []
        return valued

    def seems_false(self, fact: Known) -> bool:
        """Whether the equations leave the fact with a sign that it may not have."""
        try:
            number, powers, polynomials = self.value(gap_of(fact.comparison)[0]).factors
        except ZeroDivisionError:
            return False
        signs = [self.known_sign(polynomials[key]) ** abs(power) for key, power in powers.items()]
        return all(signs) and math.prod(signs, start=(number > 0) - (number < 0)) not in fact.signs

    def _valued(self, gaps: Sequence[tuple[Expr, bool]]) -> Iterator[tuple[Expr, Quotient, bool]]:
        for gap, strict in gaps:
            try:
                yield gap, self.value(gap), strict
            except ZeroDivisionError:
                self.is_impossible = True

    def _bounds(self) -> dict[str, Bound]:
        found = [self._cleared(*inequality) for inequality in self.inequalities]
        ring = self.subject.top.context()
        for index in self.absolutes:
            size, inner = ring.gen(index), self.chart.absolutes[index].top
            found += [self._plain_bound(size - inner), self._plain_bound(size + inner)]
        used = {v for bound in found if bound for v in variables_of(bound.polynomial)}
        eliminated = {variable for variable, degree, _ in self._equations if degree == 1}
        for variable in sorted(
            (used | {*variables_of(self.subject.top), *range(len(VECTORS))}) - eliminated
        ):
            found.insert(0, self._plain_bound(ring.gen(variable)))
        bounds: dict[str, Bound] = {}
        for bound in filter(None, found):
            earlier = bounds.setdefault(str(bound.polynomial), bound)
            if bound.piece.strict > earlier.piece.strict:
                bounds[str(bound.polynomial)] = bound
        return bounds

    def _plain_bound(self, polynomial: Polynomial) -> Bound | None:
        piece = self.plain_piece(polynomial)
        return Bound(polynomial, piece) if piece else None

    def _cleared(self, gap: Expr, value: Quotient, strict: bool) -> Bound | None:
        """A fact without its factors of known sign. None if nothing is left of it."""
        number, powers, polynomials = value.factors
        known, unknown = Product(), []
        for key, exponent in powers.items():
            factor = polynomials[key]
            sign = self.known_sign(factor) if self.is_nonzero(factor) else 0
            if sign and (piece := self.plain_piece(sign * factor)):
                known *= Product.of(piece, exponent)
                number *= sign ** abs(exponent)
            elif exponent % 2 == 0 and self.is_nonzero(factor):
                square = Piece(raised(self.chart.written(factor), 2), True, self.chart.rank(factor))
                known *= Product.of(square, exponent // 2)
            else:
                unknown.append((factor, exponent))
        if not unknown:
            self.is_impossible |= number < 0 or (strict and number == 0)
            # A fact such as 1 − σ > 0 has a known sign just because it is that fact.
            sums = [polynomials[key] for key in powers if len(polynomials[key]) > 1]
            return self._plain_bound(self.known_sign(sums[0]) * sums[0]) if len(sums) == 1 else None
        odd = [factor for factor, exponent in unknown if exponent % 2]
        if not odd:
            return None
        odd[0] = odd[0] if number > 0 else -odd[0]
        polynomial = odd[0]
        for factor in odd[1:]:
            polynomial = polynomial * factor
        expr = fraction([self.chart.written(factor) for factor in odd])
        signs, rank = (
            self.knowledge.sign(expr)[0],
            self.chart.rank(polynomial) if len(odd) == 1 else _FACT_RANK,
        )
        if signs <= NON_NEGATIVE:
            return Bound(polynomial, Piece(expr, 0 not in signs, rank))
        if any(exponent != 1 for _, exponent in unknown):
            return None
        # An equation has changed the fact, so the new form needs a step.
        as_stated = Product(1 / abs(number)) * Product.of(Piece(gap, strict, _FACT_RANK))
        return Bound(polynomial, Piece(expr, strict, rank, (as_stated * known.inverse(),)))

    @cached_property
    def samples(self) -> Samples:
        """Points that meet the bounds."""
        return Samples([bound.polynomial for bound in self.bounds.values()])


def _bounds_absolute(comparison: Compare) -> bool:
    left = comparison.operands[0]
    return comparison.operators[0][0] == "<" and isinstance(left, Call) and left.function == "abs"


def _prefers_y(subject: Expr, knowledge: Knowledge) -> bool:
    """True if the subject is shorter in g·y than in g·g_prev."""
    sizes = []
    for with_y in (False, True):
        chart = Chart(with_y=with_y)
        value = Values(chart, knowledge.values.definitions).scalar(subject)
        parts = [value, *chart.roots.values(), *chart.absolutes.values()]
        sizes.append(sum(len(part.top) + len(part.bottom) for part in parts))
    return sizes[1] < sizes[0]
