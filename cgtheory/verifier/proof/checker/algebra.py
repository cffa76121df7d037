"""Formulas as quotients of polynomials with rational coefficients.

Besides the scalars, the variables are ‖g‖, ‖g_prev‖, ‖y‖, ‖d_prev‖, g·d_prev and g_prev·d_prev,
which determine every other inner product. Each root or absolute value is one variable more.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from cgtheory.base.budget import check_time
from cgtheory.verifier.proof.checker.steps import RejectedError

Polynomial = fmpq_mpoly
VECTORS = ("g", "y", "g_prev", "d_prev")
MAX_VARIABLES, MAX_TERMS, MAX_DEGREE, MAX_DIGITS = 48, 3000, 64, 100_000
_RING = fmpq_mpoly_ctx.get(("x", MAX_VARIABLES), "lex")


def constant(value: Fraction | int) -> Polynomial:
    """A number, as a polynomial."""
    return _RING.constant(fmpq(value.numerator, value.denominator))


def product(left: Polynomial, right: Polynomial) -> Polynomial:
    """Multiply, unless the result would be too large to factor at once."""
    check_time()
    if len(left) * len(right) <= 100 * MAX_TERMS:
        result = left * right
        if len(result) <= MAX_TERMS and result.total_degree() <= MAX_DEGREE:
            return result
    raise RejectedError("a formula is too large to check")


def leading(polynomial: Polynomial, variable: int) -> tuple[Polynomial, int]:
    """The coefficient of the variable's highest power, and that power."""
    degree = max(int(polynomial.degrees()[variable]), 0)
    return polynomial // _RING.gen(variable) ** degree, degree


def remainder(polynomial: Polynomial, zero: Polynomial, variable: int) -> Polynomial:
    """Lower the variable's degree by the equation `zero` = 0.

    The result is `polynomial` times a power of the equation's leading coefficient.
    """
    pivot, least = leading(zero, variable)
    while (top := leading(polynomial, variable))[1] >= least:
        shifted = top[0] * _RING.gen(variable) ** (top[1] - least)
        polynomial = product(pivot, polynomial) - product(shifted, zero)
    return polynomial


class Factors(NamedTuple):
    """A number times powers of irreducible polynomials, which are listed under their text."""

    number: Fraction
    powers: dict[str, int]
    polynomials: dict[str, Polynomial]


class Quotient:
    """A quotient of polynomials, in lowest terms."""

    def __init__(self, top: Polynomial, bottom: Polynomial | None = None) -> None:
        bottom = constant(1) if bottom is None else bottom
        if bottom.is_zero():
            raise ZeroDivisionError("division by zero")
        if not bottom.is_one():
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    @classmethod
    def of(cls, value: Fraction | int) -> Quotient:
        """A number."""
        return cls(constant(value))

    def __add__(self, other: Quotient) -> Quotient:
        if self.bottom == other.bottom:
            return Quotient(self.top + other.top, self.bottom)
        top = product(self.top, other.bottom) + product(other.top, self.bottom)
        return Quotient(top, product(self.bottom, other.bottom))

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: Quotient) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient) -> Quotient:
        return Quotient(product(self.top, other.top), product(self.bottom, other.bottom))

    def __truediv__(self, other: Quotient) -> Quotient:
        return Quotient(product(self.top, other.bottom), product(self.bottom, other.top))

    def __pow__(self, exponent: int) -> Quotient:
        result = Quotient.of(1)
        for _ in range(abs(exponent)):
            result = result * self if exponent > 0 else result / self
        return result

    @cached_property
    def text(self) -> str:
        """The same for equal quotients, and so a key for them."""
        return f"({self.top})/({self.bottom})"

    @cached_property
    def factors(self) -> Factors:
        """The irreducible factors. Those of the denominator have negative powers."""
        if len(self.text) > MAX_DIGITS:
            raise RejectedError("a formula is too large to check")
        return _factors_of(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)


