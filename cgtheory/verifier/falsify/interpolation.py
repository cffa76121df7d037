"""Builds a function that takes given values and gradients along a run.

Under Wolfe conditions alone, any gradients that meet them can occur. One step fits a convex
quadratic. More steps get a small smooth bump at each iterate, with 0 between the bumps: such an f
is bounded, and has a Lipschitz gradient and a bounded level set.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

import attrs
import numpy as np

from cgtheory.base.errors import NotExactError
from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray, SearchError
from cgtheory.core.problem import Problem
from cgtheory.core.records import Iterate, Status
from cgtheory.core.runtime.run import Run
from cgtheory.core.solver import Solver
from cgtheory.maths.numbers.arithmetic import RIGOROUS, Arithmetic, Scalar, Vector, rounded
from cgtheory.maths.numbers.simple import significant
from cgtheory.problems.ridge import Ridge, objective, scaled_text
from cgtheory.verifier.replay.witness import NEVER, Witness


class DataPoint(NamedTuple):
    """A step α, and the value and gradient at the point that it leads to."""

    alpha: Scalar
    f: Scalar
    g: Sequence[Scalar]


@attrs.frozen
class _Dictated(LineSearch):
    """Takes the step of each new data point, under the condition of `like`."""

    name: ClassVar[str] = "dictated"
    like: LineSearch = attrs.field(metadata={"part": True})
    next_point: Callable[[Ray], DataPoint | None]

    @property
    def condition(self) -> Condition:
        return self.like.condition

    def search(self, ray: Ray) -> Probe:
        if (point := self.next_point(ray)) is None:
            raise SearchError(Status.STEPS_DONE, "done")
        return ray.at(ray.evaluator.arithmetic.number(point.alpha))


def dictated_run(
    solver: Solver,
    start: DataPoint,
    choose: Callable[[Ray], DataPoint | None],
    arithmetic: Arithmetic,
) -> Iterator[Iterate]:
    """The solver's own loop, on a function whose values `choose` makes up as the run goes."""
    latest = [start]

    def next_point(ray: Ray) -> DataPoint | None:
        if (point := choose(ray)) is not None:
            latest[0] = point
        return point

    problem = Problem(f=lambda _: latest[0].f, grad=lambda _: latest[0].g, x0=[0] * len(start.g))
    search = _Dictated(solver.line_search, next_point)
    return iter(Run(attrs.evolve(solver, line_search=search, stop=NEVER), problem, arithmetic))


def following(
    solver: Solver, data: Sequence[DataPoint], arithmetic: Arithmetic
) -> Iterator[Iterate]:
    def choose(ray: Ray) -> DataPoint | None:
        return data[ray.k + 1] if ray.k + 1 < len(data) else None

    return dictated_run(solver, data[0], choose, arithmetic)


def interpolate(solver: Solver, data: Sequence[DataPoint]) -> Iterator[Witness]:
    """Runs that follow `data`, whose numbers are fractions. Its first entry is the start."""
    used = [j for j in range(len(data[0].g)) if any(point.g[j] for point in data)]
    data = [point._replace(g=[point.g[j] for j in used]) for point in data]
    steps = None if solver.line_search.fixes_steps else tuple(p.alpha for p in data[1:])
    for build in (_quadratic, _bumps):
        if used and (built := build(solver, data)):
            text, x0 = built
            yield Witness(solver=solver, objective=text, x0=x0, steps=steps, k=len(data) - 1)


_Built = tuple[str, tuple[Fraction, ...]] | None


def _quadratic(_solver: Solver, data: Sequence[DataPoint]) -> _Built:
    """A with As = y, for a first gradient along the first axis."""
    g0 = data[0].g
    if len(data) != 2 or len(g0) > 2 or any(g0[1:]):
        return None
    alpha, _, g1 = data[1]
    y = tuple(new - old for new, old in zip(g1, g0, strict=True))
    curvature = -alpha * g0[0] * y[0]
    if curvature <= 0:
        return None
    if len(y) == 1:
        second = y[0] ** 2 / curvature
        return objective([Ridge(second / 2, "square", (1,))]), (g0[0] / second,)
    ridges = [Ridge(1 / (2 * curvature), "square", y), Ridge(Fraction(1, 2), "square", (0, 1))]
    x2 = -g0[0] * y[1] / y[0]
    return objective(ridges), ((g0[0] * curvature / y[0] - y[1] * x2) / y[0], x2)


def _bumps(solver: Solver, data: Sequence[DataPoint]) -> _Built:
    try:
        iterates = list(following(solver, data, RIGOROUS))
    except (NotExactError, TypeError):
        return None
    if len(iterates) < len(data) or solver.line_search.fixes_steps:
        return None
    centres = np.array([[_short(x) for x in iterate.x] for iterate in iterates], dtype=object)
    terms = []
    for k, (centre, point) in enumerate(zip(centres, data, strict=True)):
        gaps = [(other - centre) @ (other - centre) for other in np.delete(centres, k, axis=0)]
        if not (nearest := min(gaps, default=Fraction(1))):
            return None
        # No other iterate lies in this bump.
        terms.append(_bump_text(centre, point, significant(2 / nearest, 1)))
    return " + ".join(terms), (Fraction(0),) * len(data[0].g)


def _short(x: Any) -> Fraction:
    """x itself if it is a short fraction, else a decimal far nearer than any margin."""
    exact: Fraction | None = x.rational()
    if exact is not None and exact.denominator < 10**40:
        return exact
    high = Fraction(f"{rounded(x):.16e}")
    return high + Fraction(f"{rounded(x - high):.16e}")


def _bump_text(centre: Vector, point: DataPoint, steepness: Fraction) -> str:
    offsets = [
        f"(x{j} {'-' if c > 0 else '+'} {abs(c)})" if c else f"x{j}"
        for j, c in enumerate(centre, 1)
    ]
    slopes = [scaled_text(g, offset) for g, offset in zip(point.g, offsets, strict=True) if g]
    plane = " + ".join([str(point.f), *slopes]).replace("+ -", "- ")
    distance = " + ".join(f"{offset}^2" for offset in offsets)
    return f"({plane})*max(0, 1 - {scaled_text(steepness, f'({distance})')})^3"
