"""Safeguards that replace the rule's direction by −g. The trace records each time one acts."""

from __future__ import annotations

from typing import ClassVar

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.direction import Restart
from cgtheory.core.parameters import NON_NEGATIVE, POSITIVE, parameter
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar, Vector

_NOISE = 1e-12  # A relative change in f that rounding alone could explain.
_LONG_MEMORY = 25  # A direction that recalls fewer steps renews itself without a restart.


@attrs.frozen
class PowellRestart(Restart):
    """Powell (1977): acts when |g·g_prev| ≥ threshold·‖g‖². In linear CG, g·g_prev = 0."""

    name: ClassVar[str] = "powell"
    idle_in_linear_cg: ClassVar[bool] = True
    threshold: Scalar = parameter(0.2, POSITIVE)

    def acts(self, step: Step, d: Vector | None) -> bool:
        return bool(abs(step.g @ step.g_prev) >= self.threshold * (step.g @ step.g))


def _fits_parabola(step: Step, misfit: Scalar) -> bool:
    """The trapezium rule gives the change in f exactly if φ is a parabola."""
    expected = step.alpha * (step.slope_prev + step.slope) / 2
    allowed = misfit * abs(expected) + _NOISE * abs(step.f)
    return bool(abs(step.f - step.f_prev - expected) <= allowed)


@attrs.frozen
class NonquadraticRestart(PowellRestart):
    """Powell's restart, but only after a step along which f was not a quadratic.

    On an ill-conditioned quadratic, rounding alone makes gradients lose their orthogonality, and
    a restart there throws away directions that are still good.
    """

    name: ClassVar[str] = "nonquadratic"
    idle_in_linear_cg: ClassVar[bool] = True
    misfit: Scalar = parameter(1e-4, NON_NEGATIVE)

    def acts(self, step: Step, d: Vector | None) -> bool:
        return not _fits_parabola(step, self.misfit) and super().acts(step, d)


@attrs.frozen
class DescentRestart(Restart):
    """Acts when the rule's direction does not descend, or is undefined."""

    name: ClassVar[str] = "descent"
    idle_in_linear_cg: ClassVar[bool] = True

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

    @property
    def idle_in_linear_cg(self) -> bool:  # type: ignore[override]
        """Linear CG ends within n steps, which is the default period."""
        return self.period is None

    def acts(self, step: Step, d: Vector | None) -> bool:
        return bool(step.k % (self.period or step.n) == 0)


@attrs.frozen
class DriftRestart(Restart):
    """Drops a direction that was built up under a Hessian which has since drifted away.

    Near a singular minimiser the Hessian changes little in a step, but wholly over hundreds.
    Successive gradients stay orthogonal, so Powell's test never acts, and the run crawls. Every
    `period` steps, this restart acts if the last direction was mostly old ones, and the last
    step's misfit to a parabola would add up to more than `drift` over a period.
    """

    name: ClassVar[str] = "drift"
    idle_in_linear_cg: ClassVar[bool] = True
    period: int = attrs.field(
        default=500,
        validator=[_check_period, attrs.validators.instance_of(int)],
        metadata={"count": True},
        kw_only=True,
    )
    drift: Scalar = parameter(0.01, NON_NEGATIVE)

    def acts(self, step: Step, d: Vector | None) -> bool:
        if step.k % self.period != 0:
            return False
        # In linear CG, ‖d‖²/‖g‖² is the sum of ‖g‖²/‖g_j‖² over the steps since the last restart.
        is_old = step.d_prev @ step.d_prev >= _LONG_MEMORY * (step.g_prev @ step.g_prev)
        return bool(is_old) and not _fits_parabola(step, self.drift / self.period)
