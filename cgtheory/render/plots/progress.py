"""Panels against the step number: f, ‖g‖, the descent ratio and Zoutendijk's sum."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from cgtheory.classroom.pictures.floats import Floats, spans
from cgtheory.classroom.pictures.history import History
from cgtheory.render.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_values(axes: Axes, runs: Mapping[str, History]) -> None:
    """f at each step of each run."""
    values = np.concatenate([run.values for run in runs.values()])
    if not (values < 0).any() and spans(values, 1e3):
        axes.set_yscale("log")
    _curves(axes, {name: (run.ks, run.values) for name, run in runs.items()}, "The value", "f")


def draw_gradients(axes: Axes, runs: Mapping[str, History]) -> None:
    """‖g‖ at each step of each run."""
    if spans(np.concatenate([run.norms for run in runs.values()]), 30):
        axes.set_yscale("log")
    _curves(axes, {name: (run.ks, run.norms) for name, run in runs.items()}, "The gradient", "‖g‖")


def draw_ratio(axes: Axes, run: History) -> None:
    """g·d/‖g‖² in its band, which is green only where it is proved for this run."""
    ks, ratios, band = run.ks, run.ratios, run.band
    axes.plot(ks, ratios, **style.look(0, len(ks)))
    axes.axhline(0, color=style.BLACK, linewidth=1)
    seen = [-1, 0, *band.edges, *ratios[np.isfinite(ratios)]]
    margin = 0.12 * (max(seen) - min(seen))
    bottom, top = axes.set_ylim(min(seen) - margin, max(seen) + margin)
    fill, colour = ("#EEEEEE", style.GREY) if band.doubt else (style.PALE_GREEN, style.GREEN)
    if band.edges:
        axes.axhspan(max(band.low, bottom), min(band.high, top), facecolor=fill, label=band.label)
    for edge in band.edges:
        axes.axhline(edge, color=colour, linestyle="--", zorder=1)

    size, outside = 12 if len(ks) <= 60 else 6, run.outside(band) & (ratios < 0)
    _mark(axes, ks, ratios, run.restarts, "restart", marker="s", mfc="none", color="k", ms=size)
    _mark(axes, ks, ratios, outside, "outside", marker="D", color=style.ORANGE, ms=9)
    _mark(axes, ks, ratios, ratios >= 0, "no descent", marker="X", color=style.RED, ms=14)
    _finish(axes, ks, "Descent: g·d / ‖g‖²", band.caveat, columns=2 if band.caveat else 1)


def draw_sum(axes: Axes, run: History) -> None:
    """Zoutendijk's sum, under its bound where one is known."""
    ks, sums, (bounds, words) = run.ks, run.sums(), run.sum_bounds()
    note = f"No bound is drawn: {words}." if bounds is None else ""
    if bounds is not None:
        if spans(np.concatenate([sums, bounds]), 30):
            axes.set_yscale("log", nonpositive="mask")
        axes.plot(ks, bounds, **style.look(2, len(ks)), label=f"bound: {words}")
    axes.plot(ks, sums, **style.look(0, len(ks)), label=None if note else "the sum")
    axes.margins(y=0.1)
    _finish(axes, ks, "Zoutendijk: Σ (g·d)² / ‖d‖²", note, columns=1)


def _mark(axes: Axes, ks: Floats, values: Floats, where: Any, name: str, **look: Any) -> None:
    if where.any():
        axes.plot(ks[where], values[where], linestyle="none", label=name, **look)


def _curves(axes: Axes, curves: Mapping[str, tuple[Floats, Floats]], title: str, what: str) -> None:
    zeros = []
    for index, (name, (ks, values)) in enumerate(curves.items()):
        look = style.look(index, len(ks))
        if axes.get_yscale() == "log":
            zeros += [(k, look["color"]) for k in ks[values == 0]]
            values = np.where(values > 0, values, math.nan)
        axes.plot(ks, values, **look, label=style.literal(name) if len(curves) > 1 else None)
    # A logarithmic axis has no 0, so a value of exactly 0 is marked on its lower edge.
    edge: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False}
    for index, (k, colour) in enumerate(zeros):
        axes.plot(k, 0, "v", color=colour, ms=12, label=None if index else f"{what} = 0", **edge)
    if all(np.isnan(values).all() for _, values in curves.values()):
        axes.set_yticks([])
        axes.text(0.5, 0.5, "out of range", ha="center", size=style.SMALL, transform=axes.transAxes)
    _finish(axes, np.concatenate([ks for ks, _ in curves.values()]), f"{title} {what}")


def _finish(axes: Axes, ks: Floats, title: str, note: str = "", columns: int = 2) -> None:
    first, last = ks.min(), ks.max()
    margin = 0.04 * (last - first) or 0.5
    axes.set_xlim(first - margin, last + margin)
    axes.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=6, steps=[1, 2, 5, 10])
    axes.grid(alpha=0.25)
    style.label(axes, title, "step k")
    style.caption(axes, note, columns)
