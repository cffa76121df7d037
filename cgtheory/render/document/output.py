"""Sends a document, a warning or a progress bar to its destination."""

from __future__ import annotations

import csv
import io
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from cgtheory.base.files import StrPath, write_file
from cgtheory.maths.formula.show import plain
from cgtheory.render.document.blocks import Block, Table
from cgtheory.render.document.latex import to_latex, to_latex_document
from cgtheory.render.document.markdown import to_markdown
from cgtheory.render.document.terminal import console, encodable, show, to_text


def to_csv(table: Table) -> str:
    """The table as CSV that is safe to open in a spreadsheet."""

    def cell(text: str) -> str:
        # A spreadsheet would run these as formulas; a leading quote keeps them text.
        is_number = re.fullmatch(r"[-+]?([\d./e+\-*() ]|sqrt|inf)+", text)
        return f"'{text}" if text.startswith(("=", "+", "-", "@")) and not is_number else text

    buffer = io.StringIO()
    rows = ([cell(plain(text)) for text in row] for row in (table.columns, *table.rows))
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()


def in_format(blocks: Sequence[Block], form: str, whole: bool = False) -> str | Sequence[Block]:
    """Text for "markdown" and "latex" (a `whole` document, or a fragment); else the blocks."""
    if form == "latex":
        return to_latex_document(blocks) if whole else to_latex(blocks)
    return to_markdown(blocks) if form == "markdown" else blocks


def emit(content: str | Sequence[Block], output: StrPath | None = None) -> None:
    """Send finished text, or blocks for the terminal, to a file or to stdout."""
    if output is not None:
        write_file(output, content if isinstance(content, str) else to_text(content))
    elif isinstance(content, str):
        sys.stdout.write(content if content.isascii() else encodable(content, console()))
    else:
        show(content)


def warn(message: str) -> None:
    """Print a line to stderr."""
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
