"""Any method as a custom `method` of `scipy.optimize.minimize`."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sized
from functools import partial
from typing import Any

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.records import Iterate, Status
from cgtheory.core.solver import Solver
from cgtheory.optimize.front import GTOL, MAXITER, Result, as_solver, minimize

# The codes of SciPy's own CG. Its 2, "precision loss", stands for every other breakdown.
_CODES = {Status.CONVERGED: 0, Status.MAX_ITERATIONS: 1, Status.NOT_FINITE: 3, Status.STOPPED: 99}


def scipy_method(method: Solver | str | None = None, **settings: Any) -> Callable[..., Any]:
    """A `method=` for SciPy, from a name or a `Solver`; by default the tuned one.

    `settings` are those of `Solver.replace`. The options are `gtol` (on ‖g‖∞; else `tol`) and
    `maxiter`. Others are accepted and ignored, as SciPy asks of a custom method.
    """
    return partial(_minimize, as_solver(method).replace(**settings))


def _minimize(
    solver: Solver,
    /,
    fun: Callable[..., Any],
    x0: Any,
    args: Any = (),
    *,
    jac: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    tol: float | None = None,
    gtol: float | None = None,
    maxiter: int | None = None,
    **_ignored: Any,
) -> Any:
    from scipy.optimize import OptimizeResult

    for name, given in (("bounds", bounds), ("constraints", constraints)):
        if given is not None and not (isinstance(given, Sized) and len(given) == 0):
            raise InputError(f"conjugate gradient methods cannot handle {name}: try SLSQP")
    watcher = _Callback(callback, OptimizeResult) if callback is not None else None
    result = minimize(
        fun,
        x0,
        args,
        jac=None if isinstance(jac, str) else jac,
        method=solver,
        gtol=next(value for value in (gtol, tol, GTOL) if value is not None),
        maxiter=MAXITER if maxiter is None else maxiter,
        hooks=[watcher] if watcher else [],
    )
    if watcher and watcher.stopped:  # SciPy reports this even at a step that would be the last.
        message = f"`callback` raised `StopIteration` at step {result.nit}."
        result = attrs.evolve(result, status=Status.STOPPED, success=False, message=message)
    fields = {name: getattr(result, name) for name in attrs.fields_dict(Result) if name != "trace"}
    return OptimizeResult(fields, status=_CODES.get(result.status, 2), reason=str(result.status))


class _Callback:
    """Calls back after each step, in whichever of SciPy's two forms the signature asks for."""

    def __init__(self, callback: Callable[..., Any], result_type: type) -> None:
        self.callback, self.result_type, self.stopped = callback, result_type, False
        try:
            self.wants_result = set(inspect.signature(callback).parameters) == {
                "intermediate_result"
            }
        except ValueError:  # Some built-in functions have no signature.
            self.wants_result = False

    def __call__(self, iterate: Iterate) -> None:
        if iterate.k == 0:
            return
        x = iterate.x.copy()
        try:
            if self.wants_result:
                result = self.result_type(x=x, fun=iterate.f, jac=iterate.g.copy(), nit=iterate.k)
                self.callback(intermediate_result=result)
            else:
                self.callback(x)
        except StopIteration:
            self.stopped = True
            raise
