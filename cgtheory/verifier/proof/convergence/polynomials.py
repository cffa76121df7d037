"""Polynomials in numbered quantities, with rational coefficients. Powers may be negative."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction

# Pairs of a quantity's number and its power, in order. No power is 0.
Monomial = tuple[tuple[int, int], ...]
# The coefficient of each monomial. None is 0.
Polynomial = dict[Monomial, Fraction]
MAX_TERMS = 30


class TooLongError(Exception):
    """A product has more than `MAX_TERMS` terms."""


def constant(value: Fraction | int) -> Polynomial:
    """The polynomial that is this number."""
    return {(): Fraction(value)} if value else {}


def quantity(index: int) -> Polynomial:
    """The polynomial that is one quantity."""
    return {((index, 1),): Fraction(1)}


def total(parts: Iterable[Polynomial]) -> Polynomial:
    """The sum of `parts`."""
    result: Polynomial = {}
    for part in parts:
        for monomial, coefficient in part.items():
            result[monomial] = result[monomial] + coefficient if monomial in result else coefficient
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def negated(p: Polynomial) -> Polynomial:
    """−p"""
    return {monomial: -coefficient for monomial, coefficient in p.items()}


def product(p: Polynomial, q: Polynomial) -> Polynomial:
    """pq. Raises `TooLongError`."""
    if len(p) * len(q) > MAX_TERMS:
        raise TooLongError
    return total({_merged(m, n): a * b} for m, a in p.items() for n, b in q.items())


def _merged(m: Monomial, n: Monomial) -> Monomial:
    powers = dict(m)
    for index, power in n:
        powers[index] = powers.get(index, 0) + power
    return tuple(sorted(item for item in powers.items() if item[1]))


def inverse(p: Polynomial) -> Polynomial:
    """1/p, for a polynomial of one term. An impossible branch may divide by 0: that gives 0."""
    return {tuple((index, -power) for index, power in m): 1 / value for m, value in p.items()}


def denominator(p: Polynomial) -> Polynomial:
    """The least monomial whose product with p has no negative power."""
    powers: dict[int, int] = {}
    for monomial in p:
        powers |= {i: -power for i, power in monomial if -power > powers.get(i, 0)}
    return {tuple(sorted(powers.items())): Fraction(1)}


def substituted(p: Polynomial, rules: Mapping[int, Polynomial]) -> Polynomial:
    """p with the `rules` put in for the positive powers of their quantities."""
    parts = []
    for monomial, coefficient in p.items():
        replaced = {index: power for index, power in monomial if index in rules and power > 0}
        part = {tuple(item for item in monomial if item[0] not in replaced): coefficient}
        for index, power in replaced.items():
            for _ in range(power):
                part = product(part, rules[index])
        parts.append(part)
    return total(parts)


def collected(p: Polynomial, in_coefficient: Callable[[int], bool]) -> dict[Monomial, Polynomial]:
    """p as a polynomial whose coefficients are polynomials in the quantities that are chosen."""
    groups: dict[Monomial, Polynomial] = {}
    for monomial, coefficient in p.items():
        inner = tuple(item for item in monomial if in_coefficient(item[0]))
        outer = tuple(item for item in monomial if not in_coefficient(item[0]))
        groups.setdefault(outer, {})[inner] = coefficient
    return groups
