"""The panel of one line search."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from cgtheory.classroom.pictures.section import Section
from cgtheory.render.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_search(axes: Axes, section: Section) -> None:
    """φ(α) over the admissible steps, with the trials."""
    axes.plot(section.alphas, section.values, color=style.BLUE, linewidth=style.LINE)
    axes.set_xlim(0, section.alphas[-1])
    axes.set_ylim(section.window, auto=section.window is None)
    if section.minimiser is not None:
        axes.axvline(section.minimiser, color=style.GREEN, lw=3, zorder=1, label="first minimiser")
    for i, interval in enumerate(section.admitted):
        name = None if i else section.admitted_as
        axes.axvspan(*interval, facecolor=style.PALE_GREEN, edgecolor=style.GREEN, label=name)
    if len(section.decrease):
        axes.plot(*section.decrease.T, "k--", scaley=False, label="decrease test")
    hidden, count = _draw_trials(axes, section), len(section.trials)

    axes.locator_params(axis="x", nbins=4)
    axes.locator_params(axis="y", nbins=5)
    axes.ticklabel_format(axis="x", scilimits=(-3, 4))
    style.label(axes, f"Step {section.k}: φ(α) = f(x + αd)", "α")
    style.caption(axes, f"Trials out of view: {hidden} of {count}." if hidden else "")


def _draw_trials(axes: Axes, section: Section) -> int:
    """Mark the trials, and number those that have room. Returns how many are out of view."""
    alphas, values = section.trials.T
    if section.succeeded:
        axes.plot(alphas[-1], values[-1], "*", color=style.RED, ms=19, zorder=5, label="step taken")
    reach, (bottom, top) = section.alphas[-1], axes.get_ylim()
    shown = (alphas <= reach) & (bottom <= values) & (values <= top)
    others = np.flatnonzero(shown[: -1 if section.succeeded else None])
    if others.size:
        axes.plot(alphas[others], values[others], "ko", mfc="white", ms=9, zorder=4, label="trials")
    above: dict[str, Any] = {"xytext": (0, 11), "textcoords": "offset points", "ha": "center"}
    placed: list[float] = []
    for i in np.flatnonzero(shown)[::-1] if section.minimiser is None and len(alphas) > 1 else ():
        if all(abs(alphas[i] - other) > 0.06 * reach for other in placed):
            placed.append(alphas[i])
            axes.annotate(str(i + 1), (alphas[i], values[i]), fontsize=style.SMALL, **above)
    return int((~shown).sum())
