"""Registration of a paper and its methods."""

from __future__ import annotations

from cgtheory.core.registry import METHODS, PAPERS, Method, Paper
from cgtheory.core.solver import Solver

# As books name them. Each method also answers to the name of its rule, as in fletcher-reeves.
_OTHER_NAMES = {
    "sd": ("steepest", "gradient-descent"),
    "prp": ("pr", "polak-ribiere-polyak"),
    "prp+": ("pr+", "polak-ribiere-polyak+"),
}


def register(
    paper: Paper, *presets: tuple[Solver, str, str] | tuple[Solver, str, str, str]
) -> None:
    """Each preset is a solver, a title, its place in the paper and, if needed, our reading."""
    PAPERS.add(paper.id, paper)
    for solver, title, source, *reading in presets:
        method = Method(
            solver=solver, title=title, paper=paper.id, source=source, reading="".join(reading)
        )
        full_name = type(solver.direction).__name__
        METHODS.add(solver.name, method, full_name, *_OTHER_NAMES.get(solver.name, ()))
