"""Shows the sign of one quotient: factor it, and remove the variables of each factor in turn."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from cgtheory.base.budget import Budget
from cgtheory.verifier.proof.checker.algebra import Polynomial, Quotient
from cgtheory.verifier.shorten.chart import raised, variables_of
from cgtheory.verifier.shorten.moves import Move, Moves
from cgtheory.verifier.shorten.pieces import Piece, Product
from cgtheory.verifier.shorten.situation import Situation

# How deep to go, and how many moves to try at each level. Short proofs come first.
QUICK = ((0, 0), (1, 12), (2, 4), (4, 1))
THOROUGH = (*QUICK, (3, 3), (9, 1), (9, 2), (9, 4))
_MOST_POLYNOMIALS = 60
_MOST_TERMS = 80


class OutOfTimeError(Exception):
    """The search has used up its seconds."""


class Deadline(Budget):
    """A budget that ends the search when it is spent."""

    def check(self) -> None:
        """Raises `OutOfTimeError` once the time is up."""
        if self.left() < 0:
            raise OutOfTimeError


class SignSearch:
    """Looks for proofs of signs in one situation, and remembers what it has found."""

    def __init__(self, situation: Situation, deadline: Deadline) -> None:
        self.situation, self.deadline = situation, deadline
        self._proved = {key: bound.piece for key, bound in situation.bounds.items()}
        self._moves: dict[str, list[Move]] = {}
        self._failed: dict[tuple[str, bool], int] = {}
        self._finder: Moves | None = None
        self._width = self._allowance = 0

    def prove(
        self, value: Quotient, strict: bool, stages: Sequence[tuple[int, int]] = THOROUGH
    ) -> Product | None:
        """`value` as a product of pieces, if it can be shown to be ≥ 0, or if `strict` > 0."""
        self._allowance = len(self._moves) + _MOST_POLYNOMIALS
        for depth, self._width in stages:
            self._failed.clear()
            if found := self._product(value, strict, depth):
                return found
        return None

    def sign(self, polynomial: Polynomial) -> int:
        """The sign that the polynomial seems to have, or 0 if it takes both."""
        for sign in (1, -1):
            if str(sign * polynomial) in self._proved:
                return sign
        if len(polynomial) == 1 and (sign := self.situation.known_sign(polynomial)):
            return sign
        return self.situation.samples.sign(polynomial)

    def seems_positive(self, value: Quotient) -> bool:
        """True if no sample makes the value negative."""
        return self.situation.samples.sign(value.top * value.bottom) > 0

    def _product(self, value: Quotient, strict: bool, depth: int) -> Product | None:
        situation = self.situation
        number, powers, polynomials = value.factors
        result, signed, mixed = Product(), [], Quotient.of(1).top
        for key, exponent in powers.items():
            factor = polynomials[key]
            needs_strict, sign = strict or exponent < 0, self.sign(factor)
            is_square = exponent % 2 == 0 and (not needs_strict or situation.is_nonzero(factor))
            if sign and not (is_square and len(factor) > 1):
                signed.append((sign * factor, needs_strict, exponent))
                number *= sign ** abs(exponent)
                continue
            if needs_strict and not situation.is_nonzero(factor):
                return None
            if half := exponent // 2:
                base = situation.chart.written((sign or 1) * factor)
                nonzero, rank = situation.is_nonzero(factor), situation.chart.rank(factor)
                result *= Product.of(Piece(raised(base, 2), nonzero, rank), half)
            mixed = mixed * factor ** (exponent % 2)
        if not mixed.is_one():  # Only a fact can say that factors of unknown sign agree.
            sign = 1 if number > 0 else -1
            if (fact := self._proved.get(str(sign * mixed))) is None:
                return None
            result, number = result * Product.of(fact), sign * number
        if number <= 0:
            return None
        for factor, needs_strict, exponent in sorted(signed, key=lambda entry: len(entry[0])):
            if (piece := self._piece(factor, needs_strict, depth)) is None:
                return None
            result *= Product.of(piece, exponent)
        return result * Product(Fraction(number))

    def _piece(self, polynomial: Polynomial, strict: bool, depth: int) -> Piece | None:
        key = str(polynomial)
        for known in (self._proved.get, lambda _: self.situation.plain_piece(polynomial)):
            if (piece := known(key)) and piece.strict >= strict:
                self._proved[key] = piece
                return piece
        if depth == 0 or self._failed.get((key, strict), 0) >= depth:
            return None
        self._failed[key, strict] = depth  # Set at once, so that a circle of moves ends here.
        for move in self._best_moves(key, polynomial)[: self._width]:
            if terms := self._sum(move, strict, depth - 1):
                expr, rank = (
                    self.situation.plain(polynomial)[0],
                    self.situation.chart.rank(polynomial),
                )
                self._proved[key] = Piece(expr, any(term.strict for term in terms), rank, terms)
                return self._proved[key]
        return None

    def _sum(self, move: Move, strict: bool, depth: int) -> tuple[Product, ...] | None:
        """The summands of a move, if none is negative and, if `strict`, one is positive."""
        terms = []
        for weight, piece in move:
            if (term := self._product(weight, False, depth)) is None:
                return None
            terms.append(term * Product.of(piece) if piece else term)
        for place, (weight, piece) in reversed(list(enumerate(move))):
            is_wanted = strict and not any(term.strict for term in terms)
            if (
                is_wanted
                and (not piece or piece.strict)
                and (term := self._product(weight, True, depth))
            ):
                terms[place] = term * Product.of(piece) if piece else term
        return tuple(terms) if not strict or any(term.strict for term in terms) else None

    def _best_moves(self, key: str, polynomial: Polynomial) -> list[Move]:
        if key not in self._moves:
            self.deadline.check()
            situation = self.situation
            if len(self._moves) >= self._allowance or len(polynomial) > _MOST_TERMS:
                return []
            self._finder = self._finder or Moves(
                situation.chart, list(situation.bounds.values()), situation.samples
            )
            moves = (
                tuple(summand for summand in move if not summand.weight.top.is_zero())
                for move in self._finder.of(polynomial)
            )
            self._moves[key] = sorted(moves, key=self._difficulty)
        return self._moves[key]

    def _difficulty(self, move: Move) -> float:
        """Mostly the size of what is left to prove; a little, the size of what is to be read."""
        cost = 0.0
        for weight, piece in move:
            _, powers, polynomials = weight.factors
            cost += 1 + (2 if piece and piece.terms else 0)
            for key, exponent in powers.items():
                factor = polynomials[key]
                is_known = key in self._proved or str(-factor) in self._proved
                is_plain = len({coefficient > 0 for coefficient in factor.coeffs()}) == 1 and all(
                    str(factor.context().gen(v)) in self._proved for v in variables_of(factor)
                )
                cost += (0.2 * len(factor) + 0.1 * abs(exponent)) * (3 if exponent < 0 else 1)
                if exponent % 2 and not (is_known or is_plain):
                    variables = variables_of(factor)
                    weights = (1 if self.situation.chart.is_constant(v) else 3 for v in variables)
                    cost += len(factor) + sum(weights)
        return cost
