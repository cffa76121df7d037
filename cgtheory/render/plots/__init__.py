"""Pictures of a run. matplotlib, the `plot` extra, is imported only when one is drawn."""

from cgtheory.render.plots.figure import check_panel, plot_trace
from cgtheory.render.plots.style import check_destination

__all__ = ["check_destination", "check_panel", "plot_trace"]
