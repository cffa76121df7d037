"""Hager and Zhang's approximate Wolfe conditions (2005), which work below the rounding of f."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import ClassVar

import attrs

from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray
from cgtheory.core.parameters import NON_NEGATIVE, UNIT, Range, parameter
from cgtheory.linesearch import failure
from cgtheory.linesearch.conditions import armijo
from cgtheory.linesearch.first_trial import FirstTrial, ProbedTrial, check_first_trial
from cgtheory.linesearch.interpolation import Sample, cubic, secant
from cgtheory.linesearch.limits import (
    MAX_TRIALS,
    VISIBLE,
    acceleration,
    collapsed,
    require_floats,
    too_far,
    too_short,
    usable,
)
from cgtheory.linesearch.wolfe import check_order
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.relation import Relation

_BELOW_HALF = Range(0, Fraction(1, 2))
_STRIDE = 10.0  # The factor by which a step grows or shrinks when no model says better.
_REACH = 1e4  # The most that a secant may extrapolate.
_SHRINK = 0.66  # Bisect unless two trials narrow the bracket by this factor.


@attrs.frozen
class ApproximateWolfe(Condition):
    """The Wolfe conditions, where the slopes may vouch for the decrease.

    On a quadratic, φ′(α) ≤ (2δ − 1)φ′(0) is the same as Armijo's test, but it subtracts no values
    of f. It counts wherever f has risen by at most ε|f|, so f need not fall at every step.
    """

    name: ClassVar[str] = "approximate-wolfe"
    ties: ClassVar[tuple[str, ...]] = ("delta <= sigma",)
    delta: Scalar = parameter(0.1, _BELOW_HALF)
    sigma: Scalar = parameter(0.9, UNIT)
    epsilon: Scalar = parameter(1e-6, NON_NEGATIVE)

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        flat = Relation(point.slope, ">=", self.sigma * ray.slope, "curvature")
        decrease = armijo(ray, point, self.delta)
        if decrease.holds:
            return decrease, flat
        ceiling, steepest = ray.f + self.epsilon * abs(ray.f), (2 * self.delta - 1) * ray.slope
        return (
            Relation(point.f, "<=", ceiling, "level"),
            Relation(point.slope, "<=", steepest, "decrease by slope"),
            flat,
        )


@attrs.frozen
class ApproximateWolfeSearch(LineSearch):
    """Brackets a zero of φ′ below the level φ(0) + ε|φ(0)|, and interpolates within it."""

    name: ClassVar[str] = "approximate-wolfe"
    delta: Scalar = parameter(0.1, _BELOW_HALF)
    sigma: Scalar = parameter(0.9, UNIT)
    epsilon: Scalar = parameter(1e-6, NON_NEGATIVE)
    first_trial: FirstTrial = attrs.field(
        default=ProbedTrial(), validator=check_first_trial, kw_only=True, metadata={"part": True}
    )

    def __attrs_post_init__(self) -> None:
        check_order(self.delta, self.sigma)

    @property
    def condition(self) -> Condition:
        return ApproximateWolfe(delta=self.delta, sigma=self.sigma, epsilon=self.epsilon)

    def search(self, ray: Ray) -> Probe:
        require_floats(ray, f"the {self.name} search")
        left = Sample.origin(ray)
        right: Sample | None = None
        ceiling, widths = ray.f + self.epsilon * abs(ray.f), (math.inf, math.inf)
        alpha = usable(self.first_trial.alpha(ray))
        for count in range(1, MAX_TRIALS + 1):
            point = ray.at(alpha)
            trial = Sample.of(point)
            low_enough = trial.finite and trial.f <= ceiling
            if low_enough and self._accepts(ray, trial):
                return point
            if trial.slope < 0 and (low_enough or (right is None and too_short(ray, trial))):
                before, left = left, trial
            else:
                right = trial
            if right is None:
                alpha = _beyond(before, left, acceleration(count))
                if too_far(ray, alpha, count):
                    raise failure.unbounded(ray)
                continue
            if collapsed(ray, left.alpha, right.alpha, count):
                break
            alpha, width = _between(left, right, acceleration(count)), right.alpha - left.alpha
            if not left.alpha < alpha < right.alpha or width >= _SHRINK * widths[0]:
                alpha = left.alpha + width / 2
            widths = (widths[1], width)
        raise failure.stuck(ray, left.alpha, (right or left).alpha, by_slopes=True)

    def _accepts(self, ray: Ray, trial: Sample) -> bool:
        return trial.slope >= self.sigma * ray.slope and bool(
            trial.slope <= (2 * self.delta - 1) * ray.slope
            or trial.f <= ray.f + self.delta * trial.alpha * ray.slope
        )


def _beyond(before: Sample, left: Sample, speed: float) -> float:
    alpha = secant(before, left)
    growth = min(max(alpha / left.alpha, 2), _REACH) if alpha > left.alpha else _STRIDE
    return growth * speed * left.alpha


def _between(left: Sample, right: Sample, speed: float) -> float:
    """By the cubic while the values of f differ by more than noise, then by the slopes alone."""
    if not right.finite:
        return left.alpha + (right.alpha - left.alpha) / (_STRIDE * speed)
    visible = abs(left.f - right.f) > VISIBLE * abs(left.f)
    return cubic(left, right) if visible else secant(left, right)
