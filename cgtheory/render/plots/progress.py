"""Panels against the step number: f, ‖g‖, the descent ratio and Zoutendijk's sum."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from cgtheory.classroom.pictures.floats import Floats
from cgtheory.classroom.pictures.history import History
from cgtheory.render.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MARKERS = 60


def draw_values(axes: Axes, run: History) -> None:
    """f at each step."""
    logarithmic = not (run.values < 0).any() and _spans(run.values, 1e3)
    _curve(axes, run.ks, run.values, "f", logarithmic=logarithmic)
    _finish(axes, run.ks, "The value f")


def draw_gradients(axes: Axes, run: History) -> None:
    """‖g‖ at each step."""
    _curve(axes, run.ks, run.norms, "‖g‖", logarithmic=_spans(run.norms, 30))
    _finish(axes, run.ks, "The gradient ‖g‖")


def draw_ratio(axes: Axes, run: History) -> None:
    """g·d/‖g‖² in its band, which is green only where it is proved for this run."""
    ks, ratios, band = run.ks, run.ratios, run.band
    axes.plot(ks, ratios, **_line(ks, style.BLUE))
    axes.axhline(0, color=style.BLACK, linewidth=1)
    seen = [-1, 0, *band.edges, *ratios[np.isfinite(ratios)]]
    margin = 0.12 * (max(seen) - min(seen))
    bottom, top = axes.set_ylim(min(seen) - margin, max(seen) + margin)
    fill, colour = ("#EEEEEE", style.GREY) if band.doubt else (style.PALE_GREEN, style.GREEN)
    if band.edges:
        axes.axhspan(max(band.low, bottom), min(band.high, top), facecolor=fill, label=band.label)
    for edge in band.edges:
        axes.axhline(edge, color=colour, linestyle="--", zorder=1)

    size, outside = 12 if len(ks) <= _MOST_MARKERS else 6, run.outside(band) & (ratios < 0)
    _mark(axes, ks, ratios, run.restarts, "restart", marker="s", mfc="none", color="k", ms=size)
    _mark(axes, ks, ratios, outside, "outside", marker="D", color=style.ORANGE, ms=9)
    _mark(axes, ks, ratios, ratios >= 0, "no descent", marker="X", color=style.RED, ms=14)
    _finish(axes, ks, "Descent: g·d / ‖g‖²", band.caveat, columns=2 if band.caveat else 1)


def draw_sum(axes: Axes, run: History) -> None:
    """Zoutendijk's sum, under its bound where one is known."""
    ks, sums, (bounds, words) = run.ks, run.sums(), run.sum_bounds()
    note = f"No bound is drawn: {words}." if bounds is None else ""
    if bounds is not None:
        if _spans(np.concatenate([sums, bounds]), 30):
            axes.set_yscale("log", nonpositive="mask")
        line = _line(ks, style.GREEN, "v")
        axes.plot(ks, bounds, **line, linestyle="--", label=f"bound: {words}")
    axes.plot(ks, sums, **_line(ks, style.BLUE), label=None if note else "the sum")
    axes.margins(y=0.1)
    _finish(axes, ks, "Zoutendijk: Σ (g·d)² / ‖d‖²", note, columns=1)


def _spans(values: Floats, factor: float) -> bool:
    positive = values[values > 0]
    return bool(positive.size and positive.max() > factor * positive.min())


def _line(ks: Floats, colour: str, marker: str = "o") -> dict[str, Any]:
    if len(ks) > _MOST_MARKERS:
        return {"color": colour, "linewidth": 1.5}
    return {"color": colour, "linewidth": style.LINE, "marker": marker}


def _mark(axes: Axes, ks: Floats, values: Floats, where: Any, name: str, **look: Any) -> None:
    if where.any():
        axes.plot(ks[where], values[where], linestyle="none", label=name, **look)


def _curve(axes: Axes, ks: Floats, values: Floats, name: str, *, logarithmic: bool) -> None:
    if logarithmic:
        axes.set_yscale("log")
        # A logarithmic axis has no 0, so a value of exactly 0 is marked on its lower edge.
        edge = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        _mark(axes, ks, 0 * ks, values == 0, f"{name} = 0", marker="v", color="k", ms=12, **edge)
        values = np.where(values > 0, values, math.nan)
    axes.plot(ks, values, **_line(ks, style.BLUE))
    if np.isnan(values).all():
        axes.set_yticks([])
        axes.text(0.5, 0.5, "out of range", ha="center", size=style.SMALL, transform=axes.transAxes)


def _finish(axes: Axes, ks: Floats, title: str, note: str = "", columns: int = 2) -> None:
    first, last = ks[0], ks[-1]
    margin = 0.04 * (last - first) or 0.5
    axes.set_xlim(first - margin, last + margin)
    axes.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=6, steps=[1, 2, 5, 10])
    axes.grid(alpha=0.25)
    style.label(axes, title, "step k")
    style.caption(axes, note, columns)
