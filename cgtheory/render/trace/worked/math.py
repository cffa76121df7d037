"""Lines of a worked solution, written for the terminal, for Markdown and for LaTeX."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from cgtheory.maths.formula.latex import LatexPrinter
from cgtheory.maths.formula.nodes import Expr, Negate
from cgtheory.maths.formula.pretty import PrettyPrinter
from cgtheory.maths.formula.typed import Level, Piece
from cgtheory.maths.numbers.arithmetic import rounded
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.numbers.rigorous import Rigorous
from cgtheory.maths.symbolic.worked import literal
from cgtheory.render.document import output
from cgtheory.render.document.output import Block, Paragraph
from cgtheory.render.document.text import to_ascii
from cgtheory.render.trace.view import View

DIGITS = 6
_LONGEST_EXACT = 60


@attrs.frozen
class Numeral(Expr):
    """A number as it is written: 5/17, 0.294118, 1e-07 or … for entries that are left out."""

    text: str


@attrs.frozen
class Entries(Expr):
    """A vector, written out."""

    entries: tuple[Expr, ...]


@attrs.frozen
class Math:
    """`sides` joined by "=", or with `since` a fact and then the numbers that show it."""

    sides: tuple[Expr, ...]
    since: bool = False


@attrs.frozen
class Typeset:
    """A line of text that has a better form in LaTeX's math mode."""

    plain: Paragraph
    latex: str


Line = Block | Math | Typeset


def numeral(value: Any, view: View, digits: int = DIGITS) -> Expr:
    """A number or a vector, to be put into a formula."""
    if isinstance(value, np.ndarray):
        if len(value) > 4 and not view.everything:
            first, second, last = (numeral(value[i], view) for i in (0, 1, -1))
            return Entries((first, second, Numeral("…"), last))
        entries = tuple(numeral(entry, view) for entry in value)
        return Entries(entries) if len(entries) > 1 else entries[0]
    if isinstance(value, Exact) and (view.everything or len(str(value)) <= _LONGEST_EXACT):
        if (ratio := value.rational()) is None:
            return literal(value)
        size, negative = str(abs(ratio)), ratio < 0
    else:
        size, negative = f"{abs(rounded(value)):.{digits}g}", rounded(value) < 0
        if isinstance(value, Rigorous):  # The dots say that an exact number was cut short.
            mantissa, e, exponent = size.partition("e")
            size = f"{mantissa}…{e}{exponent}"
    return Negate(Numeral(size)) if negative else Numeral(size)


class _Text(PrettyPrinter):
    def leading_factor(self, expr: Expr) -> str:
        text = super().leading_factor(expr)
        is_negative = isinstance(expr, Negate) and isinstance(expr.operand, Numeral)
        return self.bracket(text) if is_negative and text.startswith(self.symbol("-")) else text

    def piece(self, expr: Expr) -> Piece:
        if isinstance(expr, Numeral):
            is_compound = "/" in expr.text or "e" in expr.text
            return Piece(expr.text, Level.PRODUCT if is_compound else Level.ATOM)
        if isinstance(expr, Entries):
            return Piece(self.bracket(", ".join(map(self.text, expr.entries))))
        return super().piece(expr)


class _Latex(LatexPrinter, _Text):
    def piece(self, expr: Expr) -> Piece:
        if isinstance(expr, Numeral):
            text, level = self.numeral(expr.text)
            words = {"inf": r"\infty", "nan": r"\mathrm{NaN}"}
            return Piece(words.get(text, text).replace("…", r"\ldots "), level)
        return super().piece(expr)

    def call(self, function: str, arguments: tuple[Expr, ...]) -> Piece:
        if function in ("f", "∇f"):
            name = function.replace("∇", r"\nabla ")
            return Piece(name + self.bracket(", ".join(map(self.text, arguments))))
        return super().call(function, arguments)


def as_text(expr: Expr) -> str:
    return _Text().text(expr)


def _distinct(math: Math) -> list[Expr]:
    """A side that reads like another adds nothing. The result is always kept."""
    by_text = {as_text(side): side for side in math.sides}
    return list(by_text.values())


def _paragraph(math: Math | Typeset, view: View) -> Paragraph:
    if isinstance(math, Typeset):
        return math.plain
    first, *rest = (to_ascii(t) if view.ascii else t for t in map(as_text, _distinct(math)))
    joiner = "since" if math.since else "="
    text = (", since " if math.since else " = ").join([first, *rest])
    if len(text) + 4 > view.width:
        margin = " " * (len(first) + 1 if len(first) < 12 else 2)
        lines = [f"{margin}{joiner} {side}" for side in rest]
        if rest and len(first) < 12:
            lines[0] = f"{first} {lines[0].lstrip()}"
        text = "\n".join(lines if rest and len(first) < 12 else [first, *lines])
    return Paragraph(text, indent=4)


def _latex(math: Math | Typeset) -> str:
    if isinstance(math, Typeset):
        return math.latex
    sides = _distinct(math)
    first, *rest = map(_Latex().text, sides)
    joiner = r"\quad\text{since}\quad " if math.since else "= "
    if len(rest) < 1 or sum(len(as_text(side)) for side in sides) < 85:
        return f" {joiner}".join([first, *rest])
    start = f"&{first} \\\\\n" if math.since else f"{first} "
    rows = " \\\\\n".join(f"&{joiner}{side}" for side in rest)
    return f"\\begin{{aligned}}\n{start}{rows}\n\\end{{aligned}}"


def to_blocks(lines: Sequence[Line], view: View) -> list[Block]:
    return [_paragraph(line, view) if isinstance(line, Math | Typeset) else line for line in lines]


def to_markdown(lines: Sequence[Line]) -> str:
    parts = (
        f"$$\n{_latex(line)}\n$$"
        if isinstance(line, Math | Typeset)
        else output.to_markdown([line]).strip()
        for line in lines
    )
    return "\n\n".join(filter(None, parts)) + "\n"


def _latex_text(block: Block) -> str:
    text = output.to_latex([block]).strip()
    if isinstance(block, Paragraph) and block.indent > 2:
        return rf"{{\leftskip={block.indent - 2}em\parskip=0.2em {text}\par}}"
    return text


def to_latex(lines: Sequence[Line]) -> str:
    """A whole document, ready for pdflatex."""
    parts = (
        rf"\hspace*{{2em}}$\displaystyle {_latex(line)}$"
        if isinstance(line, Math | Typeset)
        else _latex_text(line)
        for line in lines
    )
    preamble = [
        r"\documentclass[11pt]{article}",
        r"\usepackage{amsmath}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\setlength{\parindent}{0pt}",
        r"\setlength{\parskip}{0.6em}",
        r"\setlength{\lineskip}{0.3em}",
        r"\begin{document}",
    ]
    return "\n\n".join(["\n".join(preamble), *filter(None, parts), r"\end{document}"]) + "\n"
