"""A typed polynomial along a line: the coefficients of φ(α) = f(x + αd)."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from itertools import zip_longest

import numpy as np

from cgtheory.maths.formula.evaluate import Convert, evaluator
from cgtheory.maths.formula.nodes import Binary, Expr, Name, Negate, names
from cgtheory.maths.formula.polynomials import constant
from cgtheory.maths.numbers.arithmetic import Scalar, Vector

MAX_DEGREE = 24
_POWERS = range(1, MAX_DEGREE + 1)


class _NotPolynomialError(Exception):
    """The expression is not a polynomial of degree `MAX_DEGREE` or less."""


def along_line(expr: Expr, x: Vector, d: Vector, number: Convert) -> list[Scalar] | None:
    """The coefficients of 1, α, α², …, or None unless `expr` is a polynomial in x1…xn.

    `number` converts a literal to the kind of number in x and d. Leading coefficients may be 0.
    """
    lines = {f"x{i}": list(line) for i, line in enumerate(zip(x, d, strict=True), 1)}
    try:
        return _coefficients(expr, lines, number)
    except (_NotPolynomialError, ArithmeticError):
        return None


def _coefficients(expr: Expr, lines: Mapping[str, list[Scalar]], number: Convert) -> list[Scalar]:
    def of(part: Expr) -> list[Scalar]:
        return _coefficients(part, lines, number)

    match expr:
        case Name(name) if name in lines:
            return lines[name]
        case Negate(operand):
            return [-c for c in of(operand)]
        case Binary("+" | "-"):
            first, links = expr.chain()
            terms = [link.right if link.op == "+" else Negate(link.right) for link in links]
            return [sum(like) for like in zip_longest(of(first), *map(of, terms), fillvalue=0)]
        case Binary("*", left, right):
            return _times(of(left), of(right))
        case Binary("/", left, right) if len(divisor := of(right)) == 1:
            return [c / divisor[0] for c in of(left)]
        case Binary("^", base, exponent) if (power := constant(exponent)) in _POWERS:
            return reduce(_times, [of(base)] * int(power or 0))
        case _ if not names(expr):
            return [evaluator(expr)(lines.__getitem__, number)]
    raise _NotPolynomialError


def _times(p: list[Scalar], q: list[Scalar]) -> list[Scalar]:
    if len(p) + len(q) - 2 > MAX_DEGREE:
        raise _NotPolynomialError
    return list(np.convolve(np.array(p, dtype=object), np.array(q, dtype=object)))
