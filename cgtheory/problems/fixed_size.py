"""Problems in two or four variables. None has a standard start: these are the YHM paper's first."""

from __future__ import annotations

import attrs

from cgtheory.maths.numbers.arithmetic import Scalar, Vector
from cgtheory.problems import polynomial_blocks
from cgtheory.problems.definition import RECALLED, Deferred, Definition, Sizes, cube, fourth, index
from cgtheory.problems.shapes import plane


@plane(
    "six-hump-camel",
    "(4 − 2.1a² + a⁴/3)a² + ab + (4b² − 4)b²",
    start=-10,
    source="SciPy SixHumpCamel",
)
def six_hump_camel(a: Scalar, b: Scalar) -> Deferred:
    return lambda: (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + (4 * b**2 - 4) * b**2, lambda: (
        8 * a - 8.4 * a**3 + 2 * a**5 + b,
        a + 16 * b**3 - 8 * b,
    )


@plane(
    "three-hump-camel",
    "2a² − 1.05a⁴ + a⁶/6 + ab + b²",
    start=-10,
    source="SciPy ThreeHumpCamel",
    doubts="The name is illegible in the YHM paper, and inferred from one letter.",
    floor=0,
)
def three_hump_camel(a: Scalar, b: Scalar) -> Deferred:
    return lambda: 2 * a**2 - 1.05 * a**4 + a**6 / 6 + a * b + b**2, lambda: (
        4 * a - 4.2 * a**3 + a**5 + b,
        a + 2 * b,
    )


@plane(
    "booth", "(a + 2b − 7)² + (2a + b − 5)²", start=10, source="ctf Booth", floor=0, quadratic=True
)
def booth(a: Scalar, b: Scalar) -> Deferred:
    r, s = a + 2 * b - 7, 2 * a + b - 5
    return lambda: r**2 + s**2, lambda: (2 * r + 4 * s, 4 * r + 2 * s)


@plane("treccani", "a⁴ + 4a³ + 4a² + b²", start=5, source="SciPy Treccani", floor=0)
def treccani(a: Scalar, b: Scalar) -> Deferred:
    return lambda: (a * (a + 2)) ** 2 + b**2, lambda: (4 * a * (a + 1) * (a + 2), 2 * b)


@plane("zettl", "(a² + b² − 2a)² + a/4", start=5, source="SciPy Zettl")
def zettl(a: Scalar, b: Scalar) -> Deferred:
    r = a**2 + b**2 - 2 * a
    return lambda: r**2 + a / 4, lambda: (4 * r * (a - 1) + 0.25, 4 * r * b)


@plane("matyas", "0.26(a² + b²) − 0.48ab", start=1, source="SciPy Matyas", floor=0, quadratic=True)
def matyas(a: Scalar, b: Scalar) -> Deferred:
    return lambda: 0.26 * (a**2 + b**2) - 0.48 * a * b, lambda: (
        0.52 * a - 0.48 * b,
        0.52 * b - 0.48 * a,
    )


leon = attrs.evolve(
    polynomial_blocks.white_holst,
    id="leon",
    formula="100(b − a³)² + (1 − a)², with x = (a, b)",
    start=2,
    sizes=Sizes(2, fixed=True),
    source="S2MPJ CUBE",
    doubts="Sources differ: SciPy's Leon has a² for a³. The choice of the cube is from memory.",
)

colville = attrs.evolve(
    polynomial_blocks.wood,
    id="colville",
    start=2,
    sizes=Sizes(4, fixed=True),
    source="S2MPJ HS38",
    doubts="",
)


def _quartic(x: Vector) -> Deferred:
    return lambda: (index(x) * fourth(x)).sum(), lambda: 4 * index(x) * cube(x)


quartic = Definition(
    id="quartic",
    formula="Σ i·x_i⁴",
    start=5,
    sizes=Sizes(4, fixed=True),
    source="none",
    doubts=f"{RECALLED} The name fits several functions; this guess is De Jong's, without noise.",
    floor=0,
    code=_quartic,
)
