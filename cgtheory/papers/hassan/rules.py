"""Spectral directions d = −φg + βd_prev. The paper's φ is `theta` here."""

from __future__ import annotations

import attrs

from cgtheory.core.direction import Direction
from cgtheory.core.parameters import CLOSED_UNIT, parameter
from cgtheory.core.step import Step
from cgtheory.directions import PolakRibiere
from cgtheory.maths.numbers.arithmetic import Scalar


@attrs.frozen
class HassanSpectral(PolakRibiere):
    """β of Polak and Ribière with φ from (12). Unless `u` is fixed, (23) gives it."""

    u: Scalar | None = parameter(None, CLOSED_UNIT, optional=True)

    def theta(self, step: Step) -> Scalar:
        u = _newton_u(step) if self.u is None else self.u
        blend = (1 - u) * (step.g_prev @ step.g_prev) + u * abs(step.d_prev @ step.g_prev)
        return (step.y @ step.d_prev) / blend


def _newton_u(step: Step) -> Scalar:
    """(23), with its denominator factored, clipped to [0, 1]; 0 where it is undefined."""
    size, slope = step.g_prev @ step.g_prev, abs(step.d_prev @ step.g_prev)
    sg, yg, yd = step.s @ step.g, step.y @ step.g, step.y @ step.d_prev
    try:
        raw = -(size**2) * sg / ((slope - size) * (size * sg + yg * yd))
        u = min(max(step.note("u_raw", raw), 0), 1)
    except ArithmeticError:
        step.note("u_raw", None)
        u = 0
    return step.note("u", u)


@attrs.frozen
class ModifiedPolakRibiere(PolakRibiere):
    """MPR: (8) with the first φ of (9)."""

    def theta(self, step: Step) -> Scalar:
        return (step.y @ step.d_prev) / (step.g_prev @ step.g_prev)


@attrs.frozen
class ModifiedLiuStorey(Direction):
    """MLS: (8) with the second φ of (9), and β as in (7)."""

    def beta(self, step: Step) -> Scalar:
        return (step.g @ step.y) / abs(step.g_prev @ step.d_prev)

    def theta(self, step: Step) -> Scalar:
        return (step.y @ step.d_prev) / abs(step.g_prev @ step.d_prev)


@attrs.frozen
class PolakRibiereLiuStorey(Direction):
    """SG: (11), between Polak-Ribière (u = 0) and Liu-Storey (u = 1)."""

    u: Scalar = parameter(0.5, CLOSED_UNIT)

    def beta(self, step: Step) -> Scalar:
        blend = (1 - self.u) * (step.g_prev @ step.g_prev) - self.u * (step.d_prev @ step.g_prev)
        return (step.g @ step.y) / blend
