"""The look that all figures share, and saving them. Nothing here touches pyplot or rcParams."""

from __future__ import annotations

import io
import textwrap
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cgtheory.base.errors import InputError
from cgtheory.base.files import StrPath, check_writable, write_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette. No meaning rests on colour alone: dashes and markers differ too.
BLUE, RED, GREEN, ORANGE, BLACK = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#000000"
COLOURS = (BLUE, RED, GREEN, "#CC79A7", ORANGE, "#56B4E9", BLACK)
GREY, PALE_GREEN = "#8C8C8C", "#C7EADF"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
MARKERS = "os^Dv"
LARGE, MEDIUM, SMALL = 19, 16, 14  # Font sizes, for a figure that fills a projector's screen.
LINE = 2.5

_MOST_MARKERS = 60
_SUFFIXES = (".png", ".svg", ".pdf")


def _figure_class() -> type[Figure]:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError(
            'plots need matplotlib. To install it, run pip install ".[plot]" in the cgtheory '
            "checkout"
        ) from None
    return Figure


def new_figure(width: float, height: float, dpi: float = 100) -> Figure:
    """An empty figure of this size in inches."""
    figure = _figure_class()(figsize=(width, height), dpi=dpi, facecolor="white")
    figure.set_layout_engine("constrained", w_pad=0.14, h_pad=0.1)
    # Jupyter learns to show figures only when pyplot is loaded, so this one shows itself.
    vars(figure)["_repr_png_"] = partial(_image, figure, "png")
    return figure


def look(index: int, points: int) -> dict[str, Any]:
    """The line of the run with this index. A long one is thin, and has no markers."""
    line = {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}
    if points > _MOST_MARKERS:
        return {**line, "linewidth": 1.5}
    return {**line, "linewidth": LINE, "marker": MARKERS[index % len(MARKERS)]}


def check_destination(path: StrPath) -> None:
    """Refuse a plot that could not be saved, before long work starts."""
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"cannot draw {path}: the name must end in .png, .svg or .pdf")
    check_writable(path)
    _figure_class()


def save_figure(figure: Figure, path: StrPath) -> None:
    """Write PNG, SVG or PDF, by the suffix. A failure leaves an existing file whole."""
    check_destination(path)
    write_file(path, _image(figure, Path(path).suffix[1:].lower()))


def _image(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi="figure")
    return buffer.getvalue()


def one_line(text: str, width: int) -> str:
    """A user's text, shortened. Draw it with `parse_math=False`, so that $ stays a dollar."""
    text = "".join(c for c in " ".join(text.split()) if c.isprintable())
    return text if len(text) <= width else text[: width - 1] + "…"


def literal(name: str) -> str:
    """A run's name for a legend, which would leave out one that began with an underscore."""
    return one_line(name, 30).lstrip("_")


def label(axes: Axes, title: str, x: str, y: str = "") -> None:
    """Give a panel its title and the names of its axes, as plain text."""
    axes.set_title(title, fontsize=LARGE - 2, loc="left", parse_math=False)
    axes.set_xlabel(x, fontsize=MEDIUM, parse_math=False)
    axes.set_ylabel(y, fontsize=MEDIUM, parse_math=False)
    axes.tick_params(which="both", labelsize=SMALL)
    for axis in (axes.xaxis, axes.yaxis):
        axis.get_offset_text().set_fontsize(SMALL)
    axes.spines[["top", "right"]].set_visible(False)


def caption(axes: Axes, note: str = "", columns: int = 2) -> None:
    """The legend and a note, under the panel, where they cannot hide the data."""
    from matplotlib.transforms import offset_copy

    handles, names = axes.get_legend_handles_labels()
    if not (handles or note):
        return
    below = offset_copy(axes.transAxes, axes.get_figure(), y=-42, units="points")  # type: ignore[arg-type]
    legend = axes.legend(
        handles,
        names,
        title=textwrap.fill(note, 44) or None,
        loc="upper left",
        bbox_to_anchor=(-0.04, 0),
        bbox_transform=below,
        ncols=columns,
        frameon=False,
        alignment="left",
        fontsize=SMALL - 1,
        title_fontsize=SMALL - 1,
        borderpad=0,
        labelspacing=0.3,
        columnspacing=1,
        handlelength=1.6,
        handletextpad=0.5,
    )
    for text in (legend.get_title(), *legend.get_texts()):
        text.set_parse_math(False)
