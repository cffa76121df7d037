"""Recovers a typed objective from a built-in problem's code, so that its runs can be certified."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from cgtheory.core.errors import CGTheoryError
from cgtheory.core.exact import Exact
from cgtheory.core.problem import Problem
from cgtheory.formula.evaluate import ELEMENTARY
from cgtheory.formula.objective import parse_objective

MAX_VARIABLES = 20


def _operator(sign: str, *, reflected: bool = False) -> Callable[[_Spelled, Any], Any]:
    def apply(self: _Spelled, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        texts = (self.text, other.text if isinstance(other, _Spelled) else str(Exact.of(other)))
        left, right = texts[::-1] if reflected else texts
        # Without brackets round its left side, a long sum stays flat.
        return _Spelled(f"{left} {sign} ({right})" if sign in "+-" else f"({left}){sign}({right})")

    return apply


class _Spelled:
    """A number that is the text of how it was computed."""

    def __init__(self, text: str) -> None:
        self.text = text

    __add__, __sub__, __mul__, __truediv__, __pow__ = map(_operator, "+-*/^")
    __radd__, __rsub__, __rmul__, __rtruediv__ = (_operator(s, reflected=True) for s in "+-*/")

    def __neg__(self) -> _Spelled:
        return _Spelled(f"-({self.text})")

    def __getattr__(self, name: str) -> Callable[[], _Spelled]:
        if name not in (*ELEMENTARY, "sqrt"):
            raise AttributeError(name)
        return lambda: _Spelled(f"{name}({self.text})")


def with_objective(problem: Problem) -> Problem:
    """The problem with its `objective`, if it is small and its f is plain arithmetic."""
    if problem.objective is not None or problem.n > MAX_VARIABLES:
        return problem
    x = np.array([_Spelled(f"x{i}") for i in range(1, problem.n + 1)], dtype=object)
    try:
        return attrs.evolve(problem, objective=parse_objective(problem.f(x).text).text)
    except (TypeError, AttributeError, CGTheoryError):
        return problem
