"""The iterates over the contours of f, or for one variable on its graph."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from cgtheory.classroom.pictures import landscape
from cgtheory.classroom.pictures.history import History
from cgtheory.classroom.pictures.runs import ending_of
from cgtheory.core.trace import Trace
from cgtheory.render.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NO_VALUE = "#E4E4E4"


def draw_paths(axes: Axes, runs: Mapping[str, History], aspect: float) -> None:
    """Each run's path, in a panel of this shape. Loaded traces have no f to draw beneath them."""
    traces = [run.floats for run in runs.values()]
    points, on_graph = landscape.points_of(traces), len(traces[0][-1].x) == 1
    problem = next((trace.problem for trace in traces if trace.problem), None)
    if problem and on_graph:
        graph = landscape.graph_about(problem, points)
        axes.plot(graph.xs, graph.values, color=style.GREY, linewidth=style.LINE, label="f")
        axes.set_ylim(graph.window, auto=graph.window is None)
    elif problem:
        box = landscape.box_about(points, aspect)
        axes.set_aspect("equal" if box.has_equal_scales else "auto")
        _draw_contours(axes, landscape.contours_in(problem, box))
    for index, (name, trace) in enumerate(zip(runs, traces, strict=True)):
        look = style.look(index, len(trace))
        look |= {"linestyle": ":"} if on_graph else {}
        label = f"{style.literal(name)}: {ending_of(trace)}" if len(runs) > 1 else None
        axes.plot(*landscape.path_of(trace).T, **look, label=label)
    for index, trace in enumerate(traces):
        _draw_ends(axes, trace, named=index == 0, alone=len(runs) == 1)
    axes.locator_params(nbins=5)
    names = (style.one_line(name, 20) for name in landscape.variables_of(traces[0]))
    title = "The path" + "s" * (len(runs) > 1) + " on the graph of f" * on_graph
    style.label(axes, title, *names)
    style.caption(axes, columns=3 if len(runs) == 1 or aspect > 2 else 1)


def _draw_ends(axes: Axes, trace: Trace, *, named: bool, alone: bool) -> None:
    first, last = landscape.path_of(trace)[[0, -1]]
    if trace[0].k == 0 and np.isfinite(first).all():
        axes.plot(*first, "s", color=style.BLACK, markersize=10, label="start" if named else None)
    if alone and trace.nit and np.isfinite(last).all():
        axes.plot(*last, "*", color=style.RED, markersize=18, label=f"step {trace.nit}")
    elif trace.status.broke_down:
        axes.plot(*last, "X", color=style.BLACK, markersize=13)


def _draw_contours(axes: Axes, contours: landscape.Contours) -> None:
    xs, ys, values, levels = contours
    axes.set(xlim=xs[[0, -1]], ylim=ys[[0, -1]])
    if (missing := np.isnan(values)).any():
        axes.contourf(xs, ys, missing, levels=[0.5, 1.5], colors=[_NO_VALUE])
        axes.fill([], [], color=_NO_VALUE, label="f undefined or huge")
    if len(levels) > 1:
        axes.contour(xs, ys, values, levels, colors=style.GREY, linewidths=1, linestyles="-")
