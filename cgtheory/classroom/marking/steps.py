"""Asks the method's own search and conditions about a step, in every working."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import attrs
import numpy as np

from cgtheory.classroom.marking.rounding import AS_WRITTEN, Values, reach
from cgtheory.classroom.marking.rows import Row
from cgtheory.core.direction import turn
from cgtheory.core.linesearch import LineSearch, Ray, SearchError
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.numbers.arithmetic import Scalar, is_finite
from cgtheory.maths.numbers.relation import Relation


def search_at(solver: Solver, k: int) -> LineSearch | None:
    """The search that decides step k, or None if any step will do."""
    search = solver.line_search
    if isinstance(search, PrescribedSteps) and k >= len(search.steps):
        return search.instead_of
    return search


def leaves_no_choice(search: LineSearch | None) -> bool:
    """Whether only one step is right."""
    return isinstance(search, PrescribedSteps) or bool(search and search.condition.fixes)


def rays_from(row: Row, d: Values, solver: Solver, evaluator: Evaluator) -> list[Ray] | None:
    """The line along `d` in each working, or None if the row does not determine it."""
    if row.x is None or row.f is None or row.g is None or d is None:
        return None
    next_turn = partial(turn, solver.direction, solver.restart)
    steps: Sequence[Step | None] = row.steps or len(d) * (None,)
    return [
        Ray(row.k, x, f, g, d, g @ d, evaluator, step, next_turn, dict(memory))
        for x, (f,), g, d, step, memory in zip(
            row.x, row.f, row.g, d, steps, row.memories, strict=True
        )
    ]


def afresh(ray: Ray) -> Ray:
    """The same line with f and its slope from the function, not from the table."""
    f, g = ray.evaluator.f(ray.x), ray.evaluator.grad(ray.x)
    return attrs.evolve(ray, f=f, g=g, slope=g @ ray.d)


def own_step(search: LineSearch, ray: Ray) -> Scalar | None:
    """The step that the search takes, or None if it finds none."""
    if not (ray.slope < 0 or isinstance(search, PrescribedSteps)):
        return None
    try:
        return search.search(ray).alpha
    except (SearchError, ArithmeticError):
        return None


def failed_tests(search: LineSearch, rays: Sequence[Ray], alphas: Values) -> list[Relation]:
    """The conditions that the step breaks, however it was rounded. Empty if it may meet them."""
    tests = []
    for ray, (alpha,) in zip(rays, alphas, strict=True):
        point = ray.at(alpha)
        tests.append([Relation(alpha, ">", 0, "forward")])
        if alpha > 0 and not is_finite(point.f):
            tests[-1].append(Relation(point.f, "<", np.inf, "domain"))
        elif alpha > 0:
            tests[-1] += search.condition.tests(ray, point)
        if all(test.holds for test in tests[-1]):
            return []
    return [t for t in tests[AS_WRITTEN] if not t.holds and not _within_reach(t.name, tests)]


def _within_reach(name: str, tests: Sequence[Sequence[Relation]]) -> bool:
    """Whether some rounding may meet the test of this name."""
    namesakes = [test for working in tests for test in working if test.name == name]
    (low,), (high,) = reach(np.array([[test.lhs - test.rhs] for test in namesakes]))
    return bool(low < 0 < high) or any(test.holds for test in namesakes)
