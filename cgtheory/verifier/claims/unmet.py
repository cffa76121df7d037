"""Says which of a claim's hypotheses a setting breaks."""

from __future__ import annotations

from typing import Any

from cgtheory.core.parameters import (
    converted,
    show_number,
)
from cgtheory.core.registry import METHODS
from cgtheory.core.solver import Solver
from cgtheory.maths.formula import names, show
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.given import (
    parameter_conditions,
)
from cgtheory.verifier.claims.region import holds
from cgtheory.verifier.claims.scope import is_about_another, preset_of
from cgtheory.verifier.claims.search_kinds import (
    search_title,
)
from cgtheory.verifier.claims.setting import Setting, as_fractions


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
