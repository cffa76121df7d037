"""An example: one point of the space that the search moves in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple, Protocol

from cgtheory.core.records import Iterate
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.falsify.parameters import Values
from cgtheory.verifier.replay.witness import Witness

MAX_STEPS = 40


class FloatRun(NamedTuple):
    """The iterates of a run in floats, and the constants that a claim may name.

    The adversary also keeps its `changes` in f, which a difference of two large values would lose.
    """

    iterates: list[Iterate]
    constants: Mapping[str, Scalar]
    changes: Sequence[float] = ()


class Scenario(Protocol):
    """A function, a start and steps, in a form that stays admissible when it is changed.

    `run` carries it out in floats, with the steps rounded to `digits` if that is given, and
    `witnesses` writes such a run in exact numbers. The other methods give related scenarios.
    """

    def run(self, setting: Setting, values: Values, digits: int = 0) -> FloatRun: ...
    def witnesses(self, setting: Setting, values: Values, run: FloatRun) -> Iterator[Witness]: ...
    def cut_at(self, k: int) -> Scenario: ...
    def mutated(self, random: Random, size: float) -> Scenario: ...
    def simpler(self) -> Iterator[Scenario]: ...


class Example(NamedTuple):
    """A scenario, with `values` for the setting's free parameters."""

    values: Values
    scenario: Scenario


def random_place(random: Random) -> float:
    """Anywhere in [−1, 1], and often on an edge."""
    return min(max(random.uniform(-1.4, 1.4), -1.0), 1.0)


def moved_place(place: float, random: Random, size: float) -> float:
    if random.random() < 0.15:
        return random.choice((-1.0, 1.0))
    return min(max(place + size * random.gauss(), -1.0), 1.0)
