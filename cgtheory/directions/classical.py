"""The classical rules. Each name means one formula: nothing is clipped unless the name says so."""

from __future__ import annotations

import attrs

from cgtheory.core.direction import Direction
from cgtheory.core.parameters import POSITIVE, parameter
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar, norm


@attrs.frozen
class SteepestDescent(Direction):
    def beta(self, step: Step) -> Scalar:
        return 0


@attrs.frozen
class FletcherReeves(Direction):
    def beta(self, step: Step) -> Scalar:
        return (step.g @ step.g) / (step.g_prev @ step.g_prev)


@attrs.frozen
class PolakRibiere(Direction):
    def beta(self, step: Step) -> Scalar:
        return (step.g @ step.y) / (step.g_prev @ step.g_prev)


@attrs.frozen
class PolakRibierePlus(Direction):
    def beta(self, step: Step) -> Scalar:
        return max(step.note("beta_raw", PolakRibiere().beta(step)), 0)


@attrs.frozen
class HestenesStiefel(Direction):
    def beta(self, step: Step) -> Scalar:
        return (step.g @ step.y) / (step.d_prev @ step.y)


@attrs.frozen
class ConjugateDescent(Direction):
    def beta(self, step: Step) -> Scalar:
        return -(step.g @ step.g) / (step.g_prev @ step.d_prev)


@attrs.frozen
class LiuStorey(Direction):
    def beta(self, step: Step) -> Scalar:
        return -(step.g @ step.y) / (step.g_prev @ step.d_prev)


@attrs.frozen
class DaiYuan(Direction):
    def beta(self, step: Step) -> Scalar:
        return (step.g @ step.g) / (step.d_prev @ step.y)


def _corrected_hs(step: Step, weight: int) -> Scalar:
    """(g·y − weight·‖y‖²(g·d_prev)/(d_prev·y))/(d_prev·y), from the slopes of the last search."""
    curvature = step.curvature
    correction = weight * (step.y @ step.y) * (step.slope / curvature)
    return (step.g @ step.y - correction) / curvature


@attrs.frozen
class HagerZhang(Direction):
    """With `truncation` = η (they use 0.01), β is kept above −1/(‖d_prev‖ min(η, ‖g_prev‖))."""

    truncation: Scalar | None = parameter(None, POSITIVE, optional=True)

    def beta(self, step: Step) -> Scalar:
        beta = _corrected_hs(step, 2)
        if self.truncation is None:
            return beta
        floor = -1 / (norm(step.d_prev) * min(self.truncation, norm(step.g_prev)))
        return max(step.note("beta_raw", beta), floor)


@attrs.frozen
class DaiKou(Direction):
    def beta(self, step: Step) -> Scalar:
        return _corrected_hs(step, 1)
