"""Symbolic gradients.

A derivative may use two functions that cannot be typed, `sign` and `branch`. Evaluated exactly,
both refuse a kink, so that no certificate rests on a gradient that does not exist.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from cgtheory.maths.formula.nodes import Binary, Call, Expr, Name, Negate, Number
from cgtheory.maths.formula.polynomials import constant

ZERO, ONE, TWO = Number(0), Number(1), Number(2)
# Variable → partial derivative. A variable that does not occur is left out.
Partials = dict[str, Expr]


def _is_short(value: Fraction) -> bool:
    return max(abs(value.numerator), value.denominator) < 10**30


def _split(expr: Expr) -> tuple[Fraction, Expr]:
    """(c, rest) with expr = c·rest."""
    match expr:
        case Number(value) if _is_short(value):
            return value, ONE
        case Binary("*", Number(value), rest) if _is_short(value):
            return value, rest
        case Negate(operand):
            factor, rest = _split(operand)
            return -factor, rest
    return Fraction(1), expr


def _scaled(factor: Fraction, rest: Expr) -> Expr:
    if factor < 0:
        return Negate(_scaled(-factor, rest))
    if factor == 0 or rest == ONE:
        return Number(factor)
    return rest if factor == 1 else Binary("*", Number(factor), rest)


def _negated(expr: Expr) -> Expr:
    factor, rest = _split(expr)
    return _scaled(-factor, rest)


def _times(left: Expr, right: Expr) -> Expr:
    (a, first), (b, second) = _split(left), _split(right)
    if isinstance(second, Name) and not isinstance(first, Name):  # x(y − 1), not (y − 1)x
        first, second = second, first
    rest = second if first == ONE else first if second == ONE else Binary("*", first, second)
    return _scaled(a * b, rest)


def _over(top: Expr, bottom: Expr) -> Expr:
    (a, rest), (b, divisor) = _split(top), _split(bottom)
    if b and divisor == ONE:
        return _scaled(a / b, rest)
    quotient = Binary("/", _scaled(abs(a), rest), bottom)
    return Negate(quotient) if a < 0 else quotient


def _plus(left: Expr | None, right: Expr) -> Expr:
    if left is None or left == ZERO:
        return right
    if isinstance(right, Negate):
        return Binary("-", left, right.operand)
    return left if right == ZERO else Binary("+", left, right)


def _raised(base: Expr, exponent: Fraction) -> Expr:
    if exponent in (0, 1):
        return base if exponent else ONE
    return Binary("^", base, _scaled(exponent, ONE))


def _of(function: str, argument: Expr) -> Expr:
    return Call(function, (argument,))


# Each takes u and du, and gives the derivative of function(u).
_CHAIN_RULE: dict[str, Callable[[Expr, Expr], Expr]] = {
    "abs": lambda u, du: _times(du, _of("sign", u)),
    "sqrt": lambda u, du: _over(du, _times(TWO, _of("sqrt", u))),
    "exp": lambda u, du: _times(du, _of("exp", u)),
    "log": lambda u, du: _over(du, u),
    "sin": lambda u, du: _times(du, _of("cos", u)),
    "cos": lambda u, du: _negated(_times(du, _of("sin", u))),
    "tan": lambda u, du: _over(du, Binary("^", _of("cos", u), TWO)),
    "arctan": lambda u, du: _over(du, Binary("+", ONE, Binary("^", u, TWO))),
    "sinh": lambda u, du: _times(du, _of("cosh", u)),
    "cosh": lambda u, du: _times(du, _of("sinh", u)),
    "tanh": lambda u, du: _over(du, Binary("^", _of("cosh", u), TWO)),
}


def _add(total: Partials, expr: Expr, scale: Callable[[Expr], Expr]) -> Partials:
    """Add `scale` of each partial derivative of `expr` to `total`."""
    for name, partial in partials(expr).items():
        total[name] = _plus(total.get(name), scale(partial))
    return total


def partials(expr: Expr) -> Partials:
    """The partial derivative by each variable that occurs in `expr`."""
    match expr:
        case Number() | Name("pi"):
            return {}
        case Name(name):
            return {name: ONE}
        case Negate(operand):
            return _add({}, operand, _negated)
        case Binary("+" | "-"):
            first, links = expr.chain()
            total = partials(first)
            for link in links:
                _add(total, link.right, _negated if link.op == "-" else lambda du: du)
            return total
        case Binary("*", u, v):
            return _add(_add({}, u, lambda du: _times(du, v)), v, lambda dv: _times(u, dv))
        case Binary("/", u, v):
            total = _add({}, u, lambda du: _over(du, v))
            return _add(total, v, lambda dv: _negated(_over(_times(u, dv), Binary("^", v, TWO))))
        case Binary("^", u, v):
            return _power(u, v)
        case Call("min" | "max" as function, arguments):
            return _extreme(function, arguments)
        case Call(function, (u,)):
            return _add({}, u, lambda du: _CHAIN_RULE[function](u, du))
    raise TypeError(f"cannot differentiate {expr!r}")


def _power(u: Expr, v: Expr) -> Partials:
    p = constant(v)
    if p is None or not _is_short(p):
        slope = _times(v, Binary("^", u, Binary("-", v, ONE)))
        total = _add({}, u, lambda du: _times(slope, du))
        return _add(total, v, lambda dv: _times(dv, _times(Binary("^", u, v), _of("log", u))))
    slope = _times(_scaled(p, ONE), _raised(u, p - 1))
    # A power above 1 smooths a kink at which its base is 0.
    match u:
        case Call("min" | "max", (a, b)) if p > 1 and ZERO in (a, b):
            u = b if a == ZERO else a
        case Call("abs", (inside,)) if p >= 2:
            slope, u = _times(Number(p), _times(inside, _raised(u, p - 2))), inside
        case Call("abs", (inside,)) if p > 1:
            slope, u = Call("branch", (inside, slope, _negated(slope))), inside
    return _add({}, u, lambda du: _times(slope, du))


def _extreme(function: str, arguments: tuple[Expr, ...]) -> Partials:
    if len(arguments) == 1:
        return partials(arguments[0])
    # Halving keeps the tree shallow, however many arguments there are.
    halves = arguments[: len(arguments) // 2], arguments[len(arguments) // 2 :]
    a, b = (half[0] if len(half) == 1 else Call(function, half) for half in halves)
    da, db = (_extreme(function, half) for half in halves)
    gap = Binary("-", a, b) if function == "max" else Binary("-", b, a)
    return {v: Call("branch", (gap, da.get(v, ZERO), db.get(v, ZERO))) for v in da | db}
