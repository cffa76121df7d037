"""Sums over disjoint blocks whose term has an exponential or a trigonometric function."""

from __future__ import annotations

import attrs
from numpy import arctan, cos, exp, sin, tan

from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.problems.definition import RECALLED, Deferred, cube, fourth
from cgtheory.problems.shapes import blocks

_CUTE_START = "The start is CUTE's; Andrei's code may start at 8, which is unconfirmed."


@blocks(
    "ext-tet",
    "exp(a + 3b − 0.1) + exp(a − 3b − 0.1) + exp(−a − 0.1)",
    start=0.1,
    source="Vilin ExtTET, UO ext_three_exponential_terms",
    floor=0,
)
def three_exponentials(a: Vector, b: Vector) -> Deferred:
    p, q, r = exp(a + 3 * b - 0.1), exp(a - 3 * b - 0.1), exp(-a - 0.1)
    return lambda: p + q + r, lambda: (p + q - r, 3 * (p - q))


@blocks(
    "ext-psc1",
    "(a² + b² + ab)² + sin²(a) + cos²(b)",
    start=(3, 0.1),
    source="Vilin ExtPSC1",
    floor=0,
)
def psc1(a: Vector, b: Vector) -> Deferred:
    r = a**2 + b**2 + a * b
    return lambda: r**2 + sin(a) ** 2 + cos(b) ** 2, lambda: (
        2 * r * (2 * a + b) + sin(2 * a),
        2 * r * (2 * b + a) - sin(2 * b),
    )


sincos = attrs.evolve(
    psc1, id="sincos", source="UO SINCOS", doubts="This is ext-psc1 under another name."
)


@blocks(
    "ext-bd1",
    "(a² + b² − 2)² + (exp(a − 1) − b)²",
    start=0.1,
    source="Vilin ExtBD1, UO ext_block_diagonal",
    floor=0,
)
def bd1(a: Vector, b: Vector) -> Deferred:
    e = exp(a - 1)
    r, s = a**2 + b**2 - 2, e - b
    return lambda: r**2 + s**2, lambda: (4 * a * r + 2 * s * e, 4 * b * r - 2 * s)


@blocks(
    "ext-denschnc",
    "(a² + b² − 2)² + (exp(a − 1) + b³ − 2)²",
    start=(2, 3),
    source="S2MPJ DENSCHNC",
    doubts=_CUTE_START,
    floor=0,
)
def denschnc(a: Vector, b: Vector) -> Deferred:
    e = exp(a - 1)
    r, s = a**2 + b**2 - 2, e + cube(b) - 2
    return lambda: r**2 + s**2, lambda: (4 * a * r + 2 * s * e, 4 * b * r + 6 * s * b**2)


bd2 = attrs.evolve(
    denschnc,
    id="ext-bd2",
    start=(1.5, 2),
    source="none",
    doubts=f"{RECALLED} In this form it differs from ext-denschnc only in its start. "
    "Hassan and Esmaeel print no number, so they could mean ext-bd1.",
)


@blocks(
    "ext-cliff",
    "((a − 3)/100)² − (a − b) + exp(20(a − b))",
    start=(0, -1),
    source="S2MPJ CLIFF, UO ext_cliff",
    floor=0,
)
def cliff(a: Vector, b: Vector) -> Deferred:
    e = exp(20 * (a - b))
    return lambda: ((a - 3) / 100) ** 2 - (a - b) + e, lambda: (
        (a - 3) / 5000 - 1 + 20 * e,
        1 - 20 * e,
    )


@blocks(
    "ext-ep1",
    "(exp(a − b) − 5)² + (a − b)²(a − b − 11)²",
    start=1.5,
    source="UO ext_quadratic_exponential, ASHGF extended_quadratic_exponential_ep1",
    floor=0,
)
def ep1(a: Vector, b: Vector) -> Deferred:
    t = a - b
    e, r = exp(t), t * (t - 11)

    def partials() -> tuple[Vector, Vector]:
        slope = 2 * (e - 5) * e + 2 * r * (2 * t - 11)
        return slope, -slope

    return lambda: (e - 5) ** 2 + r**2, partials


@blocks(
    "ext-denschna",
    "a⁴ + (a + b)² + (exp(b) − 1)²",
    start=1,
    source="S2MPJ DENSCHNA",
    doubts=_CUTE_START,
    floor=0,
)
def denschna(a: Vector, b: Vector) -> Deferred:
    r, e = a + b, exp(b)
    return lambda: fourth(a) + r**2 + (e - 1) ** 2, lambda: (
        4 * cube(a) + 2 * r,
        2 * r + 2 * (e - 1) * e,
    )


@blocks(
    "ext-himmelbg",
    "(2a² + 3b²)exp(−a − b)",
    start=1.5,
    source="S2MPJ HIMMELBG, UO HIMMELBG",
    doubts="From this start x drifts to infinity, where f tends to 0. CUTE starts at 0.5.",
    floor=0,
)
def himmelbg(a: Vector, b: Vector) -> Deferred:
    q, e = 2 * a**2 + 3 * b**2, exp(-a - b)
    return lambda: q * e, lambda: ((4 * a - q) * e, (6 * b - q) * e)


def _miele_cantrell(a: Vector, b: Vector, c: Vector, t: Vector, t_slope: Vector) -> Deferred:
    """The term with t, a function of c − d, in its third summand."""
    e = exp(a)
    r, s = e - b, b - c

    def partials() -> tuple[Vector, ...]:
        r3, s5, t3 = 4 * cube(r), 600 * s * fourth(s), 4 * cube(t) * t_slope
        return r3 * e + 8 * cube(a) * fourth(a), s5 - r3, t3 - s5, -t3

    return lambda: fourth(r) + 100 * cube(s**2) + fourth(t) + fourth(a**2), partials


@blocks(
    "ext-miele-cantrell",
    "(exp(a) − b)⁴ + 100(b − c)⁶ + tan⁴(c − d) + a⁸",
    4,
    start=(1, 2, 2, 2),
    source="DFO miele_cantrell",
    doubts="Hassan prints arctan for tan: see ext-miele-cantrell-atan. This form has poles.",
    floor=0,
)
def miele_cantrell(a: Vector, b: Vector, c: Vector, d: Vector) -> Deferred:
    t = tan(c - d)
    return _miele_cantrell(a, b, c, t, 1 + t**2)


@blocks(
    "ext-miele-cantrell-atan",
    "(exp(a) − b)⁴ + 100(b − c)⁶ + arctan⁴(c − d) + a⁸",
    4,
    start=(1, 2, 2, 2),
    source="the appendix of Hassan's paper",
    doubts="No outside implementation confirms it; they all have tan.",
    floor=0,
)
def miele_cantrell_atan(a: Vector, b: Vector, c: Vector, d: Vector) -> Deferred:
    return _miele_cantrell(a, b, c, arctan(c - d), 1 / (1 + (c - d) ** 2))
