"""Sends a result out in the format that the user chose."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cgtheory.cli.options import Format
from cgtheory.core.files import to_json
from cgtheory.render.output import Block, Table, emit, to_csv, to_latex, to_markdown


def deliver(
    form: Format,
    output: Path | None,
    *,
    blocks: Callable[[], Sequence[Block]],
    document: Callable[[], dict[str, Any]],
    table: Callable[[], Table],
) -> None:
    """Only the form that is needed gets built."""
    builders: dict[Format, Callable[[], str | Sequence[Block]]] = {
        Format.TABLE: blocks,
        Format.JSON: lambda: to_json(document()),
        Format.CSV: lambda: to_csv(table()),
        Format.MARKDOWN: lambda: to_markdown(blocks()),
        Format.LATEX: lambda: to_latex(blocks()),
    }
    emit(builders[form](), output)
