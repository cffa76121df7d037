"""Turns formulas about one step into formulas about signs and orders of magnitude.

A product is followed factor by factor. A sum becomes a quantity of its own, which balances its
terms: as they are written, and again when they are multiplied out so that some may cancel.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.symbols import lift
from cgtheory.maths.symbolic.terms import Term
from cgtheory.verifier.proof.convergence import polynomials as poly
from cgtheory.verifier.proof.convergence.logarithms import Logarithms, every, some
from cgtheory.verifier.proof.convergence.polynomials import Monomial, Polynomial, TooLongError

_MAX_SPLITS = 2  # A sum with more absolute values than this is not split by their signs.


def at_most(small: Any, large: Any) -> Term:
    """The formula small ≲ large: |small| ≤ K|large| at every step, with one K for the run."""
    return Term("≲", lift(small).term, lift(large).term)


class Magnitudes:
    """Translates formulas, and adds to `script` what is true of the quantities in them.

    `constants` names the variables that a run never changes. Each of `rewritings` maps variables
    to polynomials that equal them. A term in `weights` is never multiplied out, but kept with the
    constants: with 0 ≤ μ ≤ 1, it is the signs of μ and 1 − μ that matter.
    """

    def __init__(
        self,
        constants: Collection[str],
        rewritings: Sequence[Mapping[Term, Term]],
        weights: Collection[Term] = (),
    ) -> None:
        self.script = Logarithms()
        self._constants, self._weights = frozenset(constants), frozenset(weights)
        self._factors: dict[Term, Polynomial] = {}
        self._guards: dict[Term, frozenset[str]] = {}
        self._coefficients: dict[frozenset[tuple[Monomial, Fraction]], Polynomial] = {}
        self._of_weights: set[int] = set()
        self._rules = [
            {self._index(old): self._expanded(new, {}) for old, new in rewriting.items()}
            for rewriting in rewritings
        ]
        for rules in self._rules:
            for index, value in rules.items():
                self._equate("true", poly.quantity(index), self._collected(value))

    def formula(self, formula: Term) -> str:
        """The translation. It is faithful wherever the formula's terms are defined."""
        script, op = self.script, formula.op
        if op in ("and", "or"):
            return (every if op == "and" else some)(map(self.formula, formula.args))
        left, right = formula.args
        if op == "≲":
            return script.at_most(self.factors(left), self.factors(right))
        gap = self.factors(terms.add(left, terms.negate(right)))
        above, below, equal = script.has_sign(gap, 1), script.has_sign(gap, -1), script.zero(gap)
        signs = {"<": [below], ">": [above], "==": [equal], "!=": [below, above]}
        return some((signs | {"<=": [below, equal], ">=": [above, equal]})[op])

    def factors(self, term: Term) -> Polynomial:
        """The term as a number times a product of quantities."""
        if term not in self._factors:
            self._factors[term] = self._factorised(term)
        return self._factors[term]

    def _factorised(self, term: Term) -> Polynomial:
        if term.op == "number":
            return poly.constant(term.value)
        if term.op in ("neg", "*", "/") and term not in self._weights:
            return self._multiplied(term)
        comment = term.value if term.op == "variable" else f"a term with {term.op} outermost"
        new = self.script.declare(comment, constant=term.variables <= self._constants)
        if term.op == "+":
            self._define_sum(term, new)
        elif term.op in ("abs", "sqrt"):
            size = new if term.op == "abs" else poly.product(new, new)
            same = self.script.same_size(size, self.factors(term.args[0]))
            self.script.add(
                self._defined(term), f"(and {same} (not {self.script.has_sign(new, -1)}))"
            )
        elif term.op != "variable":
            self._equate(self._defined(term), new, [self._multiplied(term)])
        return new

    def _multiplied(self, term: Term) -> Polynomial:
        first, *others = map(self.factors, term.args)
        if term.op == "neg":
            return poly.negated(first)
        return poly.product(first, others[0] if term.op == "*" else poly.inverse(others[0]))

    def _index(self, term: Term) -> int:
        """The number of the quantity that a variable or a weight is."""
        (((index, _),),) = self.factors(term)
        return index

    def _defined(self, term: Term) -> str:
        """The formula that no denominator in the term is zero."""
        return every(sorted(self._nonzero_denominators(term)))

    def _nonzero_denominators(self, term: Term) -> frozenset[str]:
        if term not in self._guards:
            own = (
                [f"(not {self.script.zero(self.factors(term.args[1]))})"] if term.op == "/" else []
            )
            self._guards[term] = frozenset(own).union(*map(self._nonzero_denominators, term.args))
        return self._guards[term]

    def _equate(self, guard: str, left: Polynomial, parts: Sequence[Polynomial]) -> None:
        self.script.add(guard, self.script.adds_to_zero([poly.negated(left), *parts]))

    def _define_sum(self, term: Term, new: Polynomial) -> None:
        defined, written = (
            self._defined(term),
            [self.factors(part) for part in self._summands(term)],
        )
        self._equate(defined, new, written)
        if self.script.all_constant(new):
            return
        seen = [(poly.constant(1), poly.total(written))] if _distinct(written) else []
        for signs, case in self._signs_of_absolute_values(term):
            for rules in self._rules:
                with suppress(TooLongError):
                    whole = poly.total(self._expanded(part, signs) for part in self._summands(term))
                    clearing = poly.denominator(whole)
                    numerator = poly.substituted(poly.product(whole, clearing), rules)
                    parts = self._collected(numerator)
                    if (form := (clearing, poly.total(parts))) not in seen:
                        seen += [] if signs else [form]
                        self._equate(every((defined, *case)), poly.product(new, clearing), parts)

    def _signs_of_absolute_values(self, term: Term) -> Iterator[tuple[dict[Term, int], list[str]]]:
        """Each choice of sign for what stands inside |…|, and the conditions that select it."""
        nodes = [node for node in terms.walk([term]) if node.op == "abs"]
        nodes = nodes if len(nodes) <= _MAX_SPLITS else []
        for choice in itertools.product((1, -1), repeat=len(nodes)):
            signs = dict(zip(nodes, choice, strict=True))
            opposite = (self.script.has_sign(self.factors(n.args[0]), -s) for n, s in signs.items())
            yield signs, [f"(not {condition})" for condition in opposite]

    def _expanded(self, term: Term, signs: Mapping[Term, int]) -> Polynomial:
        """The term multiplied out. Denominators, roots and weights stay whole."""
        if term in self._weights:
            self._of_weights.add(self._index(term))
            return self.factors(term)
        if term in signs:
            return poly.product(poly.constant(signs[term]), self._expanded(term.args[0], signs))
        if term.op not in ("neg", "+", "*", "/"):
            return self.factors(term)
        first = self._expanded(term.args[0], signs)
        if term.op == "neg":
            return poly.negated(first)
        if term.op == "/":
            return poly.product(first, poly.inverse(self.factors(term.args[1])))
        second = self._expanded(term.args[1], signs)
        return poly.total((first, second)) if term.op == "+" else poly.product(first, second)

    def _collected(self, p: Polynomial) -> list[Polynomial]:
        """The terms of p, with like terms collected: σa − a becomes the one term (σ − 1)a."""
        groups = poly.collected(p, lambda i: self.script.is_constant[i] or i in self._of_weights)
        return [
            poly.product({monomial: Fraction(1)}, self._coefficient(coefficient))
            for monomial, coefficient in groups.items()
        ]

    def _coefficient(self, p: Polynomial) -> Polynomial:
        """p as one term. Polynomials that differ only by a number share one quantity."""
        if len(p) == 1:
            return p
        scale = poly.constant(p[min(p)])
        reduced = poly.product(p, poly.inverse(scale))
        key = frozenset(reduced.items())
        if key not in self._coefficients:
            new = self.script.declare("a coefficient", constant=self.script.all_constant(p))
            self._equate("true", new, [{monomial: value} for monomial, value in reduced.items()])
            self._coefficients[key] = new
        return poly.product(scale, self._coefficients[key])

    def _summands(self, term: Term) -> Iterator[Term]:
        for part in term.args:
            inner = part.args[0] if part.op == "neg" else part
            if inner.op != "+" or inner in self._weights:
                yield part
            else:
                nested = self._summands(inner)
                yield from nested if inner is part else map(terms.negate, nested)


def _distinct(parts: Sequence[Polynomial]) -> bool:
    return len(poly.total(parts)) == len(parts)
