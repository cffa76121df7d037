"""The tuned default. It is put together from public parts, like any other method."""

from __future__ import annotations

from typing import ClassVar

import attrs

from cgtheory.core.arithmetic import Scalar, Vector
from cgtheory.core.direction import Restart
from cgtheory.core.parameters import NON_NEGATIVE, POSITIVE, parameter
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.directions import DaiKou
from cgtheory.linesearch import ApproximateWolfeSearch

_NOISE = 1e-12  # A relative change in f that rounding alone could explain.


@attrs.frozen
class NonquadraticRestart(Restart):
    """Powell's restart, but only after a step along which f was not a quadratic.

    On an ill-conditioned quadratic, rounding alone makes gradients lose their orthogonality, and
    a restart there throws away directions that are still good.
    """

    name: ClassVar[str] = "nonquadratic"
    threshold: Scalar = parameter(0.2, POSITIVE)
    misfit: Scalar = parameter(1e-4, NON_NEGATIVE)

    def acts(self, step: Step, d: Vector | None) -> bool:
        # The trapezium rule gives the change in f exactly if φ is a parabola.
        expected = step.alpha * (step.slope_prev + step.slope) / 2
        allowed = self.misfit * abs(expected) + _NOISE * abs(step.f)
        if abs(step.f - step.f_prev - expected) <= allowed:
            return False
        return bool(abs(step.g @ step.g_prev) >= self.threshold * (step.g @ step.g))


DEFAULT_SOLVER = Solver(
    name="default",
    direction=DaiKou(),
    line_search=ApproximateWolfeSearch(),
    restart=NonquadraticRestart(),
    stop=GradientNorm(infinity=True) | MaxIterations(),
)
