"""Notices a run in floats whose steps only move x about within its own rounding."""

from __future__ import annotations

import math

from cgtheory.core.records import Ending, Status
from cgtheory.core.stopping import Progress, length
from cgtheory.maths.numbers.differences import EPSILON

_PATIENCE = 30
_TINY = 16 * EPSILON


class StallWatch:
    """Counts the steps that set no record in f or ‖g‖, and those of them that barely move x.

    Neither sign is enough alone: ‖g‖ may rise for long while a large constant hides the fall in f,
    and a small variable may converge beside a huge one.
    """

    def __init__(self) -> None:
        self._least_f = self._least_g_norm2 = math.inf
        self._idle = self._tiny = 0

    def check(self, here: Progress) -> Ending | None:
        """Take in the next iterate, and give the ending if the run has stalled."""
        if here.f < self._least_f or here.g_norm2 < self._least_g_norm2:
            self._least_f = min(self._least_f, here.f)
            self._least_g_norm2 = min(self._least_g_norm2, here.g_norm2)
            self._idle = self._tiny = 0
            return None
        self._idle += 1
        if self._idle <= _PATIENCE or here.step is None:
            return None
        moved = abs(here.step.alpha) * abs(here.step.d_prev).max()
        self._tiny = self._tiny + 1 if moved <= _TINY * abs(here.x).max() else 0
        if self._tiny < _PATIENCE:
            return None
        return Ending(
            Status.ROUNDING,
            f"At step {here.k}, rounding in x is the limit: the last {_PATIENCE} steps changed "
            f"only its last digits, and neither f nor ‖g‖ = {length(here.g):.3g} has improved. "
            "Rescale the problem, or loosen the tolerance.",
        )
