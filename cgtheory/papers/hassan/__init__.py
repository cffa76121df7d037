"""Hassan's spectral method, and the three earlier rules that it builds on."""

from cgtheory.core.direction import Direction
from cgtheory.core.registry import Paper
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.linesearch import StrongWolfeSearch
from cgtheory.papers.hassan.rules import (
    HassanSpectral,
    ModifiedLiuStorey,
    ModifiedPolakRibiere,
    PolakRibiereLiuStorey,
)
from cgtheory.papers.presets import register

__all__ = ["HassanSpectral", "ModifiedLiuStorey", "ModifiedPolakRibiere", "PolakRibiereLiuStorey"]


def _preset(name: str, direction: Direction) -> Solver:
    return Solver(
        name=name,
        direction=direction,
        line_search=StrongWolfeSearch(delta=1e-4, sigma=0.1),
        stop=GradientNorm(gtol=1e-5) | MaxIterations(),
    )


register(
    Paper(
        id="hassan",
        authors="Hassan",
        title="Development a Special Conjugate Gradient Algorithm for Solving Unconstrained "
        "Minimization Problems",
        package=__name__,
    ),
    (
        _preset("hassan-spectral", HassanSpectral()),
        "Hassan's spectral method",
        "(8), (12) and (23)",
        "The paper's φ is θ here. It asks 0 ≤ u ≤ 1, which (23) can leave, so we clip. Where (23) "
        "divides by zero, we record that and take u = 0; this happens at the first step, where "
        "every u gives the same φ. --set u=… fixes u.",
    ),
    (_preset("mpr", ModifiedPolakRibiere()), "Modified Polak-Ribière", "(8)-(9)"),
    (_preset("mls", ModifiedLiuStorey()), "Modified Liu-Storey", "(8)-(9)"),
    (
        _preset("sg", PolakRibiereLiuStorey()),
        "Between Polak-Ribière and Liu-Storey",
        "(11)",
        "We take φ = 1, and u = 1/2 by default.",
    ),
)
