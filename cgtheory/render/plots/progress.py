"""Panels against the step number: f, ‖g‖, the descent ratio and Zoutendijk's sum."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import TYPE_CHECKING, Any

import numpy as np

from cgtheory.classroom.guarantees import NO_BAND, Band
from cgtheory.core.records import Iterate
from cgtheory.core.stopping import length
from cgtheory.core.trace import Trace
from cgtheory.render.plots import style
from cgtheory.render.plots.floats import Floats, drawable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MARKERS = 60
_ROUNDING = 1e-6  # A ratio this close to the band counts as inside it.


def draw_values(axes: Axes, trace: Trace) -> None:
    values = drawable(iterate.f for iterate in trace)
    _history(axes, trace, values, "f", logarithmic=not (values < 0).any() and _spans(values, 1e3))
    _finish(axes, trace, "The value f")


def draw_gradients(axes: Axes, trace: Trace) -> None:
    sizes = drawable(math.sqrt(i.g_norm2) if i.g is None else length(i.g) for i in trace)
    _history(axes, trace, sizes, "‖g‖", logarithmic=_spans(sizes, 30))
    _finish(axes, trace, "The gradient ‖g‖")


def draw_ratio(axes: Axes, trace: Trace, band: Band, doubt: str) -> None:
    """`doubt` names a hypothesis of the band's proof that this run is not known to meet."""
    ks = _steps(trace)
    ratios = drawable(map(descent_ratio, trace))
    low, high = -math.inf if band[0] is None else band[0], math.inf if band[1] is None else band[1]
    outside = (ratios < low - _ROUNDING) | (ratios > high + _ROUNDING)
    if outside.any() and not doubt:
        doubt = "the run has left it"

    axes.plot(ks, ratios, **_line(trace, style.BLUE))
    axes.axhline(0, color=style.BLACK, linewidth=1)
    edges = [edge for edge in band if edge is not None]
    seen = [-1, 0, *edges, *ratios[np.isfinite(ratios)]]
    margin = 0.12 * (max(seen) - min(seen))
    bottom, top = min(seen) - margin, max(seen) + margin
    axes.set_ylim(bottom, top)
    if edges:
        axes.axhspan(
            max(low, bottom),
            min(high, top),
            facecolor="#EEEEEE" if doubt else style.PALE_GREEN,
            label=_in_words(band) if doubt else f"proved: {_in_words(band)}",
        )
    for edge in edges:
        axes.axhline(edge, color=style.GREY if doubt else style.GREEN, linestyle="--", zorder=1)

    restarts = np.array([iterate.restart is not None for iterate in trace])
    size = 12 if len(trace) <= _MOST_MARKERS else 6
    _mark(axes, ks, ratios, restarts, "restart", marker="s", mfc="none", color="k", ms=size)
    _mark(axes, ks, ratios, outside & (ratios < 0), "outside", marker="D", color=style.ORANGE, ms=9)
    _mark(axes, ks, ratios, ratios >= 0, "no descent", marker="X", color=style.RED, ms=14)
    if band == NO_BAND:
        note = "No proved band is at hand for this method."
    else:
        note = f"Not guaranteed here: {doubt}." if doubt else ""
    _finish(axes, trace, "Descent: g·d / ‖g‖²", note, columns=1 if edges and not doubt else 2)


def draw_sum(axes: Axes, trace: Trace, factor: float | None, words: str) -> None:
    """The sum over i < k, under `factor`·(f₀ − f_k). Without a factor, `words` say why."""
    ks = _steps(trace)
    terms = drawable(map(_slope_along_unit, trace.iterates[:-1]))
    sums = drawable([0, *np.cumsum(terms**2)])
    note = f"No bound is drawn: {words}." if factor is None else ""
    if factor is not None:
        bounds = drawable(factor * (trace[0].f - iterate.f) for iterate in trace)
        if _spans(np.concatenate([sums, bounds]), 30):
            axes.set_yscale("log", nonpositive="mask")
        line = _line(trace, style.GREEN, "v")
        axes.plot(ks, bounds, **line, linestyle="--", label=f"bound: {words}")
    axes.plot(ks, sums, **_line(trace, style.BLUE), label=None if note else "the sum")
    axes.margins(y=0.1)
    _finish(axes, trace, "Zoutendijk: Σ (g·d)² / ‖d‖²", note, columns=1)


def descent_ratio(iterate: Iterate) -> float | None:
    if iterate.slope is None or not iterate.g_norm2 > 0:
        return None
    return float(iterate.slope / iterate.g_norm2)


def _slope_along_unit(iterate: Iterate) -> float | None:
    size = 0 if iterate.d is None else length(iterate.d)
    return iterate.slope / size if size and iterate.slope is not None else None


def _in_words(band: Band) -> str:
    def shown(edge: float | None, rounding: str) -> str | None:
        if edge is None:
            return None
        short = Context(prec=4, rounding=rounding).create_decimal(str(edge + 0.0))
        return f"{float(short):g}".replace("-", "−")

    # Rounding outward keeps the printed band true.
    low, high = shown(band[0], ROUND_FLOOR), shown(band[1], ROUND_CEILING)
    if low is None or high is None:
        return f"at most {high}" if low is None else f"at least {low}"
    return f"exactly {low}" if band[0] == band[1] else f"{low} to {high}"


def _steps(trace: Trace) -> Floats:
    return drawable(iterate.k for iterate in trace)


def _spans(values: Floats, factor: float) -> bool:
    positive = values[values > 0]
    return bool(positive.size and positive.max() > factor * positive.min())


def _line(trace: Trace, colour: str, marker: str = "o") -> dict[str, Any]:
    if len(trace) > _MOST_MARKERS:
        return {"color": colour, "linewidth": 1.5}
    return {"color": colour, "linewidth": style.LINE, "marker": marker}


def _mark(axes: Axes, ks: Floats, values: Floats, where: Any, name: str, **look: Any) -> None:
    if where.any():
        axes.plot(ks[where], values[where], linestyle="none", label=name, **look)


def _history(axes: Axes, trace: Trace, values: Floats, name: str, *, logarithmic: bool) -> None:
    ks = _steps(trace)
    if logarithmic:
        axes.set_yscale("log")
        # A logarithmic axis has no 0, so an exact arrival is marked on its lower edge.
        edge = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        _mark(axes, ks, 0 * ks, values == 0, f"{name} = 0", marker="v", color="k", ms=12, **edge)
        values = np.where(values > 0, values, math.nan)
    axes.plot(ks, values, **_line(trace, style.BLUE))
    if np.isnan(values).all():
        axes.set_yticks([])
        axes.text(0.5, 0.5, "out of range", ha="center", size=style.SMALL, transform=axes.transAxes)


def _finish(axes: Axes, trace: Trace, title: str, note: str = "", columns: int = 2) -> None:
    first, last = trace[0].k, trace[-1].k
    margin = 0.04 * (last - first) or 0.5
    axes.set_xlim(first - margin, last + margin)
    axes.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=6, steps=[1, 2, 5, 10])
    axes.grid(alpha=0.25)
    style.label(axes, title, "step k")
    style.caption(axes, note, columns)
