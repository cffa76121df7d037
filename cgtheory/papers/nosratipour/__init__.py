"""Nosratipour and Amini's Armijo-type searches for the PRP method."""

from cgtheory.core.linesearch import LineSearch
from cgtheory.core.registry import LINE_SEARCHES, Paper
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.directions import PolakRibiere
from cgtheory.papers.nosratipour.searches import (
    An1Search,
    An2Search,
    DaiSearch,
    GlSearch,
    GrippoLucidiSearch,
    MaxSearch,
)
from cgtheory.papers.presets import register

__all__ = ["An1Search", "An2Search", "DaiSearch", "GlSearch", "GrippoLucidiSearch", "MaxSearch"]

# (37). The paper sets no limit on the steps; ours is above every count of its Table 1.
_STOP = GradientNorm(gtol=1e-6, relative=True) | MaxIterations(100_000)
_ESTIMATE = (
    "The preset estimates L by (36), as the experiments do. The theorems need the true L, which "
    "--set L=… supplies."
)
_NO_CONSTANTS = "Cited second-hand. The paper gives no constants for this search: these are ours."


def _preset(search: LineSearch) -> Solver:
    LINE_SEARCHES.add(search.name, search)
    name = f"prp-{search.name}"
    return Solver(name=name, direction=PolakRibiere(), line_search=search, stop=_STOP)


register(
    Paper(
        id="nosratipour",
        authors="Nosratipour and Amini",
        title="A Descent PRP Conjugate Gradient Method for Unconstrained Optimization",
        package=__name__,
    ),
    (
        _preset(An1Search()),
        "PRP, search AN1",
        "Algorithm 1",
        "As printed, line 9 omits δ; we follow (32). " + _ESTIMATE,
    ),
    (_preset(An2Search()), "PRP, search AN2", "Algorithm 1 with (33)", _ESTIMATE),
    (_preset(MaxSearch()), "PRP, search Max", "Algorithm 1 with (34)", _ESTIMATE),
    (_preset(GlSearch()), "PRP, search GL", "Algorithm 1 with (35)", _ESTIMATE),
    (_preset(GrippoLucidiSearch()), "PRP, Grippo and Lucidi's search", "(10)-(12)", _NO_CONSTANTS),
    (_preset(DaiSearch()), "PRP, Dai's search", "(13)-(15)", _NO_CONSTANTS),
)
