"""Any run as floats that can be drawn. What cannot be drawn becomes NaN, which leaves a gap."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from cgtheory.core.records import Iterate, Trial
from cgtheory.core.trace import Trace
from cgtheory.maths.numbers.arithmetic import FLOAT, Scalar, Vector, rounded

Floats: TypeAlias = NDArray[np.float64]

_LARGEST = 1e150  # Past this, matplotlib's own arithmetic on the axes can overflow.


def drawable(values: Iterable[Scalar | None]) -> Floats:
    """The values as floats, with NaN for any that is missing or too large to draw."""
    array = np.array([math.nan if value is None else rounded(value) for value in values])
    return np.where(abs(array) < _LARGEST, array, math.nan)


def sampled(function: Callable[[Any], Scalar], points: Iterable[Any]) -> Floats:
    """The function at these points. The run never went there, so an error only leaves a gap."""

    def value(point: Any) -> Scalar | None:
        try:
            return function(point)
        except Exception:
            return None

    with FLOAT.leniently():
        return drawable(map(value, points))


def spans(values: Floats, factor: float) -> bool:
    """Whether the positive values differ by more than this factor, as suits a logarithmic axis."""
    positive = values[values > 0]
    return bool(positive.size and positive.max() > factor * positive.min())


def in_floats(trace: Trace) -> Trace:
    """The same run with its exact numbers rounded."""
    if trace.arithmetic == FLOAT.name:
        return trace
    return attrs.evolve(trace, iterates=tuple(map(_rounded, trace)), arithmetic=FLOAT.name)


def _rounded(iterate: Iterate) -> Iterate:
    def number(value: Scalar | None) -> float | None:
        return None if value is None else rounded(value)

    def vector(values: Vector | None) -> Vector | None:
        return None if values is None else np.array([rounded(value) for value in values])

    changes: dict[str, Any] = {name: vector(getattr(iterate, name)) for name in "xgd"}
    changes |= {name: number(getattr(iterate, name)) for name in ("f", "g_norm2", "slope", "alpha")}
    trials = tuple(Trial(*map(number, trial)) for trial in iterate.trials)
    return iterate._replace(**changes, trials=trials)
