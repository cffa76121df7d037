"""Steps that the user gives."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, ClassVar

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray, SearchError
from cgtheory.core.parameters import is_number
from cgtheory.core.records import Status
from cgtheory.linesearch.conditions import AnyStep
from cgtheory.maths.numbers.arithmetic import Scalar, is_finite


def _as_steps(steps: Iterable[Any]) -> tuple[Scalar, ...]:
    steps = tuple(steps)
    for k, alpha in enumerate(steps):
        if not (is_number(alpha) and is_finite(alpha) and alpha > 0):
            raise InputError(f"step {k} is {alpha}, but a step must be a number > 0")
    return steps


@attrs.frozen
class PrescribedSteps(LineSearch):
    """Takes α₀, α₁, … from `steps`, whether or not they meet the condition of `instead_of`."""

    name: ClassVar[str] = "prescribed"
    steps: tuple[Scalar, ...] = attrs.field(converter=_as_steps)
    instead_of: LineSearch | None = attrs.field(default=None, metadata={"part": True})

    @property
    def condition(self) -> Condition:
        return self.instead_of.condition if self.instead_of else AnyStep()

    def search(self, ray: Ray) -> Probe:
        if ray.k >= len(self.steps):
            raise SearchError(Status.STEPS_DONE, "All the given steps were taken.")
        return ray.at(ray.evaluator.arithmetic.number(self.steps[ray.k]))
