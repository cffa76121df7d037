"""Moves a few numbers until they pass a list of tests, whatever those tests are.

Steps, gradients and parameters are all proposed freely and then moved like this. A proposal that
fails a test lands on the edge of that test, which is where claims are most likely to fail.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

from cgtheory.core.linesearch import Condition, Probe, Ray
from cgtheory.maths.numbers.relation import Relation

Tests = Callable[[Sequence[float]], Sequence[Relation]]
# The relative distance kept from an edge, so that rounding does not carry a number across it.
INSET = 1e-10
_MAX_MOVES = 6


def tests_of(condition: Condition, ray: Ray, point: Probe) -> Sequence[Relation]:
    """The condition's tests, and its own `admits` as one more if it overrides that."""
    tests = condition.tests(ray, point)
    if type(condition).admits is Condition.admits:
        return tests
    return [*tests, as_relation(holds=condition.admits(ray, point))]


def as_relation(*, holds: bool) -> Relation:
    """A test that only says yes or no."""
    return Relation(1.0 if holds else -1.0, ">", 0.0)


def admissible_near(
    tests: Tests, start: Sequence[float], others: Sequence[Sequence[float]], inset: float = INSET
) -> list[float] | None:
    """Numbers near `start` that pass the tests, or None. An equality is met only up to rounding.

    For each number, `others` lists values to move toward. Earlier numbers are moved first.
    """
    point, solved = list(start), None
    for moves in range(_MAX_MOVES):
        results = enumerate(tests(point))
        index, test = next(((i, t) for i, t in results if not t.holds and i != solved), (0, None))
        if test is None:
            return point
        solved = index if test.op == "==" else None
        gap = 0 if test.op == "==" else max(inset, INSET * 10**moves)
        if not _move_to_edge(tests, point, others, index, test, gap):
            return None
    return None


def _move_to_edge(
    tests: Tests,
    point: list[float],
    others: Sequence[Sequence[float]],
    index: int,
    failed: Relation,
    inset: float,
) -> bool:
    """Change one number of `point` so that the test at `index` just passes, if that can be done."""

    def slack(i: int, value: float) -> float:
        results = tests([*point[:i], value, *point[i + 1 :]])
        return _slack(results[min(index, len(results) - 1)], failed)

    for i, values in enumerate(others):
        for value in values:
            if (inside := slack(i, value)) > 0:
                edge = root_between(
                    partial(slack, i), value, inside, point[i], _slack(failed, failed)
                )
                move = min(inset * (abs(edge) + 0.01), abs(value - edge))
                point[i] = edge + math.copysign(move, value - edge)
                return True
    return False


def _slack(test: Relation, failed: Relation) -> float:
    """Positive where the test passes. For an equality: where its sides have changed places."""
    gap = float(test.lhs - test.rhs)
    if not math.isfinite(gap):
        return 1.0 if test.holds else -1.0
    if test.op == failed.op == "==":
        return gap if failed.lhs < failed.rhs else -gap
    return abs(gap) if test.holds else -abs(gap)


def root_between(f: Callable[[float], float], a: float, fa: float, b: float, fb: float) -> float:
    """A zero of f between two points, by false position with Anderson and Björck's weights."""
    small = 1e-13 * min(abs(fa), abs(fb))
    for _ in range(50):
        c = (a * fb - b * fa) / (fb - fa)
        if abs(c - b) <= 1e-15 * abs(c) or abs(fc := f(c)) <= small:
            return c
        if (fc < 0) != (fb < 0):
            a, fa = b, fb
        else:
            fa *= 1 - fc / fb if fc / fb < 1 else 0.5
        b, fb = c, fc
    return b
