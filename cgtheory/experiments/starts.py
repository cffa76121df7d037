"""Perturbed starts, and how far a figure moves over them."""

from __future__ import annotations

import math
import statistics
import zlib
from collections.abc import Iterable
from typing import NamedTuple

import attrs
import numpy as np

from cgtheory.maths.numbers.arithmetic import Vector

ROUNDING = 1e-14
"""A spread that changes only the last two of a float's sixteen digits."""


@attrs.frozen(kw_only=True)
class Perturbation:
    """Moves each x_i of a start by up to `spread`·max(|x_i|, 1). `number` tells the draws apart.

    With `alike`, equal entries move alike. Many test problems are copies of one small block, and
    are easy only while the copies stay equal, as they do under any processor's rounding.
    """

    number: int
    spread: float
    seed: int = 0
    alike: bool = False

    def moved(self, x0: Vector, name: str) -> Vector:
        """The same for every method and process, and independent between problems."""
        key = zlib.crc32(f"{name} {len(x0)} {self.seed}".encode(errors="replace"))
        noise = np.random.default_rng([key, self.number]).uniform(-1, 1, len(x0))
        if self.alike:
            noise = noise[np.unique(x0, return_inverse=True)[1]]
        return x0 + self.spread * np.maximum(abs(x0), 1) * noise


class Interval(NamedTuple):
    """The median, the least and the greatest value of a figure, over a number of `starts`.

    Among N + 1 starts that are drawn alike, each is as likely as another to give an extreme.
    So one more start falls outside the interval with a chance of at most 2/(N + 1).
    """

    median: float
    low: float
    high: float
    starts: int

    @classmethod
    def of(cls, values: Iterable[float]) -> Interval:
        """NaN stands for a start at which the figure does not exist, and is left out."""
        known = sorted(value for value in values if not math.isnan(value))
        if not known:
            return cls(math.nan, math.nan, math.nan, 0)
        return cls(statistics.median_low(known), known[0], known[-1], len(known))

    def __format__(self, spec: str) -> str:
        if not self.starts:
            return "none"
        median, low, high = (format(value, spec) for value in self[:3])
        return median if low == high else f"{median} ({low.removesuffix('%')}–{high})"
