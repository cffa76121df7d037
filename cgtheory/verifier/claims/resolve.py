"""Which runs a claim is checked on: the user's choices, set against its hypotheses."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.parameters import (
    POSITIVE,
    converted,
    ranges_of,
    shared_names,
    show_number,
    values_of,
)
from cgtheory.core.solver import Solver
from cgtheory.maths.formula import Expr, names, show
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.verifier.claims.carried import carried_over
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.given import (
    no_parameter,
    parameter_conditions,
    require_consistent,
    tied_to,
)
from cgtheory.verifier.claims.region import Region, conditions_of, region_of
from cgtheory.verifier.claims.search_kinds import (
    ESTIMATE_START,
    can_estimate,
    estimate_start,
    search_named,
)
from cgtheory.verifier.claims.setting import Setting, as_fractions
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.claims.unmet import unmet_hypothesis
from cgtheory.verifier.claims.view import OF_PROBLEM
from cgtheory.verifier.claims.view import SCALARS as QUANTITIES


def setting_for(claim: Claim, subject: Subject) -> Setting:
    """The runs that a claim is about. Contradictory conditions are an error."""
    hypotheses, solver = claim.hypotheses, subject.solver
    if not subject.search_pinned and hypotheses.searches:
        solver = _with_widest_search(solver, hypotheses.searches, subject.pinned)
    condition = solver.line_search.condition
    ranges = hypotheses.ranges_under(condition.name)
    users, claims = parameter_conditions(subject.conditions), parameter_conditions(hypotheses.given)
    # A published claim's ranges limit the parameters that range anyway. A user's make them range.
    in_given = {name for part in (*users, *claims) for name in names(part)}
    declared = in_given | (set() if claim.is_registered else ranges.keys())
    asks_estimate = subject.keeps_estimate
    if asks_estimate is None:  # With the true L, what is said of L0 would count for nothing.
        asks_estimate = ESTIMATE_START in {*declared, *subject.pinned}
    carried = carried_over(claim, subject, solver.line_search)
    declared |= set() if subject.keeps_values else carried.values.keys()
    outliving = {k: v for k, v in carried.values.items() if k not in values_of(solver)}
    solver = attrs.evolve(solver, constants={**solver.constants, **outliving})
    solver = _with_constants(solver, declared, claim, [*users, *claims])
    free, fixed = _free_and_fixed(solver, subject, declared)
    idle = values_of(solver).keys() - {*free, *fixed} - OF_PROBLEM
    for name in sorted(idle & in_given):
        raise InputError(
            f"{name} cannot range over values, as it is a setting of the stopping rule or of how "
            "the search finds a step. Set it, or choose another name"
        )
    # Proofs assume that L > 0, so any other value would prove everything.
    if "L" in values_of(condition) and fixed.get("L", 1) <= 0:
        raise InputError(
            f"L = {show_number(fixed['L'])}, but a Lipschitz constant must be positive"
        )

    parts = (solver.direction, condition, *solver.restart)
    own = [*conditions_of(ranges_of(parts)), *parameter_conditions(condition.ties)]
    own += carried.conditions
    if any("L" in names(part) for part in own):  # As in a backtracking factor of 1/L.
        own += conditions_of({"L": POSITIVE})
    require_consistent([*own, *users])
    require_consistent([*own, *claims])
    own, wanted = (
        [part for part in some if names(part) <= {*free, *fixed}]
        for some in (own, [*users, *claims, *conditions_of(ranges)])
    )
    usual = as_fractions(solver.parameters)
    region, unmet = _widest_region(free, own, wanted, as_fractions(fixed), usual)

    # A free parameter keeps its default as a stand-in, if it has one.
    chosen = {k: v for k, v in region.example.items() if k not in region.box or k not in usual}
    chosen |= {name: value for name, value in fixed.items() if name in subject.pinned}
    lacks_lipschitz = "L" in values_of(condition) and "L" not in fixed
    setting = Setting(
        solver=converted(solver, lambda value: value, {"L": fixed.get("L"), **chosen}),
        free=region.box,
        given=region.ties,
        problems=hypotheses.problems,
        passes_lipschitz=lacks_lipschitz and not (asks_estimate and can_estimate(solver)),
        defaults=frozenset(fixed.keys() - subject.pinned.keys() if subject.keeps_values else ()),
        method=subject.method,
    )
    return attrs.evolve(setting, unmet=unmet_hypothesis(claim, setting) or unmet)


def _free_and_fixed(
    solver: Solver, subject: Subject, declared: set[str]
) -> tuple[list[str], dict[str, Scalar]]:
    """The parameters that range, and the values of the others."""
    rule_and_condition = (solver.direction, solver.line_search.condition)
    parts = (*rule_and_condition, *solver.restart)
    values = {**values_of(parts), **solver.constants}
    for name in (declared & values.keys()) - ranges_of(parts).keys() - solver.constants.keys():
        raise InputError(f"{name} cannot range over values: it is not made by cgtheory.parameter")
    ranging = declared | {name for name in shared_names(parts) if values[name] is None}
    if not subject.keeps_values:
        ranging |= {name for name in ranges_of(rule_and_condition) if values[name] is not None}
        ranging |= shared_names(parts)
        values.pop("L", None)  # A file's L is for a run. A claim takes each problem's own.
    ranging -= {"L", *(estimate_start(solver) - declared), *subject.pinned}
    for part in parts:  # A typed parameter is a real number, and a restart's period cannot be.
        plain = values_of(part).keys() - ranges_of(part).keys()
        for name in sorted(plain & ranging & shared_names(parts)):
            raise InputError(
                f"{name} cannot range over values, as it is also a setting of "
                f"{type(part).__name__}. Set it, or choose another name"
            )
    values |= {k: v for k, v in subject.pinned.items() if k in values_of(solver)}
    fixed = {name: v for name, v in values.items() if name not in ranging and v is not None}
    return [name for name in values if name in ranging], fixed


def _with_constants(solver: Solver, declared: set[str], claim: Claim, given: list[Expr]) -> Solver:
    """Adds the declared parameters that no part has, if the claim or a part depends on them."""
    # A condition on L or eta is a premise of the claim, so its other names are needed too.
    needed = tied_to({*values_of(solver), *claim.names, *OF_PROBLEM}, given)
    extra = sorted((declared & needed) - values_of(solver).keys() - OF_PROBLEM)
    for name in sorted(QUANTITIES.intersection(extra)):  # A reader would take it for the step's.
        raise no_parameter(name)
    return attrs.evolve(solver, constants={**solver.constants, **dict.fromkeys(extra)})


def _widest_region(
    free: list[str],
    own: list[Expr],
    wanted: list[Expr],
    fixed: dict[str, Fraction],
    usual: dict[str, Fraction],
) -> tuple[Region, str | None]:
    """The region of the `wanted` conditions, less those that cannot be met, and the first such."""
    if region := region_of(free, [*own, *wanted], fixed, usual):
        return region, None
    kept, unmet = list(own), list[Expr]()
    for part in wanted:
        (kept if region_of(free, [*kept, part], fixed, usual) else unmet).append(part)
    region = region_of(free, kept, fixed, usual)
    if region is None:
        listed = ", ".join(f"{name} = {show_number(value)}" for name, value in fixed.items())
        raise InputError(f"{listed} is not allowed by the method's own conditions")
    named = sorted(names(unmet[0]) & fixed.keys())
    but = " and ".join(f"{pretty_name(name)} = {show_number(fixed[name])}" for name in named)
    return region, f"needs {show(unmet[0])}, but {but or 'that is ruled out here'}"


def _with_widest_search(
    solver: Solver, searches: tuple[str, ...], pinned: Mapping[str, Scalar]
) -> Solver:
    if solver.line_search.condition.name in searches:
        return solver
    search = search_named(searches[0])
    shared = {name: value for name, value in pinned.items() if name in values_of(search)}
    if "delta" in shared and "sigma" not in shared and "sigma" in values_of(search):
        shared["sigma"] = shared["delta"]  # Only a stand-in that validates: σ will range.
    return solver.replace(line_search=search, **shared)
