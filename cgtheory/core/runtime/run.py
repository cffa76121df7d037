"""What goes on around the loop: checks, breakdowns, and a record of each iterate."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from cgtheory.base.errors import NotExactError
from cgtheory.core.direction import Turn, turn
from cgtheory.core.linesearch import Probe, Ray, SearchError
from cgtheory.core.loop import conjugate_gradients
from cgtheory.core.parameters import converted
from cgtheory.core.problem import Problem
from cgtheory.core.records import Ending, Iterate, Notes, Point, Status
from cgtheory.core.runtime import endings
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.runtime.stall import StallWatch
from cgtheory.core.runtime.undefined import why_undefined
from cgtheory.core.step import Step
from cgtheory.core.stopping import Progress
from cgtheory.maths.numbers.arithmetic import EXACT, Arithmetic, Scalar, Vector, is_finite

if TYPE_CHECKING:
    from cgtheory.core.solver import Solver


class _BreakdownError(Exception):
    """Leaves the loop when the run cannot go on."""

    def __init__(self, ending: Ending) -> None:
        self.ending = ending


class Run:
    """The state of one solver on one problem. Iterate over it to make it go."""

    def __init__(self, solver: Solver, problem: Problem, arithmetic: Arithmetic) -> None:
        self.solver = converted(solver, arithmetic.number)
        self.problem, self.arithmetic = problem, arithmetic
        self.evaluator = Evaluator(problem, arithmetic)
        self.memory: dict[str, Any] = {}
        self.here: Progress | None = None
        self._stall = StallWatch()
        self._accepted: tuple[Ray, Probe] | None = None
        self._known: dict[str, Any] = {}  # The fields of the current `Iterate`, so far.

    def __iter__(self) -> Iterator[Iterate]:
        with self.arithmetic.leniently():
            loop = conjugate_gradients(self, self._start())
        while True:
            with self.arithmetic.leniently():
                iterate = self._one_pass(loop)
            yield iterate
            if iterate.ending:
                return

    def _one_pass(self, loop: Iterator[Progress]) -> Iterate:
        """The record of the current iterate, after the loop has stepped from it or ended there."""
        here, self._known = self.here, {}
        assert here is not None
        try:
            next(loop, None)
        except _BreakdownError as breakdown:
            self._known["ending"] = breakdown.ending
        except NotExactError as error:
            if self.arithmetic is not EXACT:
                raise
            self._known = {"ending": endings.not_exact(error)}
        return self.record(here, **self._known)

    def record(self, at: Progress, **known: Any) -> Iterate:
        """The record of an iterate, with what is `known` of the step from it."""
        nfev, njev = self.evaluator.nfev, self.evaluator.njev
        return Iterate(at.k, at.x, at.f, at.g, at.g_norm2, nfev=nfev, njev=njev, **known)

    def _start(self) -> Progress:
        x = self._sealed(self.problem.start(self.arithmetic))
        f = self.evaluator.f(x)
        g = self._sealed(self.evaluator.grad(x, f))
        g_norm2 = self._square(g)
        self.here = Progress(0, f, g, g_norm2, g_norm2, None, self.evaluator.nfev, x, g)
        return self.here

    def stops_at(self, here: Progress) -> bool:
        """Whether a stopping rule applies, a number is no longer finite, or the run has stalled."""
        ending = endings.reason_to_stop(self.solver.stop, here, self.evaluator)
        if ending is None and self.arithmetic.rounds:
            ending = self._stall.check(here)
        if ending:
            self._known["ending"] = ending
        return ending is not None

    def new_direction(self, step: Step) -> Vector:
        """The rule's direction after this step, unless a restart replaces it."""
        chosen = self._turn(step)
        if chosen.proposed_d is not None:
            chosen.proposed_d.setflags(write=False)
        self._known.update(chosen._asdict())
        del self._known["error"]
        if step.notes:
            self._known["notes"] = Notes(step.notes)
        if chosen.d is None:
            message = why_undefined(self.solver.direction, step, chosen.error)
            raise self._no_direction(Ending(Status.UNDEFINED_BETA, message))
        return chosen.d

    def line_search(self, here: Progress, d: Vector) -> Scalar:
        """The step that the search accepts along d, which must descend."""
        d = self._known["d"] = self._sealed(d)
        slope = self._known["slope"] = self.arithmetic.number(here.g.dot(d))
        if not (slope < 0 and is_finite(slope)):
            raise self._no_direction(endings.no_descent(here, d, slope))
        k, x, f, g = here.k, here.x, here.f, here.g
        ray = Ray(k, x, f, g, d, slope, self.evaluator, here.step, self._turn, self.memory)
        try:
            point = self.solver.line_search.search(ray)
        except SearchError as failure:
            if best := failure.best:
                x, g = self._sealed(best.x), self._sealed(best.g)
                self._known["best"] = Point(best.alpha, x, best.f, g)
            self._known["trials"] = ray.trials()
            raise _BreakdownError(Ending(failure.status, str(failure))) from None
        self._accepted = ray, point
        return point.alpha

    def move_to(self, x: Vector) -> Progress:
        """The next iterate. The search has tried this x, so its f and g are not computed again."""
        assert self._accepted is not None and self.here is not None
        (ray, point), self._accepted = self._accepted, None
        x, f, g = self._sealed(x), point.f, self._sealed(point.g)
        step, old, nfev = point.step(), self.here, self.evaluator.nfev
        self._known.update(alpha=self.arithmetic.number(point.alpha), trials=ray.trials())
        self.here = Progress(step.k, f, g, self._square(g), old.g0_norm2, step, nfev, x, old.g0)
        return self.here

    def _turn(self, step: Step) -> Turn:
        step.k = self.arithmetic.count(step.k)
        try:
            with self.arithmetic.strictly():
                return turn(self.solver.direction, self.solver.restart, step)
        except ArithmeticError as error:  # From a restart's test: `turn` handles the rule's.
            return Turn(None, error=error)

    def _no_direction(self, ending: Ending) -> _BreakdownError:
        assert self.here is not None
        return _BreakdownError(endings.no_direction(ending, self.here, self.evaluator))

    def _square(self, g: Vector) -> Scalar:
        square = g.dot(g)
        return self.arithmetic.number(square) if is_finite(square) else float(square)

    def _sealed(self, vector: Vector) -> Vector:
        """Records share their vectors with the run, so these are read-only."""
        if self.arithmetic is EXACT and vector.dtype == object:
            EXACT.vector(vector)  # Refuses intervals.
        vector.setflags(write=False)
        return vector
