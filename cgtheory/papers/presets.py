"""Registration of a paper and its methods."""

from __future__ import annotations

from cgtheory.core.registry import METHODS, PAPERS, Method, Paper
from cgtheory.core.solver import Solver


def register(
    paper: Paper, *presets: tuple[Solver, str, str] | tuple[Solver, str, str, str]
) -> None:
    """Each preset is a solver, a title, its place in the paper and, if needed, our reading."""
    PAPERS.add(paper.id, paper)
    for solver, title, source, *reading in presets:
        method = Method(
            solver=solver, title=title, paper=paper.id, source=source, reading="".join(reading)
        )
        METHODS.add(solver.name, method)
