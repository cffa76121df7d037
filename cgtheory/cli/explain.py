"""`cgtheory explain`"""

from __future__ import annotations

from typing import Annotated

import typer

from cgtheory.cli import options
from cgtheory.cli.options import Format


def command(
    name: Annotated[str, typer.Argument(metavar="ID", help="Any name that `list` shows.")],
    form: options.FormatOption = Format.TABLE,
    output: options.Output = None,
) -> None:
    """Show a method's formula and defaults, or a claim's statement and hypotheses."""
    from cgtheory.cli.deliver import deliver
    from cgtheory.render.catalogue import entries_named, entry_blocks, entry_table

    entries = entries_named(name)
    deliver(
        form,
        output,
        blocks=lambda: entry_blocks(entries),
        document=lambda: {"entries": [{"title": e.title, **e.fields} for e in entries]},
        table=lambda: entry_table(entries),
    )
