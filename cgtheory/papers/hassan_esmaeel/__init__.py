"""Hassan and Esmaeel's scaled Hestenes-Stiefel rule."""

import attrs

from cgtheory.core.direction import Direction
from cgtheory.core.registry import Paper
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.directions import HestenesStiefel, PowellRestart
from cgtheory.linesearch import SameLength, WolfeSearch
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.papers.presets import register

__all__ = ["HassanEsmaeel"]


@attrs.frozen
class HassanEsmaeel(Direction):
    """(20)"""

    def beta(self, step: Step) -> Scalar:
        mu = step.note("mu", (step.d_prev @ step.s) / (step.g_prev @ step.g_prev))
        return (1 - mu) * HestenesStiefel().beta(step)


register(
    Paper(
        id="hassan-esmaeel",
        authors="Hassan and Esmaeel",
        title="A New sufficient descent Conjugate Gradient Method for Nonlinear Optimization",
        package=__name__,
    ),
    (
        Solver(
            name="hassan-esmaeel",
            direction=HassanEsmaeel(),
            line_search=WolfeSearch(delta=1e-4, sigma=0.9, first_trial=SameLength()),
            restart=PowellRestart(),
            stop=GradientNorm(gtol=1e-6) | MaxIterations(2000),
        ),
        "Hassan and Esmaeel's rule",
        "(20) and the Descent Algorithm",
        "As printed, Step 5 keeps the old direction when no restart acts; we read it as keeping "
        "the new one.",
    ),
)
