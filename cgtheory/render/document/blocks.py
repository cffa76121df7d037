"""A document is a sequence of blocks: paragraphs, tables and displayed mathematics.

Wherever a block takes a `Phrase`, a string stays text in every format, and an `Expr` is typeset.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import attrs

from cgtheory.maths.formula.nodes import Expr
from cgtheory.maths.formula.show import Phrase, show


@attrs.frozen
class Paragraph:
    """Running text, a heading, a command to paste, or a "formula" on a line of its own.

    `style` has any of the words bold, italic, dim, red, green, yellow and cyan.
    """

    text: Phrase = ""
    style: str = ""
    indent: int = 0
    kind: Literal["text", "heading", "command", "formula"] = "text"


@attrs.frozen
class Table:
    """Rows of cells. `align` has an l or r for each column, and `styles` a style for each row."""

    columns: Sequence[Phrase]
    rows: Sequence[Sequence[Phrase]]
    align: str = ""
    styles: Sequence[str] = ()

    def alignment(self) -> str:
        """An l or r for every column."""
        return self.align.ljust(len(self.columns), "l")


def _distinct(sides: Sequence[Expr]) -> tuple[Expr, ...]:
    return tuple({show(side): side for side in sides}.values())


@attrs.frozen
class Math:
    """Displayed `sides`, joined by "=". With `since`, a fact and then the numbers that show it.

    Sides that read alike are shown once. `reason` stands in brackets at the end.
    """

    sides: tuple[Expr, ...] = attrs.field(converter=_distinct)
    since: bool = False
    reason: str = ""


Block = Paragraph | Table | Math


def heading(text: Phrase) -> Paragraph:
    """The title of a section."""
    return Paragraph(text, "bold", kind="heading")


def formula(line: Phrase) -> Paragraph:
    """A definition on a line of its own, which may have words in it: β = 0, if f > f_prev."""
    return Paragraph(line, indent=2, kind="formula")
