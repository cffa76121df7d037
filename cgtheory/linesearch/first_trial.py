"""The first step that a search tries. All but `FixedTrial` adapt to the scale of f."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.linesearch import Ray
from cgtheory.core.parameters import POSITIVE, parameter
from cgtheory.linesearch.interpolation import Sample, quadratic, secant
from cgtheory.linesearch.limits import VISIBLE, usable
from cgtheory.maths.numbers.arithmetic import norm

_TRUST = 1e10  # How far from its probe a fitted step may lie.


@attrs.frozen
class FirstTrial(ABC):
    """A way to choose the first α that a search tries."""

    @abstractmethod
    def alpha(self, ray: Ray) -> float:
        """The first α to try along this ray."""


def check_first_trial(_search: object, _field: object, value: object) -> None:
    """The validator of a search's `first_trial`."""
    if not isinstance(value, FirstTrial):
        raise InputError(f"first_trial needs a FirstTrial instance, not {value!r}")


@attrs.frozen
class FixedTrial(FirstTrial):
    """The same α at every iterate."""

    first_alpha: float = parameter(1.0, POSITIVE)

    def alpha(self, ray: Ray) -> float:
        return float(self.first_alpha)


@attrs.frozen
class SameLength(FirstTrial):
    """Move as far as last time: 1/‖g₀‖, then α_{k−1}‖d_{k−1}‖/‖d_k‖ (Shanno and Phua)."""

    def alpha(self, ray: Ray) -> float:
        step = ray.previous
        length = step.alpha * norm(step.d_prev) if step else 1.0
        return float(length / norm(ray.d))


@attrs.frozen
class SameDecrease(FirstTrial):
    """Expect the same first-order decrease as last time: α_{k−1} g_{k−1}·d_{k−1} / g_k·d_k."""

    def alpha(self, ray: Ray) -> float:
        step = ray.previous
        if step is None:
            return float(max(1.0, abs(ray.x).max() / 100) / norm(ray.d))
        return float(step.alpha * (step.slope_prev / ray.slope))


@attrs.frozen
class ProbedTrial(FirstTrial):
    """Probe φ once, and try the minimiser of the parabola that fits (after Hager and Zhang).

    On a quadratic that is the exact step, which keeps the directions conjugate. The probe asks
    for f alone, or for the slope alone where rounding would hide the change in f.
    """

    def alpha(self, ray: Ray) -> float:
        guess = usable(self._guess(ray))
        origin = Sample.origin(ray)
        if -guess * ray.slope > VISIBLE * abs(ray.f):
            seen = ray.value(guess)
            fitted = quadratic(origin, Sample(guess, seen, math.nan))
        else:
            seen = float(ray.at(guess).slope)
            fitted = secant(origin, Sample(guess, math.nan, seen))
        if not math.isfinite(seen):
            return guess / 10
        # Where φ does not curve upwards, the minimiser lies further on.
        return min(max(fitted, guess / _TRUST), guess * _TRUST) if fitted > 0 else 5 * guess

    def _guess(self, ray: Ray) -> float:
        if step := ray.previous:  # Expect the same decrease, but at most double the step.
            return float(step.alpha * min(step.slope_prev / ray.slope, 2))
        if ray.x.any():  # Move x by its own size.
            return float(abs(ray.x).max() / abs(ray.d).max())
        return float(2 * abs(ray.f) / -ray.slope if ray.f else 1 / norm(ray.d))
