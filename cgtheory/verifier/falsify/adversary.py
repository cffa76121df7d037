"""Runs in which an adversary picks each new gradient, as freely as the step conditions allow."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

import attrs
import numpy as np

from cgtheory.core.linesearch import Ray
from cgtheory.core.records import Iterate
from cgtheory.maths.numbers.arithmetic import FLOAT, Vector
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.maths.numbers.simple import significant
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify.example import (
    MAX_STEPS,
    FloatRun,
    exact_values,
    moved_place,
    random_place,
)
from cgtheory.verifier.falsify.interpolation import DataPoint, dictated_run, interpolate
from cgtheory.verifier.falsify.ridge_runs import RidgeScenario, diagonal
from cgtheory.verifier.falsify.steps import INSIDE, can_place, place_of
from cgtheory.verifier.replay.witness import Witness

_LARGEST = 25.0


class Move(NamedTuple):
    """One step. Apart from `place`, each is on a logarithmic scale with 0 as its plainest value.

    `place` sets the new slope, as in `PlacedSteps`. `across` and `out` are the rest of the new
    gradient: in the plane of g and d, and out of it. `length` sets α and `drop` the fall in f.
    """

    place: float
    across: float = 0.0
    out: float = 0.0
    length: float = 0.0
    drop: float = 0.0


def allows_adversary(setting: Setting) -> bool:
    """Whether the setting leaves each new gradient free."""
    return setting.problems == "smooth" and can_place(setting.solver.line_search.condition)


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

    def run(self, setting: Setting, values: Mapping[str, float], digits: int = 0) -> FloatRun:
        solver = setting.at(values)
        size = _rounded(math.exp(self.scale), digits)
        choose = partial(self._point, solver.line_search.condition, digits)
        iterates = []
        for here in dictated_run(solver, DataPoint(0, -size, [size, 0, 0]), choose, FLOAT):
            if not 1e-120 < here.g_norm2 < 1e120:
                break
            iterates.append(here)
        return FloatRun(iterates, {name: float(v) for name, v in solver.parameters.items()})

    def _point(self, condition: Any, digits: int, ray: Ray) -> DataPoint | None:
        if ray.k >= len(self.moves):
            return None
        move, size = self.moves[ray.k], math.sqrt(ray.g @ ray.g)
        place = move.place * (1 - 10.0 ** (1 - digits) if digits > 1 else INSIDE)
        along, across, out = frame(ray.d, ray.g)
        g = (_slope_ratio(condition, place) * -ray.slope / (along @ ray.d)) * along
        g = g + size / 4 * (math.sinh(move.across) * across + math.sinh(move.out) * out)
        if digits:
            places = digits - 1 - math.floor(math.log10(abs(g).max() or 1))
            g = np.array([round(entry, places) for entry in g.tolist()])
        if not _slope_is_admissible(condition, (g @ ray.d) / -ray.slope):
            return None  # Rounding has pushed it over the edge.
        alpha = _rounded(math.exp(move.length) * size**2 / -ray.slope, min(digits, 14))
        if condition.name == "any":
            share = 0.5 + math.sinh(move.drop)
        else:
            share = float(condition.delta) * 1.02 + 0.5 * math.exp(move.drop)
        return DataPoint(
            alpha, ray.f + _rounded(share * alpha * ray.slope, digits and digits + 2), g
        )

    def data(self, setting: Setting, values: Mapping[str, float], run: FloatRun) -> list[DataPoint]:
        """The run in fractions. Each fall in f is rounded alone, as a large f would hide it."""
        delta = {**setting.solver.parameters, **exact_values(values)}.get("delta")
        first = run.iterates[0]
        data = [DataPoint(0, as_fraction(first.f), [*map(as_fraction, first.g)])]
        for old, new in pairwise(run.iterates):
            change, alpha = significant(new.f - old.f, 9), FLOAT.number(old.alpha)
            if delta is not None and setting.search != "any":
                change = min(change, significant(1.01 * float(delta) * alpha * (old.g @ old.d), 3))
            gradient = [*map(as_fraction, new.g)]
            data.append(DataPoint(as_fraction(alpha), data[-1].f + change, gradient))
        return data

    def witnesses(
        self, setting: Setting, values: Mapping[str, float], run: FloatRun
    ) -> Iterator[Witness]:
        return interpolate(setting.at(exact_values(values)), self.data(setting, values, run))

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


def random_moves(random: Random, steps: int) -> Adversary:
    moves = (
        Move(random_place(random), *(random.gauss(0, 2.5) for _ in range(3))) for _ in range(steps)
    )
    return Adversary(tuple(moves))


def as_quadratic(
    setting: Setting, values: Mapping[str, float], run: Sequence[Iterate]
) -> RidgeScenario | None:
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


def _rounded(value: float, digits: int) -> float:
    return float(significant(value, digits)) if digits else value


def _slope_ratio(condition: Any, place: float) -> float:
    """φ′(α)/|φ′(0)|. Where the condition sets no bound, a place near the edge goes far."""
    if condition.meets("strong-wolfe") or (place < 0 and condition.name != "any"):
        return float(condition.sigma) * place
    return math.tan(place * math.pi / 2 * (1 - 1e-7))


def _slope_is_admissible(condition: Any, ratio: float) -> bool:
    if condition.name == "any":
        return True
    size = abs(ratio) if condition.meets("strong-wolfe") else -ratio
    return bool(size <= condition.sigma)


def frame(d: Vector, g: Vector) -> tuple[Vector, Vector, Vector]:
    """Orthonormal: along d, across d in its plane with g, and out of that plane."""
    along = d / math.sqrt(d @ d)
    for guide in (g, *np.eye(3)):
        across = guide - (guide @ along) * along
        if across @ across > 1e-10 * (guide @ guide):
            break
    across = across - (across @ along) * along
    across = across / math.sqrt(across @ across)
    out = along[[1, 2, 0]] * across[[2, 0, 1]] - along[[2, 0, 1]] * across[[1, 2, 0]]
    return along, across, out
