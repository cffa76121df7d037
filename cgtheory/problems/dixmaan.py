"""The Dixon-Maany family: one formula, with a table of constants."""

from __future__ import annotations

from functools import partial

import attrs

from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.problems.definition import (
    ALL,
    HEAD,
    TAIL,
    Deferred,
    Definition,
    Sizes,
    assemble,
    index,
)

# Letter: β, γ = δ, and the exponent k of the weights.
_CONSTANTS = {
    "a": (0, 0.125, 0),
    "b": (0.0625, 0.0625, 0),
    "c": (0.125, 0.125, 0),
    "d": (0.26, 0.26, 0),
    "e": (0, 0.125, 1),
    "f": (0.0625, 0.0625, 1),
    "g": (0.125, 0.125, 1),
    "h": (0.26, 0.26, 1),
    "j": (0.0625, 0.0625, 2),
    "l": (0.26, 0.26, 2),
}


def _dixmaan(beta: float, gamma: float, k: int, x: Vector) -> Deferred:
    m, q = len(x) // 3, x**2
    weighted = x if k == 0 else (index(x) / len(x)) ** k * x
    first, last = slice(0, m), slice(2 * m, 3 * m)
    low, high = slice(0, 2 * m), slice(m, 3 * m)

    def value() -> Vector:
        total = 1 + (weighted * x).sum()
        if beta:
            total += beta * (q[:-1] * (x[1:] + q[1:]) ** 2).sum()
        return total + gamma * ((q[low] * q[high] ** 2).sum() + (weighted[first] * x[last]).sum())

    def gradient() -> Vector:
        shared = 2 * gamma * x[low] * q[high]
        weights = 1 if k == 0 else (index(x)[first] / len(x)) ** k
        pieces = [
            (ALL, 2 * weighted),
            (low, shared * q[high]),
            (high, 2 * shared * x[low] * x[high]),
            (first, gamma * x[last] * weights),
            (last, gamma * weighted[first]),
        ]
        if beta:
            r = x[1:] + q[1:]
            shared = 2 * beta * x[:-1] * r
            pieces += [(HEAD, shared * r), (TAIL, shared * x[:-1] * (1 + 2 * x[1:]))]
        return assemble(x, *pieces)

    return value, gradient


def _member(letter: str) -> Definition:
    beta, gamma, k = _CONSTANTS[letter]
    return Definition(
        id=f"dixmaan{letter}",
        formula="1 + Σ w_i·x_i² + βΣ_{i<n} x_i²(x_{i+1} + x_{i+1}²)² + γΣ_{i≤2m} x_i²·x_{i+m}⁴ "
        f"+ γΣ_{{i≤m}} w_i·x_i·x_{{i+2m}}, with m = n/3, w_i = (i/n)^{k}, β = {beta}, γ = {gamma}",
        start=2,
        sizes=Sizes(3, step=3),
        source=f"S2MPJ DIXMAAN{letter.upper()}{'' if beta else '1'}",
        doubts="Sources differ: UO weights the last sum by i/n." if letter == "b" else "",
        floor=1,
        code=partial(_dixmaan, beta, gamma, k),
    )


def _at_any_size(member: Definition) -> Definition:
    return attrs.evolve(
        member,
        id=f"{member.id}-floor",
        formula=member.formula.replace("n/3", "⌊n/3⌋"),
        sizes=Sizes(3),
        doubts="Rounding m down, where 3 does not divide n, is an assumption.",
    )


FAMILY = [_member(letter) for letter in _CONSTANTS]
# Al-Bayati and Al-Khayat run the first three at sizes that 3 does not divide.
FAMILY += [_at_any_size(member) for member in FAMILY[:3]]
