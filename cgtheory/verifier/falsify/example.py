"""An example: one point of the space that the search moves in."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from random import Random
from typing import NamedTuple, Protocol

from cgtheory.core.parameters import Range
from cgtheory.core.records import Iterate
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.maths.numbers.simple import shorter
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.replay.witness import Witness

MAX_STEPS = 40


class FloatRun(NamedTuple):
    """The iterates of a run in floats, and the constants that a claim may name."""

    iterates: list[Iterate]
    constants: Mapping[str, Scalar]


class Scenario(Protocol):
    """A function, a start and steps, in a form that stays admissible when it is changed.

    `run` carries it out in floats, with the steps rounded to `digits` if that is given, and
    `witnesses` writes such a run in exact numbers. The other methods give related scenarios.
    """

    def run(self, setting: Setting, values: Mapping[str, float], digits: int = 0) -> FloatRun: ...
    def witnesses(
        self, setting: Setting, values: Mapping[str, float], run: FloatRun
    ) -> Iterator[Witness]: ...
    def cut_at(self, k: int) -> Scenario: ...
    def mutated(self, random: Random, size: float) -> Scenario: ...
    def simpler(self) -> Iterator[Scenario]: ...


class Example(NamedTuple):
    """A scenario, with `values` for the setting's free parameters."""

    values: Mapping[str, float]
    scenario: Scenario

    def with_other_values(self, setting: Setting, random: Random, size: float) -> Example:
        name = random.choice(list(self.values))
        value = _moved(self.values[name], setting.free[name], 3 * size * random.gauss())
        values = {**self.values, name: value}
        return Example(values, self.scenario) if setting.allows(values) else self

    def with_simpler_values(self, setting: Setting) -> Iterator[Example]:
        for name, value in self.values.items():
            usual = float(setting.solver.parameters[name])
            for other in () if value == usual else (usual, *shorter(value)):
                values = {**self.values, name: other}
                if setting.allows(values):
                    yield Example(values, self.scenario)


def exact_values(values: Mapping[str, float]) -> dict[str, Scalar]:
    return {name: as_fraction(value) for name, value in values.items()}


def _moved(value: float, allowed: Range, step: float) -> float:
    """A move that slows near an open end, and can land on a closed one."""
    low = float(allowed.low)
    if allowed.high is None:
        return low + (value - low) * math.exp(step)
    width = float(allowed.high) - low
    share = (value - low) / width
    if allowed.ends == "[]":
        return low + width * min(max(share + step / 3, 0), 1)
    odds = min(max(share / max(1 - share, 1e-9) * math.exp(step), 1e-9), 1e9)
    return low + width * odds / (1 + odds)


def random_place(random: Random) -> float:
    """Anywhere in [−1, 1], and often on an edge."""
    return min(max(random.uniform(-1.4, 1.4), -1.0), 1.0)


def moved_place(place: float, random: Random, size: float) -> float:
    if random.random() < 0.15:
        return random.choice((-1.0, 1.0))
    return min(max(place + size * random.gauss(), -1.0), 1.0)
