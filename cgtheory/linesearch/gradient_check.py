"""Compares a gradient with differences of f, once a search has failed."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from cgtheory.core.linesearch import Ray
from cgtheory.maths.numbers.differences import derivative, difference

_ONE_BY_ONE = 32  # With more components than this, halve them first: O(log n) calls of f.


def wrong_component(ray: Ray) -> tuple[int, float] | None:
    """A component of g that differences contradict, with their value for it."""
    evaluator, sizes = ray.evaluator, ray.evaluator.sizes(ray.x)
    suspects = np.arange(len(ray.x))
    while len(suspects) > _ONE_BY_ONE:
        suspects = max(np.array_split(suspects, 2), key=lambda half: _gap(ray, half, sizes))
    wrong = {}
    for i in suspects.tolist():
        measured = _contradiction(evaluator.along_axis(ray.x, i), ray.f, sizes[i], ray.g[i])
        if measured is not None:
            wrong[i] = measured
    return max(wrong.items(), key=lambda item: abs(item[1] - ray.g[item[0]]), default=None)


def _gap(ray: Ray, components: np.ndarray, sizes: np.ndarray) -> float:
    # Uneven weights, so that equal and opposite errors do not cancel.
    v = np.zeros(len(ray.x))
    v[components] = sizes[components] * (2 + np.sin(components)) / 3
    measured = derivative(lambda h: ray.evaluator.f(ray.x + h * v), ray.f, 1.0)
    return float(abs(measured.slope - ray.g @ v))


def _contradiction(
    phi: Callable[[float], float], f: float, size: float, claimed: float
) -> float | None:
    """The measured slope, if it is sure to differ from the claimed one.

    Two spacings must agree, which noise prevents. And the one-sided slopes must close up in
    proportion to the spacing, which a kink prevents.
    """
    fine = derivative(phi, f, float(size))
    coarse = difference(phi, f, 8 * fine.h)
    doubt = fine.rounding + abs(coarse.slope - fine.slope) + abs(coarse.jump / 8 - fine.jump)
    return fine.slope if abs(fine.slope - claimed) > 20 * doubt + 1e-4 * abs(claimed) else None
