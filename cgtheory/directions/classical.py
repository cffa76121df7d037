"""The classical rules. Each name means one formula: nothing is clipped unless the name says so."""

from __future__ import annotations

import attrs

from cgtheory.core.direction import Direction
from cgtheory.core.parameters import POSITIVE, parameter
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar, norm


@attrs.frozen
class SteepestDescent(Direction):
    """Cauchy (1847): β = 0, so d = −g."""

    def beta(self, step: Step) -> Scalar:
        return 0


@attrs.frozen
class FletcherReeves(Direction):
    """Fletcher and Reeves (1964): β = ‖g‖²/‖g_prev‖²."""

    def beta(self, step: Step) -> Scalar:
        return (step.g @ step.g) / (step.g_prev @ step.g_prev)


@attrs.frozen
class PolakRibiere(Direction):
    """Polak and Ribière, and Polyak (1969): β = g·y/‖g_prev‖²."""

    def beta(self, step: Step) -> Scalar:
        return (step.g @ step.y) / (step.g_prev @ step.g_prev)


@attrs.frozen
class PolakRibierePlus(Direction):
    """Powell (1984), and Gilbert and Nocedal (1992): β = max(g·y/‖g_prev‖², 0)."""

    def beta(self, step: Step) -> Scalar:
        return max(step.note("beta_raw", PolakRibiere().beta(step)), 0)


@attrs.frozen
class HestenesStiefel(Direction):
    """Hestenes and Stiefel (1952): β = g·y/(d_prev·y)."""

    def beta(self, step: Step) -> Scalar:
        return (step.g @ step.y) / (step.d_prev @ step.y)


@attrs.frozen
class ConjugateDescent(Direction):
    """Fletcher (1987): β = −‖g‖²/(g_prev·d_prev)."""

    def beta(self, step: Step) -> Scalar:
        return -(step.g @ step.g) / (step.g_prev @ step.d_prev)


@attrs.frozen
class LiuStorey(Direction):
    """Liu and Storey (1991): β = −g·y/(g_prev·d_prev)."""

    def beta(self, step: Step) -> Scalar:
        return -(step.g @ step.y) / (step.g_prev @ step.d_prev)


@attrs.frozen
class DaiYuan(Direction):
    """Dai and Yuan (1999): β = ‖g‖²/(d_prev·y)."""

    def beta(self, step: Step) -> Scalar:
        return (step.g @ step.g) / (step.d_prev @ step.y)


@attrs.frozen
class HagerZhang(Direction):
    """Hager and Zhang (2005): β = (g·y − 2‖y‖²(g·d_prev)/(d_prev·y))/(d_prev·y).

    With `truncation` = η (they use 0.01), β is kept above −1/(‖d_prev‖ min(η, ‖g_prev‖)).
    """

    truncation: Scalar | None = parameter(None, POSITIVE, optional=True)

    def beta(self, step: Step) -> Scalar:
        g, y = step.g, step.y
        beta = (g @ y - 2 * (y @ y) * (step.slope / step.curvature)) / step.curvature
        if self.truncation is None:
            return beta
        floor = -1 / (norm(step.d_prev) * min(self.truncation, norm(step.g_prev)))
        return max(step.note("beta_raw", beta), floor)


@attrs.frozen
class DaiKou(Direction):
    """Dai and Kou (2013): β = (g·y − ‖y‖²(g·d_prev)/(d_prev·y))/(d_prev·y)."""

    def beta(self, step: Step) -> Scalar:
        g, y = step.g, step.y
        return (g @ y - (y @ y) * (step.slope / step.curvature)) / step.curvature
