"""Performance profiles as a figure."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cgtheory.core.errors import InputError
from cgtheory.core.files import StrPath, check_writable, write_file
from cgtheory.experiments import Profile

COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# Curves often coincide, so each has its own dashes and the later ones are thinner.
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))


def check_destination(path: StrPath) -> None:
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"cannot draw {path}: the name must end in .png, .svg or .pdf")
    check_writable(path)


def save_profiles(profiles: Sequence[Profile], path: StrPath) -> None:
    """One panel a profile, in pairs where their number is even."""
    from matplotlib.figure import Figure

    columns = 2 if len(profiles) % 2 == 0 else len(profiles)
    rows = len(profiles) // columns
    figure = Figure(figsize=(5 * columns, 3.4 * rows + 0.6), layout="constrained")
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False)
    for axes, profile in zip(panels.flat, profiles, strict=True):
        _draw(axes, profile)
    for axes in panels[:, 0]:
        axes.set_ylabel("share of problems within τ")
    for axes in panels[-1]:
        axes.set_xlabel("τ, the cost over the least cost")
    names = [name.replace("$", r"\$") for name in profiles[0].ratios]
    across = max(1, min(len(names), 50 * columns // (max(map(len, names)) + 8)))
    figure.legend(
        panels[0, 0].lines,
        names,
        loc="outside lower center",
        ncols=across,
        frameon=False,
        handlelength=3,
    )
    buffer = io.BytesIO()
    figure.savefig(buffer, format=Path(path).suffix[1:].lower())
    write_file(path, buffer.getvalue())


def _draw(axes: Any, profile: Profile) -> None:
    corners = profile.corners()
    # The axis runs past the last corner, so that each curve ends at the share that it solved.
    taus = [*corners, max(2, corners[-1] ** 1.05)]
    for i, method in enumerate(profile.ratios):
        axes.step(
            taus,
            [profile.within(method, tau) for tau in taus],
            where="post",
            color=COLOURS[i % len(COLOURS)],
            linestyle=_DASHES[i % len(_DASHES)],
            linewidth=max(1.5, 2.6 - 0.2 * i),
        )
    axes.set_xscale("log", base=2)
    doublings = math.log2(taus[-1])
    ticks = [2**k for k in range(0, int(doublings) + 1, math.ceil(doublings / 8))]
    ticks = ticks if len(ticks) > 2 else [t for t in (1, 1.25, 1.5, 2, 3) if t <= taus[-1]]
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set(xlim=(1, taus[-1]), ylim=(0, 1.03), title=profile.title[0].upper() + profile.title[1:])
    axes.yaxis.set_major_formatter(lambda share, _: f"{share:.0%}")
    axes.grid(alpha=0.3)
