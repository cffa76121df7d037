"""The function about some paths: its contours for two variables, or its graph for one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from cgtheory.classroom.pictures.floats import Floats, drawable, sampled
from cgtheory.core.problem import Problem
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.trace import Trace
from cgtheory.maths.formula import Name, show
from cgtheory.maths.numbers.arithmetic import FLOAT
from cgtheory.problems.typed import TypedFunctions

_SAMPLES, _FINE_GRID = 110, 280  # Points along each axis: where f is evaluated, and as drawn.


class Box(NamedTuple):
    """The rectangle that a picture shows: its centre, and half of its width and height."""

    centre: Floats
    half: Floats
    has_equal_scales: bool

    @property
    def low(self) -> Floats:
        """The lower left corner."""
        return self.centre - self.half

    @property
    def high(self) -> Floats:
        """The upper right corner."""
        return self.centre + self.half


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


def path_of(trace: Trace) -> Floats:
    """A row for each iterate: (x, f(x)) or (x₁, x₂). It is NaN where there is no such point."""
    rows = (
        (None, None) if here.x is None or len(here.x) > 2 else [*here.x, here.f][:2]
        for here in trace
    )
    return np.array([drawable(row) for row in rows])


def points_of(traces: Iterable[Trace]) -> Floats:
    """All the points of these paths that can be drawn."""
    rows = np.concatenate([path_of(trace) for trace in traces])
    return np.array(rows[np.isfinite(rows).all(axis=1)])


def variables_of(trace: Trace) -> Sequence[str]:
    """The names of one or two variables: those that a typed f gave them, or else x, or x₁, x₂."""
    n, f = len(trace[-1].x), trace.problem and trace.problem.f
    if isinstance(f, TypedFunctions) and len(f.objective.variables) == n:
        return [show(Name(name)) for name in f.objective.variables]
    return ["x"] if n == 1 else ["x₁", "x₂"]


def graph_about(problem: Problem, points: Floats) -> Graph:
    """The graph of a function of one variable, a little beyond these points (x, f(x))."""
    (centre,), (half,) = _extents(points[:, :1])
    xs = np.linspace(centre - 1.3 * half, centre + 1.3 * half, 400)
    values = sampled(Evaluator(problem, FLOAT).f, xs[:, None])
    low, high = points[:, 1].min(), points[:, 1].max()
    if low == high:
        return Graph(xs, values, None)
    seen = np.append(values, [low, high])
    bottom, top = max(np.nanmin(seen), 2 * low - high), min(np.nanmax(seen), 2 * high - low)
    return Graph(xs, values, (bottom - (top - bottom) / 20, top + (top - bottom) / 20))


def box_about(points: Floats, aspect: float) -> Box:
    """A box that shows these points in a picture whose width is `aspect` times its height."""
    centre, half = _extents(points)
    # Equal scales keep right angles right. They are given up where they would flatten the path.
    if half.max() < 25 * half.min():
        return Box(centre, max(half[0] / aspect, half[1]) * np.array([aspect, 1]), True)
    return Box(centre, half, False)


def contours_in(problem: Problem, box: Box) -> Contours:
    """The contours of a function of two variables."""
    xs, ys = np.linspace(box.low, box.high, _SAMPLES).T
    grid = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    values = _refined(sampled(Evaluator(problem, FLOAT).f, grid).reshape(_SAMPLES, _SAMPLES))
    # Levels chosen by share of the area follow a narrow valley, which even spacing would miss.
    finite, shares = values[np.isfinite(values)], np.linspace(0.07, 0.97, 11) ** 2
    levels = np.unique(np.quantile(finite, shares)) if finite.size else finite
    xs, ys = np.linspace(box.low, box.high, len(values)).T
    return Contours(xs, ys, values, levels)


def _refined(values: Floats) -> Floats:
    """A finer grid by cubic interpolation. Without it, a narrow valley breaks up into beads.

    A cubic would ripple at a kink or a pole, so a grid that shows one is left as it is.
    """
    second, fourth = (max(abs(np.diff(values, n, axis)).max() for axis in (0, 1)) for n in (2, 4))
    if not fourth <= 0.2 * second:
        return values
    places = np.linspace(0, len(values) - 1, _FINE_GRID)
    first = np.clip(places.astype(int) - 1, 0, len(values) - 4)
    weights = np.zeros((_FINE_GRID, len(values)))
    for node in range(4):  # Lagrange's weights on the four nearest samples.
        factors = [(places - first - other) / (node - other) for other in range(4) if other != node]
        weights[np.arange(_FINE_GRID), first + node] = np.prod(factors, axis=0)
    return np.array(values.min() + weights @ (values - values.min()) @ weights.T)


def _extents(points: Floats) -> tuple[Floats, Floats]:
    """The centre and the half-widths of a box about the points, with a margin."""
    low, high = points.min(axis=0), points.max(axis=0)
    centre, half = (low + high) / 2, 0.62 * (high - low)
    fallback = half.max() or abs(centre).max() or 1.0
    # A box must be wide enough for floats to tell its grid points apart.
    return centre, np.maximum(np.where(half > 0, half, fallback), 1e-9 * abs(centre))
