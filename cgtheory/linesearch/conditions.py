"""Conditions on a step, apart from the searches that meet them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

import attrs

from cgtheory.core.linesearch import Condition, Fixing, Probe, Ray
from cgtheory.core.parameters import UNIT, parameter
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.relation import Relation


def armijo(ray: Ray, point: Probe, delta: Scalar) -> Relation:
    """The test of sufficient decrease (Armijo, 1966)."""
    bound = ray.f + delta * point.alpha * ray.slope
    return Relation(point.f, "<=", bound, "decrease")


@attrs.frozen
class AnyStep(Condition):
    """Every α > 0, even one that raises f."""

    name: ClassVar[str] = "any"
    title: ClassVar[str] = "any steps"

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        return (Relation(point.alpha, ">", 0, "forward"),)


@attrs.frozen
class Wolfe(Condition):
    """Sufficient decrease, and a slope that has risen to at least σφ′(0) (Wolfe, 1969)."""

    name: ClassVar[str] = "wolfe"
    title: ClassVar[str] = "Wolfe steps"
    ties: ClassVar[tuple[str, ...]] = ("delta <= sigma",)
    delta: Scalar = parameter(1e-4, UNIT)
    sigma: Scalar = parameter(0.1, UNIT)

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        return (
            armijo(ray, point, self.delta),
            Relation(point.slope, ">=", self.sigma * ray.slope, "curvature"),
        )


@attrs.frozen
class StrongWolfe(Condition):
    """Sufficient decrease, and a slope within σ|φ′(0)| of zero."""

    name: ClassVar[str] = "strong-wolfe"
    title: ClassVar[str] = "strong Wolfe steps"
    implies: ClassVar[tuple[str, ...]] = ("wolfe",)
    ties: ClassVar[tuple[str, ...]] = ("delta <= sigma",)
    delta: Scalar = parameter(1e-4, UNIT)
    sigma: Scalar = parameter(0.1, UNIT)

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        bound = -self.sigma * ray.slope
        return (
            armijo(ray, point, self.delta),
            Relation(abs(point.slope), "<=", bound, "curvature"),
        )


@attrs.frozen
class FirstMinimiser(Condition):
    """The first local minimiser along the ray. The tests are necessary for it, not sufficient."""

    name: ClassVar[str] = "exact"
    title: ClassVar[str] = "exact steps"

    @property
    def fixes(self) -> Fixing | None:
        # A subclass with other tests means another step.
        return "first-minimiser" if type(self).tests is FirstMinimiser.tests else None

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        return (
            Relation(point.f, "<", ray.f, "decrease"),
            Relation(point.slope, "==", 0, "stationary"),
        )
