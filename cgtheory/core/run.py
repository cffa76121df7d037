"""The conjugate gradient loop."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from cgtheory.base.errors import NotExactError
from cgtheory.core.direction import Turn, turn
from cgtheory.core.linesearch import Probe, Ray, SearchError
from cgtheory.core.parameters import converted
from cgtheory.core.problem import Problem
from cgtheory.core.records import NO_NOTES, Ending, Iterate, Notes, Point, Status
from cgtheory.core.runtime.endings import no_descent, no_direction, not_exact, reason_to_stop
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.runtime.heap import expect_vectors
from cgtheory.core.runtime.undefined import why_undefined
from cgtheory.core.step import Step
from cgtheory.core.stopping import Progress
from cgtheory.maths.numbers.arithmetic import EXACT, Arithmetic, Scalar, Vector, is_finite

if TYPE_CHECKING:
    from cgtheory.core.solver import Solver

_NO_TURN = Turn(None)


class Run:
    """The state of one solver on one problem. Iterate over it to make it go."""

    def __init__(self, solver: Solver, problem: Problem, arithmetic: Arithmetic) -> None:
        self.solver = converted(solver, arithmetic.number)
        self.problem, self.arithmetic = problem, arithmetic
        self.evaluator = Evaluator(problem, arithmetic)
        self.memory: dict[str, Any] = {}
        self.here: Progress | None = None

    def __iter__(self) -> Iterator[Iterate]:
        with self.arithmetic.leniently():
            self.here = self._start()
        while True:
            try:
                with self.arithmetic.leniently():
                    iterate = self._advance(self.here)
            except NotExactError as error:
                if self.arithmetic is not EXACT:
                    raise
                iterate = self.record(self.here, not_exact(error))
            yield iterate
            if iterate.ending:
                return

    def _advance(self, here: Progress) -> Iterate:
        """One pass: test for the end, choose a direction, search along it, and move."""
        k, x, f, g, step = here.k, here.x, here.f, here.g, here.step
        if ending := reason_to_stop(self.solver.stop, here, self.evaluator):
            return self.record(here, ending)

        chosen = self._turn(step) if step else Turn(-g)
        if chosen.d is None:
            assert step is not None
            message = why_undefined(self.solver.direction, step, chosen.error)
            ending = no_direction(Ending(Status.UNDEFINED_BETA, message), here, self.evaluator)
            return self.record(here, ending, chosen)
        d = self._sealed(chosen.d)
        slope = self.arithmetic.number(g.dot(d))
        if not (slope < 0 and is_finite(slope)):
            ending = no_direction(no_descent(here, d, slope), here, self.evaluator)
            return self.record(here, ending, chosen, slope)

        ray = Ray(k, x, f, g, d, slope, self.evaluator, step, self._turn, self.memory)
        try:
            point = self.solver.line_search.search(ray)
        except SearchError as failure:
            ending = Ending(failure.status, str(failure))
            best = self._point(failure.best) if failure.best else None
            return self.record(here, ending, chosen, slope, ray)._replace(best=best)

        self.here = self._arrive(here, point)
        return self.record(here, None, chosen, slope, ray, self.arithmetic.number(point.alpha))

    def _turn(self, step: Step) -> Turn:
        try:
            with self.arithmetic.strictly():
                return turn(self.solver.direction, self.solver.restart, step)
        except ArithmeticError as error:  # From a restart's test: `turn` handles the rule's.
            return Turn(None, error=error)

    def _start(self) -> Progress:
        expect_vectors(self.problem.n)
        x = self._sealed(self.problem.start(self.arithmetic))
        f = self.evaluator.f(x)
        g = self._sealed(self.evaluator.grad(x, f))
        g_norm2 = self._square(g)
        return Progress(0, f, g, g_norm2, g_norm2, None, self.evaluator.nfev, x, g)

    def _arrive(self, here: Progress, point: Probe) -> Progress:
        x, f, g = self._sealed(point.x), point.f, self._sealed(point.g)
        step, nfev = point.step(), self.evaluator.nfev
        return Progress(step.k, f, g, self._square(g), here.g0_norm2, step, nfev, x, here.g0)

    def _point(self, probe: Probe) -> Point:
        return Point(probe.alpha, self._sealed(probe.x), probe.f, self._sealed(probe.g))

    def _square(self, g: Vector) -> Scalar:
        square = g.dot(g)
        return self.arithmetic.number(square) if is_finite(square) else float(square)

    def _sealed(self, vector: Vector) -> Vector:
        """Records share their vectors with the run, so these are read-only."""
        if self.arithmetic is EXACT and vector.dtype == object:
            EXACT.vector(vector)  # Refuses intervals.
        vector.setflags(False)
        return vector

    def record(
        self,
        here: Progress,
        ending: Ending | None,
        chosen: Turn = _NO_TURN,
        slope: Scalar | None = None,
        ray: Ray | None = None,
        alpha: Scalar | None = None,
    ) -> Iterate:
        """The iterate `here`, with as much as is known of what was done there."""
        d, beta, theta, restart, proposed_beta, proposed_d, _ = chosen
        if proposed_d is not None:
            proposed_d.setflags(False)
        noted = here.step.notes if here.step and chosen is not _NO_TURN else None
        return Iterate(
            here.k,
            here.x,
            here.f,
            here.g,
            here.g_norm2,
            d,
            slope,
            beta,
            theta,
            restart,
            proposed_beta,
            proposed_d,
            Notes(noted) if noted else NO_NOTES,
            alpha,
            ray.trials() if ray else (),
            self.evaluator.nfev,
            self.evaluator.njev,
            ending,
        )
