"""One step of the adversary: a new α, f and gradient that meet the search's condition."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cgtheory.core.linesearch import Condition, Probe, Ray
from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.maths.numbers.relation import Relation
from cgtheory.maths.numbers.simple import significant
from cgtheory.verifier.falsify.admissible import INSET, admissible_near, tests_of
from cgtheory.verifier.falsify.dictated import DataPoint, orthogonal, trial_step
from cgtheory.verifier.falsify.steps import is_wolfe

# Values to move toward where a test fails, for the four numbers that describe a step.
_SHARES, _RATIOS = (0.5, 1, 1e-3, 1e3, 1e-9, 1e9), (0, -1, 1, -1e3, 1e3)
_LENGTHS, _WIDTHS = (0.1, 10, 1e-4, 1e4, 1e-9), (0, 1e3)
_AXES = tuple(np.eye(3))


class Move(NamedTuple):
    """One step. Apart from `place`, each is on a logarithmic scale with 0 as its plainest value.

    `place` sets the new slope, as in `PlacedSteps`. `across` and `out` are the rest of the new
    gradient: in the plane of g and d, and out of it. `length` sets α, or the number of trials
    that backtracking rejects, and `drop` sets the fall in f.
    """

    place: float
    across: float = 0.0
    out: float = 0.0
    length: float = 0.0
    drop: float = 0.0


def point_after(
    move: Move, ray: Ray, condition: Condition, probe: Callable[[DataPoint], Probe], digits: int
) -> DataPoint | None:
    """Where the move leads, rounded to `digits` if that is given. None if no step is admissible."""
    size, (along, across, out) = math.sqrt(ray.g @ ray.g), frame(ray.d, ray.g)
    along = along * -ray.slope / (along @ ray.d)
    sideways = size / 4 * (math.sinh(move.across) * across + math.sinh(move.out) * out)
    is_fixed = condition.fixes in ("backtracking", "fixed")
    if is_fixed:
        usual = trial_step(condition, ray, int(abs(move.length)))
    else:
        usual = math.exp(move.length) * size**2 / -ray.slope
    if not 0 < usual < math.inf:
        return None

    def point(numbers: Sequence[float], digits: int = 0) -> DataPoint:
        """From the fall in f as a share of αφ′(0), φ′(α)/|φ′(0)|, and factors of α and of g."""
        share, ratio, length, width = numbers
        alpha = usual if is_fixed else rounded_to(length * usual, digits)
        g = ratio * along + width * sideways
        if digits:
            places = digits - 1 - math.floor(math.log10(abs(g).max() or 1))
            g = np.array([round(entry, places) for entry in g.tolist()])
        return DataPoint(alpha, rounded_to(share * alpha * ray.slope, digits and digits + 2), g)

    def tests(numbers: Sequence[float]) -> Sequence[Relation]:
        return tests_of(condition, ray, probe(point(numbers)))

    if condition.fixes == "first-minimiser":
        # A polynomial of modest degree can fall by any share above a tenth.
        exact = point((0.1 + 0.4 * math.exp(move.drop), 0, 1, 1), digits)
        return exact._replace(g=np.array(orthogonal(exact.g, ray.d)))
    inset = 10.0 ** (1 - digits) if digits > 1 else INSET
    numbers: list[float] | None = [*_proposed(condition, move, inset), 1, 1]
    if numbers and not is_wolfe(condition):
        others = (_SHARES, _RATIOS, () if is_fixed else _LENGTHS, _WIDTHS)
        numbers = admissible_near(tests, numbers, others, inset)
    if numbers is None:
        return None
    found = point(numbers, digits)
    return found if not digits or condition.admits(ray, probe(found)) else None


def _proposed(condition: Any, move: Move, inset: float) -> tuple[float, float]:
    """The share and the slope ratio. Where they have no known bound, a move may go very far."""
    place = move.place * (1 - inset)
    ratio = math.tan(place * math.pi / 2 * (1 - 1e-7))
    if not is_wolfe(condition):
        return 0.5 + math.sinh(move.drop), ratio
    if place < 0 or condition.meets("strong-wolfe"):
        ratio = condition.sigma * place
    return condition.delta * (1 + inset) + 0.5 * math.exp(move.drop), ratio


def rounded_to(value: float, digits: int) -> float:
    """`value` to that many digits, or as it is if `digits` is 0."""
    return float(significant(value, digits)) if digits else value


def frame(d: Vector, g: Vector) -> tuple[Vector, Vector, Vector]:
    """Orthonormal: along d, across d in its plane with g, and out of that plane."""
    along = d / math.sqrt(d @ d)
    for guide in (g, *_AXES):
        across = guide - (guide @ along) * along
        if across @ across > 1e-10 * (guide @ guide):
            break
    across = across - (across @ along) * along
    across = across / math.sqrt(across @ across)
    (a1, a2, a3), (b1, b2, b3) = along.tolist(), across.tolist()
    return along, across, np.array([a2 * b3 - a3 * b2, a3 * b1 - a1 * b3, a1 * b2 - a2 * b1])
