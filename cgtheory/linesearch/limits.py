"""How far and how finely a search in floating point may go."""

from __future__ import annotations

import math

import numpy as np

from cgtheory.base.errors import NotExactError
from cgtheory.core.linesearch import Ray
from cgtheory.core.stopping import length
from cgtheory.linesearch.interpolation import Sample
from cgtheory.maths.numbers.differences import EPSILON

VISIBLE = 1e-10  # A relative change in f that is large enough to interpolate.
NOISE = 1000 * EPSILON  # What a sum of many terms may lose, relative to its size.
MAX_TRIALS = 200
_STEADY_TRIALS = 12
_EXPANSIONS = 32


def require_floats(ray: Ray, search: str) -> None:
    """End an exact run, if this search works only in floats."""
    if not ray.evaluator.arithmetic.rounds:
        raise NotExactError(
            f"{search} needs rounded numbers. What works exactly is exact steps on a polynomial "
            "(--line-search exact), or steps that you give (--steps)"
        )


def usable(alpha: float) -> float:
    """A first trial that over- or underflowed says nothing about the scale, so start from 1."""
    return alpha if 0 < alpha < math.inf else 1.0


def acceleration(count: int) -> float:
    """An extra factor for a step that keeps growing or shrinking: 32 moves span 80 decades."""
    return 2.0 ** min(max(0, count - _STEADY_TRIALS), 40)


def too_short(ray: Ray, trial: Sample) -> bool:
    """Whether a trial that still slopes down may have failed on f through rounding alone."""
    return trial.slope < 0 and not (moves_f(ray, trial.alpha) and moves_x(ray, trial.alpha))


def moves_f(ray: Ray, alpha: float) -> bool:
    """Whether the decrease that a step promises stands clear of the rounding of f."""
    return bool(-alpha * ray.slope > NOISE * abs(ray.f))


def moves_x(ray: Ray, alpha: float) -> bool:
    """Whether a step stands clear of the rounding of x."""
    return alpha * length(ray.d) > NOISE * length(ray.x)


def too_far(ray: Ray, alpha: float, count: int) -> bool:
    """Whether to stop expanding. A tiny first trial is allowed more than the usual count."""
    return alpha == math.inf or (count >= _EXPANSIONS and alpha * length(ray.d) > EPSILON**-2)


def collapsed(ray: Ray, low: float, high: float, count: int) -> bool:
    """Whether no new point lies between two steps. x is looked at only once a search drags on."""
    if not low < low + (high - low) / 2 < high:
        return True
    return count > _STEADY_TRIALS and high - low <= resolution(ray)


def resolution(ray: Ray) -> float:
    """The change in α below which no component of x moves."""
    moving = ray.d != 0
    return float(EPSILON / 2 * np.min(abs(ray.x[moving] / ray.d[moving])))
