"""Problems whose Hessian is a band: each term has three neighbouring variables."""

from __future__ import annotations

from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.problems.definition import ALL, HEAD, TAIL, Deferred, assemble, index, whole

_ENDS = "with x_0 = x_{n+1} = 0"
_LEFT, _MIDDLE, _RIGHT = slice(None, -2), slice(1, -1), slice(2, None)


def _residuals(x: Vector, own: Vector, above: int) -> Vector:
    """own_i − x_{i−1} − above·x_{i+1} + 1"""
    return assemble(x, (ALL, own + 1), (TAIL, -x[:-1]), (HEAD, -above * x[1:]))


def _squares_gradient(r: Vector, own_slope: Vector, above: int) -> Vector:
    return 2 * assemble(r, (ALL, own_slope * r), (HEAD, -r[1:]), (TAIL, -above * r[:-1]))


@whole(
    "gen-tridiagonal-2",
    f"Σ ((5 − 3x_i − x_i²)x_i − x_{{i−1}} − 3x_{{i+1}} + 1)², {_ENDS}",
    2,
    start=-1,
    source="tbbr gen-tridiag2",
    floor=0,
)
def tridiagonal_2(x: Vector) -> Deferred:
    r = _residuals(x, (5 - 3 * x - x**2) * x, 3)
    return lambda: (r**2).sum(), lambda: _squares_gradient(r, 5 - 6 * x - 3 * x**2, 3)


@whole(
    "broyden-tridiagonal",
    "(3x_1 − 2x_1²)² + Σ_{i≥2} ((3 − 2x_i)x_i − x_{i−1} − 2x_{i+1} + 1)², with x_{n+1} = 0",
    2,
    start=-1,
    source="ASHGF broyden_tridiagonal",
    doubts="CUTE has another first term: see broyden-tridiagonal-cute.",
    floor=0,
)
def broyden(x: Vector) -> Deferred:
    own = (3 - 2 * x) * x
    r = _residuals(x, own, 2)
    r[0] = 0 * r[0]  # The first square stands apart from the pattern.

    def gradient() -> Vector:
        g = _squares_gradient(r, 3 - 4 * x, 2)
        g[0] += 2 * own[0] * (3 - 4 * x[0])
        return g

    return lambda: own[0] ** 2 + (r**2).sum(), gradient


@whole(
    "broyden-tridiagonal-cute",
    f"Σ ((3 − 2x_i)x_i − x_{{i−1}} − 2x_{{i+1}} + 1)², {_ENDS}",
    2,
    start=-1,
    source="S2MPJ BROYDN3DLS",
    floor=0,
)
def broyden_cute(x: Vector) -> Deferred:
    r = _residuals(x, (3 - 2 * x) * x, 2)
    return lambda: (r**2).sum(), lambda: _squares_gradient(r, 3 - 4 * x, 2)


@whole(
    "wolfe",
    f"Σ (x_{{i−1}} − x_i(3 − x_i/2) + 2x_{{i+1}} − 1)², {_ENDS}",
    2,
    start=-1,
    source="S2MPJ BROYDN3DLS with kappa1 = 0.5",
    doubts="This repairs a garbled formula in Hassan's appendix; the repair is unconfirmed.",
    floor=0,
)
def wolfe(x: Vector) -> Deferred:
    r = _residuals(x, (3 - x / 2) * x, 2)
    return lambda: (r**2).sum(), lambda: _squares_gradient(r, 3 - x, 2)


@whole(
    "perturbed-tridiagonal-quadratic",
    "x_1² + Σ_{1<i<n} [i·x_i² + (x_{i−1} + x_i + x_{i+1})²]",
    3,
    start=0.5,
    source="Vilin PertTridiagQuad, UO perturbed_tridiagonal_quadratic",
    floor=0,
    quadratic=True,
)
def perturbed_tridiagonal(x: Vector) -> Deferred:
    r, weighted = x[:-2] + x[1:-1] + x[2:], index(x)[:-1] * x[:-1]
    return (
        lambda: (weighted * x[:-1]).sum() + (r**2).sum(),
        lambda: 2 * assemble(x, (HEAD, weighted), (_LEFT, r), (_MIDDLE, r), (_RIGHT, r)),
    )


@whole(
    "dqdrtic",
    "Σ_{i≤n−2} [x_i² + 100x_{i+1}² + 100x_{i+2}²]",
    3,
    start=3,
    source="Vilin DQDRTIC, ASHGF dqdrtic",
    floor=0,
    quadratic=True,
)
def dqdrtic(x: Vector) -> Deferred:
    a, b, c = x[:-2], x[1:-1], x[2:]
    return (
        lambda: (a**2 + 100 * (b**2 + c**2)).sum(),
        lambda: assemble(x, (_LEFT, 2 * a), (_MIDDLE, 200 * b), (_RIGHT, 200 * c)),
    )
