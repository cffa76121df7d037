"""`cgtheory replay`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cgtheory.cli import options
from cgtheory.cli.options import Format, option


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A certificate from verify --save.")],
    method: Annotated[
        str | None, option("--method", "file.py:name", "Your rule, if the certificate is for it.")
    ] = None,
    form: options.FormatOption = Format.TABLE,
    output: options.Output = None,
) -> None:
    """Recompute a certificate without rounding error."""
    from cgtheory.cli import build
    from cgtheory.cli.deliver import deliver
    from cgtheory.render.document.blocks import Table
    from cgtheory.render.verdicts.counterexample import replay_blocks
    from cgtheory.verifier.replay.replaying import replay

    rule = None if method is None else build.base_solver(method, None)
    with build.blaming_user_code():
        result = replay(file, rule)
    fields = {
        "claim": result.certificate.claim,
        "method": result.certificate.method,
        "confirmed": result.confirmed,
        "message": result.message,
    }
    deliver(
        form,
        output,
        blocks=lambda: replay_blocks(result),
        document=lambda: fields,
        table=lambda: Table(list(fields), [[str(value) for value in fields.values()]]),
    )
    if not result.confirmed:
        raise typer.Exit(1)
