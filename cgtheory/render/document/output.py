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
    """Text for "markdown", "html" and "latex" (a `whole` document, or not); else the blocks."""
    if form == "html":
        from cgtheory.render.document.html import to_html, to_page

        return to_page("cgtheory", to_html(blocks))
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
def progress(description: str, total: int) -> Iterator[Callable[..., None]]:
    """Progress on stderr: a bar on a terminal, else a line at each fifth.

    Yields `advance(steps=1, doing="")`. The bar names what is being done, and its thread starts
    only at the first call, so that the process can still fork until then.
    """
    screen = console(stderr=True)
    if screen.is_terminal:
        from rich import progress as bars

        doing_column = bars.TextColumn("{task.fields[doing]}", markup=False)
        columns = (bars.SpinnerColumn("line"), description, bars.BarColumn(20))
        bar = bars.Progress(
            *columns, bars.MofNCompleteColumn(), doing_column, console=screen, transient=True
        )
        task = bar.add_task(description, total=total, doing="")

        def advance_bar(steps: int = 1, doing: str = "") -> None:
            bar.update(task, advance=steps, doing=doing or bar.tasks[0].fields["doing"])
            bar.start()

        try:
            yield advance_bar
        finally:
            if bar.live.is_started:
                bar.stop()
        return
    done = 0

    def advance(steps: int = 1, doing: str = "") -> None:
        nonlocal done
        done += steps
        if 5 * done // total > 5 * (done - steps) // total:
            warn(f"{description}: {done}/{total}")

    yield advance
