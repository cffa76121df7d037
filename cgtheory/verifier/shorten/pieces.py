"""The search's working form of a proof, and how it is written out as steps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import attrs

from cgtheory.maths.formula import Compare, Expr, Number
from cgtheory.verifier.proof.checker.algebra import Polynomial
from cgtheory.verifier.proof.checker.steps import ProofStep
from cgtheory.verifier.shorten.chart import fraction, raised, total

_MOST_TERMS = 3  # A longer sum is easier to read as two steps.


@attrs.frozen(eq=False)
class Piece:
    """A formula that is not negative, and if `strict` not 0 either.

    It is the sum of its `terms`. One that has none is a fact, or plain in some other way. `rank`
    is its place among the factors of a product.
    """

    expr: Expr
    strict: bool
    rank: tuple[int, int]
    terms: tuple[Product, ...] = ()

    @property
    def is_about_constants(self) -> bool:
        """True for such pieces as 1 − σ."""
        return self.rank[0] <= 1


class Bound(NamedTuple):
    """A piece with its polynomial, by which the search can eliminate a variable."""

    polynomial: Polynomial
    piece: Piece


@attrs.frozen
class Product:
    """A positive number, times powers of pieces."""

    number: Fraction = Fraction(1)
    powers: tuple[tuple[Piece, int], ...] = ()

    @classmethod
    def of(cls, piece: Piece, exponent: int = 1) -> Product:
        """One power of one piece."""
        return cls(powers=((piece, exponent),))

    @property
    def strict(self) -> bool:
        """True if it cannot be 0."""
        return all(piece.strict for piece, _ in self.powers)

    def __mul__(self, other: Product) -> Product:
        merged: dict[Expr, tuple[Piece, int]] = {}
        for piece, exponent in (*self.powers, *other.powers):
            known, before = merged.get(piece.expr, (piece, 0))
            merged[piece.expr] = (known if known.strict else piece, before + exponent)
        powers = sorted((p for p in merged.values() if p[1]), key=lambda power: power[0].rank)
        return Product(self.number * other.number, tuple(powers))

    def inverse(self) -> Product:
        """1 divided by this."""
        return Product(1 / self.number, tuple((piece, -e) for piece, e in self.powers))

    def expr(self) -> Expr:
        """As a formula."""
        above = [raised(piece.expr, e) for piece, e in self.powers if e > 0]
        below = [raised(piece.expr, -e) for piece, e in self.powers if e < 0]
        return fraction(above, below, self.number)

    def main_lemma(self) -> Piece | None:
        """Its only factor that needs a proof, those about constants and divisors aside."""
        lemmas = [(p, e) for p, e in self.powers if p.terms and e > 0 and not p.is_about_constants]
        return lemmas[0][0] if len(lemmas) == 1 and lemmas[0][1] == 1 else None


def steps_for(shows: Compare, gap: Product) -> list[ProofStep]:
    """The lemmas that `gap` needs, and then the step that `shows` the comparison."""
    terms = [gap]
    if lemma := gap.main_lemma():
        inner = _flattened(lemma.terms)
        rest = gap * Product.of(lemma, -1)
        if len(inner) == 1 or not rest.powers or any(_divides(term) for term in inner):
            terms = [rest * term for term in inner]
        else:
            bracket = Piece(_sum(inner), lemma.strict, lemma.rank)
            lemmas = _lemmas([*inner, rest])
            return [*dict.fromkeys(lemmas), ProofStep(shows, (rest * Product.of(bracket)).expr())]
    return [*dict.fromkeys(_lemmas(terms)), ProofStep(shows, _sum(terms))]


def _divides(term: Product) -> bool:
    return any(exponent < 0 for _, exponent in term.powers)


def _sum(terms: Sequence[Product]) -> Expr:
    return total((True, term.expr()) for term in terms)


def _lemmas(terms: Sequence[Product]) -> Iterator[ProofStep]:
    for piece in dict.fromkeys(piece for term in terms for piece, _ in term.powers):
        if piece.terms:
            inner = _flattened(piece.terms)
            yield from _lemmas(inner)
            yield ProofStep(
                Compare((">" if piece.strict else ">=",), (piece.expr, Number(0))), _sum(inner)
            )


def _flattened(terms: Sequence[Product]) -> list[Product]:
    """The sum with its lemmas multiplied out, as far as it stays short."""
    terms = list(terms)
    for place, term in enumerate(terms):
        lemma = term.main_lemma()
        if lemma and len(terms) + len(lemma.terms) - 1 <= _MOST_TERMS:
            rest = term * Product.of(lemma, -1)
            terms[place : place + 1] = [rest * inner for inner in lemma.terms]
            return _flattened(terms)
    return terms
