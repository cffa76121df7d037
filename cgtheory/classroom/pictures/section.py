"""One line search: φ(α) = f(x + αd), the steps that its condition admits, and its trials."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.classroom.pictures.floats import Floats, drawable, in_floats, sampled
from cgtheory.classroom.working import Reconstruction, all_met, can_replay
from cgtheory.core.records import Iterate
from cgtheory.core.trace import Trace

_BISECTIONS = 12
_MOST_WIDENINGS = 5
_FURTHEST_TRIAL = 6  # In multiples of the step taken. A wider view would hide the step.


class Section(NamedTuple):
    """φ at `alphas`, which run from 0, and a `window` of heights that keeps its dip in view.

    An exact search has a `minimiser`. Any other has the intervals that are `admitted`, and may
    have a `decrease` line that φ must lie under. `trials` has a row (α, φ(α)) for each trial. If
    the search `succeeded`, the last is the step taken.
    """

    k: int
    alphas: Floats
    values: Floats
    window: tuple[float, float] | None
    minimiser: float | None
    admitted: list[tuple[float, float]]
    admitted_as: str
    decrease: Floats
    trials: Floats
    succeeded: bool


def chosen_section(trace: Trace, k: int | None) -> Section | None:
    """The search of step k. By default it is one that failed, or else the first, if any."""
    searched = [iterate.k for iterate in trace if iterate.trials]
    if k is None:
        if not (searched and can_replay(trace)):
            return None
        k = trace.nit if trace[-1].trials else searched[0]
    if not can_replay(trace):
        raise InputError(
            f"cannot draw the search of step {k}: that needs the problem and every vector, "
            "which a loaded or partly recorded trace lacks"
        )
    if k not in searched:
        why = f"this run's last is at step {searched[-1]}" if searched else "this run has none"
        raise InputError(f"cannot draw the search of step {k}: {why}")
    return section(
        Reconstruction(in_floats(trace)), int(k), 300 if len(trace[-1].x) <= 10_000 else 60
    )


def section(replay: Reconstruction, k: int, samples: int) -> Section:
    """The search of step k, in a run that is in floats."""
    here, ray, condition = replay.trace[k], replay.ray(k), replay.solver.line_search.condition

    def admits(alpha: float) -> bool:
        return bool(sampled(lambda step: all_met(replay.bare_tests(k, step)), [alpha])[0] == 1)

    def decrease(alpha: float) -> float | None:
        return next(
            (test.rhs for test in replay.bare_tests(k, alpha) if test.name == "decrease"), None
        )

    is_exact, own = condition.fixes == "first-minimiser", _own_step(replay, k)
    trials = np.array([drawable(trial[:2]) for trial in here.trials])
    reach = _reach(here, trials, own, admits if replay.search else None)
    # Sampling the trials too finds an admissible interval that is narrower than the grid.
    tried = [alpha for alpha in (own, *trials[:, 0]) if alpha <= reach]
    alphas = np.union1d(np.linspace(0, reach, samples), tried)
    values = sampled(lambda alpha: ray.at(alpha).f, alphas)
    sparse = np.linspace(0, reach, 0 if is_exact else samples // 8)
    bound = np.column_stack([sparse, sampled(decrease, sparse)])
    return Section(
        k,
        alphas,
        values,
        _window(values, drawable([here.f, None if here.alpha is None else trials[-1, 1]])),
        own if is_exact and math.isfinite(own) else None,
        [] if is_exact else list(_intervals(admits, alphas[1:])),
        # A backtracking search admits only the first of its trials that passes.
        "passes the test" if condition.fixes == "backtracking" else "admissible",
        bound[np.isfinite(bound[:, 1])],
        trials,
        here.alpha is not None,
    )


def _intervals(admits: Callable[[float], bool], alphas: Floats) -> Iterator[tuple[float, float]]:
    """The intervals on which `admits` holds, as far as these samples show them."""

    def edge(inside: int, outside: int) -> float:
        good = float(alphas[inside])
        if outside == len(alphas):
            return good
        bad = float(alphas[outside]) if outside >= 0 else 0.0
        for _ in range(_BISECTIONS):
            middle = (good + bad) / 2
            good, bad = (middle, bad) if admits(middle) else (good, middle)
        return good

    for admitted, run in groupby(range(len(alphas)), key=lambda i: admits(float(alphas[i]))):
        if admitted:
            indices = list(run)
            yield edge(indices[0], indices[0] - 1), edge(indices[-1], indices[-1] + 1)


def _own_step(replay: Reconstruction, k: int) -> float:
    """The step that the method's search takes, even where one was given. NaN if it finds none."""
    if replay.prescribed and (search := replay.search):
        return float(sampled(lambda ray: search.search(ray).alpha, [replay.ray(k)])[0])
    return float(drawable([replay.trace[k].alpha])[0])


def _reach(
    here: Iterate, trials: Floats, own: float, admits: Callable[[float], bool] | None
) -> float:
    """How far to draw: past the step, the nearer trials, and the admissible steps about it."""
    alphas, values = trials.T
    usable = alphas[alphas > 0]
    if not usable.size:
        return 1.0
    step = usable[-1] if here.alpha is not None else np.median(usable)
    near = alphas[(alphas <= _FURTHEST_TRIAL * step) & (values <= here.f)]
    reach = max(2.3 * step, 1.1 * near.max(initial=0), 1.7 * np.nan_to_num(own))
    for _ in range(_MOST_WIDENINGS):
        if not (admits and admits(reach)):
            break
        reach *= 1.5
    return float(reach)


def _window(values: Floats, ends: Floats) -> tuple[float, float] | None:
    """From the lowest value to a little above the step's two ends. None if φ is flat."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        return None
    low, high = finite.min(), np.nanmax([*ends, finite.min()])
    depth = (high - low) or (finite.max() - low)
    if not depth > 1e-13 * abs(high):
        return None
    return low - 0.12 * depth, min(finite.max(), high + 0.6 * depth) + 0.18 * depth
