"""Pictures of a run. matplotlib, the `plot` extra, is imported only when one is drawn."""

from cgtheory.render.plots.figure import plot_trace, trace_figure
from cgtheory.render.plots.style import check_destination

__all__ = ["check_destination", "plot_trace", "trace_figure"]
