"""Where low-order models of φ have their minimum. NaN stands for "nowhere"."""

from __future__ import annotations

import math
from typing import NamedTuple

from cgtheory.core.linesearch import Probe, Ray


class Sample(NamedTuple):
    """α, φ(α) and φ′(α), as plain floats."""

    alpha: float
    f: float
    slope: float

    @classmethod
    def origin(cls, ray: Ray) -> Sample:
        """The sample at α = 0."""
        return cls(0.0, float(ray.f), float(ray.slope))

    @classmethod
    def of(cls, point: Probe) -> Sample:
        """The gradient is not asked for outside the domain of f."""
        f = point.f
        return cls(point.alpha, f, float(point.slope) if math.isfinite(f) else math.nan)

    @property
    def finite(self) -> bool:
        """Whether f and its slope both have values here."""
        return math.isfinite(self.slope)


def secant(a: Sample, b: Sample) -> float:
    """The zero of the line through both slopes."""
    if a.slope == b.slope:
        return math.nan
    near, far = (a, b) if abs(a.slope) < abs(b.slope) else (b, a)
    return near.alpha + (far.alpha - near.alpha) * (near.slope / (near.slope - far.slope))


def quadratic(a: Sample, b: Sample) -> float:
    """The minimiser of the parabola with both values and the slope at `a`."""
    width = b.alpha - a.alpha
    excess = b.f - a.f - a.slope * width
    return a.alpha - width * (a.slope * width / excess) / 2 if excess > 0 else math.nan


def cubic(a: Sample, b: Sample) -> float:
    """The local minimiser of the cubic with both values and both slopes."""
    width = b.alpha - a.alpha
    if not width:
        return math.nan
    theta = 3 * (a.f - b.f) / width + a.slope + b.slope
    scale = max(abs(theta), abs(a.slope), abs(b.slope))  # Keeps the squares in range.
    if not 0 < scale < math.inf:
        return math.nan
    discriminant = (theta / scale) ** 2 - (a.slope / scale) * (b.slope / scale)
    if not discriminant > 0:
        return math.nan
    gamma = math.copysign(scale * math.sqrt(discriminant), width)
    denominator = 2 * gamma - a.slope + b.slope
    return a.alpha + width * ((gamma - a.slope + theta) / denominator) if denominator else math.nan
