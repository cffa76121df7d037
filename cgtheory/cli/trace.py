"""`cgtheory trace`"""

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
    problem: options.Problem = None,
    n: options.N = None,
    objective: options.Objective = None,
    x0: options.Start = None,
    line_search: options.LineSearch = None,
    sigma: options.Sigma = None,
    delta: options.Delta = None,
    restart: options.Restart = None,
    assignments: options.Set = None,
    steps: Annotated[
        str | None, option("--steps", "A,B,...", "Take these step lengths in place of the search.")
    ] = None,
    claim: options.Claim = None,
    assuming: options.Assuming = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="Fractions and roots, no rounding.")
    ] = False,
    intervals: Annotated[
        bool, typer.Option("--intervals", help="As --exact, then intervals where that gives out.")
    ] = False,
    explain: Annotated[bool, typer.Option("--explain", help="Work out each step.")] = False,
    interactive: Annotated[
        bool, typer.Option("--interactive", help="Work out the steps one by one, by key.")
    ] = False,
    everything: Annotated[
        bool, typer.Option("--all", help="Show every row, component and exact digit.")
    ] = False,
    gtol: Annotated[str | None, option("--gtol", "T", "The tolerance on the gradient.")] = None,
    max_iter: Annotated[int | None, option("--max-iter", "N", "The most steps.", min=0)] = None,
    plot: Annotated[
        Path | None, option("--plot", "FILE", "Draw the run: .png, .svg, .pdf.")
    ] = None,
    plot_step: Annotated[
        int | None, option("--plot-step", "K", "Draw the line search of this step.", min=0)
    ] = None,
    form: options.FormatOption = Format.TABLE,
    output: options.Output = None,
) -> None:
    """Run one method on one problem, and show every step.

    For example: cgtheory trace --method fr --f "x^2 + 5y^2" --x0 "5,1" --line-search exact
    --exact --explain
    """
    if assuming is not None and claim is None:
        raise InputError("--assuming needs a --claim to go with it")
    if exact and intervals:
        raise InputError("give either --exact or --intervals")
    if plot_step is not None and plot is None:
        raise InputError("--plot-step needs --plot FILE")
    if interactive and (output is not None or form is not Format.TABLE):
        raise InputError("--interactive is for the terminal: it takes no --format or --output")
    if explain and form in (Format.JSON, Format.CSV):
        raise InputError(f"--explain has no {form} form. Use --format table, markdown or latex")

    from cgtheory.base.files import check_writable
    from cgtheory.cli import build, problem_flags, trace_run
    from cgtheory.render.document.output import emit, warn

    if output is not None:
        check_writable(output)
    if plot is not None:
        from cgtheory.render.plots import check_destination, plot_trace

        check_destination(plot)
    settings = build.settings(line_search, sigma, delta, restart, assignments)
    solver = trace_run.with_steps(build.base_solver(method, beta), settings, steps)
    solver = trace_run.with_stop(solver, settings, gtol, max_iter, exact or intervals)
    report = trace_run.report(
        solver,
        problem_flags.problem(problem, n, objective, x0),
        claim=claim,
        assuming=assuming,
        exact="intervals" if intervals else exact,
        layout=trace_run.layout(everything, on_screen=output is None and form is Format.TABLE),
    )
    if interactive and report.trace.iterates:
        from cgtheory.cli.trace_keys import step_through

        step_through(report)
    else:
        emit(report.rendered(form, explain), output)
    status = report.trace.status
    if status.broke_down and (output is not None or form is Format.CSV):
        warn(report.trace.message)
    if plot is not None and report.trace.iterates:
        plot_trace(report.trace, plot, step=plot_step)
    if status.broke_down:
        raise typer.Exit(130 if status == "interrupted" else 1)
