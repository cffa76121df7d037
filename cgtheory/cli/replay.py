"""`cgtheory replay`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cgtheory.cli import options
from cgtheory.cli.options import Format, option


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file from verify --save.")],
    method: Annotated[
        str | None, option("--method", "file.py:name", "Your rule, if the file is for it.")
    ] = None,
    form: options.FormatOption = Format.TABLE,
    output: options.Output = None,
) -> None:
    """Check a saved counterexample or proof again, without rounding error or z3."""
    from cgtheory.cli import build
    from cgtheory.cli.deliver import deliver
    from cgtheory.render.document.blocks import Table
    from cgtheory.render.verdicts.replayed import replay_blocks
    from cgtheory.verifier.recheck import RecheckedProof, replay

    rule = None if method is None else build.base_solver(method, None)
    with build.blaming_user_code():
        result = replay(file, rule)
    saved = result.saved if isinstance(result, RecheckedProof) else result.certificate
    fields = {
        "claim": saved.claim,
        "method": saved.method,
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
