"""The function about some paths: its contours for two variables, or its graph for one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cgtheory.classroom.pictures.floats import Floats, drawable, sampled
from cgtheory.core.problem import Problem
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.trace import Trace
from cgtheory.maths.numbers.arithmetic import FLOAT
from cgtheory.problems.typed import TypedFunctions

_GRID = 110
_ASPECT = 1.35  # The picture's width over its height.


class Graph(NamedTuple):
    """f at `xs`. The `window` of heights keeps the iterates in view beside a pole or a cliff."""

    xs: Floats
    values: Floats
    window: tuple[float, float] | None


class Contours(NamedTuple):
    """f on a grid, with `values[j, i]` at (`xs[i]`, `ys[j]`), and the `levels` to draw."""

    xs: Floats
    ys: Floats
    values: Floats
    levels: Floats
    has_equal_scales: bool


def path_of(trace: Trace) -> Floats:
    """The finite iterates as rows (x, f(x)) or (x₁, x₂). With more variables there are no rows."""
    kept = [] if len(trace[-1].x) > 2 else [here for here in trace if here.x is not None]
    rows = np.array([drawable([*here.x, here.f][:2]) for here in kept]).reshape(-1, 2)
    return np.array(rows[np.isfinite(rows).all(axis=1)])


def variables_of(trace: Trace) -> Sequence[str]:
    """The names of one or two variables: those that a typed f gave them, or else x, or x1, x2."""
    n, f = len(trace[-1].x), trace.problem and trace.problem.f
    if isinstance(f, TypedFunctions) and len(f.objective.variables) == n:
        return [name.replace("{", "").replace("}", "") for name in f.objective.variables]
    return ["x"] if n == 1 else ["x1", "x2"]


def graph_about(problem: Problem, points: Floats) -> Graph:
    """The graph of a function of one variable, a little beyond these points (x, f(x))."""
    (centre,), (half,) = _box(points[:, :1])
    xs = np.linspace(centre - 1.3 * half, centre + 1.3 * half, 400)
    values = sampled(Evaluator(problem, FLOAT).f, xs[:, None])
    low, high = points[:, 1].min(), points[:, 1].max()
    if low == high:
        return Graph(xs, values, None)
    seen = np.append(values, [low, high])
    bottom, top = max(np.nanmin(seen), 2 * low - high), min(np.nanmax(seen), 2 * high - low)
    return Graph(xs, values, (bottom - (top - bottom) / 20, top + (top - bottom) / 20))


def contours_about(problem: Problem, points: Floats) -> Contours:
    """The contours of a function of two variables, in a box about these points."""
    centre, half = _box(points)
    # Equal scales keep right angles right. They are given up where they would flatten the path.
    has_equal_scales = bool(half.max() < 25 * half.min())
    if has_equal_scales:
        half = max(half[0] / _ASPECT, half[1]) * np.array([_ASPECT, 1])
    xs, ys = np.linspace(centre - half, centre + half, _GRID).T
    grid = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    values = sampled(Evaluator(problem, FLOAT).f, grid).reshape(_GRID, _GRID)
    # Levels chosen by share of the area follow a narrow valley, which even spacing would miss.
    finite, shares = values[np.isfinite(values)], np.linspace(0.07, 0.97, 11) ** 2
    levels = np.unique(np.quantile(finite, shares)) if finite.size else finite
    return Contours(xs, ys, values, levels, has_equal_scales)


def _box(points: Floats) -> tuple[Floats, Floats]:
    """The centre and the half-widths of a box about the points, with a margin."""
    low, high = points.min(axis=0), points.max(axis=0)
    centre, half = (low + high) / 2, 0.62 * (high - low)
    fallback = half.max() or abs(centre).max() or 1.0
    # A box must be wide enough for floats to tell its grid points apart.
    return centre, np.maximum(np.where(half > 0, half, fallback), 1e-9 * abs(centre))
