"""Documents made of text and tables, written to the terminal or as CSV, Markdown, LaTeX, HTML."""

from __future__ import annotations

import csv
import html
import io
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

import attrs
from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table as RichTable
from rich.text import Text

from cgtheory.base.files import StrPath, write_file
from cgtheory.render.document.latex_table import latex_table
from cgtheory.render.document.text import escape_latex, escape_markdown, to_ascii

_TIE = "\ue000"  # Stands for a space at which a line must not break.
_LATEX_STYLES = {"bold": r"\medskip\textbf{%s}\nopagebreak", "italic": r"\bigskip\emph{%s}"}


@attrs.frozen
class Paragraph:
    """Plain text. `style` is a rich style; `kind` is "text", "heading" or "command"."""

    text: str = ""
    style: str = ""
    indent: int = 0
    kind: str = "text"


@attrs.frozen
class Table:
    """Rows of plain text. `align` has an l or r for each column; `styles` a rich style a row."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = ""
    styles: Sequence[str] = ()

    def alignment(self) -> str:
        return self.align.ljust(len(self.columns), "l")


Block = Paragraph | Table


def heading(text: str) -> Paragraph:
    return Paragraph(text, "bold", kind="heading")


def console(file: TextIO | None = None, *, stderr: bool = False) -> Console:
    """A console that never reads markup in text."""
    return Console(file=file, stderr=stderr, markup=False, highlight=False, emoji=False)


def encodable(text: str, screen: Console) -> str:
    """`text` without control characters, spelled in ASCII if the console needs that."""
    text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)
    try:
        (text + "σ‖").encode(screen.encoding)
    except (UnicodeError, LookupError):
        return to_ascii(text)
    return text


def show(blocks: Sequence[Block], screen: Console | None = None) -> None:
    screen = screen or console()
    for block in blocks:
        if isinstance(block, Table):
            _print_trimmed(_rich_table(block, screen), screen)
            continue
        text = Text(encodable(block.text, screen), style=block.style)
        if block.kind == "command" or not block.text:  # A command must paste unwrapped.
            screen.print(Text(" " * block.indent) + text, soft_wrap=True)
        else:
            text.plain = re.sub(r" ([=≈]) ", f"{_TIE}\\1{_TIE}", text.plain)
            _print_trimmed(Padding.indent(text, block.indent), screen)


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
    buffer = io.StringIO()
    screen = console(buffer)
    screen.width = 80
    show(blocks, screen)
    return re.sub(r"\x1b\[[0-9;]*m", "", buffer.getvalue())


def to_csv(table: Table) -> str:
    def cell(text: str) -> str:
        # A spreadsheet would run these as formulas; a leading quote keeps them text.
        is_number = re.fullmatch(r"[-+]?([\d./e+\-*() ]|sqrt|inf)+", text)
        return f"'{text}" if text.startswith(("=", "+", "-", "@")) and not is_number else text

    buffer = io.StringIO()
    rows = ([cell(text) for text in row] for row in (table.columns, *table.rows))
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()


def to_markdown(blocks: Sequence[Block]) -> str:
    def written(block: Block) -> str:
        if isinstance(block, Table):
            rule = ["---:" if side == "r" else "---" for side in block.alignment()]
            head, *body = ([*map(escape_markdown, row)] for row in (block.columns, *block.rows))
            return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body))
        if block.kind == "command":
            return "    " + block.text.replace("\n", "\n    ")
        return ("### " if block.kind == "heading" else "") + escape_markdown(block.text)

    return "\n\n".join(filter(None, map(written, blocks))) + "\n"


def to_latex(blocks: Sequence[Block]) -> str:
    """A fragment for \\input, which needs no package."""

    def written(block: Block) -> str:
        if isinstance(block, Table):
            return latex_table(block.columns, block.rows, block.alignment())
        text = escape_latex(block.text)
        if block.kind == "text" and text and block.style in _LATEX_STYLES:
            return _LATEX_STYLES[block.style] % text
        form = {"heading": r"\subsection*{%s}", "command": r"{\small\texttt{%s}\par}"}
        return form.get(block.kind, "%s") % text

    body = "\n\n".join(filter(None, map(written, blocks)))
    return f"{{\\raggedright\n{body}\n\\par}}\n"


def in_format(blocks: Sequence[Block], form: str) -> str | Sequence[Block]:
    """Text for "markdown" and "latex"; the blocks themselves for the terminal."""
    if form == "markdown":
        return to_markdown(blocks)
    return to_latex(blocks) if form == "latex" else blocks


def to_html(blocks: Sequence[Block]) -> str:
    def row(cells: Sequence[str], tag: str, sides: str) -> str:
        opened = (f'<{tag} style="text-align:{"right" if s == "r" else "left"}">' for s in sides)
        items = (f"{o}{html.escape(c)}</{tag}>" for o, c in zip(opened, cells, strict=True))
        return f"<tr>{''.join(items)}</tr>"

    def written(block: Block) -> str:
        if isinstance(block, Table):
            sides = block.alignment()
            body = "".join(row(cells, "td", sides) for cells in block.rows)
            return f"<table><thead>{row(block.columns, 'th', sides)}</thead>{body}</table>"
        tag = {"heading": "h4", "command": "pre"}.get(block.kind, "p")
        return f"<{tag}>{html.escape(block.text)}</{tag}>" if block.text else ""

    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(map(written, blocks))}</div>'


def emit(content: str | Sequence[Block], output: StrPath | None = None) -> None:
    """Send finished text, or blocks for the terminal, to a file or to stdout."""
    if output is not None:
        write_file(output, content if isinstance(content, str) else to_text(content))
    elif isinstance(content, str):
        sys.stdout.write(content if content.isascii() else encodable(content, console()))
    else:
        show(content)


def warn(message: str) -> None:
    screen = console(stderr=True)
    screen.print(encodable(message, screen), soft_wrap=True)


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[], None]]:
    """Progress on stderr: a bar on a terminal, else a line at each fifth. Yields `advance`."""
    screen = console(stderr=True)
    if screen.is_terminal:
        from rich.progress import MofNCompleteColumn, Progress

        columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn())
        with Progress(*columns, console=screen, transient=True) as bar:
            task = bar.add_task(description, total=total)
            yield lambda: bar.advance(task)
        return
    done = 0

    def advance() -> None:
        nonlocal done
        done += 1
        if 5 * done // total > 5 * (done - 1) // total:
            warn(f"{description}: {done}/{total}")

    yield advance
