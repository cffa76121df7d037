"""One line search: φ(α), the steps that its own condition admits, and the trials."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from cgtheory.classroom.working import Replay, all_met
from cgtheory.core.records import Iterate
from cgtheory.core.trace import Trace
from cgtheory.linesearch import Backtracking, FirstMinimiser
from cgtheory.render.plots import style
from cgtheory.render.plots.floats import Floats, drawable, sampled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BISECTIONS = 12
_MOST_WIDENINGS = 5
_FURTHEST_TRIAL = 6  # In multiples of the step taken. A wider view would hide the step.


def draw_search(axes: Axes, trace: Trace, k: int) -> None:
    """`trace` is in floats, and can be replayed."""
    replay, here = Replay(trace), trace[k]
    ray, condition = replay.ray(k), replay.solver.line_search.condition
    is_exact = isinstance(condition, FirstMinimiser)

    def admits(alpha: float) -> bool:
        return bool(sampled(lambda step: all_met(replay.tests(k, step)), [alpha])[0] == 1)

    own = _own_step(replay, k)
    reach = _reach(here, own, admits if replay.search else None)
    # Sampling the trials too finds an admissible stretch that is narrower than the grid.
    tried = [alpha for alpha in (own, *(trial.alpha for trial in here.trials)) if alpha <= reach]
    alphas = np.union1d(np.linspace(0, reach, 300 if len(here.x) <= 10_000 else 60), tried)
    values = sampled(lambda alpha: ray.at(alpha).f, alphas)
    axes.plot(alphas, values, color=style.BLUE, linewidth=style.LINE)
    _frame(axes, here, reach, values)

    if is_exact and math.isfinite(own):
        axes.axvline(own, color=style.GREEN, linewidth=3, zorder=1, label="first minimiser")
    elif not is_exact:
        # A backtracking search admits only the first of its trials that passes.
        name = "passes the test" if isinstance(condition, Backtracking) else "admissible"
        for i, (left, right) in enumerate(admitted_stretches(admits, alphas[1:])):
            look = {"facecolor": style.PALE_GREEN, "edgecolor": style.GREEN}
            axes.axvspan(left, right, **look, label=None if i else name)  # type: ignore[arg-type]
        _decrease_bound(axes, replay, k, alphas[:: max(1, len(alphas) // 40)])
    hidden = _trials(axes, here, numbered=not is_exact)

    axes.locator_params(axis="x", nbins=4)
    axes.locator_params(axis="y", nbins=5)
    axes.ticklabel_format(axis="x", scilimits=(-3, 4))
    style.label(axes, f"Step {k}: φ(α) = f(x + αd)", "α")
    style.caption(axes, f"Trials out of view: {hidden} of {len(here.trials)}." if hidden else "")


def admitted_stretches(
    admits: Callable[[float], bool], alphas: Floats
) -> Iterator[tuple[float, float]]:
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


def _own_step(replay: Replay, k: int) -> float:
    """The step that the method's search takes, even where one was given. NaN if it finds none."""
    if replay.prescribed and (search := replay.search):
        return float(sampled(lambda ray: search.search(ray).alpha, [replay.ray(k)])[0])
    return float(drawable([replay.trace[k].alpha])[0])


def _reach(here: Iterate, own: float, admits: Callable[[float], bool] | None) -> float:
    """How far to draw: past the step, the nearer trials, and the admissible steps about it."""
    alphas = drawable(trial.alpha for trial in here.trials)
    usable = alphas[alphas > 0]
    if not usable.size:
        return 1.0
    step = usable[-1] if here.alpha is not None else np.median(usable)
    values = drawable(trial.f for trial in here.trials)
    near = alphas[(alphas <= _FURTHEST_TRIAL * step) & (values <= here.f)]
    reach = max(2.3 * step, 1.1 * near.max(initial=0), 1.7 * np.nan_to_num(own))
    for _ in range(_MOST_WIDENINGS):
        if not (admits and admits(reach)):
            break
        reach *= 1.5
    return float(reach)


def _frame(axes: Axes, here: Iterate, reach: float, values: Floats) -> None:
    """Keep the dip of φ in view, however steeply it climbs afterwards."""
    axes.set_xlim(0, reach)
    finite = values[np.isfinite(values)]
    if not finite.size:
        return
    taken = drawable([here.f, here.trials[-1].f if here.alpha is not None else None])
    low, high = finite.min(), np.nanmax([*taken, finite.min()])
    depth = (high - low) or (finite.max() - low)
    if depth > 1e-13 * abs(high):
        axes.set_ylim(low - 0.12 * depth, min(finite.max(), high + 0.6 * depth) + 0.18 * depth)


def _decrease_bound(axes: Axes, replay: Replay, k: int, alphas: Floats) -> None:
    def bound(alpha: float) -> float:
        tests = replay.tests(k, alpha)
        return next((float(test.rhs) for test in tests if test.name == "decrease"), math.nan)

    bounds = sampled(bound, alphas)
    if np.isfinite(bounds).any():
        look = {"color": style.BLACK, "linestyle": "--", "scaley": False}
        axes.plot(alphas, bounds, **look, label="decrease test")  # type: ignore[arg-type]


def _trials(axes: Axes, here: Iterate, *, numbered: bool) -> int:
    """Mark the trials, in order. Returns how many lie outside the panel."""
    alphas = drawable(trial.alpha for trial in here.trials)
    values = drawable(trial.f for trial in here.trials)
    if here.alpha is not None:
        axes.plot(alphas[-1], values[-1], "*", color=style.RED, ms=19, zorder=5, label="step taken")
    reach, (bottom, top) = axes.get_xlim()[1], axes.get_ylim()
    shown = (alphas <= reach) & (bottom <= values) & (values <= top)
    others = np.flatnonzero(shown[: None if here.alpha is None else -1])
    if others.size:
        axes.plot(alphas[others], values[others], "ko", mfc="white", ms=9, zorder=4, label="trials")
    if numbered and len(alphas) > 1:
        placed: list[float] = []
        for i in np.flatnonzero(shown)[::-1]:
            if all(abs(alphas[i] - other) > 0.06 * reach for other in placed):
                placed.append(alphas[i])
                axes.annotate(
                    str(i + 1),
                    (alphas[i], values[i]),
                    xytext=(0, 11),
                    textcoords="offset points",
                    ha="center",
                    fontsize=style.SMALL,
                )
    return int((~shown).sum())
