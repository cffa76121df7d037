"""The variables in which the search works, and its polynomials written as formulas."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce

from cgtheory.maths.formula import Binary, Call, Expr, Name, Negate, Number
from cgtheory.verifier.proof.checker.algebra import (
    VECTORS,
    Algebra,
    Polynomial,
    Quotient,
    Vector,
    leading,
)

Monomial = tuple[int, ...]
_G, _Y, _G_PREV, _D_PREV = map(Name, VECTORS)
SLOPE = Binary("@", _G, _D_PREV)
DESCENT = Negate(Binary("@", _G_PREV, _D_PREV))
_OF_STEP = ("alpha", "f_prev", "f", "f_trial")


def terms_of(polynomial: Polynomial) -> list[tuple[Monomial, Fraction]]:
    """The exponents and the coefficient of each term."""
    return [(tuple(map(int, m)), Fraction(int(c.p), int(c.q))) for m, c in polynomial.terms()]


def variables_of(polynomial: Polynomial) -> list[int]:
    """The variables that occur."""
    return [index for index, degree in enumerate(polynomial.degrees()) if degree > 0]


def coefficients(polynomial: Polynomial, variable: int) -> dict[int, Polynomial]:
    """The coefficient of each power of a variable that occurs."""
    found, power = {}, polynomial.context().gen(variable)
    while not polynomial.is_zero():
        coefficient, degree = leading(polynomial, variable)
        found[degree] = coefficient
        polynomial = polynomial - coefficient * power**degree
    return found


def substituted(value: Quotient, variable: int, degree: int, power: Quotient) -> Quotient:
    """`value` with `power` for the variable's power of this degree."""

    def of(polynomial: Polynomial) -> Quotient:
        base = Quotient(polynomial.context().gen(variable))
        parts = (
            Quotient(coefficient) * power ** (exponent // degree) * base ** (exponent % degree)
            for exponent, coefficient in coefficients(polynomial, variable).items()
        )
        return sum(parts, Quotient.of(0))

    if max(value.top.degrees()[variable], value.bottom.degrees()[variable]) < degree:
        return value
    return of(value.top) / of(value.bottom)


def fraction(above: Sequence[Expr], below: Sequence[Expr] = (), number: Fraction | int = 1) -> Expr:
    """number · Π above / Π below, for a number that is not negative."""
    top, bottom = number.numerator, number.denominator
    above = [Number(top), *above] if top != 1 or not above else above
    below = [Number(bottom), *below] if bottom != 1 else below
    return Binary("/", _product(above), _product(below)) if below else _product(above)


def _product(factors: Sequence[Expr]) -> Expr:
    return reduce(lambda left, right: Binary("*", left, right), factors)


def total(signed: Iterable[tuple[bool, Expr]]) -> Expr:
    """A sum, from terms and whether each is added. Those that are added come first."""
    (is_added, result), *rest = sorted(signed, key=lambda term: not term[0])
    result = result if is_added else Negate(result)
    for is_added, term in rest:
        result = Binary("+" if is_added else "-", result, term)
    return result


def raised(base: Expr, exponent: int) -> Expr:
    """A power, unless the exponent is 1."""
    return base if exponent == 1 else Binary("^", base, Number(exponent))


class Chart(Algebra):
    """An algebra in which g·g_prev, or else g·y, is a variable of its own.

    That forgets the law of cosines, which few proofs need, and makes Cauchy-Schwarz linear.
    """

    def __init__(self, *, with_y: bool) -> None:
        self._other = _Y if with_y else _G_PREV
        self._written: dict[int, Expr] = {}
        super().__init__()
        geometric = [*(Call("norm", (Name(name),)) for name in VECTORS), SLOPE, DESCENT]
        self._written = dict(enumerate([*geometric, Binary("@", _G, self._other)]))
        self.geometric = len(self._written)

    def gradient_product(self) -> Quotient:
        product = self.variable(f"g·{self._other.id}")
        return self.lengths["g"] ** 2 - product if self._other == _Y else product

    def norm(self, vector: Vector) -> Quotient:
        length = super().norm(vector)
        for index in variables_of(length.top):
            if index in self.roots and index not in self._written:
                self._written[index] = Call("norm", (self._combination(vector),))
        return length

    def _combination(self, vector: Vector) -> Expr:
        parts = ((name, *self.signed(w)) for name, w in vector.items() if not w.top.is_zero())
        return total((plus, times(weight, Name(name))) for name, plus, weight in parts)

    def rename(self, variable: Quotient, expr: Expr) -> None:
        """Write this variable as `expr` from now on."""
        self._written[variables_of(variable.top)[0]] = expr

    def is_constant(self, index: int) -> bool:
        """True for a parameter, or for another scalar that does not describe the step."""
        is_derived = index in self.roots or index in self.absolutes
        return index >= self.geometric and not is_derived and self.names[index] not in _OF_STEP

    def rank(self, polynomial: Polynomial) -> tuple[int, int]:
        """Its place among the factors of a product: constants first, and sums last."""
        if len(polynomial) == 1:
            return self._rank(variables_of(polynomial)[0])
        return (1 if all(map(self.is_constant, variables_of(polynomial))) else 5), len(polynomial)

    def _rank(self, index: int) -> tuple[int, int]:
        if index < self.geometric:
            return (4, index) if index < len(VECTORS) else (3, index)
        return (0 if self.is_constant(index) else 2 if self.names[index] in _OF_STEP else 4), index

    def _variable(self, index: int) -> Expr:
        if index in self._written:
            return self._written[index]
        if index in self.absolutes:
            return Call("abs", (self.written(self.absolutes[index].top),))
        if index in self.roots:
            return Call("sqrt", (self.formula(self.roots[index]),))
        return Name(self.names[index])

    def written(self, polynomial: Polynomial) -> Expr:
        """A polynomial, with like terms collected: ‖g‖² − (1 − σ)b."""
        groups: dict[Monomial, dict[Monomial, Fraction]] = {}
        for monomial, coefficient in terms_of(polynomial):
            constants = tuple(
                e * (i < len(self.names) and self.is_constant(i)) for i, e in enumerate(monomial)
            )
            rest = tuple(e - c for e, c in zip(monomial, constants, strict=True))
            groups.setdefault(rest, {})[constants] = coefficient
        if len(groups) == 1 and not any(next(iter(groups))):
            plain = sorted(terms_of(polynomial), key=lambda term: sum(term[0]))
            return total((c > 0, fraction(self._powers(m), (), abs(c))) for m, c in plain)
        terms = []
        for rest, weights in groups.items():
            ring = polynomial.context()
            parts = (ring.term(c.numerator, m) / c.denominator for m, c in weights.items())
            plus, above, _, number = self._in_factors(Quotient(sum(parts, ring.constant(0))))
            terms.append((plus, fraction([*above, *self._powers(rest)], (), number)))
        return total(terms) if terms else Number(0)

    def _powers(self, monomial: Monomial) -> list[Expr]:
        used = sorted(
            (index for index, exponent in enumerate(monomial) if exponent), key=self._rank
        )
        return [raised(self._variable(index), monomial[index]) for index in used]

    def _in_factors(self, value: Quotient) -> tuple[bool, list[Expr], list[Expr], Fraction]:
        number, powers, polynomials = value.factors
        above, below = list[Expr](), list[Expr]()
        for key in sorted(powers, key=lambda key: self.rank(polynomials[key])):
            factor, exponent = polynomials[key], powers[key]
            if min(terms_of(factor), key=lambda term: sum(term[0]))[1] < 0:  # 1 − σ, not σ − 1.
                factor, number = -factor, number * (-1) ** abs(exponent)
            base = (
                self._variable(variables_of(factor)[0])
                if len(factor) == 1
                else self.written(factor)
            )
            (above if exponent > 0 else below).append(raised(base, abs(exponent)))
        return number >= 0, above, below, abs(number)

    def signed(self, value: Quotient) -> tuple[bool, Expr]:
        """A quotient in factors: whether it has a plus sign in front, and the rest."""
        plus, above, below, number = self._in_factors(value)
        return plus, fraction(above, below, number)

    def formula(self, value: Quotient) -> Expr:
        """A quotient in factors."""
        return total([self.signed(value)])


def times(weight: Expr, vector: Expr) -> Expr:
    """A multiple of a vector."""
    return vector if weight == Number(1) else Binary("*", weight, vector)
