"""Writes a document as Markdown, with its formulas between dollar signs."""

from __future__ import annotations

from collections.abc import Sequence

from cgtheory.maths.formula.show import Phrase, plain
from cgtheory.render.document.blocks import Block, Math, Table
from cgtheory.render.document.latex import in_math_mode, in_text_mode, sides_in_math_mode
from cgtheory.render.document.text import escape_markdown

_LINE = 85  # A longer chain of equations gets a row for each side.


def to_markdown(blocks: Sequence[Block]) -> str:
    """Markdown as GitHub and Jupyter read it."""
    text = "\n\n".join(filter(None, map(_block, blocks))) + "\n"
    return text.replace(r",\allowbreak", ",")  # Not every viewer knows that command.


def _text(phrase: Phrase) -> str:
    return in_text_mode(phrase, escape_markdown)


def _chain(math: Math) -> str:
    first, *rest = sides_in_math_mode(math)
    if not rest or len(plain(math.sides)) < _LINE:
        return " ".join([first, *rest])
    start = f"&{first} \\\\\n" if math.since else f"{first} "
    rows = " \\\\\n".join(f"&{side}" for side in rest)
    return f"\\begin{{aligned}}\n{start}{rows}\n\\end{{aligned}}"


def _block(block: Block) -> str:
    if isinstance(block, Table):
        rule = ["---:" if side == "r" else "---" for side in block.alignment()]
        head, *body = ([*map(_text, row)] for row in (block.columns, *block.rows))
        return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body))
    if isinstance(block, Math):
        return f"$$\n{_chain(block)}\n$$"
    if block.kind == "formula":
        return f"$$\n{in_math_mode(block.text)}\n$$"
    if block.kind == "command":
        return "    " + plain(block.text).replace("\n", "\n    ")
    return ("### " if block.kind == "heading" else "") + _text(block.text)
