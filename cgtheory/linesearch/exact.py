"""The exact search: the first local minimiser along the ray."""

from __future__ import annotations

import math
from typing import ClassVar

import attrs
import numpy as np

from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray, SearchError
from cgtheory.core.records import Status
from cgtheory.linesearch import failure
from cgtheory.linesearch.conditions import FirstMinimiser
from cgtheory.linesearch.first_trial import SameDecrease, SameLength
from cgtheory.linesearch.interpolation import Sample, secant
from cgtheory.linesearch.limits import (
    MAX_TRIALS,
    acceleration,
    require_floats,
    resolution,
    too_far,
    usable,
)
from cgtheory.maths.formula.along_line import along_line
from cgtheory.maths.formula.shorthand import ObjectiveParser
from cgtheory.maths.numbers.arithmetic import RIGOROUS, rounded
from cgtheory.maths.numbers.differences import EPSILON
from cgtheory.maths.numbers.roots import Polynomial, derivative, first_rise

EXACT_TOLERANCE = 1e-13
"""In floats, |φ′(α)| ≤ EXACT_TOLERANCE·|φ′(0)|, unless φ′ changes sign within a rounding of x."""

_STEADY_DOUBLINGS = 20
_MAX_SPLITS = 80
_BEND = 0.05  # How far φ′ may stray from a straight line between two samples.
_KINK = 0.01  # A slope that stays above this share of φ′(0) has jumped over zero.


@attrs.frozen
class ExactSearch(LineSearch):
    """Takes the first local minimiser of φ, by a closed form where the problem has a `hessian`.

    Otherwise floats march along the ray to a root of φ′. Exact numbers and intervals need a typed
    polynomial, and count the roots of φ′, which proves that no earlier minimiser was missed.

    The march halves each stretch until φ′ is nearly straight on it. Like any method that only
    samples φ, it can miss a dip that leaves no mark on the values and slopes either side.
    """

    name: ClassVar[str] = "exact"
    fixes_steps: ClassVar[bool] = True

    @property
    def condition(self) -> Condition:
        return FirstMinimiser()

    def search(self, ray: Ray) -> Probe:
        if ray.evaluator.problem.hessian is not None:
            return _closed_form(ray)
        if not ray.evaluator.arithmetic.rounds and (phi := _polynomial(ray)):
            return _first_minimiser(ray, phi)
        require_floats(ray, "the exact search on a function that is not a polynomial")
        return _root(ray, *_first_bracket(ray))


def _closed_form(ray: Ray) -> Probe:
    arithmetic = ray.evaluator.arithmetic
    if "hessian" not in ray.memory:
        rows = np.atleast_2d(ray.evaluator.problem.hessian)
        ray.memory["hessian"] = np.array([arithmetic.vector(row) for row in rows])
    # In floats, d·Ad could leave the range of numbers although α does not.
    size = abs(ray.d).max() if arithmetic.rounds else 1
    unit = ray.d / size
    curvature = unit @ (ray.memory["hessian"] @ unit)
    if curvature <= 0:
        raise SearchError(
            Status.UNBOUNDED,
            f"At step {ray.k}, d·Ad = {rounded(curvature * size * size):.4g} ≤ 0, so f is "
            "unbounded below along d. The quadratic needs a positive definite matrix.",
        )
    return ray.at(arithmetic.number(-ray.slope / size / curvature / size))


def _polynomial(ray: Ray) -> Polynomial | None:
    """The coefficients of φ, if f is a typed polynomial."""
    if (objective := ray.evaluator.problem.objective) is None:
        return None
    if "objective" not in ray.memory:
        ray.memory["objective"] = ObjectiveParser(objective).parse()
    return along_line(ray.memory["objective"], ray.x, ray.d, RIGOROUS.number)


def _first_minimiser(ray: Ray, phi: Polynomial) -> Probe:
    if (alpha := first_rise(derivative(phi))) is None:
        raise SearchError(
            Status.UNBOUNDED,
            f"At step {ray.k}, φ′ never turns positive, so f is unbounded below along d.",
        )
    return ray.at(ray.evaluator.arithmetic.number(alpha))


def _first_bracket(ray: Ray) -> tuple[Sample, Sample]:
    """The first stretch on which φ′ turns from negative to non-negative."""
    left = Sample.origin(ray)
    alpha = usable(min(SameDecrease().alpha(ray), SameLength().alpha(ray)) / 8)
    ahead: list[Sample] = []
    doublings = splits = 0
    while ahead or not too_far(ray, alpha, doublings - _STEADY_DOUBLINGS):
        if not ahead:
            doublings += 1
            ahead.append(Sample.of(ray.at(alpha)))
            alpha *= 2 * acceleration(doublings - _STEADY_DOUBLINGS)
        right = ahead[-1]
        share = 1 / 2 if left.alpha else 1 / (4 * acceleration(splits))
        middle = left.alpha + share * (right.alpha - left.alpha)
        if splits < _MAX_SPLITS and left.alpha < middle and not _is_plain(left, right):
            splits += 1
            ahead.append(Sample.of(ray.at(middle)))
        elif not right.finite:
            raise failure.stuck(ray, left.alpha, right.alpha, by_slopes=True)
        elif right.slope >= 0:
            return left, right
        else:
            left = ahead.pop()
    raise failure.unbounded(ray)


def _is_plain(left: Sample, right: Sample) -> bool:
    """Whether the two samples show all that φ does between them."""
    if not right.finite or (left.alpha == 0 and right.slope >= 0):
        return False
    width = right.alpha - left.alpha
    if width <= 1e-4 * right.alpha:
        return True
    # On the cubic through both samples, φ′ is a straight line plus 6·bend·t(1 − t).
    bend = (right.f - left.f) / width - (left.slope + right.slope) / 2
    if abs(bend) * width <= 100 * EPSILON * abs(left.f):
        return True
    if right.slope < 0 and 6 * bend >= (math.sqrt(-left.slope) + math.sqrt(-right.slope)) ** 2 / 2:
        return False
    return abs(bend) <= _BEND * max(-left.slope, abs(right.slope))


def _root(ray: Ray, left: Sample, right: Sample) -> Probe:
    """The zero of φ′ in a bracket: secant steps, and bisection where they stall (Dekker)."""
    finest = resolution(ray) + 2 * EPSILON * right.alpha
    older, latest = sorted((left, right), key=lambda sample: -abs(sample.slope))
    moves = (math.inf, math.inf)
    point = None
    for _ in range(MAX_TRIALS):
        alpha = secant(older, latest)
        move = abs(alpha - latest.alpha)
        flat = abs(latest.slope) <= -EXACT_TOLERANCE * ray.slope
        if latest.slope == 0 or (flat and move <= EXACT_TOLERANCE * latest.alpha):
            break
        if right.alpha - left.alpha <= 2 * finest:
            latest = min(left, right, key=lambda sample: abs(sample.slope))
            break
        if not (left.alpha <= alpha <= right.alpha and move < moves[0] / 2):
            alpha = (left.alpha + right.alpha) / 2
        alpha = min(max(alpha, left.alpha + finest), right.alpha - finest)
        moves = (moves[1], abs(alpha - latest.alpha))
        point = ray.at(alpha)
        older, latest = latest, Sample.of(point)
        left, right = (latest, right) if latest.slope < 0 else (left, latest)
    rises = latest.f > ray.f + math.sqrt(EPSILON) * abs(ray.f)
    if rises or not abs(latest.slope) <= -_KINK * ray.slope:
        raise failure.stuck(ray, left.alpha, right.alpha, by_slopes=True)
    return point if point and point.alpha == latest.alpha else ray.at(latest.alpha)
