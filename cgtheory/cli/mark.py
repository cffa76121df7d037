"""`cgtheory mark`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cgtheory.base.errors import InputError
from cgtheory.cli import options, problem_flags
from cgtheory.cli.options import Format, option


def command(
    tables: Annotated[
        list[Path],
        typer.Argument(
            metavar="TABLE...", help="CSV, TSV, Markdown or aligned text, or a folder of them."
        ),
    ],
    method: options.Method = None,
    beta: options.Beta = None,
    direction: options.Direction = None,
    problem: options.Problem = None,
    n: options.N = None,
    objective: options.Objective = None,
    matrix: problem_flags.Matrix = None,
    vector: problem_flags.RightSide = None,
    x0: options.Start = None,
    line_search: options.LineSearch = None,
    sigma: options.Sigma = None,
    delta: options.Delta = None,
    restart: options.Restart = None,
    assignments: options.Set = None,
    steps: Annotated[
        str | None, option("--steps", "A,B,...", "The step lengths that the exercise gave.")
    ] = None,
    digits: Annotated[
        int | None, option("--digits", "N", "Trust at most N digits of each number.", min=1)
    ] = None,
    form: options.FormatOption = Format.TABLE,
    output: options.Output = None,
) -> None:
    """Mark tables of iterates, and show the working for each wrong number.

    Columns are any of k, x, f, g, beta, d and alpha. Without --x0, a table starts at its own first
    row. The exit code is 1 if a number is wrong, and 2 if a file could not be read.
    """
    from cgtheory.base.files import check_writable
    from cgtheory.cli import build, mark_run
    from cgtheory.cli.deliver import deliver
    from cgtheory.render.marking import marking_blocks, marking_document, summary_table

    tables = mark_run.files_in(tables)
    if output is not None:
        check_writable(output)
        if output.resolve() in (table.resolve() for table in tables):
            raise InputError(f"--output would overwrite {output}, which is to be marked")
    settings = build.settings(line_search, sigma, delta, restart, assignments)
    base = build.base_solver(method, beta, direction, settings)
    task = mark_run.Task(
        mark_run.solver_for(base, settings, steps),
        problem_flags.Flags(problem, n, objective, x0, matrix, vector),
        digits,
    )
    with build.blaming_user_code():
        results = task.results(tables)
    deliver(
        form,
        output,
        blocks=lambda: marking_blocks(results),
        document=lambda: marking_document(results),
        table=lambda: summary_table(results),
    )
    if any(isinstance(result, str) for result in results.values()):
        raise typer.Exit(2)
    if any(not isinstance(result, str) and result.slips for result in results.values()):
        raise typer.Exit(1)
