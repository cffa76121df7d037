"""Derivatives by central differences, with an estimate of how far they can be trusted."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from typing import NamedTuple

EPSILON = sys.float_info.epsilon
_SPACING = EPSILON ** (1 / 3)  # Balances rounding against truncation.
_CLEAR = 1000  # A change in f counts as seen once it is this many roundings.
_FACTOR = 8
_MAX_CHANGES = 20


class Difference(NamedTuple):
    """A slope measured over ±h. `jump` is the forward slope less the backward one."""

    slope: float
    jump: float
    h: float
    rounding: float


def difference(phi: Callable[[float], float], f: float, h: float) -> Difference:
    """φ′(0), where φ(0) = f, with this very h. It is one-sided at the edge of the domain."""
    ahead, behind = phi(h), phi(-h)
    forward, backward = (ahead - f) / h, (f - behind) / h
    slope = (ahead - behind) / (2 * h)
    if not math.isfinite(slope):
        slope = forward if math.isfinite(forward) else backward
    return Difference(slope, forward - backward, h, EPSILON * abs(f) / h)


def derivative(phi: Callable[[float], float], f: float, size: float) -> Difference:
    """φ′(0) for a variable of about this size.

    h shrinks until both sides are in the domain, or grows until the change in f stands clear of
    its rounding: otherwise a large constant in f would pass for a zero gradient.
    """
    found = difference(phi, f, _SPACING * size)
    if not math.isfinite(found.jump):
        for power in range(1, _MAX_CHANGES // 2):
            closer = difference(phi, f, found.h / _FACTOR**power)
            if math.isfinite(closer.jump):
                return difference(phi, f, closer.h / _FACTOR)
        return found
    for _ in range(_MAX_CHANGES):
        seen = max(abs(found.slope), abs(found.jump)) > _CLEAR * found.rounding
        if seen or found.h * _FACTOR > max(size, 1) / 4:
            break
        # A variable near 0 may be far below its true size, so close that gap by halves.
        wider = difference(phi, f, max(found.h * _FACTOR, math.sqrt(found.h * _SPACING)))
        if not math.isfinite(wider.jump):
            break
        found = wider
    return found


def uncertainty(phi: Callable[[float], float], f: float, found: Difference) -> float:
    """The likely error of `found`: its rounding, and its truncation by Richardson's estimate."""
    wider = difference(phi, f, 2 * found.h)
    return found.rounding / 2 + abs(wider.slope - found.slope) / 3
