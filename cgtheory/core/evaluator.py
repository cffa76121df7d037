"""Calls a problem's functions for one run: counts them, and keeps the run safe from them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from cgtheory.core.arithmetic import Arithmetic, Scalar, Vector
from cgtheory.core.errors import InputError, NotExactError
from cgtheory.core.problem import Problem


class Evaluator:
    """Functions get a copy of x, and their results are copied, so no buffer is ever shared."""

    def __init__(self, problem: Problem, arithmetic: Arithmetic) -> None:
        self.problem, self.arithmetic = problem, arithmetic
        self.nfev = self.njev = 0

    def f(self, x: Vector) -> Scalar:
        """f(x), or NaN outside the domain of f."""
        self.nfev += 1
        try:
            value: Any = self.problem.f(x.copy())
        except ArithmeticError:
            return math.nan
        if np.ndim(value):
            if np.size(value) != 1:
                raise InputError(f"f must return one number, not shape {np.shape(value)}")
            value = np.ravel(value)[0]
        return self.arithmetic.number(value)

    def grad(self, x: Vector) -> Vector:
        if self.problem.grad is None:
            return self._differences(x)
        self.njev += 1
        try:
            g = self.problem.grad(x.copy())
        except ArithmeticError:
            return np.full(len(x), math.nan)
        if np.size(g) != len(x) or max(np.shape(g), default=1) != len(x):
            raise InputError(f"the gradient has shape {np.shape(g)}, but x has shape {x.shape}")
        return self.arithmetic.vector(np.ravel(g))

    def _differences(self, x: Vector) -> Vector:
        if not self.arithmetic.rounds:
            raise NotExactError("the problem has no gradient, and differences are not exact")
        g = np.empty(len(x))
        for i in range(len(x)):
            h = np.zeros(len(x))
            h[i] = 6e-6 * max(1.0, abs(x[i]))
            g[i] = (self.f(x + h) - self.f(x - h)) / (2 * h[i])
        return g
