"""Searches for the Wolfe conditions, by the algorithm of Moré and Thuente (1994)."""

from __future__ import annotations

import math
from typing import ClassVar

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray
from cgtheory.core.parameters import UNIT, parameter, show_number
from cgtheory.linesearch import failure
from cgtheory.linesearch.conditions import StrongWolfe, Wolfe
from cgtheory.linesearch.first_trial import FirstTrial, SameDecrease, check_first_trial
from cgtheory.linesearch.interpolation import Sample, cubic, quadratic, secant
from cgtheory.linesearch.limits import (
    MAX_TRIALS,
    acceleration,
    collapsed,
    require_floats,
    too_far,
    too_short,
    usable,
)
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.rigorous import as_fraction, is_plain_number

# Their constants: how far a step may extrapolate, and how fast a bracket must shrink.
_LEAST_GROWTH, _MOST_GROWTH, _SHRINK = 1.1, 4.0, 0.66


def check_order(delta: Scalar, sigma: Scalar) -> None:
    """Refuse δ > σ."""
    low, high = (as_fraction(v) if is_plain_number(v) else v for v in (delta, sigma))
    if low > high:
        raise InputError(
            f"delta = {show_number(delta)} with sigma = {show_number(sigma)} is not allowed: "
            "they need 0 < delta ≤ sigma < 1, or no step may meet both conditions"
        )


@attrs.frozen
class _MoreThuente(LineSearch):
    """Closes in on a strong Wolfe step, and stops at the first trial that meets `condition`."""

    delta: Scalar = parameter(1e-4, UNIT)
    sigma: Scalar = parameter(0.1, UNIT)
    first_trial: FirstTrial = attrs.field(
        default=SameDecrease(), validator=check_first_trial, kw_only=True, metadata={"part": True}
    )

    def __attrs_post_init__(self) -> None:
        check_order(self.delta, self.sigma)

    def _flat_enough(self, slope: float, slope0: float) -> bool:
        return bool(slope >= self.sigma * slope0)

    def search(self, ray: Ray) -> Probe:
        require_floats(ray, f"the {self.name} search")
        best = origin = Sample.origin(ray)
        other: Sample | None = None  # The far end of the bracket, once there is one.
        widths = (math.inf, math.inf)
        alpha, first_stage = usable(self.first_trial.alpha(ray)), True
        for count in range(1, MAX_TRIALS + 1):
            point = ray.at(alpha)
            trial = Sample.of(point)
            decreases = trial.finite and trial.f <= origin.f + self.delta * alpha * origin.slope
            if decreases and self._flat_enough(trial.slope, origin.slope):
                return point
            if decreases and trial.slope >= 0:
                first_stage = False
            # Until then, a value that is lower but not low enough is judged by their auxiliary
            # function ψ(α) = φ(α) − δαφ′(0).
            on_psi = first_stage and trial.f <= best.f and not decreases
            shift = self.delta * origin.slope if on_psi else 0.0
            if other is None and (shift or trial.f > best.f) and too_short(ray, trial):
                alpha *= _MOST_GROWTH * acceleration(count)
            else:
                alpha, best, other = _next_trial(best, other, trial, shift, acceleration(count))
            if other is None:
                if too_far(ray, alpha, count):
                    raise failure.unbounded(ray)
                continue
            low, high = sorted((best.alpha, other.alpha))
            if not low < alpha < high or high - low >= _SHRINK * widths[0]:
                alpha = low + (high - low) / 2  # Interpolation has stalled, so bisect.
            widths = (widths[1], high - low)
            if collapsed(ray, low, high, count):
                break
        raise failure.stuck(ray, *sorted((best.alpha, (other or best).alpha)))


def _next_trial(
    best: Sample, other: Sample | None, trial: Sample, shift: float, speed: float
) -> tuple[float, Sample, Sample | None]:
    """The next α, and the new `best` and `other` ends of the bracket, as in their Section 4.

    The samples are compared on ψ(α) = φ(α) − shift·α, where `shift` is δφ′(0), or 0 for φ itself.
    """
    if not trial.finite:
        return best.alpha + (trial.alpha - best.alpha) / (4 * speed), best, trial
    low, new = _psi(best, shift), _psi(trial, shift)
    by_cubic = cubic(low, new)

    # Case 1: a higher value. A minimiser lies between, and probably near the lower end.
    if new.f > low.f:
        by_values = quadratic(low, new)
        if abs(by_cubic - low.alpha) <= abs(by_values - low.alpha):
            return by_cubic, best, trial
        return (by_cubic + by_values) / 2, best, trial

    # Case 2: a lower value, and slopes of opposite signs. A minimiser lies between.
    by_slopes = secant(low, new)
    if (new.slope > 0) != (low.slope > 0):
        farther = abs(by_cubic - new.alpha) > abs(by_slopes - new.alpha)
        return by_cubic if farther else by_slopes, trial, best

    # Case 3: a lower value, and a flatter slope of the same sign. Extrapolate, within limits.
    stride = new.alpha - low.alpha
    limit = other.alpha if other else new.alpha + _MOST_GROWTH * speed * stride
    if abs(new.slope) < abs(low.slope):
        if not (by_cubic > new.alpha if stride > 0 else by_cubic < new.alpha):
            by_cubic = limit
        near, far = sorted((by_cubic, by_slopes), key=lambda alpha: abs(alpha - new.alpha))
        if other is None:
            return min(max(far, new.alpha + _LEAST_GROWTH * speed * stride), limit), trial, None
        cap = new.alpha + _SHRINK * (limit - new.alpha)
        return min(near, cap) if stride > 0 else max(near, cap), trial, other

    # Case 4: a lower value, and a slope that is no flatter. Look towards the far end.
    return cubic(new, _psi(other, shift)) if other else limit, trial, other


def _psi(sample: Sample, shift: float) -> Sample:
    if not shift:
        return sample
    return Sample(sample.alpha, sample.f - shift * sample.alpha, sample.slope - shift)


@attrs.frozen
class WolfeSearch(_MoreThuente):
    """Finds α with φ(α) ≤ φ(0) + δαφ′(0) and φ′(α) ≥ σφ′(0)."""

    name: ClassVar[str] = "wolfe"

    @property
    def condition(self) -> Condition:
        return Wolfe(delta=self.delta, sigma=self.sigma)


@attrs.frozen
class StrongWolfeSearch(_MoreThuente):
    """Finds α with φ(α) ≤ φ(0) + δαφ′(0) and |φ′(α)| ≤ σ|φ′(0)|."""

    name: ClassVar[str] = "strong-wolfe"

    @property
    def condition(self) -> Condition:
        return StrongWolfe(delta=self.delta, sigma=self.sigma)

    def _flat_enough(self, slope: float, slope0: float) -> bool:
        return bool(abs(slope) <= -self.sigma * slope0)
