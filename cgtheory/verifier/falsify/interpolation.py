"""Builds a function that takes given values and gradients along a run.

One step fits a convex quadratic. Exact steps get a polynomial, on which they can be certified.
Other runs get a small smooth bump at each iterate, with 0 between the bumps: such an f is bounded,
and has a Lipschitz gradient and a bounded level set.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from cgtheory.base.errors import NotExactError
from cgtheory.core.linesearch import Condition, Ray
from cgtheory.core.parameters import show_number
from cgtheory.core.solver import Solver
from cgtheory.maths.numbers.arithmetic import RIGOROUS, Scalar, Vector, rounded
from cgtheory.maths.numbers.simple import significant
from cgtheory.problems.ridge import Ridge, objective, scaled_text
from cgtheory.verifier.falsify.dictated import DataPoint, dictated_run, orthogonal, trial_step
from cgtheory.verifier.falsify.polynomial import Node, polynomials
from cgtheory.verifier.replay.witness import Witness

# The digits that a bump's centre is given, beyond those that tell it from its neighbours.
_CENTRE_DIGITS = (3, 6, 12, 32)
_MAX_REJECTED = 200


def interpolate(solver: Solver, data: Sequence[DataPoint]) -> Iterator[Witness]:
    """Runs that may follow `data`, the shortest to write first. Its numbers are fractions."""
    used = [j for j in range(len(data[0].g)) if any(point.g[j] for point in data)]
    data = [point._replace(g=[point.g[j] for j in used]) for point in data]
    fixes = solver.line_search.condition.fixes
    steps = None if fixes else tuple(point.alpha for point in data[1:])

    def witness(text: str, x0: tuple[Fraction, ...] = (Fraction(0),) * len(used)) -> Witness:
        return Witness(solver=solver, objective=text, x0=x0, steps=steps, k=len(data) - 1)

    if not used:
        return
    if quadratic := _quadratic(data):
        yield witness(*quadratic)
    nodes, rejected = _nodes(solver, data)
    if len(nodes) == len(data):
        texts = polynomials(nodes) if fixes == "first-minimiser" else _bumps(nodes, rejected)
        with suppress(OverflowError):  # Points too far apart for floats.
            yield from map(witness, texts)
    elif nodes and not fixes:  # Without rounding, the run ends sooner. A replay can then say why.
        yield from map(witness, [*_bumps(nodes, rejected)][-1:])


def _quadratic(data: Sequence[DataPoint]) -> tuple[str, tuple[Fraction, ...]] | None:
    """f and x₀ for one step, with As = y and a first gradient along the first axis."""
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


def _nodes(solver: Solver, data: Sequence[DataPoint]) -> tuple[list[Node], list[Vector]]:
    """The iterates of the run from 0, and the trial points that backtracking must reject."""
    nodes = [Node(_fractions([0] * len(data[0].g)), data[0].change, _fractions(data[0].g))]
    rejected: list[Vector] = []

    def choose(ray: Ray, condition: Condition, _probe: object) -> DataPoint | None:
        if len(nodes) == len(data):
            return None
        (alpha, change, g), (x, f, _), d = data[len(nodes)], nodes[-1], _fractions(ray.d)
        if condition.fixes == "first-minimiser":
            g = orthogonal(g, d)
        elif condition.fixes:
            *longer, alpha = _trials(condition, ray, alpha)
            rejected.extend(x + _fraction(step) * d for step in longer)
        nodes.append(Node(x + _fraction(alpha) * d, f + change, _fractions(g)))
        return DataPoint(alpha, change, g)

    try:
        list(dictated_run(solver, data[0], choose, RIGOROUS))
    except (NotExactError, TypeError, AttributeError):  # Some of NumPy has no exact form.
        return [], []
    return nodes, rejected


def _trials(condition: Any, ray: Ray, alpha: Fraction) -> list[Scalar]:
    """The steps that the search tries, up to the one nearest to `alpha`."""
    count = 0
    if condition.fixes == "backtracking" and (first := rounded(condition.first_step(ray))) > alpha:
        # Beyond the range of floats this finds no count, and the replay then rejects the run.
        with suppress(ValueError, ZeroDivisionError):
            count = round(math.log(alpha / first) / math.log(rounded(condition.rho)))
    return [trial_step(condition, ray, j) for j in range(min(count, _MAX_REJECTED) + 1)]


def _fraction(number: Scalar) -> Fraction:
    """The number itself if it is a short fraction, or else a decimal of about 32 digits."""
    number = RIGOROUS.number(number)
    exact: Fraction | None = number.rational()
    if exact is not None and exact.denominator < 10**40:
        return exact
    high = Fraction(f"{rounded(number):.16e}")
    return high + Fraction(f"{rounded(number - high):.16e}")


def _fractions(numbers: Sequence[Scalar]) -> Vector:
    return np.array([*map(_fraction, numbers)], dtype=object)


def _bumps(nodes: Sequence[Node], rejected: Sequence[Vector]) -> Iterator[str]:
    """Sums of bumps, with ever more digits in their centres."""
    points = [*(node.x for node in nodes), *rejected]
    nearest = [
        min(((x - node.x) @ (x - node.x) for x in points if x is not node.x), default=Fraction(1))
        for node in nodes
    ]
    if all(nearest):
        sums = (
            " + ".join(_bump(*pair, digits) for pair in zip(nodes, nearest, strict=True))
            for digits in _CENTRE_DIGITS
        )
        yield from dict.fromkeys(sums)


def _bump(node: Node, nearest: Fraction, digits: int) -> str:
    """A bump that reaches no point at the squared distance `nearest`."""
    places = digits - math.floor(math.log10(nearest) / 2)
    centre = [c if c.denominator <= 10**digits else round(c, places) for c in node.x]
    offsets = [
        f"(x{j} {'-' if c > 0 else '+'} {show_number(abs(c))})" if c else f"x{j}"
        for j, c in enumerate(centre, 1)
    ]
    slopes = [f"{show_number(g)}*{offset}" for g, offset in zip(node.g, offsets, strict=True) if g]
    plane = " + ".join([show_number(node.f), *slopes]).replace("+ -", "- ").replace(" 1*", " ")
    distance = " + ".join(f"{offset}^2" for offset in offsets)
    return f"({plane})*max(0, 1 - {scaled_text(significant(2 / nearest, 1), f'({distance})')})^3"
