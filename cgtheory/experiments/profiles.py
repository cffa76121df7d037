"""Dolan and Moré's performance profiles."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import attrs

from cgtheory.base.errors import InputError, unknown
from cgtheory.experiments.results import MEASURES, Results


@attrs.frozen
class Profile:
    """`ratios[method]` is its cost over the least cost on each problem, and ∞ where it failed."""

    title: str
    ratios: Mapping[str, tuple[float, ...]]

    @classmethod
    def from_costs(
        cls, title: str, costs: Mapping[str, Sequence[float]], least: float = 1
    ) -> Profile:
        """A failure costs ∞. Costs below `least` count as `least`, so that none is zero."""
        if len({len(column) for column in costs.values()}) != 1:
            raise InputError("a profile needs a cost for every method on every problem")
        raised = {method: [max(c, least) for c in column] for method, column in costs.items()}
        best = [min(row) for row in zip(*raised.values(), strict=True)]
        ratios = {
            method: tuple(c / b if c < math.inf else c for c, b in zip(column, best, strict=True))
            for method, column in raised.items()
        }
        return cls(title, ratios)

    def within(self, method: str, tau: float) -> float:
        """ρ(τ): the share of all problems that `method` solves within τ times the least cost.

        ρ(1) counts wins, ties included, and ρ(∞) is the share solved.
        """
        ratios = self.ratios[method]
        return sum(r <= tau and r < math.inf for r in ratios) / len(ratios) if ratios else 0.0

    def corners(self) -> list[float]:
        """The values of τ at which some method's ρ rises."""
        return sorted({1.0, *(r for column in self.ratios.values() for r in column)} - {math.inf})


def profile(results: Results, measure: str, note: str = "") -> Profile:
    """The profile of "nit", "nfev", "evaluations" or "seconds". `note` extends its title."""
    if measure not in MEASURES:
        raise unknown("measure", measure, MEASURES)
    costs = {method: results.costs(method, measure) for method in results.methods}
    title = MEASURES[measure] + (f", {note}" if note else "")
    return Profile.from_costs(title, costs, least=1e-6 if measure == "seconds" else 1)
