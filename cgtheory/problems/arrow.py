"""Problems whose Hessian is an arrow: the first or last variable meets all the others."""

from __future__ import annotations

from numpy import cos, sin

from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.problems.definition import (
    ALL,
    HEAD,
    RECALLED,
    TAIL,
    Deferred,
    assemble,
    cube,
    fourth,
    index,
    whole,
)

_ONCE = "Sources differ on whether the last term is inside the sum. Here it counts once."


@whole(
    "bdqrtic",
    "Σ_{i≤n−4} [(3 − 4x_i)² + (x_i² + 2x_{i+1}² + 3x_{i+2}² + 4x_{i+3}² + 5x_n²)²]",
    5,
    start=1,
    source="S2MPJ BDQRTIC, Vilin BDQRTIC",
    floor=0,
)
def bdqrtic(x: Vector) -> Deferred:
    q, r = x**2, 3 - 4 * x[:-4]
    s = q[:-4] + 2 * q[1:-3] + 3 * q[2:-2] + 4 * q[3:-1] + 5 * q[-1]

    def gradient() -> Vector:
        shifted = ((slice(j, j - 4), (j + 1) * s) for j in range(4))
        g = 4 * x * assemble(x, *shifted, (-1, 5 * s.sum()))
        g[:-4] -= 8 * r
        return g

    return lambda: (r**2 + s**2).sum(), gradient


@whole(
    "arwhead", "Σ_{i<n} [3 − 4x_i + (x_i² + x_n²)²]", 2, start=1, source="S2MPJ ARWHEAD", floor=0
)
def arwhead(x: Vector) -> Deferred:
    u = x[:-1]
    r = u**2 + x[-1] ** 2
    return (
        lambda: (3 - 4 * u + r**2).sum(),
        lambda: assemble(x, (HEAD, 4 * u * r - 4), (-1, 4 * x[-1] * r.sum())),
    )


@whole(
    "liarwhd",
    "Σ [4(x_i² − x_1)² + (x_i − 1)²]",
    start=4,
    source="S2MPJ LIARWHD, Vilin LIARWHD",
    floor=0,
)
def liarwhd(x: Vector) -> Deferred:
    r = x**2 - x[0]
    return (
        lambda: (4 * r**2 + (x - 1) ** 2).sum(),
        lambda: assemble(x, (ALL, 16 * x * r + 2 * (x - 1)), (0, -8 * r.sum())),
    )


@whole(
    "nondia",
    "(x_1 − 1)² + 100Σ_{i<n} (x_1 − x_i²)²",
    2,
    start=-1,
    source="S2MPJ NONDIA, Vilin NONDIA",
    floor=0,
)
def nondia(x: Vector) -> Deferred:
    r = x[0] - x[:-1] ** 2
    return (
        lambda: (x[0] - 1) ** 2 + 100 * (r**2).sum(),
        lambda: assemble(x, (HEAD, -400 * x[:-1] * r), (0, 2 * (x[0] - 1) + 200 * r.sum())),
    )


@whole(
    "non-diagonal",
    "Σ_{i≥2} [100(x_1 − x_i²)² + (1 − x_i)²]",
    2,
    start=-1,
    source="none",
    doubts=f"{RECALLED} It stands in for a garbled formula in Hassan's appendix.",
    floor=0,
)
def non_diagonal(x: Vector) -> Deferred:
    v = x[1:]
    r = x[0] - v**2
    return (
        lambda: (100 * r**2 + (1 - v) ** 2).sum(),
        lambda: assemble(x, (TAIL, -400 * v * r - 2 * (1 - v)), (0, 200 * r.sum())),
    )


def _nondquar(x: Vector, sign: int) -> Deferred:
    first, last, r = x[0] - x[1], x[-2] + sign * x[-1], x[:-2] + x[1:-1] + x[-1]

    def gradient() -> Vector:
        r3 = 4 * cube(r)
        ends = (0, 2 * first), (1, -2 * first), (-2, 2 * last), (-1, 2 * sign * last + r3.sum())
        return assemble(x, (slice(None, -2), r3), (slice(1, -1), r3), *ends)

    return lambda: first**2 + fourth(r).sum() + last**2, gradient


@whole(
    "nondquar",
    "(x_1 − x_2)² + Σ_{i≤n−2} (x_i + x_{i+1} + x_n)⁴ + (x_{n−1} + x_n)²",
    3,
    start=(1, -1),
    source="Vilin NONDQUAR, ASHGF nondquar",
    doubts="CUTE has a minus in the last square: see nondquar-cute.",
    floor=0,
)
def nondquar(x: Vector) -> Deferred:
    return _nondquar(x, 1)


@whole(
    "nondquar-cute",
    "(x_1 − x_2)² + Σ_{i≤n−2} (x_i + x_{i+1} + x_n)⁴ + (x_{n−1} − x_n)²",
    3,
    start=(1, -1),
    source="S2MPJ NONDQUAR",
    floor=0,
)
def nondquar_cute(x: Vector) -> Deferred:
    return _nondquar(x, -1)


@whole(
    "eg2",
    "Σ_{i<n} sin(x_1 + x_i² − 1) + sin(x_n²)/2",
    2,
    start=1,
    source="S2MPJ EG2, ASHGF eg2",
    doubts=f"{_ONCE} CUTE starts at 0. We read Nosratipour and Amini's BG2 as this.",
    floor=lambda n: 0.5 - n,
)
def eg2(x: Vector) -> Deferred:
    angle, last = x[0] + x[:-1] ** 2 - 1, x[-1]

    def gradient() -> Vector:
        c = cos(angle)
        return assemble(x, (HEAD, 2 * x[:-1] * c), (0, c.sum()), (-1, last * cos(last**2)))

    return lambda: sin(angle).sum() + sin(last**2) / 2, gradient


@whole(
    "almost-perturbed-quadratic",
    "Σ i·x_i² + (x_1 + x_n)²/100",
    2,
    start=0.5,
    source="ASHGF almost_perturbed_quadratic",
    doubts=_ONCE,
    floor=0,
    quadratic=True,
)
def almost_perturbed(x: Vector) -> Deferred:
    weighted, r = index(x) * x, x[0] + x[-1]
    return (
        lambda: (weighted * x).sum() + r**2 / 100,
        lambda: assemble(x, (ALL, 2 * weighted), (0, r / 50), (-1, r / 50)),
    )
