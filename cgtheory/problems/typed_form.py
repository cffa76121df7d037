"""A problem's f as typed text, found by running its code on names. A certificate needs this."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from cgtheory.maths.formula.nodes import Binary, Call, Expr, Name, Negate, Number
from cgtheory.maths.formula.typed import TypedPrinter
from cgtheory.maths.numbers.arithmetic import Scalar, Vector
from cgtheory.maths.numbers.exact import Exact, Surd

LARGEST = 12  # The text of a dense problem grows as n².


def typed_form(f: Callable[[Vector], Scalar], n: int) -> str | None:
    """f as typed text in x1…xn, or None if n is too large."""
    if n > LARGEST:
        return None
    x = np.array([_Term(Name(f"x{i + 1}")) for i in range(n)], dtype=object)
    return TypedPrinter().text(_tree(f(x)))


def _tree(value: Any) -> Expr:
    if isinstance(value, _Term):
        return value.expr
    if isinstance(value, Surd):
        return _tree(_Term(Call("sqrt", (_tree(value.r),))) * value.b + value.a)
    number = Exact.of(value).rational()
    return Number(number) if number >= 0 else Negate(Number(-number))


def _operator(op: str, *, reflected: bool = False) -> Callable[[_Term, Any], Any]:
    def apply(term: _Term, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        left, right = (_tree(other), term.expr) if reflected else (term.expr, _tree(other))
        if op in "+*" and _tree(other) == Number(0 if op == "+" else 1):
            return term
        return _Term(Binary(op, left, right))

    return apply


def _function(name: str) -> Callable[[_Term], _Term]:
    return lambda term: _Term(Call(name, (term.expr,)))


class _Term:
    """Stands in for a number, and records what is done to it."""

    def __init__(self, expr: Expr) -> None:
        self.expr = expr

    def __neg__(self) -> _Term:
        return _Term(Negate(self.expr))

    __add__, __radd__ = _operator("+"), _operator("+", reflected=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", reflected=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", reflected=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", reflected=True)
    __pow__, __abs__ = _operator("^"), _function("abs")
    # NumPy calls these by name on arrays of objects.
    exp, log, sin, cos, tan, arctan = map(_function, ("exp", "log", "sin", "cos", "tan", "arctan"))