@lru_cache(maxsize=4096)
def _factors_of(value: Quotient) -> Factors:
    (top, above), (bottom, below) = value.top.factor(), value.bottom.factor()
    found = [*above, *((polynomial, -exponent) for polynomial, exponent in below)]
    number = top / bottom
    return Factors(
        Fraction(int(number.p), int(number.q)),
        {str(polynomial): int(exponent) for polynomial, exponent in found},
        {str(polynomial): polynomial for polynomial, _ in found},
    )


_VARIABLES = [Quotient(generator) for generator in _RING.gens()]

Vector = Mapping[str, Quotient]
"""The weight of each of `VECTORS`."""


class Algebra:
    """The variables that one check has met, and what its roots and absolute values stand for."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.roots: dict[int, Quotient] = {}
        self.absolutes: dict[int, Quotient] = {}
        # |u| − u and |u| + u, for each absolute value.
        self.absolute_gaps: list[Quotient] = []
        self.lengths = {name: self.variable(f"‖{name}‖") for name in VECTORS}
        self._never_negative = {str(length.top) for length in self.lengths.values()}
        self._products = self.inner_products()

    def variable(self, name: str) -> Quotient:
        """The variable of this name, which is new if the name is."""
        if name not in self.names:
            if len(self.names) == MAX_VARIABLES:
                raise RejectedError(f"the proof needs more than {MAX_VARIABLES} variables")
            self.names.append(name)
        return _VARIABLES[self.names.index(name)]

    def gradient_product(self) -> Quotient:
        """g·g_prev, by the law of cosines."""
        g, y, g_prev = (self.lengths[name] ** 2 for name in VECTORS[:3])
        return (g + g_prev - y) / Quotient.of(2)

    def inner_products(self) -> dict[tuple[str, str], Quotient]:
        """u·v for each pair of `VECTORS`, in either order."""
        table = {(name, name): self.lengths[name] ** 2 for name in VECTORS}
        table["g", "d_prev"] = self.variable("g·d_prev")
        table["g_prev", "d_prev"] = -self.variable("−g_prev·d_prev")
        table["g", "g_prev"] = self.gradient_product()
        table["y", "d_prev"] = table["g", "d_prev"] - table["g_prev", "d_prev"]
        table["y", "g"] = table["g", "g"] - table["g", "g_prev"]
        table["y", "g_prev"] = table["g", "g_prev"] - table["g_prev", "g_prev"]
        return table | {(v, u): value for (u, v), value in table.items()}

    def inner(self, left: Vector, right: Vector) -> Quotient:
        """The inner product of two combinations."""
        parts = (a * b * self._products[u, v] for u, a in left.items() for v, b in right.items())
        return sum(parts, Quotient.of(0))

    def norm(self, vector: Vector) -> Quotient:
        """The length of a combination."""
        weights = [(name, weight) for name, weight in vector.items() if not weight.top.is_zero()]
        if len(weights) == 1:
            return self.absolute(weights[0][1]) * self.lengths[weights[0][0]]
        return self.root(self.inner(vector, vector))

    def absolute(self, value: Quotient) -> Quotient:
        """|value|, factor by factor."""
        factors = value.factors
        result = Quotient.of(abs(factors.number))
        for key, exponent in factors.powers.items():
            factor = Quotient(factors.polynomials[key])
            if exponent % 2 and key not in self._never_negative:
                is_new = f"|{key}|" not in self.names
                inner, factor = factor, self._stand_in(f"|{key}|", factor, self.absolutes)
                self.absolute_gaps += [factor - inner, factor + inner] * is_new
            result *= factor**exponent
        return result

    def root(self, value: Quotient) -> Quotient:
        """√value, for a value that is not negative."""
        factors = value.factors
        if factors.number in (0, 1) and not any(e % 2 for e in factors.powers.values()):
            return self.absolute(Quotient(value.top.sqrt(), value.bottom.sqrt()))
        return self._stand_in(f"√{value.text}", value, self.roots)

    def _stand_in(self, name: str, value: Quotient, meanings: dict[int, Quotient]) -> Quotient:
        variable = self.variable(name)
        meanings[self.names.index(name)] = value
        self._never_negative.add(str(variable.top))
        return variable

    def is_never_negative(self, key: str) -> bool:
        """True for the factor that is a length, a root or an absolute value."""
        return key in self._never_negative
