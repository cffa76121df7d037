"""Sends a result out in the format that the user chose."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from cgtheory.base.files import to_json
from cgtheory.cli.options import Format
from cgtheory.render.document.blocks import Block, Table
from cgtheory.render.document.output import emit, in_format, to_csv


def deliver(
    form: Format,
    output: Path | None,
    *,
    blocks: Callable[[], Sequence[Block]],
    document: Callable[[], dict[str, Any]],
    table: Callable[[], Table],
    whole: bool = False,
) -> None:
    """Only the form that is needed gets built. A `whole` LaTeX document has its preamble."""
    if form is Format.JSON:
        emit(to_json(document()), output)
    elif form is Format.CSV:
        emit(to_csv(table()), output)
    else:
        emit(in_format(blocks(), form, whole), output)
