"""Runs as one figure: which panels it has, and where they go."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from cgtheory.base.errors import InputError, unknown
from cgtheory.base.files import StrPath
from cgtheory.classroom.guarantees import RatioBounds
from cgtheory.classroom.pictures.history import History
from cgtheory.classroom.pictures.landscape import points_of
from cgtheory.classroom.pictures.runs import ending_of, names_of, require_one_function
from cgtheory.classroom.pictures.section import chosen_section
from cgtheory.core.trace import Trace
from cgtheory.render.plots import progress, style
from cgtheory.render.plots.path import draw_paths
from cgtheory.render.plots.search import draw_search
from cgtheory.storage.setup import setup_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Drawing = Callable[["Axes"], None]

# Each panel, and what a run needs to have it. The first three draw all the runs together.
PANELS = {
    "path": "one or two variables, and a finite start",
    "value": "",
    "gradient": "",
    "descent": "a direction",
    "zoutendijk": "a step, and its direction",
    "search": "a line search, with the problem and every vector",
}
_COLUMNS = 3


def plot_trace(
    trace: Trace | Iterable[Trace],
    path: StrPath | None = None,
    step: int | None = None,
    band: RatioBounds | None = None,
    *,
    panel: str | None = None,
) -> Figure | None:
    """Draw a run, or several on one function. Without a `path`, return the matplotlib figure.

    A `path` ends in .png, .svg or .pdf. `panel` draws one panel alone, at the size of a slide:
    "path", "value", "gradient", "descent", "zoutendijk" or "search". `step` picks the search: by
    default one that failed, or else the first. `band` is a proved (low, high) on g·d/‖g‖², with
    None for an open side. By default the prover looks for one, and `(None, None)` skips that.

    >>> import cgtheory as cg
    >>> problem = cg.typed_problem("x^2 + 5y^2", "5, 1")
    >>> runs = [cg.Solver.from_name(m, line_search="exact").solve(problem) for m in ("sd", "fr")]
    >>> cg.plot_trace(runs, panel="path")
    <Figure size 1920x1080 with 1 Axes>
    """
    if path is not None:
        style.check_destination(path)
    traces = [trace] if isinstance(trace, Trace) or not isinstance(trace, Iterable) else [*trace]
    if not traces or not all(isinstance(one, Trace) for one in traces):
        raise InputError("plot_trace needs a Trace, or a list of them")
    for one in traces:
        if not one.iterates:
            raise InputError(f"there is nothing to draw: the trace has no iterate. {one.message}")
    check_panel(panel)
    require_one_function(traces)
    with np.errstate(all="ignore"):
        runs = {name: History(t, band) for name, t in zip(names_of(traces), traces, strict=True)}
        figure = _slide(runs, step, panel) if panel else _overview(runs, step)
    if path is None:
        return figure
    style.save_figure(figure, path)
    return None


def check_panel(panel: str | None) -> None:
    """Refuse a name that no panel has."""
    if panel is not None and panel not in PANELS:
        raise unknown("panel", panel, PANELS)


def _overview(runs: Mapping[str, History], step: int | None) -> Figure:
    """Every panel that the runs have the data for. Several runs get only those that they share."""
    names = list(PANELS) if len(runs) == 1 else [*PANELS][:3] + ["search"] * (step is not None)
    drawings = [drawing for name in names for drawing in _drawings(name, runs, step, 1.35)]
    rows = math.ceil(len(drawings) / _COLUMNS)
    figure = style.new_figure(16, 1 + 4.5 * rows)
    _arrange(figure, drawings, rows)
    figure.suptitle(_title(runs), fontsize=style.LARGE, parse_math=False)
    return figure


def _slide(runs: Mapping[str, History], step: int | None, panel: str) -> Figure:
    """One panel at 16:9. A panel that is about one run is repeated for each."""
    drawings = _drawings(panel, runs, step, 2.4)
    if not drawings:
        raise InputError(f"cannot draw the {panel} panel: it needs a run with {PANELS[panel]}")
    rows = math.ceil(len(drawings) / _COLUMNS)
    scale = max(rows, 0.55 * min(len(drawings), _COLUMNS))
    figure = style.new_figure(9.6 * scale, 5.4 * scale, dpi=200 / scale)
    _arrange(figure, drawings, rows)
    if len(drawings) == 1:
        figure.axes[0].set_title(
            _subject(runs, 44), loc="right", size=style.SMALL, parse_math=False
        )
    return figure


def _arrange(figure: Figure, drawings: list[Drawing], rows: int) -> None:
    columns = math.ceil(len(drawings) / rows)
    grid = figure.add_gridspec(rows, columns)
    for i, draw in enumerate(drawings):
        row, column = divmod(i, columns)
        end = columns if i == len(drawings) - 1 else column + 1
        draw(figure.add_subplot(grid[row, column:end]))


def _drawings(
    panel: str, runs: Mapping[str, History], step: int | None, aspect: float
) -> list[Drawing]:
    if panel == "path":
        has_points = len(points_of(run.floats for run in runs.values())) > 0
        return [partial(draw_paths, runs=runs, aspect=aspect)] * has_points
    if panel in ("value", "gradient"):
        draw = progress.draw_values if panel == "value" else progress.draw_gradients
        return [partial(draw, runs=runs)]
    found = {name: _of_one_run(panel, run, step) for name, run in runs.items()}
    return [partial(_named, d, name) if len(runs) > 1 else d for name, d in found.items() if d]


def _of_one_run(panel: str, run: History, step: int | None) -> Drawing | None:
    if panel == "descent" and np.isfinite(run.ratios).any():
        return partial(progress.draw_ratio, run=run)
    if panel == "zoutendijk" and len(run.trace) > 1 and run.trace[0].d is not None:
        return partial(progress.draw_sum, run=run)
    if panel == "search" and (section := chosen_section(run.trace, step)):
        return partial(draw_search, section=section)
    return None


def _named(draw: Drawing, name: str, axes: Axes) -> None:
    draw(axes)
    style.label(axes, f"{style.one_line(name, 30)}\n{axes.get_title('left')}", axes.get_xlabel())


def _subject(runs: Mapping[str, History], width: int) -> str:
    setup = setup_of(next(iter(runs.values())).trace)
    problem = setup.description if setup.objective and setup.problem == "f" else setup.problem
    methods = style.one_line(", ".join(runs), width // 2)
    return style.one_line(" on ".join(filter(None, (methods, problem))), width)


def _title(runs: Mapping[str, History]) -> str:
    traces = [run.trace for run in runs.values()]
    search, *others = {setup_of(trace).line_search for trace in traces}
    details = [f"n = {len(traces[0][-1].x)}"]
    details += [f"search: {style.one_line(search, 68)}"] if search and not others else []
    details += [ending_of(traces[0])] if len(traces) == 1 else []
    return f"{_subject(runs, 84)}\n{';  '.join(details)}"
