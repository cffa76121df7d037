"""Random points that meet the facts. What fails at one of them is not worth trying to prove."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from cgtheory.verifier.proof.checker.algebra import MAX_VARIABLES, Polynomial

Array = Any
NOISE = 1e-10
_POINTS, _SWEEPS, _KEPT_SWEEPS = 200, 10, 3
_EXTREME = 1e7


def exponents_of(polynomial: Polynomial) -> tuple[Array, Array]:
    """The coefficients, and a row of exponents for each."""
    coefficients = np.array([int(c.p) / int(c.q) for c in polynomial.coeffs()])
    rows = [list(map(int, monomial)) for monomial in polynomial.monoms()]
    return coefficients, np.array(rows, dtype=int).reshape(-1, MAX_VARIABLES)


def _terms(coefficients: Array, exponents: Array, points: Array) -> Array:
    values = np.repeat(coefficients[:, None], points.shape[1], axis=1)
    for variable in np.flatnonzero(exponents.any(axis=0)):
        values *= _powers(points[variable], exponents[:, variable])
    return values


def _powers(base: Array, exponents: Array) -> Array:
    return np.vander(base, exponents.max() + 1, increasing=True).T[exponents]


class Samples:
    """Points at which each of the polynomials is positive. There are none if none was found.

    They crowd towards the boundary, since that is where a false inequality usually fails.
    """

    def __init__(self, constraints: Sequence[Polynomial]) -> None:
        with np.errstate(all="ignore"):
            self.points = _Walk(constraints).points_found()
        self._cache: dict[str, tuple[Array, Array]] = {}

    def __bool__(self) -> bool:
        return bool(self.points.shape[1])

    def terms(self, polynomial: Polynomial) -> tuple[Array, Array]:
        """The exponents of each term, and its value at each point."""
        key = str(polynomial)
        if key not in self._cache:
            coefficients, exponents = exponents_of(polynomial)
            with np.errstate(all="ignore"):
                self._cache[key] = exponents, _terms(coefficients, exponents, self.points)
        return self._cache[key]

    def sign(self, polynomial: Polynomial) -> int:
        """1 or −1 if the polynomial keeps that sign at every point, and otherwise 0."""
        values = self.terms(polynomial)[1]
        total, noise = values.sum(axis=0), NOISE * abs(values).sum(axis=0)
        return int((total > noise).any()) - int((total < -noise).any())


class _Walk:
    """Moves one variable at a time into the interval that the constraints leave for it."""

    def __init__(self, constraints: Sequence[Polynomial]) -> None:
        self.random = np.random.default_rng(0)
        tables = [exponents_of(constraint) for constraint in constraints]
        self.coefficients = np.concatenate([table[0] for table in tables])
        self.exponents = np.concatenate([table[1] for table in tables])
        owners = np.repeat(np.arange(len(tables)), [len(table[0]) for table in tables])
        self.owns = (owners == np.arange(len(tables))[:, None]).astype(float)
        self.points = np.exp(self.random.normal(-0.5, 1, (MAX_VARIABLES, _POINTS)))
        alone = (rows[0] for weights, rows in tables if len(rows) == 1 and weights[0] > 0)
        self.positive = {int(row.argmax()) for row in alone if row.sum() == 1}
        for variable in set(range(MAX_VARIABLES)) - self.positive:
            self.points[variable] *= self.random.choice([-1, 1], _POINTS)
        self.values = _terms(self.coefficients, self.exponents, self.points)

    def points_found(self) -> Array:
        """Those of the last few sweeps that meet every constraint."""
        found = []
        for sweep in range(_SWEEPS):
            for variable in self.random.permutation(np.flatnonzero(self.exponents.any(axis=0))):
                self._move(int(variable))
            if sweep >= _SWEEPS - _KEPT_SWEEPS:
                margin = self.owns @ self.values - NOISE * (self.owns @ abs(self.values))
                found.append(self.points[:, (margin > 0).all(axis=0)])
        return np.concatenate(found, axis=1)

    def _move(self, variable: int) -> None:
        degrees, old = self.exponents[:, variable], self.points[variable]
        owns = self.owns[self.owns @ degrees > 0]
        new = self._within(*self._interval(variable, owns), old)
        values = self.values * _powers(new / old, degrees)
        no_worse = (owns @ values <= 0).sum(axis=0) <= (owns @ self.values <= 0).sum(axis=0)
        accepted = no_worse & (abs(new) < _EXTREME) & (abs(new) > 1 / _EXTREME)
        self.points[variable] = np.where(accepted, new, old)
        self.values = np.where(accepted, values, self.values)

    def _interval(self, variable: int, owns: Array) -> tuple[Array, Array]:
        """The bounds from those constraints that have the variable in one power only."""
        degrees = self.exponents[:, variable]
        highest = (owns * degrees).max(axis=1)
        is_simple = owns @ degrees == highest * (owns @ (degrees > 0))
        is_simple &= (highest == 1) | (variable in self.positive)
        owns, highest = owns[is_simple], highest[is_simple, None]
        slope = (owns * (degrees > 0)) @ self.values / self.points[variable] ** highest
        power = -((owns * (degrees == 0)) @ self.values) / slope
        bound = np.sign(power) * abs(power) ** (1 / highest)
        low = np.where(slope > 0, bound, -np.inf).max(axis=0, initial=-np.inf)
        return low, np.where(slope < 0, bound, np.inf).min(axis=0, initial=np.inf)

    def _within(self, low: Array, high: Array, old: Array) -> Array:
        """A value between the bounds, often near one. If they cross, it meets one of them."""
        coin, near, share = self.random.random((3, _POINTS))
        from_low = np.isinf(high) | (np.isfinite(low) & (coin < 0.5))
        edge: Array = np.where(from_low, low, high)
        is_bounded = np.isfinite(high - low) & (low < high)
        jump = np.exp(self.random.normal(0, 1.5, _POINTS))
        width = np.where(is_bounded, high - low, np.where(edge == 0, 1, abs(edge)) * jump)
        # Closing in on 0 again and again would only shrink the whole picture.
        depth = np.where(near < 0.5, share, np.where(edge == 0, 0.03, 0.002) ** share)
        new = edge + np.where(from_low, 1, -1) * width * depth
        return np.where(np.isfinite(new), new, old * jump * np.where(coin < 0.3, -1, 1))
