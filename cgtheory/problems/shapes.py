"""Sums with a regular structure: a problem gives one term and that term's partial derivatives."""

from __future__ import annotations

from typing import Unpack

import numpy as np

from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.problems.definition import (
    Deferred,
    Define,
    Definition,
    Facts,
    Formula,
    Sizes,
    index,
    whole,
)


def _in_blocks(term: Formula, length: int) -> Formula:
    def code(x: Vector) -> Deferred:
        value, partials = term(*(x[j::length] for j in range(length)))

        def gradient() -> Vector:
            g = np.empty_like(x)
            for j, partial in enumerate(partials()):
                g[j::length] = partial
            return g

        return lambda: value().sum(), gradient

    return code


def blocks(id: str, term: str, length: int = 2, **facts: Unpack[Facts]) -> Define:
    """A sum of one term over the disjoint blocks (a, b) or (a, b, c, d)."""
    block = "pairs (a, b)" if length == 2 else "blocks (a, b, c, d)"
    return lambda code: Definition(
        id=id,
        formula=f"Σ [{term}] over the disjoint {block} of x",
        sizes=Sizes(length, step=length),
        code=_in_blocks(code, length),
        **facts,
    )


def plane(id: str, formula: str, **facts: Unpack[Facts]) -> Define:
    """A function of two variables, a and b."""

    def define(term: Formula) -> Definition:
        def code(x: Vector) -> Deferred:
            value, partials = term(*x)
            return value, lambda: np.array(partials())

        text = f"{formula}, with x = (a, b)"
        return Definition(id=id, formula=text, sizes=Sizes(2, fixed=True), code=code, **facts)

    return define


def separable(id: str, term: str, **facts: Unpack[Facts]) -> Define:
    """A sum of one term in x_i and i."""

    def define(one: Formula) -> Definition:
        def code(x: Vector) -> Deferred:
            value, derivative = one(x, index(x))
            return lambda: value().sum(), derivative

        return whole(id, f"Σ [{term}]", **facts)(code)

    return define


def chained(id: str, term: str, constant: int = 0, **facts: Unpack[Facts]) -> Define:
    """A constant plus a sum of one term over the neighbours (u, v) = (x_i, x_{i+1})."""

    def define(link: Formula) -> Definition:
        def code(x: Vector) -> Deferred:
            value, partials = link(x[:-1], x[1:])
            return lambda: constant + value().sum(), lambda: join(*partials())

        lead = f"{constant} + " if constant else ""
        return whole(id, f"{lead}Σ [{term}] {NEIGHBOURS}", 2, **facts)(code)

    return define


NEIGHBOURS = "over the neighbours (u, v) = (x_i, x_{i+1})"


def join(by_u: Vector, by_v: Vector, first: Vector = 0) -> Vector:
    """The gradient of a chained sum. `first` is the derivative of an extra term in x_1."""
    g = np.empty(len(by_u) + 1, dtype=by_u.dtype)
    g[0], g[1:] = first, by_v
    g[:-1] += by_u
    return g
