"""The iterates over the contours of f, or for one variable on its graph."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.trace import Trace
from cgtheory.maths.numbers.arithmetic import FLOAT
from cgtheory.render.plots import style
from cgtheory.render.plots.floats import Floats, drawable, sampled
from cgtheory.storage.setup import setup_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GRID = 110
_SHAPE = 1.35  # The panel's width over its height.
_NO_VALUE = "#E4E4E4"


def points_of(trace: Trace) -> Floats:
    """The recorded iterates as rows (x, f(x)) or (x₁, x₂). No rows for more variables."""
    n = len(trace[-1].x)
    kept = [] if n > 2 else [iterate for iterate in trace if iterate.x is not None]
    rows = np.array([drawable([*i.x, i.f][:2]) for i in kept]).reshape(-1, 2)
    return np.array(rows[np.isfinite(rows).all(axis=1)])


def draw_path(axes: Axes, trace: Trace) -> None:
    points, on_graph = points_of(trace), len(trace[-1].x) == 1
    if trace.problem is not None:
        (_graph if on_graph else _contours)(axes, Evaluator(trace.problem, FLOAT), points)
    few = len(points) <= 60
    axes.plot(
        *points.T,
        color=style.BLUE,
        linestyle=":" if on_graph else "-",
        linewidth=style.LINE if few else 1.5,
        marker="o" if few else "",
    )
    if trace[0].k == 0 and trace[0].x is not None:
        axes.plot(*points[0], "s", color=style.BLACK, markersize=10, label="start")
    if trace.nit and np.array_equal(points[-1][: len(trace[-1].x)], trace[-1].x):
        axes.plot(*points[-1], "*", color=style.RED, markersize=18, label=f"step {trace.nit}")
    axes.locator_params(nbins=5)
    style.label(axes, "The path on the graph of f" if on_graph else "The path", *_variables(trace))
    style.caption(axes, columns=3 if on_graph else 2)


def _variables(trace: Trace) -> list[str]:
    """The names that a typed f gave them, if any."""
    usual = ["x"] if len(trace[-1].x) == 1 else ["x₁", "x₂"]
    typed = re.match(r"f\((.*?)\) = ", setup_of(trace).description)
    names = typed[1].split(", ") if typed else []
    return [style.one_line(name, 20) for name in names] if len(names) == len(usual) else usual


def _extents(points: Floats) -> tuple[Floats, Floats]:
    """The centre and the half-widths of a box about the points, with a margin."""
    low, high = points.min(axis=0), points.max(axis=0)
    centre, half = (low + high) / 2, 0.62 * (high - low)
    fallback = half.max() or abs(centre).max() or 1.0
    # A box must be wide enough for floats to tell its grid points apart.
    return centre, np.maximum(np.where(half > 0, half, fallback), 1e-9 * abs(centre))


def _graph(axes: Axes, evaluator: Evaluator, points: Floats) -> None:
    (centre,), (half,) = _extents(points[:, :1])
    xs = np.linspace(centre - 1.3 * half, centre + 1.3 * half, 400)
    values = sampled(evaluator.f, xs[:, None])
    axes.plot(xs, values, color=style.GREY, linewidth=style.LINE, label="f")
    # Near a pole or on a steep flank, the graph would dwarf the iterates.
    low, high = points[:, 1].min(), points[:, 1].max()
    if high > low:
        bottom, top = axes.get_ylim()
        reach = high - low
        axes.set_ylim(min(max(bottom, low - reach), low - reach / 20), min(top, high + reach))


def _contours(axes: Axes, evaluator: Evaluator, points: Floats) -> None:
    centre, half = _extents(points)
    if half.max() < 25 * half.min():
        # Equal scales keep right angles right, unless that would flatten the path.
        half = max(half[0] / _SHAPE, half[1]) * np.array([_SHAPE, 1])
        axes.set_aspect("equal")
    xs, ys = (np.linspace(c - h, c + h, _GRID) for c, h in zip(centre, half, strict=True))
    grid = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    values = sampled(evaluator.f, grid).reshape(_GRID, _GRID)
    axes.set(xlim=(xs[0], xs[-1]), ylim=(ys[0], ys[-1]))
    missing = np.isnan(values)
    if missing.any():
        axes.contourf(xs, ys, missing, levels=[0.5, 1.5], colors=[_NO_VALUE])
        axes.fill([], [], color=_NO_VALUE, label="f undefined or huge")
    if not missing.all():
        # Levels by share of area follow a narrow valley, where even spacing would miss it.
        levels = np.unique(np.quantile(values[~missing], np.linspace(0.07, 0.97, 11) ** 2))
        if len(levels) > 1:
            axes.contour(xs, ys, values, levels, colors=style.GREY, linewidths=1, linestyles="-")
