"""Runs on a sum of ridge functions, with steps placed in the admissible set."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random
from typing import Any

import attrs
import numpy as np

from cgtheory.core.records import Iterate
from cgtheory.core.runtime.run import Run
from cgtheory.maths.numbers.arithmetic import FLOAT
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.maths.numbers.simple import length, shorter, simplest_between
from cgtheory.problems.ridge import Ridge, exact_problem, float_problem, is_quadratic
from cgtheory.verifier.claims.constants import constants_of
from cgtheory.verifier.claims.search_kinds import search_lipschitz
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.falsify.example import (
    MAX_STEPS,
    FloatRun,
    moved_place,
    random_place,
)
from cgtheory.verifier.falsify.parameters import Values
from cgtheory.verifier.falsify.steps import PlacedSteps
from cgtheory.verifier.replay.witness import NEVER, Witness, takes_own_steps

# Once a gradient is this small beside the numbers it was computed from, it is mostly rounding.
_CANCELLED = 1e-7
_WEIGHTS = (0.5, 1.0, 2.0, 4.0, 5.0, 10.0, 0.25, 0.05, 20.0)
_STARTS = (1.0, 2.0, 3.0, 4.0, 5.0, 10.0, 20.0, 50.0, 100.0)


def _replaced(items: tuple[Any, ...], index: int, *new: Any) -> tuple[Any, ...]:
    return (*items[:index], *new, *items[index + 1 :])


def axis(index: int, n: int) -> tuple[float, ...]:
    return tuple(float(i == index) for i in range(n))


@attrs.frozen
class RidgeScenario:
    """A sum of ridge functions, a start, and the place of each step, as in `PlacedSteps`."""

    ridges: tuple[Ridge, ...]
    x0: tuple[float, ...]
    places: tuple[float, ...]

    def _problem(self, setting: Setting, build: Callable[..., Any], number: Any) -> Any:
        """If the user gave the search an L, f is scaled so that this L is valid."""
        problem, given = build(self.ridges, self.x0), search_lipschitz(setting.solver)
        if given is None or not problem.lipschitz:
            return problem
        factor = number(given) / problem.lipschitz
        return build([r._replace(weight=number(r.weight) * factor) for r in self.ridges], self.x0)

    def run(self, setting: Setting, values: Values, digits: int = 0) -> FloatRun:
        problem = self._problem(setting, float_problem, float)
        if not problem.lipschitz or (setting.problems != "smooth" and not problem.convexity):
            return FloatRun([], {})
        solver = setting.in_floats(values, problem.lipschitz)
        window = 10 ** (0.5 - digits / 1.5) if digits else 0.0
        search = PlacedSteps(self.places, solver.line_search, window)
        iterates: list[Iterate] = []
        for here in Run(attrs.evolve(solver, line_search=search, stop=NEVER), problem, FLOAT):
            floor = iterates[-1].g_norm2 if iterates else 0
            if not is_quadratic(self.ridges):
                floor = max(floor, problem.lipschitz**2 * (here.x @ here.x))
            if not _CANCELLED**2 * floor <= here.g_norm2 < 1e120 or here.g_norm2 < 1e-120:
                break
            iterates.append(here)
        return FloatRun(iterates, constants_of(solver, problem, FLOAT))

    def witness(self, setting: Setting, values: Values, alphas: list[Any]) -> Witness:
        problem = self._problem(setting, exact_problem, as_fraction)
        solver = setting.at(values, problem.lipschitz)
        return Witness(
            solver=solver,
            objective=problem.objective,
            x0=problem.exact_x0,
            steps=None if takes_own_steps(solver.line_search) else tuple(map(recovered, alphas)),
            k=len(alphas),
        )

    def witnesses(self, setting: Setting, values: Values, run: FloatRun) -> Iterator[Witness]:
        yield self.witness(setting, values, [iterate.alpha for iterate in run.iterates[:-1]])

    def cut_at(self, k: int) -> RidgeScenario:
        return attrs.evolve(self, places=self.places[:k])

    def mutated(self, random: Random, size: float) -> RidgeScenario:
        ridges, x0, places = self.ridges, self.x0, self.places
        i, j = random.randrange(len(ridges)), random.randrange(len(x0))
        k, choice = random.randrange(len(places) or 1), random.random()
        factor = math.exp(2 * size * random.gauss())
        if choice < 0.08 and len(places) < MAX_STEPS:  # A worst case often repeats one step.
            return RidgeScenario(ridges, x0, (*places[: k + 1], *(places[k:] or (0.0,))))
        if choice < 0.12 and (smaller := list(self._smaller())):
            return random.choice(smaller)
        if choice < 0.4 and places:
            return RidgeScenario(
                ridges, x0, _replaced(places, k, moved_place(places[k], random, size))
            )
        if choice < 0.6:
            return RidgeScenario(ridges, _replaced(x0, j, (x0[j] or 0.1) * factor), places)
        if choice < 0.65:
            return RidgeScenario(ridges, tuple(x * factor for x in x0), places)
        if choice < 0.72:
            return RidgeScenario(
                tuple(r._replace(weight=r.weight * factor) for r in ridges), x0, places
            )
        heavier = _replaced(ridges, i, ridges[i]._replace(weight=ridges[i].weight * factor))
        if choice < 0.85 and i < len(x0):  # More curvature along an axis, and the same gradient.
            return RidgeScenario(heavier, _replaced(x0, i, x0[i] / factor), places)
        return RidgeScenario(heavier, x0, places)

    def simpler(self) -> Iterator[RidgeScenario]:
        yield from self._smaller()
        yield from self._rescaled()
        ridges, x0, places = self.ridges, self.x0, self.places
        for j, x in enumerate(x0):
            yield from (RidgeScenario(ridges, _replaced(x0, j, v), places) for v in shorter(x))
        for i, ridge in enumerate(ridges):
            others = [ridge._replace(weight=weight) for weight in shorter(ridge.weight)]
            yield from (RidgeScenario(_replaced(ridges, i, other), x0, places) for other in others)

    def _smaller(self) -> Iterator[RidgeScenario]:
        ridges, x0, places, n = self.ridges, self.x0, self.places, len(self.x0)
        for k in range(len(places) - 1):
            yield RidgeScenario(ridges, x0, _replaced(places, k))
        for j in range(n if n > 1 else 0):
            cut = (ridge._replace(row=_replaced(ridge.row, j)) for ridge in ridges)
            if kept := tuple(ridge for ridge in cut if any(ridge.row)):
                yield RidgeScenario(kept, _replaced(x0, j), places)
        for i, ridge in enumerate(ridges):
            if len(ridges) > 1:
                yield RidgeScenario(_replaced(ridges, i), x0, places)
            if ridge.shape != "square":
                yield RidgeScenario(
                    _replaced(ridges, i, ridge._replace(shape="square")), x0, places
                )
        if is_quadratic(ridges) and [r.row for r in ridges] != [axis(j, n) for j in range(n)]:
            yield diagonal(float_problem(ridges, x0).hessian, x0, places)

    def _rescaled(self) -> Iterator[RidgeScenario]:
        """Few claims depend on the scale of f or of x, so try scales that shorten the numbers."""
        weights = [ridge.weight for ridge in self.ridges]
        for unit in (min(weights), 2 * min(weights)):
            if _total_length([w / unit for w in weights]) < _total_length(weights) - 0.01:
                lighter = (ridge._replace(weight=ridge.weight / unit) for ridge in self.ridges)
                yield attrs.evolve(self, ridges=tuple(lighter))
        unit = min((abs(x) for x in self.x0 if x), default=1)
        x0 = tuple(abs(x) / unit for x in self.x0)
        if _total_length(x0) < _total_length(self.x0) - 0.001:
            yield attrs.evolve(self, x0=x0)


def _total_length(numbers: Any) -> float:
    return float(sum(length(number) + 0.01 * (number < 0) for number in numbers))


def small_problem(random: Random, steps: int, setting: Setting | None = None) -> RidgeScenario:
    """A quadratic in small numbers. Given a setting, it may be a cosine or have more variables."""
    places = tuple(random_place(random) for _ in range(steps))
    if setting is not None and setting.problems == "smooth" and random.random() < 0.2:
        hill = Ridge(random.choice(_WEIGHTS), "cos", (1.0,))
        return RidgeScenario((hill,), (1 / random.choice(_STARTS),), places)
    n = random.choice((1, 2, 2, 2))
    if setting is not None and random.random() < 0.15:
        n = random.randint(3, 10)
    ridges = (Ridge(random.choice(_WEIGHTS), "square", axis(j, n)) for j in range(n))
    return RidgeScenario(tuple(ridges), (random.choice(_STARTS), *[1.0] * (n - 1)), places)


def diagonal(hessian: Any, x0: Any, places: tuple[float, ...]) -> RidgeScenario:
    """The same run on a quadratic, in the basis of its eigenvectors."""
    eigenvalues, eigenvectors = np.linalg.eigh(hessian)
    n, least = len(x0), 1e-15 * eigenvalues[-1]
    ridges = (
        Ridge(max(float(e), least) / 2, "square", axis(j, n)) for j, e in enumerate(eigenvalues)
    )
    return RidgeScenario(tuple(ridges), tuple(abs(np.array(x0) @ eigenvectors).tolist()), places)


def recovered(number: float) -> Fraction:
    """The short fraction that a float was rounded from, or else one as near as rounding."""
    return simplest_between(number * (1 - 4e-16), number * (1 + 4e-16))
