"""Armijo-type searches that keep the PRP direction downhill."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

import attrs

from cgtheory.core.linesearch import Probe, Ray
from cgtheory.core.parameters import POSITIVE, UNIT, Range, parameter
from cgtheory.linesearch.backtracking import Backtracking
from cgtheory.linesearch.conditions import armijo
from cgtheory.maths.numbers.arithmetic import Scalar, norm
from cgtheory.maths.numbers.relation import Relation


def _quadratic_decrease(ray: Ray, point: Probe, delta: Scalar) -> Relation:
    """(11) and (32)"""
    bound = ray.f - delta * point.alpha**2 * (ray.d @ ray.d)
    return Relation(point.f, "<=", bound, "decrease")


@attrs.frozen
class An1Search(Backtracking):
    """Algorithm 1. The theorems need `L`; without it, (36) estimates it from `L0` upward."""

    name: ClassVar[str] = "an1"
    delta: Scalar = parameter(0.25, UNIT)
    rho: Scalar = parameter(0.9, UNIT)
    c: Scalar = parameter(0.51, UNIT)
    L: Scalar | None = parameter(None, POSITIVE, optional=True)
    L0: Scalar = parameter(3, POSITIVE)

    def lipschitz(self, ray: Ray) -> Scalar:
        if self.L is not None:
            return self.L
        if ray.previous is None:
            return self.L0
        return max(self.L0, norm(ray.previous.y) / norm(ray.previous.s))

    def first_step(self, ray: Ray) -> Scalar:
        return (1 - self.c) / self.lipschitz(ray) * (ray.g @ ray.g) / (ray.d @ ray.d)

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        return (_quadratic_decrease(ray, point, self.delta),)


@attrs.frozen
class An2Search(An1Search):
    """Algorithm 1 with Armijo's condition (33)."""

    name: ClassVar[str] = "an2"

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        return (armijo(ray, point, self.delta),)


@attrs.frozen
class MaxSearch(An1Search):
    """Algorithm 1 with (34), which accepts a step that meets either condition."""

    name: ClassVar[str] = "max"
    gamma: Scalar = parameter(0.25, UNIT)

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        alpha = point.alpha
        change = max(self.delta * alpha * ray.slope, -self.gamma * alpha**2 * (ray.d @ ray.d))
        return (Relation(point.f, "<=", ray.f + change, "decrease"),)


@attrs.frozen
class GlSearch(An1Search):
    """Algorithm 1 with the first step (35)."""

    name: ClassVar[str] = "gl"

    def first_step(self, ray: Ray) -> Scalar:
        return (1 - self.c) / self.lipschitz(ray) * abs(ray.slope) / (ray.d @ ray.d)


@attrs.frozen
class GrippoLucidiSearch(Backtracking):
    """(10)-(12): a step must also make the next direction descend. `rho` is the paper's σ."""

    name: ClassVar[str] = "grippo-lucidi"
    tau: Scalar = parameter(1, POSITIVE)
    delta: Scalar = parameter(1e-4, POSITIVE)
    c1: Scalar = parameter(0.1, UNIT)
    c2: Scalar = parameter(10, Range(1))

    def first_step(self, ray: Ray) -> Scalar:
        return self.tau * abs(ray.slope) / (ray.d @ ray.d)

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        decrease = _quadratic_decrease(ray, point, self.delta)
        if not decrease.holds:
            return (decrease,)  # The next direction would cost a gradient.
        g, d = point.g, ray.turn(point.step()).d
        if d is None:
            return (decrease, _UNDEFINED)
        return (
            decrease,
            Relation(g @ d, "<=", -self.c1 * (g @ g), "next descent"),
            Relation(g @ d, ">=", -self.c2 * (g @ g), "next bound"),
        )


@attrs.frozen
class DaiSearch(Backtracking):
    """(13)-(15): likewise, from α = 1. `rho` is the paper's λ."""

    name: ClassVar[str] = "dai"
    delta: Scalar = parameter(1e-4, UNIT)
    c1: Scalar = parameter(0.01, UNIT)

    def first_step(self, ray: Ray) -> Scalar:
        return ray.evaluator.arithmetic.number(1)

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        decrease = armijo(ray, point, self.delta)
        if not decrease.holds:
            return (decrease,)
        g, d = point.g, ray.turn(point.step()).d
        if d is None:
            return (decrease, _UNDEFINED)
        return (
            decrease,
            Relation(g @ d, "!=", 0, "next slope"),
            Relation(g @ d, "<=", -self.c1 * (d @ d), "next descent"),
        )


_UNDEFINED = Relation(0, "==", 1, "next direction", "d⁺ is defined")
