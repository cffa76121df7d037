"""Inner products as real variables, and what any real vectors must satisfy.

Three vectors exist with given products just if their Gram matrix is positive semidefinite, so
nothing here depends on the dimension.
"""

from __future__ import annotations

from functools import cache
from itertools import combinations

from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.symbols import Symbol, SymbolVector, lift, unknown
from cgtheory.maths.symbolic.terms import Term

NAMES = ("g", "y", "g_prev", "d_prev")
_SPANNING = ("g", "g_prev", "d_prev")
# A run ends where g = 0, and a zero direction does not descend.
_NONZERO = ("g_prev", "d_prev")


@cache
def product(u: str, v: str) -> Symbol:
    """The variable for u·v."""
    u, v = sorted((u, v), key=NAMES.index)
    return unknown(f"{u}.{v}", positive=u == v and u in _NONZERO)


def vector(name: str) -> SymbolVector:
    """One of the vectors in `NAMES`."""
    return SymbolVector({name: lift(1)}, product)


def _without_y(u: str, v: str) -> Symbol:
    """u·v, with g − g_prev written for y."""
    if "y" not in (u, v):
        return product(u, v)
    other = v if u == "y" else u
    difference: Symbol = _without_y("g", other) - _without_y("g_prev", other)
    return difference


@cache
def expand_y() -> dict[Term, Term]:
    """Each product with y, in terms of the other vectors."""
    return {product("y", v).term: _without_y("y", v).term for v in NAMES}


@cache
def gram_facts() -> list[Term]:
    """The principal minors of the Gram matrix of g, g_prev and d_prev are not negative."""
    (a, b, c), (_, e, f), (_, _, i) = ([product(u, v) for v in _SPANNING] for u in _SPANNING)
    determinant = a * (e * i - f * f) - b * (b * i - f * c) + c * (b * f - e * c)
    minors = [a * e - b * b, a * i - c * c, e * i - f * f, determinant]
    signs = [a >= 0, e > 0, i > 0]
    return [truth.formula for truth in (*signs, *(minor >= 0 for minor in minors))]


def _length(u: str) -> Symbol:
    return unknown(f"norm.{u}")


@cache
def as_lengths() -> dict[Term, Term]:
    """u·u as a squared length, which makes Cauchy-Schwarz free of roots and squares."""
    squares = {product(u, u).term: (_length(u) * _length(u)).term for u in NAMES}
    roots = {Term("sqrt", product(u, u).term): _length(u).term for u in NAMES}
    return squares | roots


@cache
def length_facts() -> list[Term]:
    """Cauchy-Schwarz, the triangle inequality, and y = g − g_prev, in terms of lengths."""
    facts = [(_length(u) > 0 if u in _NONZERO else _length(u) >= 0).formula for u in NAMES]
    for u, v in combinations(NAMES, 2):
        bound = _length(u) * _length(v)
        facts += [(product(u, v) <= bound).formula, (product(u, v) >= -bound).formula]
    facts.append((_length("y") <= _length("g") + _length("g_prev")).formula)
    linear = [(product("y", v) == product("g", v) - product("g_prev", v)).formula for v in NAMES]
    return facts + terms.substitute(linear, as_lengths())
