"""Which of the registered claims are made about a method."""

from __future__ import annotations

from cgtheory.core.registry import CLAIMS, METHODS
from cgtheory.core.solver import Solver
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.search_kinds import meets, search_name


def preset_of(solver: Solver) -> str | None:
    """The named method with this solver's kind of rule; its own name where several have it."""
    names = [
        method.name
        for method in METHODS.values()
        if type(method.solver.direction) is type(solver.direction)
    ]
    return solver.name if solver.name in names else next(iter(names), None)


def is_about(claim: Claim, solver: Solver) -> bool:
    """Whether the claim is made about this rule, under this search or its preset's."""
    preset = preset_of(solver)
    searches = [search_name(solver)]
    if preset is not None:
        searches.append(search_name(METHODS.get(preset).solver))
    covered = any(meets(search, claim.hypotheses.searches) for search in searches)
    if not claim.methods:
        return covered
    rules = {type(METHODS.get(name).solver.direction) for name in claim.methods}
    return preset in claim.methods or (type(solver.direction) in rules and covered)


def claims_for(solver: Solver) -> list[Claim]:
    """The registered claims about a method: its own paper's first."""
    found = [claim for claim in CLAIMS.values() if is_about(claim, solver)]
    return sorted(found, key=lambda claim: (claim.id.startswith("classical/"), not claim.methods))
