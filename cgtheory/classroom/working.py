"""Rebuilds what the rule and the search saw at an iterate, to show how they decided."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.direction import Restart, Turn, turn
from cgtheory.core.linesearch import LineSearch, Ray
from cgtheory.core.parameters import converted
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.runtime.formulas import with_formulas
from cgtheory.core.step import Step
from cgtheory.core.stopping import MaxIterations
from cgtheory.core.trace import Trace
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.numbers.arithmetic import (
    EXACT,
    FLOAT,
    RIGOROUS,
    Scalar,
    Vector,
    is_finite,
    rounded,
)
from cgtheory.maths.numbers.relation import Relation

# In floats, an equality counts as met within this share of its natural scale.
_ROUNDING = 1e-9
ROUNDED = "rounded step"


@attrs.frozen
class TypedSteps(PrescribedSteps):
    """Given steps, each with the most that its rounding can have changed it: 0 for a fraction."""

    roundings: tuple[float, ...] = attrs.field(kw_only=True)


def can_replay(trace: Trace) -> bool:
    """Whether the trace has its solver, its problem and every vector from x₀ on."""
    has_parts = trace.solver is not None and trace.problem is not None
    return has_parts and trace.scalars_from is None and len(trace) == trace.nit + 1


class Reconstruction:
    """The steps, rays and tests of a finished run, as its rule and its search saw them."""

    def __init__(self, trace: Trace) -> None:
        if not can_replay(trace):
            raise InputError(
                "working out the steps needs the solver and every vector of the run, which a "
                "loaded or very large trace lacks. Lower --max-iter or --n"
            )
        assert trace.solver is not None and trace.problem is not None
        self.trace, self.problem = trace, trace.problem
        self.arithmetic = {a.name: a for a in (FLOAT, EXACT, RIGOROUS)}[trace.arithmetic]
        self.solver = converted(trace.solver, self.arithmetic.number)

    @property
    def prescribed(self) -> bool:
        """Whether the user gave the steps."""
        return isinstance(self.solver.line_search, PrescribedSteps)

    @property
    def search(self) -> LineSearch | None:
        """The search whose conditions the steps should meet."""
        search = self.solver.line_search
        return search.instead_of if isinstance(search, PrescribedSteps) else search

    def step(self, k: int) -> Step:
        """The step that led to iterate k ≥ 1."""
        old, new = self.trace[k - 1], self.trace[k]
        return Step(new.g, old.g, old.d, old.alpha, new.f, old.f, k)

    def turn(self, step: Step) -> Turn:
        """The direction that follows `step`."""
        with self.arithmetic.strictly():
            return turn(self.solver.direction, self.solver.restart, step)

    def proposed_d(self, k: int) -> Vector | None:
        """The rule's own direction at iterate k, whether or not a restart replaced it."""
        here = self.trace[k]
        return here.proposed_d if here.restart else here.d

    def acting_restart(self, k: int) -> Restart | None:
        """The restart that replaced the direction at iterate k, if one did."""
        here = self.trace[k]
        *earlier, last = [None, *(r for r in self.solver.restart if r.name == here.restart)]
        with self.arithmetic.strictly():  # Typed restarts share one name.
            return next((r for r in earlier if r and r.acts(self.step(k), here.proposed_d)), last)

    def ray(self, k: int) -> Ray:
        """The ray along which step k was sought."""
        here, evaluator = self.trace[k], Evaluator(self.problem, self.arithmetic)
        previous = self.step(k) if k else None
        return Ray(k, here.x, here.f, here.g, here.d, here.slope, evaluator, previous, self.turn)

    def bare_tests(self, k: int, alpha: Scalar) -> Sequence[Relation]:
        """The search's conditions on the step `alpha` from x_k. Empty where f is not finite."""
        ray = self.ray(k)
        with self.arithmetic.leniently():
            point = ray.at(alpha)
            tests = (
                self.solver.line_search.condition.tests(ray, point) if is_finite(point.f) else ()
            )
        return [_up_to_rounding(test, ray.slope) for test in tests]

    def tests(self, k: int, alpha: Scalar) -> Sequence[Relation]:
        """The same, each with its formula, which is slow to derive."""
        return with_formulas(self.solver.line_search.condition, self.bare_tests(k, alpha))

    def tests_of_given_step(self, k: int) -> Sequence[Relation]:
        """The tests of step k. A search that admits only its own step adds that as a test."""
        alpha = self.trace[k].alpha
        tests = list(self.tests(k, alpha))
        if self.search and self.search.fixes_steps:
            # The search goes where the run did not, and may fail there, or f may raise.
            with self.arithmetic.leniently(), suppress(Exception):
                own = self.search.search(self.ray(k)).alpha
                test = Relation(alpha, "==", own, "own step", "α = the search's own step")
                tests.append(_up_to_rounding(test, own))
                if not all_met(tests) and self._rounds_to_given(k, own):
                    formula = "α = the search's own step, to the digits given"
                    return [Relation(alpha, "==", alpha, ROUNDED, formula)]
        return tests

    def _rounds_to_given(self, k: int, own: Scalar) -> bool:
        """Whether step k is the search's step from here, or from a run that never rounded."""
        given = self.solver.line_search
        if not isinstance(given, TypedSteps) or not given.roundings[k]:
            return False

        def agrees(j: int, alpha: Scalar) -> bool:
            gap = abs(rounded(given.steps[j]) - rounded(alpha))
            return gap <= given.roundings[j] + _ROUNDING * rounded(alpha)

        return agrees(k, own) or all(agrees(j, self._unrounded[j].alpha) for j in range(k + 1))

    @cached_property
    def _unrounded(self) -> Trace:
        assert self.trace.solver is not None
        search, stop = converted(self.search, float), MaxIterations(self.trace.nit)
        return self.trace.solver.replace(line_search=search, stop=stop).solve(self.problem)


def all_met(tests: Sequence[Relation]) -> bool:
    """Whether a step passes. It has no tests only where f is not finite, and then it fails."""
    return bool(tests) and all(test.holds for test in tests)


def _up_to_rounding(test: Relation, scale: Scalar) -> Relation:
    rounds = test.op == "==" and isinstance(test.lhs, float)
    close = rounds and abs(test.lhs - test.rhs) <= _ROUNDING * abs(scale)
    return test._replace(lhs=test.rhs) if close else test


def with_last_direction(trace: Trace) -> Trace:
    """The trace with the direction that would come next, where a stopping rule came first."""
    if trace.status.broke_down or not can_replay(trace):
        return trace
    last, replay = trace[-1], Reconstruction(trace)
    if last.d is not None or not any(last.g):
        return trace
    step = replay.step(last.k) if last.k else None
    try:
        chosen = replay.turn(step) if step else Turn(-last.g)
        with replay.arithmetic.leniently():
            slope = None if chosen.d is None else replay.arithmetic.number(last.g @ chosen.d)
    except Exception:  # The run ended well, so a failure past its end must not lose it.
        return trace
    fields = {name: value for name, value in chosen._asdict().items() if name != "error"}
    last = last._replace(**fields, slope=slope, notes=step.notes if step else last.notes)
    return attrs.evolve(trace, iterates=(*trace.iterates[:-1], last))
