"""Writes a document to the terminal, or as the plain text that a terminal would show."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from typing import TextIO

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text

from cgtheory.maths.formula.show import Phrase, plain
from cgtheory.render.document.blocks import Block, Math, Paragraph, Table
from cgtheory.render.document.text import to_ascii

_TIE = "\ue000"  # Stands for a space at which a line must not break.
_SHORT_SIDE = 12  # After a first side shorter than this, the equals signs line up.


def console(file: TextIO | None = None, *, stderr: bool = False) -> Console:
    """A console that never reads markup in text."""
    return Console(file=file, stderr=stderr, markup=False, highlight=False, emoji=False)


def encodable(phrase: Phrase, screen: Console) -> str:
    """Plain text without control characters, spelled in ASCII if the console needs that."""
    text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", plain(phrase))
    try:
        (text + "σ‖").encode(screen.encoding)
    except (UnicodeError, LookupError):
        return to_ascii(text)
    return text


def show(blocks: Sequence[Block], screen: Console | None = None) -> None:
    """Print the blocks, by default to stdout."""
    screen = screen or console()
    for block in blocks:
        if isinstance(block, Math):
            block = Paragraph(_lines(block, screen), indent=4)
        if isinstance(block, Table):
            _print_trimmed(_rich_table(block, screen), screen)
            continue
        text = Text(encodable(block.text, screen), style=block.style)
        if block.kind == "command" or not block.text:  # A command must paste unwrapped.
            screen.print(Text(" " * block.indent) + text, soft_wrap=True)
        else:
            text.plain = re.sub(r" ([=≈]) ", f"{_TIE}\\1{_TIE}", text.plain)
            _print_trimmed(Padding.indent(text, block.indent), screen)


def _lines(math: Math, screen: Console) -> str:
    """On one line if that fits, and otherwise a line for each side."""
    first, *rest = (encodable(side, screen) for side in math.sides)
    reason = f"  ({math.reason})" if math.reason else ""
    text = (", since " if math.since else " = ").join([first, *rest])
    if rest and len(text) + 4 > screen.width:
        margin = " " * (len(first) + 1 if len(first) < _SHORT_SIDE else 2)
        lines = [f"{margin}{'since' if math.since else '='} {side}" for side in rest]
        if len(first) < _SHORT_SIDE:
            lines[0] = f"{first} {lines[0].lstrip()}"
        else:
            lines.insert(0, first)
        text = "\n".join(_wrapped(line, screen.width - 4, margin + "  ") for line in lines)
    return text + reason


def _wrapped(line: str, width: int, margin: str) -> str:
    """A side that is too long by itself goes on below, from a sign or after a comma."""
    first, *pieces = re.split(r"(?<=\S) (?=[-+−] )|(?<=,) ", line)
    lines = [first]
    for piece in pieces:
        if len(lines[-1]) + 1 + len(piece) > width:
            lines.append(margin + piece)
        else:
            lines[-1] += f" {piece}"
    return "\n".join(lines)


def _print_trimmed(renderable: RichTable | Padding, screen: Console) -> None:
    for segments in screen.render_lines(renderable, pad=False):
        pieces = ((segment.text.replace(_TIE, " "), segment.style or "") for segment in segments)
        line = Text.assemble(*pieces)
        line.rstrip()
        screen.print(line, soft_wrap=True)


def _rich_table(table: Table, screen: Console) -> RichTable:
    rules = box.SIMPLE_HEAD if encodable("─", screen) == "─" else box.MARKDOWN
    result = RichTable(box=rules, show_edge=False, pad_edge=False, collapse_padding=True)
    for name, side in zip(table.columns, table.alignment(), strict=True):
        justify = "right" if side == "r" else "left"
        result.add_column(Text(encodable(name, screen)), justify=justify, overflow="fold")  # type: ignore[arg-type]
    for index, row in enumerate(table.rows):
        style = table.styles[index] if table.styles else None
        result.add_row(*(Text(encodable(cell, screen)) for cell in row), style=style)
    return result


def to_text(blocks: Sequence[Block]) -> str:
    """What a terminal of 80 columns would show, without colour."""
    buffer = io.StringIO()
    screen = console(buffer)
    screen.width = 80
    show(blocks, screen)
    return re.sub(r"\x1b\[[0-9;]*m", "", buffer.getvalue())
