"""Safeguards that replace the rule's direction by −g. The trace records each time one acts."""

from __future__ import annotations

from typing import ClassVar

import attrs

from cgtheory.core.arithmetic import Scalar, Vector
from cgtheory.core.direction import Restart
from cgtheory.core.errors import InputError
from cgtheory.core.parameters import POSITIVE, parameter
from cgtheory.core.step import Step


@attrs.frozen
class PowellRestart(Restart):
    """Acts when successive gradients are far from orthogonal."""

    name: ClassVar[str] = "powell"
    threshold: Scalar = parameter(0.2, POSITIVE)

    def acts(self, step: Step, d: Vector | None) -> bool:
        return bool(abs(step.g @ step.g_prev) >= self.threshold * (step.g @ step.g))


@attrs.frozen
class DescentRestart(Restart):
    """Acts when the rule's direction does not descend, or is undefined."""

    name: ClassVar[str] = "descent"

    def acts(self, step: Step, d: Vector | None) -> bool:
        return d is None or not step.g @ d < 0


def _check_period(_restart: object, _field: object, period: int | None) -> None:
    if period is not None and not (isinstance(period, int) and period >= 1):
        raise InputError(f"period = {period} is not allowed: it needs a whole number ≥ 1")


@attrs.frozen
class PeriodicRestart(Restart):
    """Acts every `period` steps; by default every n, the number of variables."""

    name: ClassVar[str] = "periodic"
    period: int | None = attrs.field(
        default=None, validator=_check_period, metadata={"count": True}, kw_only=True
    )

    def acts(self, step: Step, d: Vector | None) -> bool:
        return bool(step.k % (self.period or step.n) == 0)
