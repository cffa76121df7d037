"""Sums in which each term has one variable. Indices run from 1 to n."""

from __future__ import annotations

from numpy import cos, exp, log, sin, sqrt, tanh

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
from cgtheory.problems.shapes import separable

_LOCAL = "Unbounded below; the start leads to a local minimum."


@separable(
    "raydan-1",
    "(i/10)(exp(x_i) − x_i)",
    start=1,
    source="Vilin Raydan1",
    floor=lambda n: n * (n + 1) / 20,
)
def raydan_1(x: Vector, i: Vector) -> Deferred:
    return lambda: i / 10 * (exp(x) - x), lambda: i / 10 * (exp(x) - 1)


@separable(
    "raydan-2",
    "exp(x_i) − x_i",
    start=1,
    source="Vilin Raydan2",
    doubts="Al-Bayati and Al-Khayat print only Raydan, which could also be raydan-1.",
    floor=lambda n: n,
)
def raydan_2(x: Vector, i: Vector) -> Deferred:
    return lambda: exp(x) - x, lambda: exp(x) - 1


@separable(
    "diagonal-1",
    "exp(x_i) − i·x_i",
    start=Start("x_i = 1/n", lambda i: 0 * i + 1 / len(i)),
    source="Vilin Diagonal1",
)
def diagonal_1(x: Vector, i: Vector) -> Deferred:
    return lambda: exp(x) - i * x, lambda: exp(x) - i


@separable(
    "diagonal-2",
    "exp(x_i) − x_i/i",
    start=Start("x_i = 1/i", lambda i: 1 / i),
    source="Vilin Diagonal2",
    floor=0,
)
def diagonal_2(x: Vector, i: Vector) -> Deferred:
    return lambda: exp(x) - x / i, lambda: exp(x) - 1 / i


@separable(
    "diagonal-3",
    "exp(x_i) − i·sin(x_i)",
    start=1,
    source="Vilin Diagonal3",
    floor=lambda n: -n * (n + 1) / 2,
)
def diagonal_3(x: Vector, i: Vector) -> Deferred:
    return lambda: exp(x) - i * sin(x), lambda: exp(x) - i * cos(x)


@separable("hager", "exp(x_i) − √i·x_i", start=1, source="Vilin Hager, UO hager")
def hager(x: Vector, i: Vector) -> Deferred:
    return lambda: exp(x) - sqrt(i) * x, lambda: exp(x) - sqrt(i)


@separable(
    "diagonal-5",
    "ln(exp(x_i) + exp(−x_i))",
    start=1.1,
    source="Vilin Diagonal5",
    doubts="Al-Bayati and Al-Khayat print only Diagonal; its place in their list suggests this.",
    floor=0,
)
def diagonal_5(x: Vector, i: Vector) -> Deferred:
    # Rearranged so that a long trial step cannot overflow.
    return lambda: abs(x) + log(1 + exp(-2 * abs(x))), lambda: tanh(x)


@separable(
    "diagonal-6",
    "exp(x_i) + 1 − x_i",
    start=1,
    source="Vilin Diagonal6, UO diagonal_6",
    doubts="Andrei's code may have −1 for +1 (unconfirmed), which changes any test relative to f.",
    floor=lambda n: 2 * n,
)
def diagonal_6(x: Vector, i: Vector) -> Deferred:
    return lambda: exp(x) + 1 - x, lambda: exp(x) - 1


@separable(
    "diagonal-7",
    "exp(x_i) − 2x_i − x_i²",
    start=1,
    source="UO diagonal_7, ASHGF diagonal_7",
    doubts=_LOCAL,
)
def diagonal_7(x: Vector, i: Vector) -> Deferred:
    return lambda: exp(x) - 2 * x - x**2, lambda: exp(x) - 2 - 2 * x


@separable(
    "diagonal-8",
    "x_i·exp(x_i) − 2x_i − x_i²",
    start=1,
    source="UO diagonal_8, ASHGF diagonal_8",
    doubts=_LOCAL,
)
def diagonal_8(x: Vector, i: Vector) -> Deferred:
    return lambda: x * exp(x) - 2 * x - x**2, lambda: (1 + x) * (exp(x) - 2)


@whole("diagonal-9", "Σ_{i<n} [exp(x_i) − i·x_i] + 10000x_n²", 2, start=1, source="Vilin Diagonal9")
def diagonal_9(x: Vector) -> Deferred:
    u, i = x[:-1], index(x)[:-1]
    return (
        lambda: (exp(u) - i * u).sum() + 10000 * x[-1] ** 2,
        lambda: assemble(x, (HEAD, exp(u) - i), (-1, 20000 * x[-1])),
    )


@whole(
    "quadratic-qf1",
    "(1/2)Σ i·x_i² − x_n",
    start=1,
    source="Vilin QuadQF1",
    floor=-0.5,
    quadratic=True,
)
def quadratic_qf1(x: Vector) -> Deferred:
    r = index(x) * x
    return lambda: (r * x).sum() / 2 - x[-1], lambda: assemble(x, (ALL, r), (-1, -1))


@whole("quadratic-qf2", "(1/2)Σ i(x_i² − 1)² − x_n", start=0.5, source="Vilin QuadQF2")
def quadratic_qf2(x: Vector) -> Deferred:
    i, r = index(x), x**2 - 1
    return lambda: (i * r**2).sum() / 2 - x[-1], lambda: assemble(x, (ALL, 2 * i * x * r), (-1, -1))


@separable(
    "power",
    "(i·x_i)²",
    start=1,
    source="Vilin POWER, UO POWER",
    doubts="CUTE's POWER is another function: see power-cute.",
    floor=0,
    quadratic=True,
)
def power(x: Vector, i: Vector) -> Deferred:
    return lambda: (i * x) ** 2, lambda: 2 * i**2 * x


@separable(
    "quartc",
    "(x_i − 1)⁴",
    start=2,
    source="Vilin QUARTC, UO QUARTC",
    doubts="CUTE's QUARTC is another function: see quartc-cute.",
    floor=0,
)
def quartc(x: Vector, i: Vector) -> Deferred:
    return lambda: fourth(x - 1), lambda: 4 * cube(x - 1)


@separable("quartc-cute", "(x_i − i)⁴", start=2, source="S2MPJ QUARTC", floor=0)
def quartc_cute(x: Vector, i: Vector) -> Deferred:
    return lambda: fourth(x - i), lambda: 4 * cube(x - i)


@separable(
    "sum-squares",
    "i·x_i²",
    start=1,
    source="ctf SumSquares",
    doubts="It has no standard start; this one is our choice. The name is illegible in our copy "
    "of the YHM paper, and inferred.",
    floor=0,
    quadratic=True,
)
def sum_squares(x: Vector, i: Vector) -> Deferred:
    return lambda: i * x**2, lambda: 2 * i * x
