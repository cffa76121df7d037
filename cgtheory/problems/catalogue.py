"""Finds a test problem by name."""

from __future__ import annotations

from functools import cache
from importlib import import_module

from cgtheory.base.errors import unknown
from cgtheory.core.problem import Problem
from cgtheory.problems.definition import Definition

_FAMILIES = (
    "polynomial_blocks",
    "transcendental_blocks",
    "separable",
    "chained",
    "banded",
    "arrow",
    "dense",
    "dense_quadratics",
    "dixmaan",
    "fixed_size",
)
_DEFAULT_SIZE = 12  # Small, and a multiple of every block length.
_VARIANT_SUFFIXES = ("-cute", "-atan", "-floor")
# Without "ext-", a name means the classical function: a single block, unless n is given.
_PLAIN = (
    "beale",
    "cliff",
    "freudenstein-roth",
    "himmelblau",
    "maratos",
    "miele-cantrell",
    "penalty",
    "powell",
    "rosenbrock",
    "shallow",
    "trigonometric",
    "white-holst",
    "wood",
)


@cache
def _definitions() -> dict[str, Definition]:
    found = {}
    for family in _FAMILIES:
        members = vars(import_module(f"cgtheory.problems.{family}"))
        for member in (*members.values(), *members.get("FAMILY", ())):
            if isinstance(member, Definition):
                found[member.id] = member
    return dict(sorted(found.items()))


def names() -> list[str]:
    """The ids of the papers' 101 problems."""
    return [id for id in _definitions() if not id.endswith(_VARIANT_SUFFIXES)]


def variants() -> list[str]:
    """The ids of the alternative forms, for checking how much a doubt matters."""
    return [id for id in _definitions() if id.endswith(_VARIANT_SUFFIXES)]


def describe(name: str) -> Definition:
    """A problem's `id`, `formula`, `start`, `sizes`, `source` and `doubts`."""
    id = f"ext-{name}" if name in _PLAIN else name
    if id not in _definitions():
        raise unknown("problem", str(name), [*_PLAIN, *_definitions()])
    return _definitions()[id]


def size(name: str, n: int | None = None) -> int:
    """The number of variables that `get(name, n)` would have, without building the problem."""
    definition = describe(name)
    if n is not None:
        return definition.checked(n)
    one_block = name in _PLAIN and definition.sizes.step > 1
    return definition.sizes.nearest(1 if one_block else _DEFAULT_SIZE)


def get(name: str, n: int | None = None) -> Problem:
    """The named problem in n variables, at its standard start.

    By default n is 12, or the problem's only size. A plain name such as "rosenbrock" or "wood"
    stands for its "ext-" problem, and defaults to a single block.
    """
    return describe(name).problem(size(name, n))
