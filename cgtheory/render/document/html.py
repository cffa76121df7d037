"""Writes a document as HTML."""

from __future__ import annotations

import html
from collections.abc import Sequence

from cgtheory.maths.formula.show import Phrase, plain
from cgtheory.render.document.blocks import Block, Math, Paragraph, Table


def to_html(blocks: Sequence[Block]) -> str:
    """A fragment, in which a user's text stays text."""

    def row(cells: Sequence[Phrase], tag: str, sides: str) -> str:
        opened = (f'<{tag} style="text-align:{"right" if s == "r" else "left"}">' for s in sides)
        items = (f"{o}{html.escape(plain(c))}</{tag}>" for o, c in zip(opened, cells, strict=True))
        return f"<tr>{''.join(items)}</tr>"

    def written(block: Block) -> str:
        if isinstance(block, Math):
            block = Paragraph((", since " if block.since else " = ").join(map(plain, block.sides)))
        if isinstance(block, Table):
            sides = block.alignment()
            body = "".join(row(cells, "td", sides) for cells in block.rows)
            return f"<table><thead>{row(block.columns, 'th', sides)}</thead>{body}</table>"
        tag = {"heading": "h4", "command": "pre"}.get(block.kind, "p")
        return f"<{tag}>{html.escape(plain(block.text))}</{tag}>" if block.text else ""

    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(map(written, blocks))}</div>'
