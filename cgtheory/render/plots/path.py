"""The iterates over the contours of f, or for one variable on its graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from cgtheory.classroom.pictures import landscape
from cgtheory.core.trace import Trace
from cgtheory.maths.formula import Name, show
from cgtheory.render.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NO_VALUE = "#E4E4E4"


def draw_path(axes: Axes, trace: Trace) -> None:
    """The path of a run in floats. A loaded trace has no function to draw beneath it."""
    points, on_graph = landscape.path_of(trace), len(trace[-1].x) == 1
    if trace.problem and on_graph:
        graph = landscape.graph_about(trace.problem, points)
        axes.plot(graph.xs, graph.values, color=style.GREY, linewidth=style.LINE, label="f")
        axes.set_ylim(graph.window, auto=graph.window is None)
    elif trace.problem:
        _draw_contours(axes, landscape.contours_about(trace.problem, points))
    look = {"linewidth": style.LINE, "marker": "o"} if len(points) <= 60 else {"linewidth": 1.5}
    axes.plot(*points.T, color=style.BLUE, linestyle=":" if on_graph else "-", **look)
    if trace[0].k == 0 and trace[0].x is not None:
        axes.plot(*points[0], "s", color=style.BLACK, markersize=10, label="start")
    if trace.nit and np.array_equal(points[-1][: len(trace[-1].x)], trace[-1].x):
        axes.plot(*points[-1], "*", color=style.RED, markersize=18, label=f"step {trace.nit}")
    axes.locator_params(nbins=5)
    names = (style.one_line(show(Name(name)), 20) for name in landscape.variables_of(trace))
    style.label(axes, "The path on the graph of f" if on_graph else "The path", *names)
    style.caption(axes, columns=3 if on_graph else 2)


def _draw_contours(axes: Axes, contours: landscape.Contours) -> None:
    xs, ys, values, levels, has_equal_scales = contours
    axes.set(xlim=xs[[0, -1]], ylim=ys[[0, -1]], aspect="equal" if has_equal_scales else "auto")
    if (missing := np.isnan(values)).any():
        axes.contourf(xs, ys, missing, levels=[0.5, 1.5], colors=[_NO_VALUE])
        axes.fill([], [], color=_NO_VALUE, label="f undefined or huge")
    if len(levels) > 1:
        axes.contour(xs, ys, values, levels, colors=style.GREY, linewidths=1, linestyles="-")
