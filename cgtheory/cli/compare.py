"""`cgtheory compare`"""

from __future__ import annotations

import sys
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

from cgtheory.base.errors import InputError
from cgtheory.cli import batch, compare_flags, options, problem_flags
from cgtheory.cli.compare_flags import SUITE_SIZE
from cgtheory.cli.options import option


def _many(flag: str, metavar: str, help: str) -> Any:
    return option(flag, metavar, f"{help}; repeatable.")


def command(
    method: Annotated[
        list[str] | None, _many("--method", "M", "A method, FILE.toml or file.py:name")
    ] = None,
    beta: Annotated[list[str] | None, _many("--beta", "EXPR", "A typed rule")] = None,
    direction: Annotated[
        list[str] | None, _many("--direction", "EXPR", "A typed direction")
    ] = None,
    given: options.Given = None,
    problem: Annotated[
        list[str] | None,
        option("--problem", "P", "A problem, or file.py:name; repeatable. By default, all 101."),
    ] = None,
    n: Annotated[
        list[int] | None,
        option(
            "--n", "N", f"A number of variables; repeatable. {SUITE_SIZE} for the whole set.", min=1
        ),
    ] = None,
    objective: Annotated[list[str] | None, _many("--f", "EXPR", "A typed function")] = None,
    matrix: problem_flags.Matrix = None,
    vector: problem_flags.RightSide = None,
    x0: Annotated[
        list[str] | None, _many("--x0", "X", 'A start, as "1,2": one for all, or one for each --f')
    ] = None,
    starts: Annotated[
        int,
        option(
            "--starts",
            "N",
            "Run each problem from its start and from N - 1 perturbed ones.",
            min=1,
            max=batch.MOST_STARTS,
        ),
    ] = 1,
    spread: Annotated[
        str | None,
        option("--spread", "R", "A perturbed x_i moves by up to R max(|x_i|, 1) (0.01)."),
    ] = None,
    seed: Annotated[int, option("--seed", "N", "Seeds the perturbed starts (0).")] = 0,
    gtol: Annotated[str, option("--gtol", "T", "Solved means max |g_i| <= T (1e-6).")] = "1e-6",
    max_iter: Annotated[
        int, option("--max-iter", "N", "A longer run is a failure (10000).", min=0)
    ] = 10_000,
    line_search: options.LineSearch = None,
    sigma: options.Sigma = None,
    delta: options.Delta = None,
    restart: options.Restart = None,
    assignments: options.Set = None,
    summary: batch.Summary = False,
    plot: batch.Plot = None,
    jobs: options.Jobs = None,
    form: options.FormatOption = options.Format.TABLE,
    output: options.Output = None,
) -> None:
    """Compare methods by their counts and performance profiles.

    Each keeps its own search and restart, but all share one stopping rule. A parameter is set in
    every method that has it. To label a method or a problem, put the label, a colon and a space
    before it: --beta "New: (g@y)/(d_prev@y)".
    """
    batch.prepare(plot, output)

    from cgtheory.cli import build
    from cgtheory.core.parameters import show_number
    from cgtheory.core.stopping import GradientNorm, MaxIterations
    from cgtheory.experiments import run_table
    from cgtheory.maths.formula import parse_number
    from cgtheory.render.document.output import progress
    from cgtheory.render.experiments.comparison import report
    from cgtheory.render.experiments.comparison_tables import profiles

    settings = build.settings(line_search, sigma, delta, restart, assignments)
    solvers = compare_flags.solvers(
        method or (), beta or (), direction or (), settings, given or ()
    )
    tolerance = parse_number(gtol)
    stop = GradientNorm(gtol=tolerance, infinity=True) | MaxIterations(max_iter)
    solvers = {name: solver.replace(stop=stop) for name, solver in solvers.items()}
    rule = f"Solved means ‖g‖∞ ≤ {show_number(tolerance)} within {max_iter} iterations."
    size = _spread(spread, starts)
    if starts > 1:
        rule += (
            f" Each problem is run from {starts} starts: its own, and others that move each xᵢ by "
            f"up to {size:g}·max(|xᵢ|, 1) (seed {seed})."
        )
    posed = compare_flags.cases(problem or (), n or (), objective or (), matrix, vector, x0 or ())
    cases = [each for case in posed for each in case.repeated(starts, size, seed)]
    _let_workers_import_beside([*(method or ()), *(problem or ())])
    with progress("Runs", len(cases) * len(solvers)) as tick:
        results = run_table(solvers, cases, jobs=jobs, rescue=True, on_run=tick)
    if results.interrupted:  # A problem that lacks some starts would distort the intervals.
        whole = (runs for runs in results.by_problem().values() if len(runs) == starts)
        results = results.only(case for runs in whole for case in runs.outcomes)
    shown = report(results, solvers, rule, form, summary=summary) if results else ""
    batch.finish(results, shown, output, profiles(results), plot)


def _spread(text: str | None, starts: int) -> float:
    from cgtheory.maths.formula import parse_number

    if text is None:
        return 0.01
    if starts == 1:
        raise InputError("--spread needs perturbed starts: give --starts, as in --starts 10")
    if not Fraction("1e-15") <= (size := parse_number(text)) <= 1000:
        raise InputError(f"--spread must lie between 1e-15 and 1000, not {text}")
    return float(size)


def _let_workers_import_beside(references: Iterable[str]) -> None:
    """A user's file may import its neighbours. Workers inherit `sys.path`, and need them too."""
    for reference in references:
        if location := compare_flags.labelled(reference)[1].rpartition(".py:")[0]:
            sys.path.append(str(Path(f"{location}.py").resolve().parent))
