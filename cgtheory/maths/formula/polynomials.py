"""Recognises constants and quadratics."""

from __future__ import annotations

import re
from collections import defaultdict
from fractions import Fraction
from typing import Any

import numpy as np

from cgtheory.maths.formula.nodes import Binary, Expr, Name, Negate, Number

# A monomial is the sorted indices of its factors: x1*x3 is (0, 2), and x1^2 is (0, 0).
Terms = dict[tuple[int, ...], Fraction]
# Far past what exact runs can hold. Adding up longer fractions would take minutes.
_MOST_BITS = 50_000


class _NotQuadraticError(Exception):
    """The expression is not a polynomial of degree 2 or less."""


def polynomial(expr: Expr, n: int) -> dict[tuple[int, ...], Fraction] | None:
    """Exponents of x1…xn → coefficient, with zero coefficients left out.

    None unless `expr` is built from rational polynomials of degree at most 2.
    """
    terms = monomials(expr, n)
    if terms is None:
        return None
    return {tuple(map(factors.count, range(n))): value for factors, value in terms.items()}


def monomials(expr: Expr, n: int) -> Terms | None:
    """The terms of a quadratic in x1…xn. None for any other function."""
    try:
        return _terms(expr, n)
    except (_NotQuadraticError, ZeroDivisionError):
        return None


def hessian(expr: Expr, n: int) -> Any:
    """The matrix of a quadratic, in fractions; None for any other function."""
    terms = monomials(expr, n)
    if terms is None:
        return None
    matrix = np.full((n, n), Fraction(0), dtype=object)
    for factors, value in terms.items():
        if len(factors) == 2:
            matrix[factors] += value
            matrix[factors[::-1]] += value
    return matrix


def constant(expr: Expr) -> Fraction | None:
    """The value of an expression that is plain arithmetic on numbers, or None."""
    terms = monomials(expr, 0)
    return None if terms is None else terms.get((), Fraction(0))


def _nonzero(terms: Terms) -> Terms:
    return {factors: value for factors, value in terms.items() if value}


def _scalar(terms: Terms) -> Fraction:
    if any(terms):
        raise _NotQuadraticError
    return terms.get((), Fraction(0))


def _times(left: Terms, right: Terms) -> Terms:
    if max(map(len, left), default=0) + max(map(len, right), default=0) > 2:
        raise _NotQuadraticError
    product: Terms = defaultdict(Fraction)
    for first, a in left.items():
        for second, b in right.items():
            product[tuple(sorted(first + second))] += a * b
    return _nonzero(product)


def _terms(expr: Expr, n: int) -> Terms:
    match expr:
        case Number(value):
            return _nonzero({(): value})
        case Name(name) if re.fullmatch(r"x[1-9][0-9]*", name) and int(name[1:]) <= n:
            return {(int(name[1:]) - 1,): Fraction(1)}
        case Negate(operand):
            return {factors: -value for factors, value in _terms(operand, n).items()}
        case Binary("+" | "-"):
            first, links = expr.chain()
            total: Terms = defaultdict(Fraction, _terms(first, n))
            for link in links:
                for factors, value in _terms(link.right, n).items():
                    total[factors] += value if link.op == "+" else -value
                    if total[factors].denominator.bit_length() > _MOST_BITS:
                        raise _NotQuadraticError
            return _nonzero(total)
        case Binary("*", left, right):
            return _times(_terms(left, n), _terms(right, n))
        case Binary("/", left, right):
            return _times(_terms(left, n), {(): 1 / _scalar(_terms(right, n))})
        case Binary("^", left, right):
            base, exponent = _terms(left, n), _scalar(_terms(right, n))
            if exponent in (1, 2):
                return base if exponent == 1 else _times(base, base)
            if exponent == 0:
                return {(): Fraction(1)}
            if exponent.denominator == 1:
                return _nonzero({(): _scalar(base) ** int(exponent)})
    raise _NotQuadraticError
