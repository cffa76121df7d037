"""Armijo-type searches: shrink a first step until it is accepted."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import attrs

from cgtheory.core.arithmetic import Scalar, is_finite
from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray, SearchError
from cgtheory.core.parameters import UNIT, parameter
from cgtheory.core.records import Status
from cgtheory.core.relation import Relation

MAX_SHRINKS = 5000


@attrs.frozen
class Backtracking(LineSearch, Condition):
    """Takes the first of s, sρ, sρ², … that passes `tests`.

    No other step is admissible, so the search is its own condition.
    """

    fixes_steps: ClassVar[bool] = True
    rho: Scalar = parameter(0.5, UNIT)

    @abstractmethod
    def first_step(self, ray: Ray) -> Scalar: ...

    @abstractmethod
    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]: ...

    @property
    def condition(self) -> Condition:
        return self

    def search(self, ray: Ray) -> Probe:
        alpha = self.first_step(ray)
        for _ in range(MAX_SHRINKS):
            point = ray.at(alpha)
            if ray.evaluator.arithmetic.rounds and (point.x == ray.x).all():
                raise SearchError(
                    Status.ROUNDING,
                    f"At step {ray.k}, α shrank to {alpha:.3g} and no longer moves x: rounding "
                    "in f hides any decrease. Try a looser gradient tolerance.",
                )
            if is_finite(point.f) and self.admits(ray, point):
                return point
            alpha = alpha * self.rho
        raise SearchError(
            Status.SEARCH_FAILED,
            f"At step {ray.k}, none of {MAX_SHRINKS} trial steps was accepted. Try a smaller rho.",
        )
