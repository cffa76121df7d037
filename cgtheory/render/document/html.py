"""Writes a document as HTML, with formulas in MathML. A user's text stays text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from html import escape
from importlib.resources import files
from string import Template

from latex2mathml.converter import convert

from cgtheory.maths.formula.nodes import Expr
from cgtheory.maths.formula.show import Phrase, parts_of, plain, show
from cgtheory.render.document.blocks import Block, Math, Paragraph, Table

_TAGS = {"heading": "h2", "command": "pre"}
# LaTeX for print that the converter reads otherwise.
_PLAINER = {r"\allowbreak": "", r"\biggl": r"\left", r"\biggr": r"\right", r"\\[0.5ex]": r"\\"}
# A minus after an opening bracket, a comma or a relation is a sign, and takes no space.
_SIGN = re.compile(r"(&#x0(?:0028|002C|003[CDE]|226[45]);</mo>(?:<mspace[^>]*>)?)<mo>(?=&#x02212;)")


def asset(package: str, name: str) -> str:
    """A style sheet, a script or a template that ships with the package."""
    return files(package).joinpath(name).read_text(encoding="utf-8")


def to_html(blocks: Sequence[Block]) -> str:
    """The blocks alone, for a page that has the style sheet."""
    return "".join(map(_block, blocks))


def to_notebook(body: str) -> str:
    """A fragment that brings its own styles, and that MathJax leaves alone."""
    style = asset(__package__, "document.css")
    return f'<style>{style}</style><div class="cgtheory tex2jax_ignore mathjax_ignore">{body}</div>'


def to_page(title: str, body: str, style: str = "", script: str = "") -> str:
    """A whole page, which needs no other file."""
    return Template(asset(__package__, "page.html")).substitute(
        title=escape(title),
        style=asset(__package__, "document.css") + style,
        body=body,
        script=script and f"<script>\n{script}</script>",
    )


@lru_cache(maxsize=1024)
def _mathml(latex: str) -> str:
    for command, plainer in _PLAINER.items():
        latex = latex.replace(command, plainer)
    mathml = re.sub(r"^<math[^>]*>", "<math>", convert(latex))
    mathml = re.sub(
        r"<mo[^>]*>(&#x02016;)", r'<mo stretchy="false" lspace="0" rspace="0">\1', mathml
    )
    return _SIGN.sub(r'\1<mo form="prefix">', mathml)


def _phrase(phrase: Phrase) -> str:
    return "".join(
        _mathml(show(part, "latex")) if isinstance(part, Expr) else escape(part)
        for part in parts_of(phrase)
    )


def _block(block: Block) -> str:
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Math):
        joiner = " since " if block.since else " = "
        sides = (f"<span>{joiner * (i > 0)}{_phrase(s)}</span>" for i, s in enumerate(block.sides))
        reason = f" ({escape(block.reason)})" if block.reason else ""
        return f'<p class="formula">{" ".join(sides)}{reason}</p>'
    return _paragraph(block) if plain(block.text) else ""


def _paragraph(block: Paragraph) -> str:
    tag = _TAGS.get(block.kind, "p")
    classes = [*block.style.split(), *["formula"] * (block.kind == "formula")]
    classes += [f"indent-{min(block.indent, 6)}"] * (block.indent > 2)
    attribute = f' class="{" ".join(classes)}"' if classes else ""
    return f"<{tag}{attribute}>{_phrase(block.text)}</{tag}>"


def _table(table: Table) -> str:
    def row(cells: Sequence[Phrase], tag: str, style: str = "") -> str:
        pairs = zip(cells, table.alignment(), strict=True)
        written = (f'<{tag} class="{side}">{_phrase(cell)}</{tag}>' for cell, side in pairs)
        return f'<tr class="{style}">{"".join(written)}</tr>'

    styles = table.styles or [""] * len(table.rows)
    body = "".join(row(cells, "td", style) for cells, style in zip(table.rows, styles, strict=True))
    head = row(table.columns, "th")
    return f'<div class="wide"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'
