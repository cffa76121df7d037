"""Armijo-type searches: shrink a first step until it is accepted."""

from __future__ import annotations

from abc import abstractmethod
from typing import ClassVar

import attrs

from cgtheory.core.linesearch import Condition, Fixing, LineSearch, Probe, Ray, SearchError
from cgtheory.core.parameters import UNIT, parameter
from cgtheory.core.records import Status
from cgtheory.linesearch import failure
from cgtheory.maths.numbers.arithmetic import Scalar, is_finite

MAX_SHRINKS = 5000


@attrs.frozen
class Backtracking(LineSearch, Condition):
    """Takes the first of s, sρ, sρ², … that passes `tests`.

    No other step is admissible, so the search is its own condition.
    """

    fixes_steps: ClassVar[bool] = True
    rho: Scalar = parameter(0.5, UNIT)

    @abstractmethod
    def first_step(self, ray: Ray) -> Scalar:
        """The longest step to try, s."""

    @property
    def condition(self) -> Condition:
        return self

    @property
    def fixes(self) -> Fixing | None:
        # A subclass with a search of its own need not take the first step that passes.
        return "backtracking" if type(self).search is Backtracking.search else None

    def search(self, ray: Ray) -> Probe:
        return backtrack(self, ray, self.first_step(ray), self.rho)


def backtrack(condition: Condition, ray: Ray, alpha: Scalar, rho: Scalar) -> Probe:
    """The first of α, αρ, αρ², … that `condition` admits."""
    rounds, rejected = ray.evaluator.arithmetic.rounds, alpha
    if not (alpha > 0 and is_finite(alpha)):
        raise SearchError(
            Status.SEARCH_FAILED,
            f"At step {ray.k}, the first step of the {condition.name} search is {alpha:.3g}, but "
            "it must be finite and positive. Check its constants, and that f is bounded below.",
        )
    for _ in range(MAX_SHRINKS):
        point = ray.at(alpha)
        if rounds and (point.x == ray.x).all():
            raise failure.stuck(ray, 0.0, rejected)
        if is_finite(point.f) and condition.admits(ray, point):
            return point
        rejected, alpha = alpha, alpha * rho
    raise failure.exhausted(
        ray, f"none of {MAX_SHRINKS} trial steps was accepted. Try a smaller rho."
    )
