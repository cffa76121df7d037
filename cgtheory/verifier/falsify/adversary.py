"""Runs in which an adversary picks each new gradient, as freely as the step conditions allow."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

import attrs
import numpy as np

from cgtheory.core.linesearch import Condition, Ray
from cgtheory.core.records import Iterate
from cgtheory.maths.numbers.arithmetic import FLOAT
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify.dictated import DataPoint, can_dictate, dictated_run
from cgtheory.verifier.falsify.example import (
    MAX_STEPS,
    FloatRun,
    moved_place,
    random_place,
)
from cgtheory.verifier.falsify.interpolation import interpolate
from cgtheory.verifier.falsify.moves import Move, point_after, rounded_to
from cgtheory.verifier.falsify.parameters import Values
from cgtheory.verifier.falsify.ridge_runs import RidgeScenario, diagonal
from cgtheory.verifier.falsify.steps import place_of
from cgtheory.verifier.replay.witness import Witness

_LARGEST = 25.0


def allows_adversary(setting: Setting) -> bool:
    """Whether the setting leaves each new gradient free."""
    return setting.problems == "smooth" and can_dictate(setting.solver.line_search)


def suits_adversary(statement: Statement) -> bool:
    """Whether the claim avoids L, eta and n, which an interpolated f cannot control."""
    return statement.names.isdisjoint({"L", "eta", "n"})


@attrs.frozen
class Adversary:
    """A run that is given by its gradients, one `Move` for each step, with ‖g₀‖ = exp(`scale`).

    Three variables suffice, because a rule sees only three vectors.
    """

    moves: tuple[Move, ...]
    scale: float = 0.0

    def run(self, setting: Setting, values: Values, digits: int = 0) -> FloatRun:
        solver, size = setting.in_floats(values), rounded_to(math.exp(self.scale), digits)
        iterates: list[Iterate] = []
        changes = [-size]

        def choose(ray: Ray, condition: Condition, probe: Any) -> DataPoint | None:
            if ray.k >= len(self.moves):
                return None
            if point := point_after(self.moves[ray.k], ray, condition, probe, digits):
                changes.append(point.change)
            return point

        for here in dictated_run(solver, DataPoint(0, -size, [size, 0, 0]), choose, FLOAT):
            if not 1e-120 < here.g_norm2 < 1e120:
                break
            iterates.append(here)
        constants = {name: float(value) for name, value in solver.parameters.items()}
        return FloatRun(iterates, constants, changes)

    def witnesses(self, setting: Setting, values: Values, run: FloatRun) -> Iterator[Witness]:
        return interpolate(setting.at(values), data_of(run))

    def cut_at(self, k: int) -> Adversary:
        return Adversary(self.moves[:k], self.scale)

    def _with(self, k: int, *moves: Move) -> Adversary:
        return Adversary((*self.moves[:k], *moves, *self.moves[k + 1 :]), self.scale)

    def mutated(self, random: Random, size: float) -> Adversary:
        def moved(value: float) -> float:
            if random.random() < 0.08:
                return 0.0
            return min(max(value + 3 * size * random.gauss(), -_LARGEST), _LARGEST)

        choice = random.random()
        if choice < 0.04 or not self.moves:
            return Adversary(self.moves or (Move(0.5, 1.0),), moved(self.scale))
        k = len(self.moves) - 1 if random.random() < 0.4 else random.randrange(len(self.moves))
        move = self.moves[k]
        if choice < 0.14 and len(self.moves) < MAX_STEPS:
            return self._with(k, random.choice((move, Move(-1.0), Move(1.0, 2.0))), move)
        if choice < 0.4:
            return self._with(k, move._replace(place=moved_place(move.place, random, size)))
        if choice < 0.55:
            place = moved_place(move.place, random, size)
            return self._with(k, Move(place, moved(move.across), moved(move.out), *move[3:]))
        field = random.choice(("across", "across", "across", "out", "out", "length", "drop"))
        return self._with(k, move._replace(**{field: moved(getattr(move, field))}))

    def simpler(self) -> Iterator[Adversary]:
        if self.scale:
            yield Adversary(self.moves)
        for k, move in enumerate(self.moves):
            if len(self.moves) > 1:
                yield self._with(k)
            if k == 0 and move.out:  # At the first step, the two directions are alike.
                both = math.asinh(math.hypot(math.sinh(move.across), math.sinh(move.out)))
                yield self._with(k, move._replace(across=both, out=0.0))
            for field in Move._fields[1:]:
                if getattr(move, field):
                    yield self._with(k, move._replace(**{field: 0.0}))
                if abs(getattr(move, field)) > 2:
                    yield self._with(k, move._replace(**{field: 0.8 * getattr(move, field)}))


def data_of(run: FloatRun) -> list[DataPoint]:
    """A run of the adversary, in fractions."""
    steps = [0, *(iterate.alpha for iterate in run.iterates)]
    return [
        DataPoint(as_fraction(alpha), as_fraction(change), [*map(as_fraction, iterate.g)])
        for iterate, alpha, change in zip(run.iterates, steps, run.changes, strict=False)
    ]


def random_moves(random: Random, steps: int) -> Adversary:
    """An adversary with that many steps."""
    moves = (
        Move(random_place(random), *(random.gauss(0, 2.5) for _ in range(3))) for _ in range(steps)
    )
    return Adversary(tuple(moves))


def as_quadratic(setting: Setting, values: Values, run: Sequence[Iterate]) -> RidgeScenario | None:
    """A run of one step, moved to a diagonal quadratic."""
    if len(run) != 2 or not allows_adversary(setting):
        return None
    old, new = run
    size = math.sqrt(float(old.g_norm2))
    along = float(new.g @ old.g) / size
    y = np.array([along - size, math.sqrt(max(float(new.g_norm2) - along**2, 0))])
    if (curvature := -FLOAT.number(old.alpha) * size * y[0]) <= 0:
        return None
    hessian = np.outer(y, y) / curvature + np.diag([0, y[0] ** 2 / curvature])
    place = place_of(setting.at(values).line_search.condition, -along / size)
    return diagonal(hessian, np.linalg.lstsq(hessian, [size, 0])[0], (place,))
