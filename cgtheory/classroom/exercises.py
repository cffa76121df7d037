"""Makes exercises on quadratics whose working stays in small fractions.

A seed must give the same sheet in every release. So the draws come from SHA-256, not from a
library's generator, and their order and ranges must never change.
"""

from __future__ import annotations

import hashlib
import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from cgtheory.base.errors import InputError
from cgtheory.classroom.working import Reconstruction
from cgtheory.core.records import Status
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import MaxIterations
from cgtheory.core.trace import Trace
from cgtheory.linesearch import PrescribedSteps
from cgtheory.problems.quadratic import Quadratic
from cgtheory.problems.typed import typed_problem

MAX_VARIABLES, MAX_COUNT = 5, 200
_PATIENCE = 1500  # Runs without a new exercise, after which the search gives up.
_STEP_LENGTHS = tuple(Fraction(1, denominator) for denominator in (2, 3, 4, 5))
_CLASSICAL = ("fr", "prp", "hs", "dy")

Item = TypeVar("Item")
Integers = NDArray[np.int_]


@attrs.frozen
class Exercise:
    """A problem, and the exact run that answers it. `steps` is None if the search finds them."""

    objective: str
    x0: tuple[int, ...]
    steps: tuple[Fraction, ...] | None
    answer: Trace


class _Draws:
    """Choices that depend on the seed alone."""

    def __init__(self, seed: int) -> None:
        self._seed, self._count = seed, itertools.count()

    def one_of(self, options: Sequence[Item]) -> Item:
        digest = hashlib.sha256(f"{self._seed}:{next(self._count)}".encode()).digest()
        return options[int.from_bytes(digest[:8], "big") % len(options)]

    def integers(self, count: int, low: int, high: int) -> Integers:
        return np.array([self.one_of(range(low, high + 1)) for _ in range(count)])


def exercises(
    solver: Solver,
    n: int = 2,
    count: int = 3,
    seed: int = 0,
    steps: Sequence[Fraction] | None = None,
) -> list[Exercise]:
    """Different exercises for a method. A longer sheet begins with the shorter one.

    With `steps`, those replace the search, and the classical rules give different values of β.
    If `steps` is empty, two are drawn for each exercise.
    """
    if not (2 <= n <= MAX_VARIABLES and 1 <= count <= MAX_COUNT):
        raise InputError(
            f"an exercise has 2 to {MAX_VARIABLES} variables, a sheet 1 to {MAX_COUNT}"
        )
    draws, found, misses = _Draws(seed), dict[str, Exercise](), 0
    while len(found) < count:
        exercise = _attempt(solver, n, draws, steps)
        if exercise and exercise.objective not in found:
            found[exercise.objective], misses = exercise, 0
        elif (misses := misses + 1) == _PATIENCE:
            raise InputError(
                f"only {len(found)} exercises were found whose working stays in small fractions. "
                "The rule may take roots, or the steps may be too long or too many"
            )
    return [*found.values()]


def _attempt(
    solver: Solver, n: int, draws: _Draws, steps: Sequence[Fraction] | None
) -> Exercise | None:
    matrix, x0, g0 = _drawn(n, draws, is_exact=steps is None)
    rows = [[Fraction(int(entry)) for entry in row] for row in matrix]
    objective = Quadratic(rows, [Fraction(int(entry)) for entry in matrix @ x0 - g0]).text()
    problem, length = typed_problem(objective, x0.tolist()), n
    if steps is not None:
        steps = tuple(steps) or (draws.one_of(_STEP_LENGTHS), draws.one_of(_STEP_LENGTHS))
        solver, length = solver.replace(line_search=PrescribedSteps(steps)), len(steps)
    answer = solver.replace(stop=MaxIterations(length)).solve(problem, exact=True)
    if answer.nit == 0 and answer.status is Status.NOT_EXACT:
        raise InputError(
            f"the search {solver.line_search.name} finds its steps in floats, so they are no small "
            "fractions. Use --inexact or --steps, or a search such as exact or armijo"
        )
    largest = 100 if n == 2 else 1000
    is_fit = (
        answer.nit == length
        and not answer.status.broke_down
        and all(later.f < earlier.f for earlier, later in itertools.pairwise(answer))
        and all(_is_small(value, largest) for value in _numbers(answer))
        and (steps is None or _rules_differ(answer))
    )
    return Exercise(objective, tuple(x0.tolist()), steps, answer) if is_fit else None


def _drawn(n: int, draws: _Draws, *, is_exact: bool) -> tuple[Integers, Integers, Integers]:
    """A tridiagonal positive definite A, the start, and the gradient there."""
    while True:
        beside = [draws.one_of((-2, -1, 1, 2)) for _ in range(n - 1)]
        matrix = np.diag(draws.integers(n, 1, 6)) + np.diag(beside, 1) + np.diag(beside, -1)
        x0, g0 = draws.integers(n, -3, 3), draws.integers(n, -4, 4)
        if n > 2 and is_exact:
            g0[1:] = 0  # Then each gradient of CG lies along an axis, and the fractions stay small.
        if not (g0.any() and _is_positive_definite(matrix)):
            continue
        first_step = Fraction(int(g0 @ g0), int(g0 @ matrix @ g0))
        if not is_exact or first_step.denominator <= 10:
            return matrix, x0, g0


def _is_positive_definite(tridiagonal: Integers) -> bool:
    """By its leading minors, in whole numbers."""
    minors = [1, int(tridiagonal[0, 0])]
    for i in range(1, len(tridiagonal)):
        minors.append(int(tridiagonal[i, i] * minors[-1] - tridiagonal[i, i - 1] ** 2 * minors[-2]))
    return min(minors) > 0


def _numbers(answer: Trace) -> Iterator[object]:
    for here in answer:
        yield from (*here.x, here.f, *here.g, *(() if here.d is None else here.d))
        yield from (value for value in (here.alpha, here.beta) if value is not None)


def _is_small(value: object, largest: int) -> bool:
    try:
        fraction = Fraction(str(value))
    except ValueError:  # It has a root.
        return False
    return fraction.denominator <= largest and abs(fraction.numerator) <= 10 * largest


def _rules_differ(answer: Trace) -> bool:
    """Whether FR, PRP, HS and DY give four values of β₁. CD and LS equal the first two there."""
    step = Reconstruction(answer).step(1)
    try:
        betas = {str(Solver.from_name(name).direction.beta(step)) for name in _CLASSICAL}
    except ArithmeticError:
        return False
    return len(betas) == len(_CLASSICAL)
