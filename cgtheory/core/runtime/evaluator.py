"""Calls a problem's functions for one run: counts them, and keeps the run safe from them."""

from __future__ import annotations

import math
import re
import reprlib
from collections.abc import Callable
from functools import partial
from numbers import Number
from typing import Any

import numpy as np

from cgtheory.base.errors import InputError, NotExactError
from cgtheory.core.problem import Problem
from cgtheory.maths.numbers.arithmetic import Arithmetic, Scalar, Vector
from cgtheory.maths.numbers.differences import derivative, uncertainty
from cgtheory.maths.numbers.rigorous import Rigorous

# The math module reports a point outside the domain as a plain ValueError, in these words.
_DOMAIN_ERROR = re.compile(r"math domain error|expected a .*(input|number)")
_OUTSIDE: Any = object()
_FLOAT64 = np.dtype(float)


class Evaluator:
    """Functions get a copy of x, and their results are copied, so no buffer is ever shared.

    Outside the domain of f, the result is NaN, and `fault` says what the function did there.
    """

    def __init__(self, problem: Problem, arithmetic: Arithmetic) -> None:
        self.problem, self.arithmetic = problem, arithmetic
        self.nfev = self.njev = 0
        self.fault: str | None = None
        self._coarse_epsilon = 0.0  # Set once f has returned a short float, such as float32.

    def f(self, x: Vector, *, spare: bool = False) -> Scalar:
        """f(x). A `spare` x is of no further use to the caller, so it needs no copy."""
        self.nfev += 1
        value = self._call("f", self.problem.f, x if spare else x.copy())
        if isinstance(value, float) and self.arithmetic.rounds:
            return float(value)
        values = self._real("f", value)
        if values is None:
            return math.nan
        if values.size != 1:
            raise InputError(f"f must return one number, not an array of shape {values.shape}")
        if values.dtype.kind == "f" and values.itemsize < _FLOAT64.itemsize:
            self._coarse_epsilon = float(np.finfo(values.dtype).eps)
        return self.arithmetic.number(values.item())

    def grad(self, x: Vector, f: Scalar | None = None, *, spare: bool = False) -> Vector:
        """∇f(x). Differences use f(x), so pass it if it is known. `spare` is as in `f`."""
        if self.problem.grad is None:
            return self._differences(x, f)
        self.njev += 1
        g = self._call("the gradient", self.problem.grad, x if spare else x.copy())
        if type(g) is np.ndarray and g.dtype is _FLOAT64 and g.shape == x.shape:
            return self.arithmetic.vector(g)
        g = self._real("the gradient", g)
        if g is None:
            return np.full(len(x), math.nan)
        if g.size != len(x) or max(g.shape, default=1) != len(x):
            raise InputError(f"the gradient has shape {g.shape}, but x has shape {x.shape}")
        return self.arithmetic.vector(g.ravel())

    def _call(self, name: str, function: Callable[[Vector], Any], x: Vector) -> Any:
        try:
            return function(x)
        except StopIteration as error:
            raise RuntimeError(
                f"{name} raised StopIteration; only a hook can stop a run"
            ) from error
        except (ArithmeticError, ValueError) as error:
            outside = isinstance(error, (ArithmeticError, np.linalg.LinAlgError))
            if not (outside or (type(error) is ValueError and _DOMAIN_ERROR.match(str(error)))):
                raise
            self.fault = f"{name} raised {type(error).__name__}: {error}"
            return _OUTSIDE

    def _real(self, name: str, result: Any) -> Any:
        """`result` as an array of real numbers, or None where it has no real value."""
        if result is _OUTSIDE:
            return None
        try:
            values = np.asarray(result)
        except ValueError:  # Ragged, such as a pair (f, g).
            values = np.array(None)
        kind = values.dtype.kind
        numeric = kind == "O" and all(isinstance(v, (Number, Rigorous)) for v in values.flat)
        if not (numeric or kind in "iufc"):
            pair = name == "f" and isinstance(result, tuple) and len(result) == 2
            raise InputError(
                f"{name} must return {'one real number' if name == 'f' else 'real numbers'}, not "
                f"{reprlib.repr(result)}{'. For a pair (f, g), use jac=True' if pair else ''}"
            )
        if kind == "c" and values.imag.any():
            self.fault = f"{name} returned a complex number"
            return None
        return values.real if kind == "c" else values

    def sizes(self, x: Vector) -> Vector:
        """The size of each variable. One that is near 0 takes its size at the start, up to 1."""
        start = abs(self.problem.x0)
        return np.maximum(abs(x), np.where(start > 0, np.minimum(start, 1), 1))

    def along_axis(self, x: Vector, i: int) -> Callable[[float], float]:
        """The function h ↦ f(x + h·eᵢ)."""
        return partial(self._shifted, x, i)

    def _shifted(self, x: Vector, i: int, h: float) -> float:
        moved = x.copy()
        moved[i] += h
        return float(self.f(moved, spare=True))

    def _differences(self, x: Vector, f: Scalar | None) -> Vector:
        if not self.arithmetic.rounds:
            raise NotExactError("the problem has no gradient, and differences are not exact")
        f = self.f(x) if f is None else f
        if not math.isfinite(f):
            return np.full(len(x), math.nan)
        sizes = enumerate(self.sizes(x).tolist())
        return np.array([derivative(self.along_axis(x, i), f, size).slope for i, size in sizes])

    def difference_error(self, x: Vector, f: float, g: Vector) -> Vector:
        """How far each component of g, the difference gradient at x, may be from the true one."""
        errors = []
        for i, size in enumerate(self.sizes(x).tolist()):
            phi = self.along_axis(x, i)
            found = derivative(phi, f, size, careful=True)
            coarse = self._coarse_epsilon * abs(f) / found.h / 2
            errors.append(abs(found.slope - g[i]) + uncertainty(phi, f, found) + coarse)
        return np.array(errors)
