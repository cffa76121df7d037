"""Stopping rules. Combine them with `|`: the first that applies ends the run."""

from __future__ import annotations

import math
import sys
from abc import ABC, abstractmethod
from numbers import Real
from typing import Any, NamedTuple

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.parameters import NON_NEGATIVE, parameter
from cgtheory.core.records import Ending, Status
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar, Vector, rounded

_SAFE_SQUARE = 1e-290  # Below this, underflow may have eaten into ‖g‖².


class Progress(NamedTuple):
    """What a stopping rule sees at iterate k. `step` led here, and is None at the start."""

    k: int
    f: Scalar
    g: Vector
    g_norm2: Scalar
    g0_norm2: Scalar
    step: Step | None
    nfev: int
    x: Vector = None
    g0: Vector = None


def length(vector: Vector) -> float:
    """‖vector‖ as a float, even where its square would overflow or underflow."""
    if vector.dtype == object:
        return math.hypot(*map(rounded, vector))
    largest = float(abs(vector).max())
    if not 0 < largest < math.inf:
        return largest
    unit = vector / largest
    return largest * math.sqrt(unit @ unit)


@attrs.frozen
class Stop(ABC):
    """A stopping rule."""

    @abstractmethod
    def check(self, progress: Progress) -> Ending | None:
        """The ending if the run should stop here, and otherwise None."""

    def __or__(self, other: Stop) -> Stop:
        if not isinstance(other, Stop):
            return NotImplemented
        return AnyOf((*self.rules(), *other.rules()))

    def rules(self) -> tuple[Stop, ...]:
        """The single rules that this one consists of."""
        return (self,)


@attrs.frozen
class AnyOf(Stop):
    """Stops at the first of its members that applies."""

    members: tuple[Stop, ...] = attrs.field(metadata={"part": True})

    def rules(self) -> tuple[Stop, ...]:
        return self.members

    def check(self, progress: Progress) -> Ending | None:
        for rule in self.members:
            if ending := rule.check(progress):
                return ending
        return None


@attrs.frozen
class GradientNorm(Stop):
    """‖g‖ ≤ gtol, in the 2-norm or (`infinity`) the maximum norm; `relative`: ‖g‖ ≤ gtol‖g₀‖."""

    gtol: Scalar = parameter(1e-6, NON_NEGATIVE)
    infinity: bool = attrs.field(default=False, kw_only=True)
    relative: bool = attrs.field(default=False, kw_only=True)

    def check(self, progress: Progress) -> Ending | None:
        if not self._holds(progress):
            return None
        size = f"‖g‖{'∞' if self.infinity else ''} = {self._size(progress.g):.3g}"
        bound = f"{rounded(self.gtol):.3g}{'·‖g₀‖' if self.relative else ''}"
        return Ending(Status.CONVERGED, f"Converged at step {progress.k}: {size} ≤ {bound}.")

    def _holds(self, progress: Progress) -> bool:
        g, square = progress.g, progress.g_norm2
        bound2 = self.gtol * self.gtol * (progress.g0_norm2 if self.relative else 1)
        if not isinstance(square, float):
            if self.infinity:
                square = abs(g).max() ** 2
                if self.relative:
                    bound2 = (self.gtol * abs(progress.g0).max()) ** 2
            return bool(square <= bound2)
        # Far from the end, ‖g‖² ≤ n‖g‖∞² settles it without another pass over g.
        if square > 2 * bound2 * (len(g) if self.infinity else 1) and square > _SAFE_SQUARE:
            return False
        return bool(self._size(g) <= self.gtol * (self._size(progress.g0) if self.relative else 1))

    def _size(self, g: Vector) -> float:
        return rounded(abs(g).max()) if self.infinity else length(g)


def _whole(value: Any) -> Any:
    """A whole number of any type as an int, and ∞ as a limit that is never reached."""
    if isinstance(value, bool) or not isinstance(value, Real) or not value >= 0:  # type: ignore[operator]
        return value
    number: Any = sys.maxsize if value == math.inf else value
    return int(number) if int(number) == number else value


def _count(_rule: object, field: attrs.Attribute[int], value: int) -> None:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < 0:
        raise InputError(f"{field.name} = {value} is not allowed: it needs a whole number ≥ 0")


@attrs.frozen
class MaxIterations(Stop):
    """Stops after `max_iter` steps."""

    max_iter: int = attrs.field(default=10_000, converter=_whole, validator=_count)

    def check(self, progress: Progress) -> Ending | None:
        if progress.k < self.max_iter:
            return None
        steep = progress.k >= 1000 and progress.g_norm2 >= progress.g0_norm2
        doubt = " ‖g‖ has not fallen since the start: f may be unbounded below." if steep else ""
        return Ending(
            Status.MAX_ITERATIONS,
            f"Stopped at the limit of {self.max_iter} step{'s' * (self.max_iter != 1)}, with "
            f"‖g‖ = {length(progress.g):.3g}. Raise the limit to go on.{doubt}",
        )


@attrs.frozen
class MaxEvaluations(Stop):
    """Stops at the first iterate by which f has been called `max_nfev` times."""

    max_nfev: int = attrs.field(converter=_whole, validator=_count)

    def check(self, progress: Progress) -> Ending | None:
        if progress.nfev < self.max_nfev:
            return None
        return Ending(
            Status.MAX_EVALUATIONS,
            f"Stopped at the limit of {self.max_nfev} evaluations of f, with "
            f"‖g‖ = {length(progress.g):.3g}. Raise max_nfev to go on.",
        )


@attrs.frozen
class SmallDecrease(Stop):
    """|α g_prev·d_prev| ≤ ftol·|f_prev|: the last step promised almost nothing."""

    ftol: Scalar = parameter(1e-10, NON_NEGATIVE)

    def check(self, progress: Progress) -> Ending | None:
        step = progress.step
        if step is None:
            return None
        promised = abs(step.alpha * step.slope_prev)
        if not promised <= self.ftol * abs(step.f_prev):
            return None
        return Ending(
            Status.SMALL_DECREASE,
            f"Stopped at step {progress.k}: |α g·d| = {promised:.3g} ≤ "
            f"{rounded(self.ftol):.3g}·|f|, with ‖g‖ = {length(progress.g):.3g}. "
            "Lower ftol to go on.",
        )
