"""Evaluates f and g once at each point, since many workings and trial steps reach the same one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from cgtheory.core.problem import Problem
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.maths.numbers.arithmetic import Arithmetic, Scalar, Vector

_MOST_KNOWN = 200_000  # Components of the points that are remembered.


class RememberingEvaluator(Evaluator):
    """Its counts mean nothing. Exact points are not remembered: a table of them has one working."""

    def __init__(self, problem: Problem, arithmetic: Arithmetic) -> None:
        super().__init__(problem, arithmetic)
        self._known: dict[tuple[str, bytes], Any] = {}

    def f(self, x: Vector, *, spare: bool = False) -> Scalar:
        return self._once("f", super().f, x)

    def grad(self, x: Vector, f: Scalar | None = None, *, spare: bool = False) -> Vector:
        return self._once("grad", super().grad, x).copy()

    def _once(self, name: str, function: Callable[[Vector], Any], x: Vector) -> Any:
        if not self.arithmetic.rounds:
            return function(x)
        if (key := (name, x.tobytes())) not in self._known:
            if len(self._known) * len(x) > _MOST_KNOWN:
                self._known.clear()
            self._known[key] = function(x)
        return self._known[key]
