"""`cgtheory trace`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cgtheory.base.errors import InputError
from cgtheory.cli import options, problem_flags
from cgtheory.cli.options import Format, option


def command(
    methods: Annotated[
        list[str] | None,
        option("--method", "M", "A method (see `list methods`), FILE.toml or file.py:name."),
    ] = None,
    betas: Annotated[
        list[str] | None, option("--beta", "EXPR", 'A typed rule, as "(g@y)/(d_prev@y)".')
    ] = None,
    directions: Annotated[
        list[str] | None, option("--direction", "EXPR", 'A typed direction, as "-g + y".')
    ] = None,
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
    given: options.Given = None,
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
    panel: Annotated[
        str | None, option("--panel", "NAME", "Draw one panel alone, such as path, at slide size.")
    ] = None,
    form: options.FormatOption = Format.TABLE,
    output: options.Output = None,
) -> None:
    """Run a method on one problem, and show every step. Repeat --method to run several.

    For example: cgtheory trace --method fr --f "x^2 + 5y^2" --x0 "5,1" --line-search exact
    --exact --explain
    """
    if assuming is not None and claim is None:
        raise InputError("--assuming needs a --claim to go with it")
    if exact and intervals:
        raise InputError("give either --exact or --intervals")
    if plot is None and (plot_step is not None or panel is not None):
        raise InputError(f"{'--plot-step' if panel is None else '--panel'} needs --plot FILE")
    if interactive and (output is not None or form is not Format.TABLE):
        raise InputError("--interactive is for the terminal: it takes no --format or --output")
    if explain and form in (Format.JSON, Format.CSV):
        raise InputError(f"--explain has no {form} form. Use --format table, markdown or latex")

    from cgtheory.base.files import check_writable
    from cgtheory.cli import build, trace_run
    from cgtheory.core.solver import Exactness
    from cgtheory.render.document.output import emit, warn
    from cgtheory.render.trace.report import rendered

    if output is not None:
        check_writable(output)
    if plot is not None:
        from cgtheory.render.plots import check_destination, check_panel, plot_trace

        check_destination(plot)
        check_panel(panel)
    settings = build.settings(line_search, sigma, delta, restart, assignments)
    solvers = trace_run.solvers(methods or (), betas or (), directions or (), settings, given)
    if interactive and len(solvers) > 1:
        raise InputError("--interactive steps through one method at a time")
    posed = problem_flags.problem(problem, n, objective, x0, matrix, vector)
    on_screen = output is None and form is Format.TABLE
    is_handout = form is Format.HTML or (explain and form is not Format.TABLE)
    layout = trace_run.layout(everything, on_screen, is_handout)
    reports = []
    for solver, own_settings in solvers:
        solver = trace_run.with_steps(solver, own_settings, steps)
        solver = trace_run.with_stop(solver, own_settings, gtol, max_iter, exact or intervals)
        exactness: Exactness = "intervals" if intervals else exact
        reports.append(trace_run.report(solver, posed, claim, assuming, exactness, layout))
        if reports[-1].trace.status == "interrupted":
            break
    traces = [report.trace for report in reports]
    if interactive and traces[0].iterates:
        from cgtheory.cli.trace_keys import step_through

        step_through(reports[0])
    elif form is Format.HTML:
        from cgtheory.render.page.trace_page import trace_page

        emit(trace_page(reports), output)
    else:
        emit(rendered(reports, form, explain), output)
    broken = [trace for trace in traces if trace.status.broke_down]
    for trace in broken if output is not None or form is Format.CSV else ():
        which = f"{trace.solver.name}: " if trace.solver and len(traces) > 1 else ""
        warn(which + trace.message)
    if plot is not None and (drawn := [trace for trace in traces if trace.iterates]):
        plot_trace(drawn if len(drawn) > 1 else drawn[0], plot, step=plot_step, panel=panel)
    if broken:
        raise typer.Exit(130 if broken[-1].status == "interrupted" else 1)
