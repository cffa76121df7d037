"""β between CD (μ = 0) and DY (μ = 1), and three ways to choose μ."""

from __future__ import annotations

from abc import abstractmethod

import attrs

from cgtheory.core.direction import Direction
from cgtheory.core.parameters import CLOSED_UNIT, parameter
from cgtheory.core.step import Step
from cgtheory.directions import ConjugateDescent, HestenesStiefel
from cgtheory.maths.numbers.arithmetic import Scalar


def _beta(step: Step, mu: Scalar) -> Scalar:
    """(2.2)"""
    return (step.g @ step.g) / (mu * (step.d_prev @ step.g) - step.d_prev @ step.g_prev)


@attrs.frozen
class CdDy(Direction):
    """(2.2) with a fixed μ."""

    mu: Scalar = parameter(0.5, CLOSED_UNIT)

    def beta(self, step: Step) -> Scalar:
        return _beta(step, self.mu)


@attrs.frozen
class _ClippedMu(Direction):
    """Step 4 of each algorithm: μ is clipped to [0, 1]. Where it is undefined, we take CD."""

    @abstractmethod
    def mu_raw(self, step: Step) -> Scalar:
        """μ as the paper's formula gives it, before clipping."""

    def beta(self, step: Step) -> Scalar:
        try:
            mu = min(max(step.note("mu_raw", self.mu_raw(step)), 0), 1)
        except ArithmeticError:
            step.note("mu_raw", None)
            mu = 0
        return _beta(step, step.note("mu", mu))


@attrs.frozen
class CdDyNew1(_ClippedMu):
    """μ from the descent condition: (2.6b), as an equality."""

    def mu_raw(self, step: Step) -> Scalar:
        return 1 + (step.d_prev @ step.g_prev) / (step.d_prev @ step.g)


@attrs.frozen
class CdDyNew2(_ClippedMu):
    """μ from the conjugacy condition: (2.12)."""

    def mu_raw(self, step: Step) -> Scalar:
        hs = step.note("beta_hs", HestenesStiefel().beta(step))
        cd = step.note("beta_cd", ConjugateDescent().beta(step))
        return (hs - cd) / hs * ((step.d_prev @ step.g_prev) / (step.d_prev @ step.g))


@attrs.frozen
class CdDyNew3(_ClippedMu):
    """μ from the Newton direction: (2.17)."""

    def mu_raw(self, step: Step) -> Scalar:
        g, d = step.g, step.d_prev
        secant = step.y @ g - step.s @ g
        return ((g @ g) * (d @ step.y) + (d @ step.g_prev) * secant) / ((d @ g) * secant)
