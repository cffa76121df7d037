"""Quantities against the step number: f, ‖g‖, the descent ratio and Zoutendijk's sum."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cgtheory.classroom.guarantees import Guarantee, RatioBounds, descent_band, zoutendijk_bound
from cgtheory.classroom.pictures.floats import Floats, drawable, in_floats
from cgtheory.core.stopping import length
from cgtheory.core.trace import Trace

_ROUNDING = 1e-6  # A ratio this close to the band counts as inside it.


class History:
    """One entry for each iterate of a run. `band` saves the prover from looking for one."""

    def __init__(self, trace: Trace, band: RatioBounds | None = None) -> None:
        # Floats are drawn, but hypotheses are judged in the run's own arithmetic.
        self.trace, self.floats, self._band = trace, in_floats(trace), band
        run = self.floats
        self.ks, self.values = drawable(i.k for i in run), drawable(i.f for i in run)
        self.norms = drawable(math.sqrt(i.g_norm2) if i.g is None else length(i.g) for i in run)
        self.ratios = drawable(
            i.slope / i.g_norm2 if i.slope is not None and i.g_norm2 > 0 else None for i in run
        )
        self.restarts = np.array([i.restart is not None for i in run])

    @cached_property
    def band(self) -> Guarantee:
        """The bounds on `ratios`. They are in doubt if the run leaves them."""
        band = descent_band(self.trace, self._band)
        has_left = self.outside(band).any() and not band.doubt
        return band._replace(doubt="the run has left it") if has_left else band

    def outside(self, band: Guarantee) -> NDArray[np.bool_]:
        """Which of the ratios lie outside this band."""
        return (self.ratios < band.low - _ROUNDING) | (self.ratios > band.high + _ROUNDING)

    def sums(self) -> Floats:
        """Zoutendijk's Σ(g·d)²/‖d‖² over the steps before each iterate."""
        steps = self.floats.iterates[:-1]
        sizes = drawable(None if i.d is None else length(i.d) or None for i in steps)
        return drawable([0, *np.cumsum((drawable(i.slope for i in steps) / sizes) ** 2)])

    def sum_bounds(self) -> tuple[Floats | None, str]:
        """Zoutendijk's bound on `sums`, and its formula; or None, and why there is none."""
        factor, words = zoutendijk_bound(self.trace)
        return None if factor is None else drawable(factor * (self.values[0] - self.values)), words
