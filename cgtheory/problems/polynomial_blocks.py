"""Polynomials that are sums over disjoint blocks of two or four variables."""

from __future__ import annotations

from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.problems.definition import RECALLED, Deferred, cube, fourth
from cgtheory.problems.shapes import blocks


@blocks(
    "ext-freudenstein-roth",
    "(−13 + a + ((5 − b)b − 2)b)² + (−29 + a + ((b + 1)b − 14)b)²",
    start=(0.5, -2),
    source="Vilin ExtFreudAndRoth",
    floor=0,
)
def freudenstein_roth(a: Vector, b: Vector) -> Deferred:
    r, s = -13 + a + ((5 - b) * b - 2) * b, -29 + a + ((b + 1) * b - 14) * b
    return lambda: r**2 + s**2, lambda: (
        2 * (r + s),
        2 * (r * ((10 - 3 * b) * b - 2) + s * ((3 * b + 2) * b - 14)),
    )


@blocks(
    "ext-rosenbrock",
    "100(b − a²)² + (1 − a)²",
    start=(-1.2, 1),
    source="S2MPJ ROSENBR, Vilin ExtRosenbrock",
    floor=0,
)
def rosenbrock(a: Vector, b: Vector) -> Deferred:
    r = b - a**2
    return lambda: 100 * r**2 + (1 - a) ** 2, lambda: (-400 * a * r - 2 * (1 - a), 200 * r)


@blocks(
    "ext-white-holst",
    "100(b − a³)² + (1 − a)²",
    start=(-1.2, 1),
    source="S2MPJ CUBE, Vilin ExtWhiteHolst",
    floor=0,
)
def white_holst(a: Vector, b: Vector) -> Deferred:
    r = b - cube(a)
    return lambda: 100 * r**2 + (1 - a) ** 2, lambda: (-600 * a**2 * r - 2 * (1 - a), 200 * r)


@blocks(
    "ext-beale",
    "(1.5 − a(1 − b))² + (2.25 − a(1 − b²))² + (2.625 − a(1 − b³))²",
    start=(1, 0.8),
    source="S2MPJ BEALE, Vilin ExtBeale",
    doubts="Starts differ: CUTE has (1, 1), and Hassan 0.",
    floor=0,
)
def beale(a: Vector, b: Vector) -> Deferred:
    p, q, w = 1 - b, 1 - b**2, 1 - cube(b)
    r, s, t = 1.5 - a * p, 2.25 - a * q, 2.625 - a * w
    return lambda: r**2 + s**2 + t**2, lambda: (
        -2 * (r * p + s * q + t * w),
        2 * a * (r + b * (2 * s + 3 * t * b)),
    )


@blocks(
    "ext-tridiagonal-1",
    "(a + b − 3)² + (a − b + 1)⁴",
    start=2,
    source="Vilin ExtTridiag1",
    doubts="In our copy of the YHM paper its number is illegible, and could be 2.",
    floor=0,
)
def tridiagonal_1(a: Vector, b: Vector) -> Deferred:
    r, s = a + b - 3, a - b + 1

    def partials() -> tuple[Vector, Vector]:
        p, q = 2 * r, 4 * cube(s)
        return p + q, p - q

    return lambda: r**2 + fourth(s), partials


@blocks("diagonal-4", "(a² + 100b²)/2", start=1, source="Vilin Diagonal4", floor=0, quadratic=True)
def diagonal_4(a: Vector, b: Vector) -> Deferred:
    return lambda: (a**2 + 100 * b**2) / 2, lambda: (a, 100 * b)


@blocks(
    "ext-himmelblau",
    "(a² + b − 11)² + (a + b² − 7)²",
    start=1,
    source="S2MPJ HIMMELBCLS, Vilin ExtHimmelblau",
    floor=0,
)
def himmelblau(a: Vector, b: Vector) -> Deferred:
    r, s = a**2 + b - 11, a + b**2 - 7
    return lambda: r**2 + s**2, lambda: (4 * a * r + 2 * s, 2 * r + 4 * b * s)


