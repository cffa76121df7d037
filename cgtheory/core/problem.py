"""A function to minimise, with its gradient and a start."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.maths.numbers.arithmetic import Arithmetic, Scalar, Vector


def _as_start(x0: Any) -> Vector:
    try:
        if np.iscomplexobj(x0):
            raise TypeError("it is complex")
        start = np.array(x0, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"x0 must be a list of real numbers: {error}") from None
    if start.size == 0 or start.size != max(start.shape, default=1):
        raise InputError(f"x0 must be a vector with at least one entry, not of shape {start.shape}")
    start = start.reshape(-1)
    start.flags.writeable = False
    return start


def _value(f: Callable[[Vector], Scalar], x: Vector) -> float:
    """f(x), or NaN if f cannot take an x of this shape."""
    try:
        with np.errstate(all="ignore"):
            return float(np.asarray(f(x.copy())).item())
    except Exception:  # f never promised to take this x. A real fault shows in the run.
        return math.nan


def _check_shape(f: Callable[[Vector], Scalar], start: Vector, shape: tuple[int, ...]) -> None:
    """Refuse an f that was written for a column or a row, and means something else on a flat x."""
    # At a start such as 0 the two can agree by chance, so a second point is tried too.
    for x in (start, start + (1 + abs(start)) * (2 + np.sin(np.arange(len(start)))) / 100):
        shaped, flat = _value(f, x.reshape(shape)), _value(f, x)
        if math.isfinite(shaped) and not math.isclose(shaped, flat, rel_tol=1e-6, abs_tol=1e-12):
            other = f"{flat:.6g}" if math.isfinite(flat) else "undefined"
            raise InputError(
                f"x0 has shape {shape}, but f is called with a flat x of shape {start.shape}, and "
                f"that changes f: it is {shaped:.6g} for the one and {other} for the other. "
                f"Give a flat x0, and begin f with x = x.reshape({shape}) if it needs that shape"
            )


def _start_for(x0: Any, problem: Problem) -> Vector:
    start = _as_start(x0)
    if np.ndim(x0) > 1 and callable(problem.f):
        _check_shape(problem.f, start, np.shape(x0))
    return start


@attrs.frozen(kw_only=True, eq=False)
class Problem:
    """Minimise `f` from `x0`. Without `grad`, differences stand in for it.

    The rest is optional knowledge, which claims and the exact search can use: `lipschitz` bounds
    the gradient's rate of change, `convexity` is a modulus of uniform convexity, `hessian` is
    the matrix of a quadratic, and `objective` is f as typed text in x1…xn.

    >>> Problem(f=lambda x: x @ x, grad=lambda x: 2 * x, x0=[3, 4]).n
    2
    """

    f: Callable[[Vector], Scalar] = attrs.field(validator=attrs.validators.is_callable())
    grad: Callable[[Vector], Vector] | None = attrs.field(
        default=None, validator=attrs.validators.optional(attrs.validators.is_callable())
    )
    x0: Vector = attrs.field(converter=attrs.Converter(_start_for, takes_self=True))  # type: ignore[misc,call-overload]
    name: str = "f"
    description: str = ""
    lipschitz: Scalar | None = None
    lower_bound: Scalar | None = None
    convexity: Scalar | None = None
    hessian: Any = attrs.field(default=None, repr=False)
    objective: str | None = None
    exact_x0: tuple[Fraction, ...] | None = attrs.field(default=None, repr=False)

    @property
    def n(self) -> int:
        """The number of variables."""
        return len(self.x0)

    def start(self, arithmetic: Arithmetic) -> Vector:
        """x0 in the given arithmetic. `exact_x0` counts only while it still rounds to `x0`."""
        exact = self.exact_x0
        if not arithmetic.rounds and exact and [float(v) for v in exact] == self.x0.tolist():
            return arithmetic.vector(exact)
        return arithmetic.vector(self.x0)
