"""Sums in which each term couples a variable with the next one."""

from __future__ import annotations

import attrs
from numpy import cos, sin

from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.problems.definition import RECALLED, Deferred, cube, fourth, index, whole
from cgtheory.problems.shapes import NEIGHBOURS, chained, join


@chained(
    "gen-rosenbrock",
    "100(v − u²)² + (1 − u)²",
    start=(-1.2, 1),
    source="Vilin GenRosenbrock",
    floor=0,
)
def rosenbrock(u: Vector, v: Vector) -> Deferred:
    r = v - u**2
    return lambda: 100 * r**2 + (1 - u) ** 2, lambda: (-400 * u * r - 2 * (1 - u), 200 * r)


fletchcr_cute = attrs.evolve(rosenbrock, id="fletchcr-cute", start=0, source="S2MPJ FLETCHCR")


@chained(
    "gen-tridiagonal-1",
    "(u + v − 3)² + (u − v + 1)⁴",
    start=2,
    source="Vilin GenTridiag1",
    doubts="Al-Bayati and Al-Khayat print no number, so they could mean gen-tridiagonal-2.",
    floor=0,
)
def tridiagonal_1(u: Vector, v: Vector) -> Deferred:
    r, s = u + v - 3, u - v + 1

    def partials() -> tuple[Vector, Vector]:
        p, q = 2 * r, 4 * cube(s)
        return p + q, p - q

    return lambda: r**2 + fourth(s), partials


@chained(
    "ext-tridiagonal-2",
    "(uv − 1)² + 0.1(u + 1)(v + 1)",
    start=1,
    source="Vilin ExtTridiag2, UO ext_tridiagonal_2",
)
def tridiagonal_2(u: Vector, v: Vector) -> Deferred:
    r = u * v - 1
    return lambda: r**2 + 0.1 * (u + 1) * (v + 1), lambda: (
        2 * r * v + 0.1 * (v + 1),
        2 * r * u + 0.1 * (u + 1),
    )


@chained(
    "gen-psc1",
    "(u² + v² + uv)² + sin²(u) + cos²(u)",
    start=(3, 0.1),
    source="UO gen_PCS1",
    doubts="Sources differ: Vilin has cos²(v). Here the sine and cosine add up to 1.",
    floor=lambda n: n - 1,
)
def psc1(u: Vector, v: Vector) -> Deferred:
    r = u**2 + v**2 + u * v
    return lambda: r**2 + 1, lambda: (2 * r * (2 * u + v), 2 * r * (2 * v + u))


@chained(
    "gen-quartic-1",
    "u² + (v + u²)²",
    start=1,
    source="UO gen_quadratic, ASHGF generalized_quartic",
    doubts="That this Generalized Quartic is the papers' GQ1 is recalled, and unconfirmed.",
    floor=0,
)
def quartic_1(u: Vector, v: Vector) -> Deferred:
    r = v + u**2
    return lambda: u**2 + r**2, lambda: (2 * u + 4 * u * r, 2 * r)


@whole(
    "gen-quartic-2",
    f"(x_1² − 1)² + Σ (v² − u − 2)² {NEIGHBOURS}",
    2,
    start=1,
    source="none",
    doubts=RECALLED,
    floor=0,
)
def quartic_2(x: Vector) -> Deferred:
    first, r = x[0] ** 2 - 1, x[1:] ** 2 - x[:-1] - 2
    return lambda: first**2 + (r**2).sum(), lambda: join(-2 * r, 4 * x[1:] * r, 4 * x[0] * first)


@chained(
    "fletchcr",
    "100(v − u + 1 − u²)²",
    start=0,
    source="Vilin FLETCHCR, UO FLETCHCR",
    doubts="CUTE's FLETCHCR is another function: see fletchcr-cute. The papers print only "
    "Fletcher, which could also be that one or FLETCBV3.",
    floor=0,
)
def fletchcr(u: Vector, v: Vector) -> Deferred:
    r = v - u + 1 - u**2
    return lambda: 100 * r**2, lambda: (-200 * r * (1 + 2 * u), 200 * r)


@chained("cosine", "cos(u² − v/2)", start=1, source="S2MPJ COSINE", floor=lambda n: 1 - n)
def cosine(u: Vector, v: Vector) -> Deferred:
    angle = u**2 - v / 2

    def partials() -> tuple[Vector, Vector]:
        sine = sin(angle)
        return -2 * u * sine, sine / 2

    return lambda: cos(angle), partials


@chained("engval1", "(u² + v²)² − 4u + 3", start=2, source="S2MPJ ENGVAL1, Vilin ENGVAL1", floor=0)
def engval1(u: Vector, v: Vector) -> Deferred:
    r = u**2 + v**2
    return lambda: r**2 - 4 * u + 3, lambda: (4 * u * r - 4, 4 * v * r)


@chained(
    "edensch",
    "(u − 2)⁴ + (uv − 2v)² + (v + 1)²",
    16,
    start=0,
    source="S2MPJ EDENSCH, Vilin EDENSCH",
    doubts="CUTE starts at 8.",
    floor=16,
)
def edensch(u: Vector, v: Vector) -> Deferred:
    t = u - 2
    r = t * v
    return lambda: fourth(t) + r**2 + (v + 1) ** 2, lambda: (
        4 * cube(t) + 2 * r * v,
        2 * (r * t + v + 1),
    )


@whole(
    "cube",
    f"(x_1 − 1)² + 100Σ (v − u³)² {NEIGHBOURS}",
    2,
    start=(-1.2, 1),
    source="Vilin CUBE, UO CUBE",
    doubts="CUTE defines it for n = 2 only.",
    floor=0,
)
def cubic_chain(x: Vector) -> Deferred:
    first, r = x[0] - 1, x[1:] - cube(x[:-1])
    return (
        lambda: first**2 + 100 * (r**2).sum(),
        lambda: join(-600 * x[:-1] ** 2 * r, 200 * r, 2 * first),
    )


@whole(
    "nonscomp",
    f"(x_1 − 1)² + 4Σ (v − u²)² {NEIGHBOURS}",
    2,
    start=3,
    source="S2MPJ NONSCOMP, Vilin NONSCOMP",
    doubts="CUTE's bounds on x are left out.",
    floor=0,
)
def nonscomp(x: Vector) -> Deferred:
    first, r = x[0] - 1, x[1:] - x[:-1] ** 2
    return lambda: first**2 + 4 * (r**2).sum(), lambda: join(-16 * x[:-1] * r, 8 * r, 2 * first)


@whole(
    "tridia",
    "(x_1 − 1)² + Σ_{i≥2} i(2x_i − x_{i−1})²",
    2,
    start=1,
    source="S2MPJ TRIDIA, Vilin TRIDIA",
    floor=0,
    quadratic=True,
)
def tridia(x: Vector) -> Deferred:
    first, r = x[0] - 1, 2 * x[1:] - x[:-1]
    weighted = index(x)[1:] * r
    return (
        lambda: first**2 + (weighted * r).sum(),
        lambda: join(-2 * weighted, 4 * weighted, 2 * first),
    )
