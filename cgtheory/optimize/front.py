"""`minimize`: from a plain function to a plain answer."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import attrs
import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.core.hooks import Hook
from cgtheory.core.problem import Problem
from cgtheory.core.records import Iterate, Status
from cgtheory.core.runtime.recording import Level
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.core.trace import Trace
from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.optimize.default import DEFAULT_SOLVER

GTOL, MAXITER = 1e-6, 10_000


@attrs.frozen(kw_only=True, eq=False)
class Result:
    """The answer, under SciPy's names. `trace` holds as much of the run as was recorded."""

    x: Vector
    fun: float
    jac: Vector
    nit: int
    nfev: int
    njev: int
    success: bool
    status: Status
    message: str
    trace: Trace = attrs.field(repr=False)


def minimize(
    fun: Callable[..., Any],
    x0: Any,
    args: Any = (),
    *,
    jac: Callable[..., Any] | bool | None = None,
    method: Solver | str | None = None,
    gtol: float = GTOL,
    maxiter: float = MAXITER,
    hooks: Iterable[Hook | Callable[[Iterate], object]] = (),
    record: Level = "nothing",
) -> Result:
    """Minimise `fun(x, *args)` from `x0`, until ‖g‖∞ ≤ `gtol` or for `maxiter` steps.

    `jac` is the gradient, or True if `fun` returns the pair (f, g), or None for differences.
    `method` is a name or a `Solver` in place of the tuned default; `gtol` and `maxiter` replace
    its stopping rule. `hooks` and `record` are those of `Solver.solve`.

    >>> minimize(lambda x: (x[0] - 1) ** 2 + (x[1] + 2) ** 2, [0, 0]).x.round(6).tolist()
    [1.0, -2.0]
    """
    if not callable(fun):
        raise InputError(f"fun must be a function, not {reprlib.repr(fun)}")
    if not (callable(jac) or jac is None or isinstance(jac, bool)):
        raise InputError(f"jac must be a function, True or None, not {reprlib.repr(jac)}")
    args = args if isinstance(args, tuple) else (args,)
    f, grad = _bound(fun, args), _bound(jac, args) if callable(jac) else None
    pair = _Pair(f) if jac is True else None
    problem = Problem(f=pair.f, grad=pair.grad, x0=x0) if pair else Problem(f=f, grad=grad, x0=x0)

    stop = GradientNorm(gtol=gtol, infinity=True) | MaxIterations(maxiter)
    trace = attrs.evolve(as_solver(method), stop=stop).solve(problem, hooks, record=record)
    return Result(
        x=trace.x.copy(),
        fun=trace.f,
        jac=trace.g.copy(),
        nit=trace.nit,
        nfev=pair.calls if pair else trace.nfev,
        njev=trace.njev,
        success=trace.success,
        status=trace.status,
        message=trace.message,
        trace=trace,
    )


def as_solver(method: Solver | str | None) -> Solver:
    """The solver that a `method` argument stands for."""
    if method is None or method == DEFAULT_SOLVER.name:
        return DEFAULT_SOLVER
    if not isinstance(method, (Solver, str)):
        raise InputError(f"method must be a name or a Solver, not {method!r}")
    return Solver.from_name(method) if isinstance(method, str) else method


def _bound(function: Callable[..., Any], args: tuple[Any, ...]) -> Callable[[Vector], Any]:
    return partial(_call, function, args) if args else function


def _call(function: Callable[..., Any], args: tuple[Any, ...], x: Vector) -> Any:
    return function(x, *args)


class _Pair:
    """Splits a function that returns (f, g), and calls it once for each point."""

    def __init__(self, function: Callable[[Vector], Any]) -> None:
        self.function, self.calls = function, 0
        self._x: Vector = None
        self._result: Any = None

    def f(self, x: Vector) -> Any:
        return self._at(x)[0]

    def grad(self, x: Vector) -> Any:
        return self._at(x)[1]

    def _at(self, x: Vector) -> Any:
        if self._x is None or not np.array_equal(x, self._x):
            self.calls += 1
            self._x = None  # A call that raises may have spoilt the last result's buffer.
            result = self.function(x.copy())
            if not (isinstance(result, (tuple, list)) and len(result) == 2):
                raise InputError(
                    f"with jac=True, fun must return a pair (f, g), not {reprlib.repr(result)}"
                )
            self._x, self._result = x, result
        return self._result
