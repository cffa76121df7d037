"""The conjugate gradient loop."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from cgtheory.core.arithmetic import Arithmetic, Scalar, Vector, is_finite
from cgtheory.core.direction import Turn, turn
from cgtheory.core.evaluator import Evaluator
from cgtheory.core.linesearch import Ray, SearchError
from cgtheory.core.parameters import converted
from cgtheory.core.problem import Problem
from cgtheory.core.records import Ending, Iterate, Status
from cgtheory.core.step import Step
from cgtheory.core.stopping import Progress
from cgtheory.core.undefined import why_undefined

if TYPE_CHECKING:
    from cgtheory.core.solver import Solver


class Run:
    """The state of one solver on one problem. Iterate over it to make it go."""

    def __init__(self, solver: Solver, problem: Problem, arithmetic: Arithmetic) -> None:
        self.solver = converted(solver, arithmetic.number)
        self.problem, self.arithmetic = problem, arithmetic
        self.evaluator = Evaluator(problem, arithmetic)
        self.memory: dict[str, Any] = {}
        self.step: Step | None = None

    def __iter__(self) -> Iterator[Iterate]:
        with self.arithmetic.leniently():
            x = self.problem.start(self.arithmetic)
            self.x, self.f, self.g = x, self.evaluator.f(x), self.evaluator.grad(x)
            self.g0_norm2 = self.g @ self.g
        while True:
            with self.arithmetic.leniently():
                iterate = self._advance()
            yield iterate
            if iterate.ending:
                return

    def _advance(self) -> Iterate:
        """One pass: test for the end, choose a direction, search along it, and move."""
        x, f, g, step = self.x, self.f, self.g, self.step
        here = Iterate(step.k if step else 0, x, f, g, g @ g)
        if ending := self._reason_to_stop(here):
            return self._counted(here, ending=ending)

        chosen = self._turn(step) if step else Turn(-g)
        here = here._replace(
            d=chosen.d,
            beta=chosen.beta,
            theta=chosen.theta,
            restart=chosen.restart,
            proposed_beta=chosen.proposed_beta,
            proposed_d=chosen.proposed_d,
            notes=step.notes if step else {},
        )
        if chosen.d is None:
            assert step is not None
            message = why_undefined(self.solver.direction, step, chosen.error)
            return self._counted(here, ending=Ending(Status.UNDEFINED_BETA, message))
        slope = self.arithmetic.number(g @ chosen.d)
        if not (slope < 0 and is_finite(slope)):
            return self._counted(here, slope=slope, ending=_uphill(here.k, slope))

        ray = Ray(here.k, x, f, g, chosen.d, slope, self.evaluator, step, self._turn, self.memory)
        try:
            point = self.solver.line_search.search(ray)
        except SearchError as failure:
            ending = Ending(failure.status, str(failure))
            return self._counted(here, slope=slope, trials=ray.trials(), ending=ending)
        self.x, self.f, self.g, self.step = point.x, point.f, point.g, point.step()
        return self._counted(here, slope=slope, trials=ray.trials(), alpha=point.alpha)

    def _turn(self, step: Step) -> Turn:
        with self.arithmetic.strictly():
            return turn(self.solver.direction, self.solver.restart, step)

    def _reason_to_stop(self, here: Iterate) -> Ending | None:
        if not (is_finite(here.f) and is_finite(here.g_norm2) and (here.k or _finite(here.x))):
            return Ending(Status.NOT_FINITE, f"x, f or g is not finite at step {here.k}.")
        progress = Progress(
            here.k, here.f, here.g, here.g_norm2, self.g0_norm2, self.step, self.evaluator.nfev
        )
        ending = self.solver.stop.check(progress)
        if ending is None and here.g_norm2 == 0 and not any(here.g):
            return Ending(Status.CONVERGED, f"Converged at step {here.k}: g = 0.")
        return ending

    def _counted(self, here: Iterate, **fields: Any) -> Iterate:
        return here._replace(nfev=self.evaluator.nfev, njev=self.evaluator.njev, **fields)


def _finite(x: Vector) -> bool:
    return is_finite(abs(x).max())


def _uphill(k: int, slope: Scalar) -> Ending:
    if not is_finite(slope):
        return Ending(Status.NOT_FINITE, f"The direction overflowed at step {k}: g·d = {slope}.")
    return Ending(
        Status.NOT_DESCENT,
        f"The direction at step {k} does not descend: g·d = {slope:.4g} ≥ 0. "
        "Try --restart descent.",
    )
