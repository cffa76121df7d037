"""Writes a document as LaTeX that fits an article's page."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence

from cgtheory.maths.formula.show import Phrase, parts_of, plain, show
from cgtheory.render.document.blocks import Block, Math, Table
from cgtheory.render.document.text import escape_latex

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage{amsmath}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\setlength{\lineskip}{0.3em}
"""
_KINDS = {"heading": r"\subsection*{%s}", "command": r"{\small\texttt{%s}\par}"}
_STYLES = {"bold": r"\medskip\textbf{%s}\nopagebreak", "italic": r"\bigskip\emph{%s}"}
# Each size, with about how many characters of it fill a line of 345 points.
_SIZES = (("small", 72), ("footnotesize", 80), ("scriptsize", 88), ("tiny", 104))
_WRAPPED = 32  # A longer cell makes its column wrap, in no fewer characters than _NARROWEST.
_NARROWEST = 24
_ROWS = 30  # A tabular cannot break across pages.


def to_latex(blocks: Sequence[Block]) -> str:
    """A fragment for \\input. Text and tables need no package, and formulas need amsmath."""
    body = "\n\n".join(filter(None, map(_block, blocks)))
    return f"{{\\raggedright\n{body}\n\\par}}\n"


def to_latex_document(blocks: Sequence[Block]) -> str:
    """A whole document, ready for pdflatex."""
    return f"{_PREAMBLE}\\begin{{document}}\n{to_latex(blocks)}\\end{{document}}\n"


def in_math_mode(phrase: Phrase) -> str:
    """A phrase for use inside a formula."""
    return "".join(
        rf"\text{{{escape_latex(part)}}}" if isinstance(part, str) else show(part, "latex")
        for part in parts_of(phrase)
    )


def sides_in_math_mode(math: Math) -> list[str]:
    """Each side with the sign or the word that comes before it, and the reason after the last."""
    first, *rest = map(in_math_mode, math.sides)
    joiner = r"\quad\text{since}\quad " if math.since else "= "
    sides = [first, *(joiner + side for side in rest)]
    sides[-1] += r"\quad" + in_math_mode(f"({math.reason})") if math.reason else ""
    return sides


def in_text_mode(phrase: Phrase, escape: Callable[[str], str] = escape_latex) -> str:
    """A phrase as running text, with its formulas between dollar signs."""
    return "".join(
        escape(part) if isinstance(part, str) else f"${show(part, 'latex')}$"
        for part in parts_of(phrase)
    )


def _displayed(sides: Sequence[str]) -> str:
    # TeX breaks inline formulas by itself: between these pieces if it can, and else at a sign.
    pieces = r"\hspace{0pt}".join(rf"$\displaystyle{{}}{side}$" for side in sides)
    return rf"{{\leftskip=4em\noindent\hspace*{{-2em}}{pieces}\par}}"


def _block(block: Block) -> str:
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Math):
        return _displayed(sides_in_math_mode(block))
    if block.kind == "formula":
        return _displayed([in_math_mode(part) for part in parts_of(block.text)])
    text = in_text_mode(block.text)
    if text and block.indent > 2 and block.kind == "text":
        return rf"{{\leftskip={block.indent - 2}em\parskip=0.2em {text}\par}}"
    return text and (_KINDS.get(block.kind) or _STYLES.get(block.style, "%s")) % text


def _table(table: Table) -> str:
    columns, rows, sides = table.columns, table.rows, table.alignment()
    widths = [
        max(map(len, ["", *plain(title).split(), *map(plain, cells)]))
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
    body = [line([*map(in_text_mode, row)]) for row in rows]
    parts = (body[first : first + _ROWS] for first in range(0, max(len(body), 1), _ROWS))
    return "\n\n".join("\n".join([begin, head, *part, end]) for part in parts)


def _title(title: Phrase, width: int) -> str:
    lines = textwrap.wrap(plain(title), max(width, 1))
    if len(lines) <= 1:
        return in_text_mode(title)
    return r"\shortstack{" + r"\\ ".join(map(escape_latex, lines)) + "}"
