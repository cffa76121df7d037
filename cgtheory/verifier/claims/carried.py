"""What a method's own search still says of its constants, once another search takes its place."""

from __future__ import annotations

from typing import NamedTuple

from cgtheory.base.errors import InputError
from cgtheory.core.linesearch import LineSearch
from cgtheory.core.parameters import ranges_of, shared_names, values_of
from cgtheory.core.registry import is_method_file
from cgtheory.core.solver import Solver
from cgtheory.directions.typed import TypedFormulas
from cgtheory.maths.formula import Compare, Expr, Name, names, show
from cgtheory.maths.formula.kinds import names_in
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.given import parameter_conditions, tied_to
from cgtheory.verifier.claims.region import conditions_of, region_of
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.claims.view import OF_PROBLEM


class Carried(NamedTuple):
    """The constants that outlive their search, at their old values, and their ranges and ties."""

    values: dict[str, Scalar]
    conditions: list[Expr]


def carried_over(claim: Claim, subject: Subject, search: LineSearch) -> Carried:
    """With `search` in use, a σ that the rule, the claim or a condition needs keeps its range.

    That is, unless the new search has its own σ, or is the claim's typed search and the claim
    declares σ for it. A σ that the rule or a restart reads cannot be declared anew.
    """
    given = parameter_conditions((*subject.conditions, *claim.hypotheses.given))
    given += conditions_of(claim.hypotheses.ranges_under(search.condition.name))
    used = shared_names((subject.solver.direction, *subject.solver.restart))
    taken = (shared_names(search) & _declared_for(search, claim)) - _read_in_a_run(subject.solver)
    taken |= (values_of(search).keys() - shared_names(search)) | OF_PROBLEM
    used |= claim.names - claim.abbreviations
    used = tied_to(used | values_of(search).keys() | OF_PROBLEM, given)
    in_given = {name for part in given for name in names(part)}
    ranging = in_given if subject.keeps_values else used
    needed = ranging & used
    restated = parameter_conditions(search.condition.ties)
    carried = Carried({}, [])
    for old in _replaced(subject, search):
        values = {name: v for name, v in values_of(old).items() if name not in taken}
        ranges = {name: r for name, r in ranges_of(old).items() if name in values}
        every_tie = parameter_conditions(old.condition.ties)
        ties = [tie for tie in every_tie if names(tie) <= ranges.keys()]
        # A tie to a constant that is set, or that a condition limits, limits those that range.
        held = in_given | (values.keys() if subject.keeps_values else subject.pinned.keys())
        limiting = (tie for tie in ties if names(tie) & ranging and (names(tie) - needed) & held)
        links = [*limiting, *(tie for tie in ties if not _is_order(tie))]
        kept = tied_to(used, links) & ranges.keys()
        for tie in every_tie:  # One that names L or a constant of the new search would be lost.
            is_lost = names(tie) & OF_PROBLEM or not (tie in ties or _is_order(tie))
            if is_lost and names(tie) & kept and tie not in restated:
                raise InputError(
                    f"only the method's own search says that {show(tie, 'pretty')}, so "
                    f"{min(names(tie) & kept)} cannot be used under another. Give it another name "
                    "in the search, and its conditions in `given`"
                )
        # The box holds all that an order such as δ ≤ σ says of σ, where nothing else needs δ.
        if kept and (region := region_of(ranges, [*conditions_of(ranges), *ties], {}, {})):
            box = {name: region.box.get(name, ranges[name]) for name in sorted(kept)}
            carried.values.update({name: values[name] for name in box})
            carried.conditions.extend([*conditions_of(box), *(t for t in ties if names(t) <= kept)])
        taken |= values.keys() - shared_names(old)
    return carried


def _declared_for(search: LineSearch, claim: Claim) -> frozenset[str]:
    """The names in the claim's own conditions and ranges, if this is its own search."""
    hypotheses, name = claim.hypotheses, search.condition.name
    if name not in hypotheses.searches:
        return frozenset()
    stated = (text for text in hypotheses.given if text not in claim.inherited)
    return frozenset(hypotheses.ranges_under(name)).union(*map(names_in, stated))


def _read_in_a_run(solver: Solver) -> set[str]:
    """The typed parameters that d depends on. An abbreviation may serve claims alone."""
    rule, read = solver.direction, shared_names(solver.direction)
    if isinstance(rule, TypedFormulas):
        read &= names_in(rule.written_out)
    return read | shared_names(solver.restart)


def _replaced(subject: Subject, search: LineSearch) -> list[LineSearch]:
    """The searches that gave way, latest first. The user may already have replaced a file's."""
    earlier, method = [subject.solver.line_search], subject.method
    if method and is_method_file(method.solver.name) and not method.allows_any_step:
        earlier.append(method.solver.line_search)
    return [old for old in earlier if old.condition.name != search.condition.name]


def _is_order(tie: Expr) -> bool:
    return isinstance(tie, Compare) and all(isinstance(side, Name) for side in tie.operands)
