"""Performance profiles as a figure."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from cgtheory.base.files import StrPath
from cgtheory.experiments import Profile
from cgtheory.render.plots import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def save_profiles(profiles: Sequence[Profile], path: StrPath) -> None:
    """One panel a profile, in pairs where their number is even."""
    columns = 2 if len(profiles) % 2 == 0 else len(profiles)
    rows = len(profiles) // columns
    figure = style.new_figure(6.6 * columns, 4.4 * rows + 0.7, dpi=80)
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False)
    for i, (axes, profile) in enumerate(zip(panels.flat, profiles, strict=True)):
        title = profile.title[0].upper() + profile.title[1:]
        side = "" if i % columns else "share of problems within τ"
        style.label(axes, title, "τ, the cost over the least cost", side)
        _draw(axes, profile)
    names = [style.one_line(name, 60) for name in profiles[0].ratios]
    across = max(1, min(len(names), 46 * columns // (max(map(len, names)) + 8)))
    legend = figure.legend(
        panels[0, 0].lines,
        names,
        loc="outside lower center",
        ncols=across,
        frameon=False,
        handlelength=3,
        fontsize=style.MEDIUM,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    style.save_figure(figure, path)


def _draw(axes: Axes, profile: Profile) -> None:
    corners = profile.corners()
    # The axis runs past the last corner, so that each curve ends at the share that it solved.
    taus = [*corners, max(2, corners[-1] ** 1.05)]
    for i, method in enumerate(profile.ratios):
        axes.step(
            taus,
            [profile.within(method, tau) for tau in taus],
            where="post",
            color=style.COLOURS[i % len(style.COLOURS)],
            linestyle=style.DASHES[i % len(style.DASHES)],
            linewidth=style.LINE + (i == 0),  # Curves often coincide, and the first lies lowest.
        )
    axes.set_xscale("log", base=2)
    doublings = math.log2(taus[-1])
    ticks: list[float] = [2**k for k in range(0, int(doublings) + 1, math.ceil(doublings / 8))]
    if len(ticks) <= 2:
        ticks = [tick for tick in (1, 1.25, 1.5, 2, 3) if tick <= taus[-1]]
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set(xlim=(1, taus[-1]), ylim=(0, 1.03))
    axes.yaxis.set_major_formatter(lambda share, _: f"{share:.0%}")
    axes.grid(alpha=0.3)
