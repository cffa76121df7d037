"""Runs the solver's own loop on values and gradients that are made up as the run goes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

import attrs

from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray, SearchError
from cgtheory.core.parameters import values_of
from cgtheory.core.problem import Problem
from cgtheory.core.records import Iterate, Status
from cgtheory.core.runtime.run import Run
from cgtheory.core.solver import Solver
from cgtheory.maths.numbers.arithmetic import Arithmetic, Scalar, Vector
from cgtheory.verifier.replay.witness import NEVER


class DataPoint(NamedTuple):
    """A step α, the change in f over it, and the new gradient. At the start, `change` is f."""

    alpha: Scalar
    change: Scalar
    g: Vector


# Picks the next data point, or None to end the run. It may try points out with the last argument.
Choose = Callable[[Ray, Condition, Callable[[DataPoint], Probe]], DataPoint | None]


@attrs.frozen
class _Dictated(LineSearch):
    """Leaves each step to `take`, under the condition of `like`."""

    name: ClassVar[str] = "dictated"
    like: LineSearch = attrs.field(metadata={"part": True})
    take: Callable[[Ray, Condition], Probe]

    @property
    def condition(self) -> Condition:
        return self.like.condition

    def search(self, ray: Ray) -> Probe:
        if "condition" not in ray.memory:
            ray.memory["condition"] = self.condition
        return self.take(ray, ray.memory["condition"])


def can_dictate(search: LineSearch) -> bool:
    """Not if the search needs the L of f, or fixes the step in a way that it does not describe."""
    return "L" not in values_of(search) and bool(search.condition.fixes or not search.fixes_steps)


def dictated_run(
    solver: Solver, start: DataPoint, choose: Choose, arithmetic: Arithmetic
) -> Iterator[Iterate]:
    """The iterates of a run on a function that has the data of `choose`, wherever it is asked."""
    f, g = start.change, start.g

    def take(ray: Ray, condition: Condition) -> Probe:
        def probe(point: DataPoint) -> Probe:
            nonlocal f, g
            f, g = ray.f + point.change, point.g
            return ray.at(arithmetic.number(point.alpha))

        if (point := choose(ray, condition, probe)) is None:
            raise SearchError(Status.STEPS_DONE, "done")
        return probe(point)

    problem = Problem(f=lambda _: f, grad=lambda _: g, x0=[0] * len(g))
    search = _Dictated(solver.line_search, take)
    return iter(Run(attrs.evolve(solver, line_search=search, stop=NEVER), problem, arithmetic))


def following(
    solver: Solver, data: Sequence[DataPoint], arithmetic: Arithmetic
) -> Iterator[Iterate]:
    """The run through `data`, whose first entry is the start."""

    def choose(ray: Ray, *_: object) -> DataPoint | None:
        return data[ray.k + 1] if ray.k + 1 < len(data) else None

    return dictated_run(solver, data[0], choose, arithmetic)


def trial_step(condition: Any, ray: Ray, rejected: int) -> Scalar:
    """The step of backtracking after that many rejected trials, or else the fixed step."""
    number = ray.evaluator.arithmetic.number
    first = number(condition.first_step(ray))
    return first * number(condition.rho) ** rejected if condition.fixes == "backtracking" else first


def orthogonal(g: Vector, d: Vector) -> list[Scalar]:
    """g with one entry changed so that g·d = 0. The other entries stay as short as they were."""
    pivot = max(range(len(d)), key=lambda i: abs(d[i]))
    rest = sum(g[i] * d[i] for i in range(len(d)) if i != pivot)
    return [-rest / d[i] if i == pivot else g[i] for i in range(len(d))]
