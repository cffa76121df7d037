"""Compiles a tree to closures, which run on floats, on exact numbers and on symbols."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from cgtheory.base.errors import UndefinedError
from cgtheory.maths.formula.nodes import (
    Binary,
    Call,
    Compare,
    Conditional,
    Expr,
    Logic,
    Name,
    Negate,
    Not,
    Number,
    children,
)
from cgtheory.maths.numbers.arithmetic import Scalar, norm, sqrt
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.numbers.relation import COMPARISONS
from cgtheory.maths.numbers.rigorous import is_plain_number

Lookup = Callable[[str], Any]
Convert = Callable[[Fraction], Any]
Compiled = Callable[[Lookup, Convert], Any]


def _divide(top: Any, bottom: Scalar) -> Any:
    # NumPy's floats would return ∞ here.
    if isinstance(bottom, float) and bottom == 0:
        raise ZeroDivisionError("division by zero")
    return top / bottom


def _power(base: Scalar, exponent: Scalar) -> Scalar:
    if isinstance(base, float) and isinstance(exponent, (int, float)):
        if base == 0 and exponent < 0:
            raise ZeroDivisionError("division by zero")
        if base < 0 and exponent % 1:
            raise UndefinedError("a fractional power of a negative number")
    return base**exponent


def _elementary(name: str, value: Scalar) -> Scalar:
    if not isinstance(value, float):
        return getattr(value, name)()
    if name == "log" and value <= 0:
        raise UndefinedError("the logarithm of a number that is not positive")
    return getattr(np, name)(value)


def _at_kink(left: Scalar, right: Scalar) -> Scalar:
    """Floats take the mean of the two slopes. An exact result must be the derivative itself."""
    if isinstance(left, float):
        return (left + right) / 2
    if left != right:
        raise UndefinedError("f has a kink here, so it has no gradient")
    return left


def _sign(value: Scalar) -> Scalar:
    one = value * 0 + 1
    return one if value > 0 else -one if value < 0 else _at_kink(-one, one)


ELEMENTARY = ("exp", "log", "sin", "cos", "tan", "arctan", "sinh", "cosh", "tanh")
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "norm": norm,
    "sqrt": sqrt,
    "abs": abs,
    "min": min,
    "max": max,
    "sign": _sign,
    **{name: partial(_elementary, name) for name in ELEMENTARY},
}
OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
    "@": operator.matmul,
}


def evaluator(expr: Expr) -> Compiled:
    """A function of `lookup`, which gives a name's value, and `number`, which converts a literal.

    A name is looked up only when it is reached. Where the formula is undefined, the function
    raises an `ArithmeticError`.
    """
    return compile_all([expr])[0]


def value_at(formula: Compiled, values: Mapping[str, Scalar]) -> Any:
    """A formula in constants alone. It is evaluated in floats if one of them is a float."""
    number = float if any(isinstance(value, float) for value in values.values()) else Exact.of
    return formula(lambda name: number(v) if is_plain_number(v := values[name]) else v, number)


def compile_all(exprs: Sequence[Expr]) -> list[Compiled]:
    """Like `evaluator`, but the subtrees that a gradient's components share are compiled once."""
    done: dict[int, Compiled] = {}

    def compiled(expr: Expr) -> Compiled:
        if id(expr) not in done:
            done[id(expr)] = _node(expr, [compiled(child) for child in children(expr)])
        return done[id(expr)]

    return [compiled(expr) for expr in exprs]


def _node(expr: Expr, parts: list[Compiled]) -> Compiled:
    match expr:
        case Number(value):
            return lambda lookup, number: number(value)
        case Name(name):
            return lambda lookup, number: lookup(name)
        case Negate():
            return lambda lookup, number: -parts[0](lookup, number)
        case Not():
            return lambda lookup, number: not parts[0](lookup, number)
        case Binary():
            return _binary(expr, parts)
        case Call("branch"):
            return partial(_branch, parts[0], parts[1], parts[2])
        case Call(name):
            function = _FUNCTIONS[name]
            return lambda lookup, number: function(*[part(lookup, number) for part in parts])
        case Compare(operators):
            return partial(_compare, [COMPARISONS[op] for op in operators], parts)
        case Logic(op):
            join = all if op == "and" else any
            return lambda lookup, number: join(part(lookup, number) for part in parts)
        case Conditional():
            test, then, otherwise = parts
            return lambda lookup, number: (then if test(lookup, number) else otherwise)(
                lookup, number
            )
    raise TypeError(f"cannot evaluate {expr!r}")


def _whole(expr: Expr) -> int | None:
    match expr:
        case Number(value) if value.denominator == 1:
            return int(value)
        case Negate(Number(value)) if value.denominator == 1:
            return -int(value)
    return None


def _binary(expr: Binary, parts: list[Compiled]) -> Compiled:
    first, second = parts[:2]
    if expr.op == "^" and (whole := _whole(expr.right)) is not None:
        return lambda lookup, number: _power(first(lookup, number), whole)
    if expr.op == "/" and (top := _whole(expr.left)) and (bottom := _whole(expr.right)):
        # One literal: its two halves may each be too large for a float.
        ratio = Fraction(top, bottom)
        return lambda lookup, number: number(ratio)
    if len(parts) == 2:
        apply = OPERATORS[expr.op]
        return lambda lookup, number: apply(first(lookup, number), second(lookup, number))
    terms = list(zip([OPERATORS[link.op] for link in expr.chain()[1]], parts[1:], strict=True))

    def total(lookup: Lookup, number: Convert) -> Any:
        result = first(lookup, number)
        for join, term in terms:
            result = join(result, term(lookup, number))
        return result

    return total


def _compare(
    tests: list[Callable[[Any, Any], Any]], parts: list[Compiled], lookup: Lookup, number: Convert
) -> Any:
    left, result = parts[0](lookup, number), True
    for test, part in zip(tests, parts[1:], strict=True):
        if not result:
            return False
        right = part(lookup, number)
        left, result = right, test(left, right)
    return result


def _branch(
    gap: Compiled, above: Compiled, below: Compiled, lookup: Lookup, number: Convert
) -> Scalar:
    """The slope of min or max: `above` where gap > 0, and `below` where gap < 0."""
    value = gap(lookup, number)
    if value == 0:
        return _at_kink(above(lookup, number), below(lookup, number))
    return (above if value > 0 else below)(lookup, number)
