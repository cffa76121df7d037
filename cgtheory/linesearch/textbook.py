"""The other rules for a step that courses and papers use."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import ClassVar

import attrs

from cgtheory.core.linesearch import Condition, Fixing, LineSearch, Probe, Ray
from cgtheory.core.parameters import NON_NEGATIVE, POSITIVE, UNIT, Range, parameter
from cgtheory.linesearch.backtracking import Backtracking
from cgtheory.linesearch.conditions import Wolfe, armijo
from cgtheory.linesearch.wolfe import check_order
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.relation import Relation


@attrs.frozen
class ArmijoSearch(Backtracking):
    """Armijo (1966): the first step `first`·`rho`ʲ, j = 0, 1, …, with sufficient decrease."""

    name: ClassVar[str] = "armijo"
    title: ClassVar[str] = "Armijo steps"
    first: Scalar = parameter(1, POSITIVE)
    delta: Scalar = parameter(1e-4, UNIT)

    def first_step(self, ray: Ray) -> Scalar:
        return self.first

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        return (armijo(ray, point, self.delta),)


@attrs.frozen
class Goldstein(Condition):
    """Goldstein (1965): φ(0) + (1 − δ)αφ′(0) ≤ φ(α) ≤ φ(0) + δαφ′(0), where δ < 1/2."""

    name: ClassVar[str] = "goldstein"
    title: ClassVar[str] = "Goldstein steps"
    delta: Scalar = parameter(0.25, Range(0, Fraction(1, 2)))

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        floor = ray.f + (1 - self.delta) * point.alpha * ray.slope
        return (
            armijo(ray, point, self.delta),
            Relation(point.f, ">=", floor, "length", "φ(α) ≥ φ(0) + (1 − δ)αφ′(0)"),
        )


@attrs.frozen
class GeneralisedWolfe(Wolfe):
    """Sufficient decrease, and σφ′(0) ≤ φ′(α) ≤ −σ₂φ′(0). With σ₂ = σ this is strong Wolfe."""

    name: ClassVar[str] = "generalised-wolfe"
    title: ClassVar[str] = "generalised Wolfe steps"
    implies: ClassVar[tuple[str, ...]] = ("wolfe",)
    sigma2: Scalar = parameter(0.1, NON_NEGATIVE)

    def __attrs_post_init__(self) -> None:
        check_order(self.delta, self.sigma)

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        ceiling = -self.sigma2 * ray.slope
        return (
            *super().tests(ray, point),
            Relation(point.slope, "<=", ceiling, "overshoot", "φ′(α) ≤ −σ₂φ′(0)"),
        )


@attrs.frozen
class FixedStep(LineSearch, Condition):
    """The same α = `step` at every iterate, even if it raises f."""

    name: ClassVar[str] = "fixed"
    title: ClassVar[str] = "fixed steps"
    fixes_steps: ClassVar[bool] = True
    step: Scalar = parameter(1, POSITIVE)

    @property
    def condition(self) -> Condition:
        return self

    @property
    def fixes(self) -> Fixing | None:
        return "fixed"

    def first_step(self, ray: Ray) -> Scalar:
        """The only step."""
        return self.step

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        return (Relation(point.alpha, "==", self.step, "fixed", "α = step"),)

    def search(self, ray: Ray) -> Probe:
        return ray.at(self.step)