@blocks(
    "ext-maratos",
    "a + 100(a² + b² − 1)²",
    start=(1.1, 0.1),
    source="Vilin ExtMaratos, UO ext_maratos",
    doubts="CUTE's MARATOSB puts a far larger weight on the square.",
)
def maratos(a: Vector, b: Vector) -> Deferred:
    r = a**2 + b**2 - 1
    return lambda: a + 100 * r**2, lambda: (1 + 400 * a * r, 400 * b * r)


@blocks(
    "ext-denschnb",
    "(a − 2)² + (a − 2)²b² + (b + 1)²",
    start=1,
    source="S2MPJ DENSCHNB, Vilin ExtDENSCHNB",
    floor=0,
)
def denschnb(a: Vector, b: Vector) -> Deferred:
    r, w = a - 2, 1 + b**2
    return lambda: r**2 * w + (b + 1) ** 2, lambda: (2 * r * w, 2 * (r**2 * b + b + 1))


@blocks(
    "ext-denschnf",
    "(2(a + b)² + (a − b)² − 8)² + (5a² + (b − 3)² − 9)²",
    start=(2, 0),
    source="S2MPJ DENSCHNF",
    floor=0,
)
def denschnf(a: Vector, b: Vector) -> Deferred:
    r, s = 2 * (a + b) ** 2 + (a - b) ** 2 - 8, 5 * a**2 + (b - 3) ** 2 - 9
    return lambda: r**2 + s**2, lambda: (
        4 * r * (3 * a + b) + 20 * s * a,
        4 * r * (a + 3 * b) + 4 * s * (b - 3),
    )


@blocks(
    "ext-himmelbh",
    "a³ − 3a + b² − 2b + 2",
    start=1.5,
    source="S2MPJ HIMMELBH, ASHGF himmelh",
    doubts="Unbounded below; the start leads to a local minimum. CUTE starts at (0, 2).",
)
def himmelbh(a: Vector, b: Vector) -> Deferred:
    return lambda: cube(a) - 3 * a + b**2 - 2 * b + 2, lambda: (3 * a**2 - 3, 2 * b - 2)


@blocks("ext-shallow", "(a² − b)² + (1 − a)²", start=-2, source="none", doubts=RECALLED, floor=0)
def shallow(a: Vector, b: Vector) -> Deferred:
    r = a**2 - b
    return lambda: r**2 + (1 - a) ** 2, lambda: (4 * a * r - 2 * (1 - a), -2 * r)


@blocks(
    "ext-wood",
    "100(a² − b)² + (a − 1)² + 90(c² − d)² + (1 − c)² + 10.1((b − 1)² + (d − 1)²) "
    "+ 19.8(b − 1)(d − 1)",
    4,
    start=(-3, -1, -3, -1),
    source="S2MPJ WOODS",
    doubts="Hassan's appendix prints the weight 4 for 100, and a sum for the last product.",
    floor=0,
)
def wood(a: Vector, b: Vector, c: Vector, d: Vector) -> Deferred:
    r, s, p, q = a**2 - b, c**2 - d, b - 1, d - 1
    return (
        lambda: (
            100 * r**2
            + (a - 1) ** 2
            + 90 * s**2
            + (1 - c) ** 2
            + 10.1 * (p**2 + q**2)
            + 19.8 * p * q
        ),
        lambda: (
            400 * a * r + 2 * (a - 1),
            -200 * r + 20.2 * p + 19.8 * q,
            360 * c * s + 2 * (c - 1),
            -180 * s + 20.2 * q + 19.8 * p,
        ),
    )


@blocks(
    "ext-powell",
    "(a + 10b)² + 5(c − d)² + (b − 2c)⁴ + 10(a − d)⁴",
    4,
    start=(3, -1, 0, 1),
    source="S2MPJ POWELLSG, Vilin ExtPowell",
    doubts="Hassan's appendix prints a garbled form, with the sign of b reversed.",
    floor=0,
)
def powell(a: Vector, b: Vector, c: Vector, d: Vector) -> Deferred:
    r, s, p, q = a + 10 * b, c - d, b - 2 * c, a - d

    def partials() -> tuple[Vector, ...]:
        p3, q3 = 4 * cube(p), 40 * cube(q)
        return 2 * r + q3, 20 * r + p3, 10 * s - 2 * p3, -10 * s - q3

    return lambda: r**2 + 5 * s**2 + fourth(p) + 10 * fourth(q), partials
