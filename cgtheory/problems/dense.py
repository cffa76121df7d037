"""Problems with a full Hessian. Totals and running sums keep each evaluation O(n)."""

from __future__ import annotations

from collections.abc import Callable

from numpy import cos, exp, sin

from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.problems.definition import (
    ALL,
    HEAD,
    Deferred,
    Start,
    assemble,
    cube,
    fourth,
    index,
    whole,
)

COUNTING = Start("x_i = i", lambda i: i)
RUNNING_SUM = "with s_i = x_1 + … + x_i"


def tail_sums(values: Vector) -> Vector:
    """v_i + … + v_n for each i: the transpose of a running sum."""
    return values[::-1].cumsum()[::-1]


@whole(
    "ext-trigonometric",
    "Σ (n − Σ_j cos(x_j) + i(1 − cos(x_i)) − sin(x_i))²",
    start=0.2,
    source="UO ext_trigonometric",
    doubts="Moré, Garbow and Hillstrom start at 1/n.",
    floor=0,
)
def trigonometric(x: Vector) -> Deferred:
    i, c, s = index(x), cos(x), sin(x)
    r = (1 - c).sum() + i * (1 - c) - s
    return lambda: (r**2).sum(), lambda: 2 * (r.sum() * s + r * (i * s - c))


def _penalty(x: Vector, r: Vector, r_slope: Callable[[], Vector], target: float) -> Deferred:
    """Σ r_i² + (Σ x_i² − target)², where r_i depends on x_i alone, for i < n."""
    excess = (x**2).sum() - target
    return (
        lambda: (r**2).sum() + excess**2,
        lambda: assemble(x, (ALL, 4 * excess * x), (HEAD, 2 * r * r_slope())),
    )


@whole(
    "ext-penalty",
    "Σ_{i<n} (x_i − 1)² + (Σ x_i² − 0.25)²",
    2,
    start=COUNTING,
    source="ASHGF extended_penalty",
    doubts="0.25 is subtracted once, from the whole sum.",
    floor=0,
)
def penalty(x: Vector) -> Deferred:
    return _penalty(x, x[:-1] - 1, lambda: 1, 0.25)


@whole(
    "ext-qp1",
    "Σ_{i<n} (x_i² − 2)² + (Σ x_i² − 0.5)²",
    2,
    start=1,
    source="Vilin ExtQuadPenQP1, UO ext_quadratic_penalty_1",
    floor=0,
)
def qp1(x: Vector) -> Deferred:
    return _penalty(x, x[:-1] ** 2 - 2, lambda: 2 * x[:-1], 0.5)


@whole(
    "ext-qp2",
    "Σ_{i<n} (x_i² − sin(x_i))² + (Σ x_i² − 100)²",
    2,
    start=1,
    source="UO ext_quadratic_penalty_2, ASHGF extended_quadratic_penalty_qp2",
    doubts="Hassan and Esmaeel print no number, so they could mean ext-qp1.",
    floor=0,
)
def qp2(x: Vector) -> Deferred:
    u = x[:-1]
    return _penalty(x, u**2 - sin(u), lambda: 2 * u - cos(u), 100)


@whole(
    "full-hessian-fh1",
    f"(x_1 − 3)² + Σ_{{i≥2}} (x_1 − 3 − 2s_i²)², {RUNNING_SUM}",
    2,
    start=0.01,
    source="Vilin FullHessian1, UO full_hessian_1",
    floor=0,
)
def full_hessian_1(x: Vector) -> Deferred:
    s = x.cumsum()
    s[0] = 0 * s[0]  # Makes the first square a term of the sum.
    r = x[0] - 3 - 2 * s**2
    return lambda: (r**2).sum(), lambda: assemble(x, (ALL, -8 * tail_sums(r * s)), (0, 2 * r.sum()))


@whole(
    "full-hessian-fh3",
    "(Σ x_i)² + Σ [x_i·exp(x_i) − 2x_i − x_i²]",
    start=1,
    source="UO full_hessian_3, ASHGF fh3",
    doubts="Unbounded below; the start leads to a stationary point with all x_i equal. "
    "Al-Bayati and Al-Khayat print only Full Hessian, which could also be FH1 or FH2.",
)
def full_hessian_3(x: Vector) -> Deferred:
    total, e = x.sum(), exp(x)
    return lambda: total**2 + (x * (e - 2 - x)).sum(), lambda: 2 * total + (1 + x) * (e - 2)


@whole(
    "vardim",
    "Σ (x_i − 1)² + r² + r⁴, with r = Σ i(x_i − 1)",
    start=Start("x_i = 1 − i/n", lambda i: (len(i) - i) / len(i)),
    source="S2MPJ VARDIM",
    floor=0,
)
def vardim(x: Vector) -> Deferred:
    i, t = index(x), x - 1
    r = (i * t).sum()
    return lambda: (t**2).sum() + r**2 + fourth(r), lambda: 2 * t + (2 * r + 4 * cube(r)) * i


@whole("power-cute", "(Σ i·x_i²)²", start=1, source="S2MPJ POWER", floor=0)
def power_cute(x: Vector) -> Deferred:
    weighted = index(x) * x
    total = (weighted * x).sum()
    return lambda: total**2, lambda: 4 * total * weighted
