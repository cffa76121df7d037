"""The tuned default. It is put together from public parts, like any other method."""

from __future__ import annotations

from cgtheory.core.solver import Solver
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.directions import DaiKou, DriftRestart, NonquadraticRestart
from cgtheory.linesearch import ApproximateWolfeSearch

DEFAULT_SOLVER = Solver(
    name="default",
    direction=DaiKou(),
    line_search=ApproximateWolfeSearch(),
    restart=(NonquadraticRestart(), DriftRestart()),
    stop=GradientNorm(infinity=True) | MaxIterations(),
)
