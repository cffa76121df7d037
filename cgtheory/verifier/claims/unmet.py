"""Says which of a claim's hypotheses a setting breaks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from cgtheory.core.parameters import converted, show_number
from cgtheory.core.registry import METHODS
from cgtheory.core.solver import Solver
from cgtheory.maths.formula import Expr, names, show
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.formula.logic import all_of
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.given import culprits_among, parameter_conditions
from cgtheory.verifier.claims.region import conditions_of, holds, region_of
from cgtheory.verifier.claims.scope import is_about_another, preset_of
from cgtheory.verifier.claims.search_kinds import search_title
from cgtheory.verifier.claims.setting import Setting, as_fractions
from cgtheory.verifier.claims.view import OF_PROBLEM


def unmet_hypothesis(claim: Claim, setting: Setting) -> str | None:
    """The first hypothesis that the setting breaks, in words. The problem is judged apart."""
    hypotheses, solver = claim.hypotheses, setting.solver
    condition = solver.line_search.condition
    if is_about_another(claim, solver):
        return f"is about {', '.join(claim.methods)}, and not about this method"
    if hypotheses.searches and not condition.meets(*hypotheses.searches):
        wanted = " or ".join(map(search_title, hypotheses.searches))
        return f"needs {wanted}, not {condition.title}"
    values = {name: v for name, v in solver.parameters.items() if name not in setting.free}
    for name, allowed in hypotheses.ranges_under(setting.search).items():
        if name in values and values[name] not in allowed:
            symbol = pretty_name(name)
            return f"needs {allowed.describe(symbol)}, but {symbol} = {show_number(values[name])}"
    exact = as_fractions(values)
    for part in parameter_conditions(hypotheses.given):
        if names(part) <= values.keys() and not holds(part, exact):
            shown = (f"{pretty_name(n)} = {show_number(values[n])}" for n in sorted(names(part)))
            return f"needs {show(part)}, but {' and '.join(shown)}"
    if hypotheses.delta_below_sigma and exact.get("delta", 0) == exact.get("sigma", 1):
        return "needs δ < σ, but they are equal"
    if hypotheses.true_lipschitz and not setting.passes_lipschitz and "L" not in solver.parameters:
        return "needs the true L, but the search estimates it"
    return _unmet_restarts(hypotheses.restarts, solver)


def unmet_in_run(claim: Claim, solver: Solver, conditions: Iterable[str] = ()) -> str | None:
    """As `unmet_hypothesis`, for one run and with the user's `conditions` as well.

    A constant that the run gives no value may take any, so σ < c and c < 1/2 need σ < 1/2.
    """
    if unmet := unmet_hypothesis(claim, Setting(solver=solver)):
        return unmet
    hypotheses, values = claim.hypotheses, solver.parameters
    search = solver.line_search.condition
    ranges = hypotheses.ranges_under(search.name)
    # Proofs assume the search's ties, so a run that breaks one refutes nothing.
    parts = parameter_conditions(dict.fromkeys((*conditions, *hypotheses.given, *search.ties)))
    parts += conditions_of({name: r for name, r in ranges.items() if name not in values})
    # A condition on f's own L or eta is a premise of the claim.
    parts = [part for part in parts if names(part).isdisjoint(OF_PROBLEM - values.keys())]
    named = {name for part in parts for name in names(part)}
    unset, exact = sorted(named - values.keys()), {n: values[n] for n in named & values.keys()}

    def is_met(some: list[Expr]) -> bool:
        return region_of(unset, some, as_fractions(exact), {}) is not None

    if not parts or is_met(parts):
        return None
    clash = all_of(culprits_among(parts, is_met))
    blamed = sorted(names(clash) & exact.keys())
    but = " and ".join(f"{pretty_name(n)} = {show_number(exact[n])}" for n in blamed)
    return f"needs {show(clash)}, but {but or 'that is ruled out here'}"


def _unmet_restarts(wanted: Any, solver: Solver) -> str | None:
    if wanted == "idle":
        idle = all(restart.idle_in_linear_cg for restart in solver.restart)
        return None if idle else "needs no restart that can act within the first n steps"
    if wanted == "preset":
        preset = preset_of(solver)
        wanted = METHODS.get(preset).solver.restart if preset else None
    if wanted is None or _exactly(wanted) == _exactly(solver.restart):
        return None
    listed = " and ".join(restart.name for restart in wanted)
    return f"needs the {listed} restart as printed, and no other" if listed else "needs no restart"


def _exactly(restarts: Any) -> set[Any]:
    return {converted(restart, as_fraction) for restart in restarts}
