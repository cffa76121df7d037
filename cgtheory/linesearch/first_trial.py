"""The first step that a search tries. Each choice is unchanged in effect when f is rescaled."""

from __future__ import annotations

from abc import ABC, abstractmethod

import attrs

from cgtheory.core.arithmetic import norm
from cgtheory.core.linesearch import Ray
from cgtheory.core.parameters import POSITIVE, parameter


@attrs.frozen
class FirstTrial(ABC):
    @abstractmethod
    def alpha(self, ray: Ray) -> float: ...


@attrs.frozen
class FixedTrial(FirstTrial):
    """The same α at every iterate."""

    first_alpha: float = parameter(1.0, POSITIVE)

    def alpha(self, ray: Ray) -> float:
        return float(self.first_alpha)


@attrs.frozen
class SameLength(FirstTrial):
    """Move as far as last time: 1/‖g₀‖, then α_{k−1}‖d_{k−1}‖/‖d_k‖ (Shanno and Phua)."""

    def alpha(self, ray: Ray) -> float:
        step = ray.previous
        length = step.alpha * norm(step.d_prev) if step else 1.0
        return float(length / norm(ray.d))


@attrs.frozen
class SameDecrease(FirstTrial):
    """Expect the same first-order decrease as last time: α_{k−1} g_{k−1}·d_{k−1} / g_k·d_k."""

    def alpha(self, ray: Ray) -> float:
        step = ray.previous
        if step is None:
            return float(max(1.0, abs(ray.x).max() / 100) / norm(ray.d))
        return float(step.alpha * ((step.g_prev @ step.d_prev) / ray.slope))
