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
_AGREEMENT = 1e-5  # Two spacings that agree to this share both resolve f.
_LARGE = 100  # The size of a larger variable says little about the width of f's features.
_GOLDEN = (math.sqrt(5) - 1) / 2  # Far from any ratio that a staircase could repeat.


class Difference(NamedTuple):
    """A slope measured over ±h. `jump` is the forward slope less the backward one."""

    slope: float
    jump: float
    h: float
    rounding: float

    @property
    def is_seen(self) -> bool:
        """Whether the change in f stands clear of its rounding."""
        return max(abs(self.slope), abs(self.jump)) > _CLEAR * self.rounding


def difference(phi: Callable[[float], float], f: float, h: float) -> Difference:
    """φ′(0), where φ(0) = f, with this very h. It is one-sided at the edge of the domain."""
    ahead, behind = phi(h), phi(-h)
    forward, backward = (ahead - f) / h, (f - behind) / h
    slope = (ahead - behind) / (2 * h)
    if not math.isfinite(slope):
        slope = forward if math.isfinite(forward) else backward
    return Difference(slope, forward - backward, h, EPSILON * abs(f) / h)


def derivative(
    phi: Callable[[float], float], f: float, size: float, *, careful: bool = False
) -> Difference:
    """φ′(0) for a variable of about this size.

    h shrinks until both sides are in the domain, or grows until the change in f stands clear of
    its rounding: otherwise a large constant in f would pass for a zero gradient. It also shrinks
    where it may step over a feature of f, and a `careful` call always looks for one.
    """
    found = difference(phi, f, _SPACING * size)
    if not math.isfinite(found.jump):
        for power in range(1, _MAX_CHANGES // 2):
            closer = difference(phi, f, found.h / _FACTOR**power)
            if math.isfinite(closer.jump):
                return difference(phi, f, closer.h / _FACTOR)
        return found
    if found.is_seen and (careful or size > _LARGE or 20 * abs(found.jump) > abs(found.slope)):
        return _resolved(phi, f, found, size)
    for _ in range(_MAX_CHANGES):
        if found.is_seen or found.h * _FACTOR > max(size, 1) / 4:
            break
        # A variable near 0 may be far below its true size, so close that gap by halves.
        wider = difference(phi, f, max(found.h * _FACTOR, math.sqrt(found.h * _SPACING)))
        if not math.isfinite(wider.jump):
            break
        found = wider
    return found


def _resolved(
    phi: Callable[[float], float], f: float, first: Difference, size: float
) -> Difference:
    """Shrink h until two spacings agree. Noise and kinks prevent that, and then `first` stays."""
    found = first
    h = 2.0 ** round(math.log2(first.h))  # A power of two is added to x without rounding.
    while (h := h / _FACTOR) > 4 * EPSILON * size:
        closer = difference(phi, f, h)
        gap = abs(closer.slope - found.slope) + abs(closer.jump - found.jump * h / found.h)
        if not closer.is_seen:
            break
        if gap <= _AGREEMENT * max(abs(found.slope), abs(found.jump)) + 8 * closer.rounding:
            return first if found is first else closer
        found = closer
    return first


def uncertainty(phi: Callable[[float], float], f: float, found: Difference) -> float:
    """The likely error of `found`: its rounding, and its truncation by Richardson's estimate.

    A smooth f has a jump in proportion to h. Any departure shows that f has fewer digits than a
    float can hold, even where rounding has made it look level.
    """
    wider, closer = difference(phi, f, 2 * found.h), difference(phi, f, _GOLDEN * found.h)
    noise = abs(closer.jump - _GOLDEN * found.jump) / 4
    rounding = max(found.rounding / 2, noise if math.isfinite(noise) else 0)
    return rounding + abs(wider.slope - found.slope) / 3
