"""What `compare` and `reproduce` do before and after their many runs."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cgtheory.cli.options import option

if TYPE_CHECKING:
    from cgtheory.experiments import Profile, Results
    from cgtheory.render.document.blocks import Block

Plot = Annotated[Path | None, option("--plot", "FILE", "Draw the profiles (PNG, SVG or PDF).")]
Summary = Annotated[bool, typer.Option("--summary", help="Leave out the row for each problem.")]

INTERRUPTED = 130
MOST_STARTS = 1000


def prepare(plot: Path | None, output: Path | None) -> None:
    """Call this before NumPy is imported."""
    # A threaded BLAS rounds a long inner product differently for each number of threads, and
    # the counts would then depend on --jobs.
    for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
        os.environ[f"{library}_THREADS"] = "1"

    from cgtheory.base.files import check_writable

    if output is not None:
        check_writable(output)
    if plot is not None:
        from cgtheory.render.plots.style import check_destination

        check_destination(plot)


def finish(
    results: Results,
    report: str | Sequence[Block],
    output: Path | None,
    profiles: Sequence[Profile],
    plot: Path | None,
) -> None:
    from cgtheory.render.document.output import emit, warn

    if not results:
        warn("Interrupted before any row was finished.")
        raise typer.Exit(INTERRUPTED)
    emit(report, output)
    if plot is not None:
        from cgtheory.render.plots.profiles import save_profiles

        save_profiles(profiles, plot)
    if results.interrupted:
        warn("Interrupted. The finished rows are kept.")
        raise typer.Exit(INTERRUPTED)
