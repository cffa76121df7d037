"""Rules built on the numerator of Wei, Yao and Liu."""

from __future__ import annotations

import attrs

from cgtheory.core.direction import Direction
from cgtheory.core.parameters import CLOSED_UNIT, parameter
from cgtheory.core.step import Step
from cgtheory.directions import PolakRibiere
from cgtheory.maths.numbers.arithmetic import Scalar, norm


def _numerator(step: Step) -> Scalar:
    return step.g @ step.g - norm(step.g) / norm(step.g_prev) * (step.g @ step.g_prev)


@attrs.frozen
class WeiYaoLiu(Direction):
    """Wei, Yao and Liu (2006): β = (‖g‖² − (‖g‖/‖g_prev‖) g·g_prev)/‖g_prev‖²."""

    def beta(self, step: Step) -> Scalar:
        return _numerator(step) / (step.g_prev @ step.g_prev)


@attrs.frozen
class Yhm(Direction):
    """(5), reconstructed from the two cases of the proof of Theorem 2."""

    def beta(self, step: Step) -> Scalar:
        if 0 <= step.g @ step.g_prev <= step.g @ step.g:
            return PolakRibiere().beta(step)
        return WeiYaoLiu().beta(step)


@attrs.frozen
class Hrm(Direction):
    """Recalled from the literature and unconfirmed: it may differ from the paper's "HRM3"."""

    u: Scalar = parameter(0.4, CLOSED_UNIT)

    def beta(self, step: Step) -> Scalar:
        blend = self.u * (step.g_prev @ step.g_prev) + (1 - self.u) * (step.d_prev @ step.d_prev)
        return _numerator(step) / blend
