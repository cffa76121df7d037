"""A run as one figure: which panels it has, and where they go."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.base.files import StrPath
from cgtheory.classroom.guarantees import RatioBounds
from cgtheory.classroom.pictures.history import History
from cgtheory.classroom.pictures.landscape import path_of
from cgtheory.classroom.pictures.section import chosen_section
from cgtheory.core.trace import Trace
from cgtheory.render.plots import progress, style
from cgtheory.render.plots.path import draw_path
from cgtheory.render.plots.search import draw_search
from cgtheory.storage.setup import setup_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Panel = Callable[["Axes"], None]
_COLUMNS = 3


def plot_trace(
    trace: Trace, path: StrPath, step: int | None = None, band: RatioBounds | None = None
) -> None:
    """Save `trace_figure` as PNG, SVG or PDF, by the suffix of `path`."""
    style.check_destination(path)
    style.save_figure(trace_figure(trace, step, band), path)


def trace_figure(trace: Trace, step: int | None = None, band: RatioBounds | None = None) -> Figure:
    """The path, f, ‖g‖, the descent ratio, Zoutendijk's sum and one line search.

    A panel is left out where the trace lacks its data. `step` picks the search: by default one
    that failed, or else the first. `band` is a proved (low, high) on g·d/‖g‖², with None for an
    open side. By default the prover looks for one; `(None, None)` skips that.
    """
    if not trace.iterates:
        raise InputError(f"there is nothing to draw: the trace has no iterate. {trace.message}")
    with np.errstate(all="ignore"):
        panels = _panels(trace, step, band)
    rows = 1 if len(panels) <= _COLUMNS else 2
    columns = -(-len(panels) // rows)
    figure = style.new_figure(16, 5.5 if rows == 1 else 10)
    grid = figure.add_gridspec(rows, columns)
    with np.errstate(all="ignore"):
        for i, draw in enumerate(panels):
            row, column = divmod(i, columns)
            end = columns if i == len(panels) - 1 else column + 1
            draw(figure.add_subplot(grid[row, column:end]))
    figure.suptitle(_title(trace), fontsize=style.LARGE, parse_math=False)
    return figure


def _panels(trace: Trace, step: int | None, band: RatioBounds | None) -> list[Panel]:
    section, run = chosen_section(trace, step), History(trace, band)
    over_steps = [progress.draw_values, progress.draw_gradients]
    if np.isfinite(run.ratios).any():
        over_steps.append(progress.draw_ratio)
    if len(trace) > 1 and trace[0].d is not None:
        over_steps.append(progress.draw_sum)
    panels: list[Panel] = [partial(draw_path, trace=run.floats)] if len(path_of(trace)) else []
    panels += [partial(draw, run=run) for draw in over_steps]
    return [*panels, partial(draw_search, section=section)] if section else panels


def _title(trace: Trace) -> str:
    setup = setup_of(trace)
    problem = setup.description if setup.objective and setup.problem == "f" else setup.problem
    ending = f"{trace.status.replace('-', ' ')} at step {trace.nit}"
    subject = " on ".join(filter(None, (style.one_line(setup.method, 30), problem)))
    search = setup.line_search and f"search: {style.one_line(setup.line_search, 68)}"
    details = (f"n = {len(trace[-1].x)}", search, ending)
    return f"{style.one_line(subject, 84)}\n{';  '.join(filter(None, details))}"
