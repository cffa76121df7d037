"""Sums of ridge functions w·h(a·x): a family whose constants are known by construction."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from operator import add
from typing import Any, NamedTuple

import numpy as np

from cgtheory.core.problem import Problem
from cgtheory.maths.numbers.arithmetic import Scalar, Vector
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.problems.curvature import curvature_between


class Shape(NamedTuple):
    """h, h′, h as typed text, the least value of h, and bounds on h″."""

    value: Callable[[Any], Any]
    slope: Callable[[Any], Any]
    text: str
    least: int
    bends: tuple[Scalar, Scalar]


SHAPES = {
    "square": Shape(lambda t: t * t, lambda t: 2 * t, "{power}", 0, (2, 2)),
    "hyperbola": Shape(
        lambda t: np.sqrt(1 + t * t),
        lambda t: t / np.sqrt(1 + t * t),
        "sqrt(1 + {power})",
        1,
        (0, 1),
    ),
    "well": Shape(
        lambda t: np.log(1 + t * t),
        lambda t: 2 * t / (1 + t * t),
        "log(1 + {power})",
        0,
        (Fraction(-1, 4), 2),
    ),
    "cos": Shape(np.cos, lambda t: -np.sin(t), "cos({t})", -1, (-1, 1)),
    "sin": Shape(np.sin, np.cos, "sin({t})", -1, (-1, 1)),
}


class Ridge(NamedTuple):
    """weight·h(row·x), with weight > 0."""

    weight: Scalar
    shape: str
    row: tuple[Scalar, ...]


def is_quadratic(ridges: Sequence[Ridge]) -> bool:
    """Whether the sum has squares alone."""
    return all(ridge.shape == "square" for ridge in ridges)


def hessian_bounds(ridges: Sequence[Ridge], n: int, dtype: type = object) -> tuple[Any, Any]:
    """Matrices that every Hessian lies between, in the semidefinite order."""
    rows: Any = np.array([ridge.row for ridge in ridges], dtype=dtype).reshape(len(ridges), n)
    bends: Any = np.array(
        [[ridge.weight * bend for bend in SHAPES[ridge.shape].bends] for ridge in ridges],
        dtype=dtype,
    ).reshape(len(ridges), 2)
    return (rows.T * bends[:, 0]) @ rows, (rows.T * bends[:, 1]) @ rows


def float_problem(ridges: Sequence[Ridge], x0: Sequence[Scalar]) -> Problem:
    """The sum as a problem with float constants: quick to build, for searching."""
    return Problem(x0=x0, **_in_floats(tuple(ridges), len(x0)))


@lru_cache(maxsize=128)
def _in_floats(ridges: tuple[Ridge, ...], n: int) -> dict[str, Any]:
    """A search tries many starts and steps on one function."""
    return _function(ridges, *hessian_bounds(ridges, n, float))


def exact_problem(ridges: Sequence[Ridge], x0: Sequence[Scalar]) -> Problem:
    """The sum as a problem with certified constants and its typed objective."""
    exact = [Ridge(as_fraction(w), shape, tuple(map(as_fraction, row))) for w, shape, row in ridges]
    function, text = _function(exact, *hessian_bounds(exact, len(x0))), objective(exact)
    start = tuple(map(as_fraction, x0))
    return Problem(x0=x0, exact_x0=start, objective=text, name=text, **function)


def _function(ridges: Sequence[Ridge], low: Any, high: Any) -> dict[str, Any]:
    """The fields of a `Problem` that describe the sum, whose Hessians lie between two matrices."""
    groups = [
        (
            SHAPES[shape],
            np.array([ridge.weight for ridge in ridges if ridge.shape == shape], dtype=float),
            np.array([ridge.row for ridge in ridges if ridge.shape == shape], dtype=float),
        )
        for shape in dict.fromkeys(ridge.shape for ridge in ridges)
    ]

    def f(x: Vector) -> Scalar:
        return reduce(add, [w.dot(h.value(rows.dot(x))) for h, w, rows in groups])

    def grad(x: Vector) -> Vector:
        return reduce(add, [(w * h.slope(rows.dot(x))).dot(rows) for h, w, rows in groups])

    return {
        "f": f,
        "grad": grad,
        "lower_bound": sum(ridge.weight * SHAPES[ridge.shape].least for ridge in ridges),
        "hessian": high if is_quadratic(ridges) else None,
        **curvature_between(low, high)._asdict(),
    }


def objective(ridges: Sequence[Ridge]) -> str:
    """The sum as typed text in x1…xn."""
    terms = []
    for weight, shape, row in ridges:
        t = linear_text(row)
        power = f"{t}^2" if t.isalnum() else f"({t})^2"
        terms.append(scaled_text(weight, SHAPES[shape].text.format(t=t, power=power)))
    return " + ".join(terms)


def linear_text(row: Sequence[Scalar]) -> str:
    """row·x as typed text."""
    terms = [scaled_text(a, f"x{i}") for i, a in enumerate(row, 1) if a]
    return " + ".join(terms).replace("+ -", "- ") or "0"


def scaled_text(factor: Scalar, text: str) -> str:
    """factor × text as typed text."""
    top, bottom = as_fraction(factor).as_integer_ratio()
    scaled = {1: text, -1: f"-{text}"}.get(top, f"{top}*{text}")
    return scaled if bottom == 1 else f"{scaled}/{bottom}"
