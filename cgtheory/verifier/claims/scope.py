"""Which of the registered claims are made about a method."""

from __future__ import annotations

from cgtheory.core.registry import CLAIMS, METHODS
from cgtheory.core.solver import Solver
from cgtheory.verifier.claims.claim import Claim


def _presets_with_rule_of(solver: Solver) -> list[str]:
    """A name can be given to any solver, so only the rule's code tells which preset it is."""
    kind = type(solver.direction)
    return [method.name for method in METHODS.values() if type(method.solver.direction) is kind]


def preset_of(solver: Solver) -> str | None:
    """The named method with this solver's rule; its own name where several have that rule."""
    names = _presets_with_rule_of(solver)
    return solver.name if solver.name in names else next(iter(names), None)


def is_about(claim: Claim, solver: Solver) -> bool:
    """Whether the claim is made about this rule, under this search or its preset's."""
    preset, searches = preset_of(solver), claim.hypotheses.searches
    solvers = [solver, METHODS.get(preset).solver] if preset else [solver]
    covered = not searches or any(s.line_search.condition.meets(*searches) for s in solvers)
    if not claim.methods:
        return covered
    shares_rule = not set(claim.methods).isdisjoint(_presets_with_rule_of(solver))
    return preset in claim.methods or (shares_rule and covered)


def is_about_another(claim: Claim, solver: Solver) -> bool:
    """Whether this is one preset, and the claim is made about others. A user's rule may be any."""
    presets = _presets_with_rule_of(solver)
    return bool(claim.methods and presets) and set(claim.methods).isdisjoint(presets)


def claims_for(solver: Solver) -> list[Claim]:
    """The registered claims about a method: its own paper's first."""
    found = [claim for claim in CLAIMS.values() if is_about(claim, solver)]
    return sorted(found, key=lambda claim: (claim.id.startswith("classical/"), not claim.methods))
