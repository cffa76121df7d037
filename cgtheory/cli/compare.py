"""`cgtheory compare`"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cgtheory.base.errors import InputError
from cgtheory.cli import batch, options
from cgtheory.cli.options import option

if TYPE_CHECKING:
    from cgtheory.core.solver import Solver
    from cgtheory.experiments import Case

_SUITE_SIZE = 120  # A multiple of every block length.


def command(
    method: Annotated[
        list[str] | None, option("--method", "M", "A method, or file.py:name; repeatable.")
    ] = None,
    beta: Annotated[list[str] | None, option("--beta", "EXPR", "A typed rule; repeatable.")] = None,
    problem: Annotated[
        list[str] | None,
        option("--problem", "P", "A problem, or file.py:name; repeatable. By default, all 101."),
    ] = None,
    n: Annotated[
        int | None,
        option("--n", "N", f"The number of variables; {_SUITE_SIZE} for the whole set.", min=1),
    ] = None,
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
    """Compare methods by their performance profiles.

    Each keeps its own search and restart, but all share one stopping rule. A parameter is set in
    every method that has it.
    """
    batch.prepare(plot, output)

    from cgtheory.cli import build
    from cgtheory.core.parameters import show_number
    from cgtheory.core.stopping import GradientNorm, MaxIterations
    from cgtheory.experiments import run_table
    from cgtheory.maths.formula import parse_number
    from cgtheory.render.document.output import progress
    from cgtheory.render.experiments.comparison import profiles, report

    solvers = {name: build.base_solver(name, None) for name in method or ()}
    solvers |= {text: build.base_solver(None, text) for text in beta or ()}
    if not solvers:
        raise InputError("name the methods to compare, as in --method prp+ --method hz")
    tolerance = parse_number(gtol)
    stop = GradientNorm(gtol=tolerance, infinity=True) | MaxIterations(max_iter)
    settings = build.settings(line_search, sigma, delta, restart, assignments)
    solvers = {name: s.replace(stop=stop) for name, s in _adjusted(solvers, settings).items()}
    cases = _cases(problem or (), n)
    _let_workers_import_beside([*(method or ()), *(problem or ())])
    with progress("Runs", len(cases) * len(solvers)) as tick:
        results = run_table(solvers, cases, jobs=jobs, on_run=tick)
    rule = f"Solved means ‖g‖∞ ≤ {show_number(tolerance)} within {max_iter} iterations."
    shown = report(results, solvers, rule, form, summary=summary)
    batch.finish(results, shown, output, profiles(results), plot)


def _let_workers_import_beside(references: Iterable[str]) -> None:
    """A user's file may import its neighbours. Workers inherit `sys.path`, and need them too."""
    for reference in references:
        if location := reference.rpartition(".py:")[0]:
            sys.path.append(str(Path(f"{location}.py").resolve().parent))


def _adjusted(solvers: Mapping[str, Solver], settings: Mapping[str, Any]) -> dict[str, Solver]:
    from cgtheory.core.parameters import values_of

    parts = {key: value for key, value in settings.items() if key in ("line_search", "restart")}
    unused, adjusted = settings.keys() - parts.keys(), {}
    for name, solver in solvers.items():
        swapped = solver.replace(**parts)
        own = settings.keys() & values_of(swapped).keys() - values_of(swapped.stop).keys()
        adjusted[name] = swapped.replace(**{key: settings[key] for key in own})
        unused -= own
    if unused:
        raise InputError(f"no rule, search or restart here has the parameter {min(unused)!r}")
    return adjusted


def _cases(names: Sequence[str], n: int | None) -> list[Case]:
    import attrs

    from cgtheory import problems
    from cgtheory.base.loading import names_a_file
    from cgtheory.cli import problem_flags
    from cgtheory.experiments import Case

    def named(name: str) -> Case:
        # A problem with one size keeps it, so that it can stand beside others under --n.
        if names_a_file(name):
            return Case(attrs.evolve(problem_flags.problem(name, None, None, None), name=name))
        return Case(name, None if problems.describe(name).sizes.fixed else n)

    if not names:
        size = n or _SUITE_SIZE
        return [Case(id, problems.describe(id).sizes.nearest(size)) for id in problems.names()]
    cases = [named(name) for name in dict.fromkeys(names)]
    if n is not None and all(case.n != n for case in cases):
        raise InputError(f"{cases[0].name} has {cases[0].n} variables, not {n}")
    return cases
