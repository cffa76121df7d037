"""When the loop ends outside a search, and the sentence that says why."""

from __future__ import annotations

import sys

import numpy as np

from cgtheory.core.records import Ending, Status
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.stopping import Progress, Stop, length
from cgtheory.maths.numbers.arithmetic import Scalar, Vector, is_finite, rounded
from cgtheory.maths.numbers.differences import EPSILON

IF_UNBOUNDED = "Check its signs, or start nearer to a local minimiser."


def reason_to_stop(stop: Stop, here: Progress, evaluator: Evaluator) -> Ending | None:
    """Success needs the stopping test to hold, at a finite point, for a gradient we can trust."""
    if not (is_finite(here.f) and is_finite(here.g_norm2) and (here.k or _finite(here.x))):
        return _not_finite(here, evaluator.fault)
    ending = stop.check(here)
    if ending is None and here.g_norm2 <= (
        sys.float_info.min if evaluator.arithmetic.rounds else 0
    ):
        ending = _vanished(here)
    if ending is None or ending.status is not Status.CONVERGED:
        return ending
    if not _finite(here.x):
        return _not_finite(here, evaluator.fault)
    return ending if evaluator.problem.grad else _by_differences(ending, stop, here, evaluator)


def _vanished(here: Progress) -> Ending:
    if not any(here.g):
        return Ending(Status.CONVERGED, f"Converged at step {here.k}: g = 0.")
    return Ending(
        Status.ROUNDING,
        f"At step {here.k}, ‖g‖ = {length(here.g):.3g} is so small that ‖g‖² underflows. "
        "Loosen the tolerance, or multiply f by a constant.",
    )


def _by_differences(
    success: Ending, stop: Stop, here: Progress, evaluator: Evaluator
) -> Ending | None:
    error = evaluator.difference_error(here.x, here.f, here.g)

    def verdict(g: Vector) -> Ending | None:
        return stop.check(here._replace(g=g, g_norm2=float(g @ g)))

    def passes(g: Vector) -> bool:
        ending = verdict(g)
        return ending is not None and ending.status is Status.CONVERGED

    if passes(abs(here.g) + error):
        return success
    if passes(1.5 * error):  # A few more steps can make room for the error.
        return verdict(abs(here.g) + error)
    return Ending(
        Status.ROUNDING,
        f"At step {here.k}, differences give ‖g‖ = {length(here.g):.3g}, but with f = {here.f:.6g} "
        f"they are only good to about {length(error):.1g}, which is too coarse for the stopping "
        "test. Supply the gradient, remove any large constant from f, or loosen the tolerance.",
    )


def _finite(vector: Vector) -> bool:
    return vector.dtype == object or bool(np.isfinite(vector).all())


def _first_bad(name: str, vector: Vector) -> str:
    i = int(np.argmin(np.isfinite(vector)))
    return f"component {i + 1} of {name} is {vector[i]}"


def _not_finite(here: Progress, fault: str | None) -> Ending:
    advice = "Try a shorter step." if here.k else "Start from a point where f is smooth."
    cause = f" ({fault})" if fault else ""
    if not _finite(here.x):
        what = f"x is not finite: {_first_bad('x', here.x)}"
        advice = "f may be unbounded below." if here.k else "Give a finite x0."
    elif not is_finite(here.f):
        what = f"f is not finite: f = {here.f}{cause}"
    elif not _finite(here.g):
        what = f"the gradient is not finite: {_first_bad('g', here.g)}{cause}"
    else:
        what = f"‖g‖² is not finite, since ‖g‖ = {length(here.g):.3g}"
        advice = "Divide f by a constant, or check that it is bounded below."
    where = f"At step {here.k}" if here.k else "At the start"
    return Ending(Status.NOT_FINITE, f"{where}, {what}. {advice}")


def no_direction(ending: Ending, here: Progress, evaluator: Evaluator) -> Ending:
    """`ending`, unless x has grown so large that rounding, not the rule, spoilt the direction."""
    if not evaluator.arithmetic.rounds:
        return ending
    return ran_away(here.k, here.x, here.f, here.g, evaluator.problem.x0, 1 / EPSILON) or ending


def no_descent(here: Progress, d: Vector, slope: Scalar) -> Ending:
    """The ending for a direction whose slope g·d is not a finite negative number."""
    if not is_finite(slope):
        return Ending(
            Status.NOT_FINITE,
            f"The direction at step {here.k} is not finite, or overflows: g·d = {slope}. "
            "Try --restart descent, or divide f by a constant.",
        )
    zero = "" if any(d) else ", since d = 0"
    return Ending(
        Status.NOT_DESCENT,
        f"The direction at step {here.k} does not descend: g·d = {rounded(slope):.4g} ≥ 0{zero}. "
        "Try --restart descent.",
    )


def ran_away(k: int, x: Vector, f: float, g: Vector, x0: Vector, growth: float) -> Ending | None:
    """The ending if ‖x‖ has grown by this factor since the start, with f still far from level."""
    size, start = length(x), length(x0)
    if not (size > growth * max(start, 1) and 0 < -f < 1000 * size * length(g)):
        return None
    return Ending(
        Status.UNBOUNDED,
        f"At step {k}, ‖x‖ has grown from {start:.3g} to {size:.3g} and f has fallen to "
        f"{f:.6g}: f may be unbounded below. {IF_UNBOUNDED}",
    )


def not_exact(error: Exception) -> Ending:
    """The ending of an exact run that needs a rounded number."""
    return Ending(Status.NOT_EXACT, f"The run cannot go on exactly: {error}.")
