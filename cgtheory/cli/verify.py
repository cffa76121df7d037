"""`cgtheory verify`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cgtheory.base.errors import InputError
from cgtheory.cli import options, problem_flags
from cgtheory.cli.options import Format, option


def command(
    method: options.Method = None,
    beta: options.Beta = None,
    direction: options.Direction = None,
    everything: Annotated[bool, typer.Option("--all", help="Every method and claim.")] = False,
    claim: Annotated[
        list[str] | None,
        option("--claim", "INEQ", 'A claim\'s id, `converges`, or as "g@d < 0"; repeatable.'),
    ] = None,
    assuming: Annotated[
        list[str] | None,
        option("--assuming", "COND", "A premise, or what `converges` assumes; repeatable."),
    ] = None,
    given: options.Given = None,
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
    examples: Annotated[
        int, typer.Option("--examples", metavar="N", min=1, help="Random runs for each claim.")
    ] = 40,
    seed: options.Seed = 0,
    no_prove: Annotated[bool, typer.Option("--no-prove", help="Leave out the prover.")] = False,
    explain: Annotated[bool, typer.Option("--explain", help="Show each proof.")] = False,
    save: Annotated[
        Path | None, option("--save", "DIR", "Write certificates and proofs here.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 1 on any refutation, recorded errata too.")
    ] = False,
    jobs: options.Jobs = None,
    form: options.FormatOption = Format.TABLE,
    output: options.Output = None,
) -> None:
    """Prove, stress or refute the claims about a method.

    A named method or a file is checked at every parameter value that each claim allows, unless you
    pin some. With --problem, --f or --A, only its one run on that problem is checked.
    """
    choices = (method, beta, claim, problem, objective, matrix, line_search, sigma, delta, restart)
    if everything and any(c is not None for c in (*choices, assignments, given, direction)):
        raise InputError(
            "--all checks each method as its paper sets it up, so it takes no settings"
        )
    if not everything and method is None and beta is None and direction is None:
        raise InputError("give --method, --beta, --direction or --all, as in --method cd-dy-new2")
    if assuming is not None and not claim:
        raise InputError("--assuming needs a --claim to go with it")
    one_run = any(flag is not None for flag in (problem, objective, matrix, vector))
    if not one_run and (n is not None or x0 is not None):
        raise InputError("--n and --x0 need --problem or --f or --A")

    from cgtheory.base.files import check_writable
    from cgtheory.cli import build, verify_run
    from cgtheory.render.verdicts import data as report_data
    from cgtheory.verifier.judge import Options
    from cgtheory.verifier.report import Report

    if output is not None:
        check_writable(output)
    shows_proofs = explain or form is Format.HTML
    needs_proofs = shows_proofs or save is not None
    chosen = Options(examples=examples, seed=seed, prove=not no_prove, explain=needs_proofs)
    if everything:
        work = verify_run.whole_ledger()
    else:
        settings = build.settings(line_search, sigma, delta, restart, assignments)
        named = build.name_or_solver(method, beta, direction, settings, given)
        work = [verify_run.one_method(named, {**settings, "given": given or ()}, claim, assuming)]
    on = problem_flags.problem(problem, n, objective, x0, matrix, vector) if one_run else None
    if save is not None:
        report_data.make_folder(save)
    with build.blaming_user_code():
        report = verify_run.run(work, on, chosen, jobs)
    verify_run.present(Report(report.outcomes, shows_proofs), form, output, save)
    if not report.ok or (strict and report.refuted):
        raise typer.Exit(1)
