"""Why a search found no step: the evidence, the likely cause, and what to try."""

from __future__ import annotations

import math
import sys

from cgtheory.core.linesearch import Probe, Ray, SearchError
from cgtheory.core.records import Status, Trial
from cgtheory.core.runtime.endings import IF_UNBOUNDED, ran_away
from cgtheory.core.stopping import length
from cgtheory.linesearch.gradient_check import wrong_component
from cgtheory.linesearch.interpolation import Sample
from cgtheory.linesearch.limits import moves_f, moves_x
from cgtheory.maths.numbers.differences import EPSILON

_RUNAWAY = 1e8  # The growth in ‖x‖ that explains a failed search.
_HUGE = math.sqrt(sys.float_info.max)


def unbounded(ray: Ray) -> SearchError:
    """The failure of a search whose steps grew to their limit with the slope still negative."""
    best = _best(ray)
    if best is None:
        return stuck(ray, 0.0, math.inf)
    return SearchError(
        Status.UNBOUNDED,
        f"At step {ray.k}, f fell from {ray.f:.6g} to {best.f:.6g} at α = {best.alpha:.3g} and "
        f"was still falling: f may be unbounded below. {IF_UNBOUNDED}",
        best,
    )


def stuck(ray: Ray, low: float, high: float, *, by_slopes: bool = False) -> SearchError:
    """The failure of a search that could not narrow [low, high] down to an acceptable step.

    `by_slopes` says that the search already does without accurate values of f.
    """
    trials = {trial.alpha: trial for trial in ray.trials()}
    origin = Trial(0.0, ray.f, ray.slope)
    ends = trials.get(low, origin), trials.get(high, origin)
    best = _best(ray)
    overflows = any(trial.f == -math.inf for trial in trials.values())
    if best and (overflows or best.f < -_HUGE < ray.f):
        return unbounded(ray)
    end = best or ray
    status, message = (
        ran_away(ray.k, end.x, end.f, end.g, ray.evaluator.problem.x0, _RUNAWAY)
        or _wrong_gradient(ray)
        or _cause(ray, *ends, by_slopes)
    )
    if best:
        shown = ", ".join(f"{value:.6g}" for value in best.x[:4]) + ", …" * (len(best.x) > 4)
        message += f" The best point seen is x = ({shown}), with f = {best.f:.6g}."
    return SearchError(status, message, best)


def exhausted(ray: Ray, what: str) -> SearchError:
    """The failure of a search that ran out of trials, in any arithmetic."""
    rounds = ray.evaluator.arithmetic.rounds
    cause = _wrong_gradient(ray) if rounds else None
    status, message = cause or (Status.SEARCH_FAILED, f"At step {ray.k}, {what}")
    return SearchError(status, message, _best(ray) if rounds else None)


def _best(ray: Ray) -> Probe | None:
    # A ray keeps only scalars, so the point is evaluated once more.
    lower = [t for t in ray.trials() if t.f is not None and -math.inf < t.f < ray.f]
    if not lower:
        return None
    point = Probe(ray, min(lower, key=lambda trial: trial.f or 0.0).alpha)
    return point if math.isfinite(point.f) else None


def _wrong_gradient(ray: Ray) -> tuple[Status, str] | None:
    wrong = wrong_component(ray) if ray.evaluator.problem.grad else None
    if wrong is None:
        return None
    i, measured = wrong
    return Status.WRONG_GRADIENT, (
        f"At step {ray.k}, the search failed, and the gradient looks wrong: component {i + 1} "
        f"(g[{i}]) is {ray.g[i]:.6g}, but differences of f give {measured:.6g}. "
        "Check the gradient against f."
    )


def _cause(ray: Ray, low: Trial, high: Trial, by_slopes: bool) -> tuple[Status, str]:
    collapsed = f"At step {ray.k}, the search's bracket collapsed at α = {high.alpha:.6g}"
    if not all(value is None or math.isfinite(value) for value in high):
        fault = f" ({ray.evaluator.fault})" if ray.evaluator.fault else ""
        return Status.BRACKET_COLLAPSED, (
            f"{collapsed}, beyond which f or g is not finite{fault}. f is still falling at the "
            "edge of its domain, and may be unbounded below. Try a change of variables that "
            "removes the edge."
        )
    if slopes := _jump_in_slope(ray, low, high):
        return Status.BRACKET_COLLAPSED, (
            f"{collapsed}, where the slope jumps from {slopes[0]:.3g} to {slopes[1]:.3g}. "
            "Unless g is down to its own rounding, f has a kink there; these methods need a "
            "smooth f."
        )
    x_moves, f_moves = moves_x(ray, high.alpha), moves_f(ray, high.alpha)
    jump = abs((high.f or 0.0) - (low.f or 0.0))
    if x_moves and f_moves and jump > math.sqrt(EPSILON) * abs(ray.f):
        return Status.BRACKET_COLLAPSED, (
            f"{collapsed}, where f changes by {jump:.3g} against its slope. Either f jumps there, "
            "or rounding in f is the limit. Check that f is smooth, or loosen the tolerance."
        )
    # Rounding x changes f by about ε‖g‖‖x‖, and rounding f itself by ε|f|.
    in_f = x_moves or abs(ray.f) > length(ray.g) * length(ray.x)
    if not ray.evaluator.problem.grad:
        advice = "Supply the gradient"
    elif in_f and not by_slopes:
        advice = "Try --line-search approximate-wolfe, which goes by the slopes"
    else:
        advice = "Rescale the problem"
    return Status.ROUNDING, (
        f"At step {ray.k}, rounding in {'f' if in_f else 'x and f'} is the limit: the search "
        f"cannot tell steps apart at f = {ray.f:.6g}, with ‖g‖ = {length(ray.g):.3g}. "
        f"{advice}, or loosen the tolerance."
    )


def _jump_in_slope(ray: Ray, low: Trial, high: Trial) -> tuple[float, float] | None:
    """φ′ either side of the bracket, if it turns there and then levels off, as at a kink."""
    rounding = EPSILON * (high.alpha + length(ray.x) / length(ray.d))
    width = max(high.alpha - low.alpha, rounding)
    near, far = (Sample.of(Probe(ray, high.alpha + n * width)).slope for n in (10, 1e6))
    before = ray.slope if low.slope is None else low.slope
    return (before, near) if before < 0 < near and abs(far - near) < (near - before) / 10 else None
