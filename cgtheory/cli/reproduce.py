"""`cgtheory reproduce`"""

from __future__ import annotations

from typing import Annotated

import typer

from cgtheory.cli import batch, options


def command(
    paper: Annotated[str, typer.Argument(metavar="PAPER", help="A paper (see `list papers`).")],
    problem: Annotated[
        list[str] | None, options.option("--problem", "P", "Run only its rows; repeatable.")
    ] = None,
    starts: Annotated[
        int | None,
        options.option(
            "--starts",
            "N",
            "How many starts, which differ by rounding, hassan and hassan-esmaeel use (20).",
            min=1,
            max=batch.MOST_STARTS,
        ),
    ] = None,
    summary: batch.Summary = False,
    plot: batch.Plot = None,
    jobs: options.Jobs = None,
    form: options.FormatOption = options.Format.TABLE,
    output: options.Output = None,
) -> None:
    """Run a paper's experiment again, beside its printed numbers."""
    batch.prepare(plot, output)

    from cgtheory.experiments.reproduction import Experiment
    from cgtheory.render.document.output import progress
    from cgtheory.render.experiments.reproduction import report

    experiment = Experiment.of(paper)
    cases = experiment.cases(problem or (), starts)
    with progress("Runs", len(cases) * len(experiment.methods)) as tick:
        found = experiment.run(problem or (), starts=starts, jobs=jobs, on_run=tick)
    profiles = experiment.profiles(found.results)
    batch.finish(found.results, report(found, form, summary=summary), output, profiles, plot)
