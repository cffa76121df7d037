"""Quadratics with a full Hessian, each evaluated in O(n)."""

from __future__ import annotations

from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.problems.definition import ALL, Deferred, assemble, index, whole
from cgtheory.problems.dense import COUNTING, RUNNING_SUM, tail_sums

_SQUARE = "The number of residuals is free; taking n of them is our choice."


@whole(
    "perturbed-quadratic",
    "Σ i·x_i² + (Σ x_i)²/100",
    start=0.5,
    source="Vilin PertQuad",
    floor=0,
    quadratic=True,
)
def perturbed(x: Vector) -> Deferred:
    weighted, total = index(x) * x, x.sum()
    return lambda: (weighted * x).sum() + total**2 / 100, lambda: 2 * weighted + total / 50


@whole(
    "perturbed-quadratic-diagonal",
    "(Σ x_i)² + Σ (i/100)x_i²",
    start=0.5,
    source="ASHGF perturbed_quadratic_diagonal",
    doubts="The start comes from two other implementations.",
    floor=0,
    quadratic=True,
)
def perturbed_diagonal(x: Vector) -> Deferred:
    weighted, total = index(x) * x, x.sum()
    return lambda: total**2 + (weighted * x).sum() / 100, lambda: 2 * total + weighted / 50


@whole(
    "partial-perturbed-quadratic",
    f"x_1² + Σ [i·x_i² + s_i²/100], {RUNNING_SUM}",
    start=0.5,
    source="Vilin PartPertQuad, UO partial_perturbed_quadratic",
    floor=0,
    quadratic=True,
)
def partial_perturbed(x: Vector) -> Deferred:
    weighted, s = index(x) * x, x.cumsum()
    return (
        lambda: x[0] ** 2 + (weighted * x + s**2 / 100).sum(),
        lambda: assemble(x, (ALL, 2 * weighted + tail_sums(s) / 50), (0, 2 * x[0])),
    )


@whole(
    "staircase-1",
    f"Σ s_i², {RUNNING_SUM}",
    start=1,
    source="Vilin Staircase1, UO staircase_1",
    floor=0,
    quadratic=True,
)
def staircase_1(x: Vector) -> Deferred:
    s = x.cumsum()
    return lambda: (s**2).sum(), lambda: 2 * tail_sums(s)


@whole(
    "staircase-2",
    f"Σ (s_i − i)², {RUNNING_SUM}",
    start=0,
    source="UO staircase_2",
    floor=0,
    quadratic=True,
)
def staircase_2(x: Vector) -> Deferred:
    r = (x - 1).cumsum()
    return lambda: (r**2).sum(), lambda: 2 * tail_sums(r)


@whole(
    "arglinb",
    "Σ_i (i·Σ_j j·x_j − 1)²",
    start=1,
    source="S2MPJ ARGLINB",
    doubts=_SQUARE,
    floor=0,
    quadratic=True,
)
def arglinb(x: Vector) -> Deferred:
    i = index(x)
    r = i * (i * x).sum() - 1
    return lambda: (r**2).sum(), lambda: 2 * (i * r).sum() * i


@whole(
    "arglinc",
    "2 + Σ_{1<i<n} ((i − 1)·Σ_{1<j<n} j·x_j − 1)²",
    3,
    start=1,
    source="funconstrain linfun_r1z",
    doubts=_SQUARE,
    floor=2,
    quadratic=True,
)
def arglinc(x: Vector) -> Deferred:
    j, before = index(x)[1:-1], index(x)[:-2]
    r = before * (j * x[1:-1]).sum() - 1
    return (
        lambda: 2 + (r**2).sum(),
        lambda: assemble(x, (slice(1, -1), 2 * (before * r).sum() * j)),
    )


@whole(
    "harkerp2",
    "(Σ x_i)² − Σ [x_i + x_i²/2] + 2Σ_{j≥2} (x_j + … + x_n)²",
    2,
    start=COUNTING,
    source="S2MPJ HARKERP2",
    doubts="CUTE's bound x ≥ 0 is left out.",
    quadratic=True,
)
def harkerp2(x: Vector) -> Deferred:
    t = tail_sums(x)
    return (
        lambda: 2 * (t**2).sum() - t[0] ** 2 - (x + x**2 / 2).sum(),
        lambda: 4 * t.cumsum() - 2 * t[0] - 1 - x,
    )
