"""`cgtheory exercise`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cgtheory.base.errors import InputError
from cgtheory.cli import options
from cgtheory.cli.options import Format, option


def command(
    method: options.Method = None,
    beta: options.Beta = None,
    n: Annotated[int, option("--n", "N", "The number of variables.")] = 2,
    count: Annotated[int, option("--count", "C", "The number of exercises.")] = 3,
    seed: Annotated[int, option("--seed", "S", "The same seed gives the same sheet.")] = 0,
    line_search: Annotated[
        str | None, option("--line-search", "S", "The search, if it is not to be exact.")
    ] = None,
    inexact: Annotated[
        bool, typer.Option("--inexact", help="Give two steps, after which the rules differ.")
    ] = False,
    steps: Annotated[
        str | None, option("--steps", "A,B,...", "As --inexact, with these steps.")
    ] = None,
    answers: Annotated[
        Path | None, option("--answers", "FILE", "Write the answer sheet here: .md or .tex.")
    ] = None,
    form: options.FormatOption = Format.TABLE,
    output: options.Output = None,
) -> None:
    """Make exercises whose working stays in small fractions, and their answers."""
    from cgtheory.base.files import check_writable
    from cgtheory.classroom.exercises import exercises
    from cgtheory.cli import build
    from cgtheory.cli.deliver import deliver
    from cgtheory.maths.formula import parse_numbers
    from cgtheory.render import exercises as sheets

    if line_search is not None and (inexact or steps is not None):
        raise InputError("given steps replace the search, so they take no --line-search")
    if answers and output and answers.resolve() == output.resolve():
        raise InputError("the questions and the answers need a file each")
    for path in filter(None, (output, answers)):
        check_writable(path)
    solver = build.base_solver(method, beta).replace(line_search=line_search or "exact")
    given = parse_numbers(steps) if steps is not None else () if inexact else None
    if steps is not None and len(given or ()) < 2:
        raise InputError("give at least two steps, since the first one uses no β")
    with build.blaming_user_code():
        sheet = exercises(solver, n, count, seed, given)

    def send(form: Format, path: Path | None, *, answered: bool) -> None:
        deliver(
            form,
            path,
            blocks=lambda: sheets.answers(sheet) if answered else sheets.questions(sheet, solver),
            document=lambda: sheets.sheet_document(sheet, solver, seed),
            table=lambda: sheets.answer_table(sheet),
            whole=True,
        )

    send(form, output, answered=False)
    if answers is not None:
        send(options.SUFFIXES.get(answers.suffix.lower(), form), answers, answered=True)
