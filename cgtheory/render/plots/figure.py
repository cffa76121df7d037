"""A run as one figure: which panels it has, and where they go."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.base.files import StrPath
from cgtheory.classroom import guarantees
from cgtheory.classroom.guarantees import NO_BAND, Band, descent_band
from cgtheory.classroom.working import can_replay
from cgtheory.core.trace import Trace
from cgtheory.render.plots import progress, style
from cgtheory.render.plots.floats import in_floats
from cgtheory.render.plots.path import draw_path, points_of
from cgtheory.render.plots.search import draw_search
from cgtheory.storage.setup import setup_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLUMNS = 3


def plot_trace(
    trace: Trace, path: StrPath, step: int | None = None, band: Band | None = None
) -> None:
    """Save `trace_figure` as PNG, SVG or PDF, by the suffix of `path`."""
    style.check_destination(path)
    style.save_figure(trace_figure(trace, step, band), path)


def trace_figure(trace: Trace, step: int | None = None, band: Band | None = None) -> Figure:
    """The path, f, ‖g‖, the descent ratio, Zoutendijk's sum and one line search.

    A panel is left out where the trace lacks its data. `step` picks the search: by default one
    that failed, or else the first. `band` is a proved (low, high) on g·d/‖g‖², with None for an
    open side. By default the prover looks for one; `(None, None)` skips that.
    """
    if not trace.iterates:
        raise InputError(f"there is nothing to draw: the trace has no iterate. {trace.message}")
    panels = _panels(trace, _chosen_step(trace, step), band)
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


def _chosen_step(trace: Trace, step: int | None) -> int | None:
    searched = [iterate.k for iterate in trace if iterate.trials]
    if step is None:
        if not (searched and can_replay(trace)):
            return None
        return trace.nit if trace[-1].trials else searched[0]
    if not can_replay(trace):
        raise InputError(
            f"cannot draw the search of step {step}: that needs the problem and every vector, "
            "which a loaded or partly recorded trace lacks"
        )
    if step not in searched:
        why = f"this run's last is at step {searched[-1]}" if searched else "this run has none"
        raise InputError(f"cannot draw the search of step {step}: {why}")
    return int(step)


def _panels(trace: Trace, step: int | None, band: Band | None) -> list[Callable[[Axes], None]]:
    """Floats are drawn, but hypotheses are judged in the run's own arithmetic."""
    floats = in_floats(trace)
    panels: list[Callable[..., None]] = [draw_path] if len(points_of(floats)) else []
    panels += [progress.draw_values, progress.draw_gradients]
    if any(progress.descent_ratio(iterate) is not None for iterate in floats):
        if band is None:
            band = descent_band(trace.solver) if trace.solver else NO_BAND
        doubt = guarantees.doubt_about_steps(trace) or guarantees.doubt_about_lipschitz(trace)
        panels.append(partial(progress.draw_ratio, band=(band[0], band[1]), doubt=doubt))
    if len(trace) > 1 and trace[0].d is not None:
        factor, words = guarantees.zoutendijk_bound(trace)
        panels.append(partial(progress.draw_sum, factor=factor, words=words))
    if step is not None:
        panels.append(partial(draw_search, k=step))
    return [partial(panel, trace=floats) for panel in panels]


def _title(trace: Trace) -> str:
    setup = setup_of(trace)
    problem = setup.description if setup.objective and setup.problem == "f" else setup.problem
    ending = f"{trace.status.replace('-', ' ')} at step {trace.nit}"
    subject = " on ".join(filter(None, (style.one_line(setup.method, 30), problem)))
    search = setup.line_search and f"search: {style.one_line(setup.line_search, 68)}"
    details = (f"n = {len(trace[-1].x)}", search, ending)
    return f"{style.one_line(subject, 84)}\n{';  '.join(filter(None, details))}"
