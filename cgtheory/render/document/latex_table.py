"""A LaTeX table that fits an article's page, with no package."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from cgtheory.render.document.text import escape_latex

# Each size, with about how many characters of it fill a line of 345 points.
_SIZES = (("small", 72), ("footnotesize", 80), ("scriptsize", 88), ("tiny", 104))
_WRAPPED = 32  # A longer cell makes its column wrap, in no fewer characters than _NARROWEST.
_NARROWEST = 24
_ROWS = 30  # A tabular cannot break across pages.


def latex_table(columns: Sequence[str], rows: Sequence[Sequence[str]], sides: str) -> str:
    widths = [
        max(map(len, ["", *title.split(), *cells]))
        for title, *cells in zip(columns, *rows, strict=True)
    ]
    wrapped = sum(width > _WRAPPED for width in widths)
    fixed = sum(width for width in widths if width <= _WRAPPED) + 1.5 * len(widths)
    needed = fixed + wrapped * _NARROWEST
    size, room = next((pair for pair in _SIZES if pair[1] >= needed), _SIZES[-1])
    share = max((room - fixed) / room / max(wrapped, 1), 0.15)
    spec = "".join(
        rf"p{{{share:.2f}\linewidth}}" if width > _WRAPPED else side
        for side, width in zip(sides, widths, strict=True)
    )

    def line(cells: Sequence[str]) -> str:
        ragged = (r"\raggedright " * (width > _WRAPPED) for width in widths)
        return " & ".join(map(str.__add__, ragged, cells)) + r" \tabularnewline"

    head = line([*map(_title, columns, widths)]) + r" \hline"
    begin = rf"\noindent{{\{size}\setlength{{\tabcolsep}}{{3pt}}\begin{{tabular}}{{{spec}}}"
    end = r"\end{tabular}\par}\medskip"
    body = [line([*map(escape_latex, row)]) for row in rows]
    parts = (body[first : first + _ROWS] for first in range(0, max(len(body), 1), _ROWS))
    return "\n\n".join("\n".join([begin, head, *part, end]) for part in parts)


def _title(text: str, width: int) -> str:
    lines = textwrap.wrap(text, max(width, 1))
    if len(lines) <= 1:
        return escape_latex(text)
    return r"\shortstack{" + r"\\ ".join(map(escape_latex, lines)) + "}"
