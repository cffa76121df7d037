"""`cgtheory list`"""

from __future__ import annotations

from typing import Annotated

import typer

from cgtheory.cli import options
from cgtheory.cli.options import Format


def command(
    what: Annotated[
        str,
        typer.Argument(metavar="WHAT", help="methods, claims, problems, papers or line-searches."),
    ] = "methods",
    form: options.FormatOption = Format.TABLE,
    output: options.Output = None,
) -> None:
    """List the methods, claims, problems, papers or line searches."""
    from cgtheory.base.errors import unknown
    from cgtheory.cli.deliver import deliver
    from cgtheory.render.catalogue import LISTS

    if what not in LISTS:
        raise unknown("list", what, LISTS)
    table = LISTS[what]()
    keys = ("id", *table.columns[1:])
    entries = [dict(zip(keys, row, strict=True)) for row in table.rows]
    deliver(
        form, output, blocks=lambda: [table], document=lambda: {what: entries}, table=lambda: table
    )
