"""Finds a short proof of a theorem that z3 has proved, with as few arguments as it can."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from operator import attrgetter

import attrs

from cgtheory.maths.formula import Binary, Call, Compare, Expr, Name, Number, substitute
from cgtheory.maths.formula.nodes import children, walk, with_children
from cgtheory.maths.numbers.relation import NEGATED
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.checker.cases import Case, Theorem, cases_of
from cgtheory.verifier.proof.checker.check import accept, within
from cgtheory.verifier.proof.checker.knowledge import Knowledge
from cgtheory.verifier.proof.checker.steps import Argument, ProofStep, RejectedError, ShortProof
from cgtheory.verifier.proof.checker.values import Values, gap_of
from cgtheory.verifier.shorten.arguments import argue, works
from cgtheory.verifier.shorten.chart import SLOPE
from cgtheory.verifier.shorten.inequalities import Deadline, OutOfTimeError


def find(theorem: Theorem, invariants: Sequence[Expr], seconds: float) -> ShortProof | None:
    """A proof for the checker, or None. It uses `invariants` only if it cannot do without."""
    deadline = Deadline(seconds)
    for used in dict.fromkeys([(), tuple(invariants)]):
        with suppress(OutOfTimeError, RejectedError):
            is_last = used == tuple(invariants)
            arguments = _arguments(theorem, used, deadline if is_last else Deadline(seconds / 8))
            if arguments is not None:
                return ShortProof(arguments, used)
    return None


def _arguments(
    theorem: Theorem, invariants: Sequence[Expr], deadline: Deadline
) -> tuple[Argument, ...] | None:
    cases = [case for case in cases_of(theorem, invariants) if not case.knowledge.clash]
    found: dict[Argument, Case] = {}
    general: dict[Compare | None, list[tuple[list[Compare], Argument]]] = {}

    def afresh(case: Case, goal: Compare | None) -> Argument | None:
        if case.goal not in general:
            siblings = [other for other in cases if other.goal == case.goal]
            general[case.goal] = list(_general_arguments(siblings, goal, deadline))
        specialised = (_specialised(*each, case, deadline) for each in general[case.goal])
        return next(filter(None, specialised), None) or argue(case.knowledge, goal, deadline)

    def by_borrowing(case: Case, goal: Compare | None) -> Argument | None:
        tries = (_borrowed(*each, case, goal, deadline) for each in found.items())
        return next(filter(None, tries), None)

    for way in (afresh, by_borrowing):
        left = []
        for case in cases:
            if any(works(argument, case.knowledge, case.goal) for argument in found):
                continue
            argument = way(case, _as_stated(case, theorem))
            if argument is not None and works(argument, case.knowledge, case.goal):
                found[argument] = case
            elif way is by_borrowing or case.obligation.direction is None:
                return None
            else:
                left.append(case)
        if not left:
            return tuple(found)
    return None


def _borrowed(
    argument: Argument, lender: Case, case: Case, goal: Compare | None, deadline: Deadline
) -> Argument | None:
    """For a truncated β: first what another branch shows of its own β, and then the rest."""
    definitions = lender.knowledge.values.definitions
    is_plain = argument.steps and argument.split is None
    if not (is_plain and goal and lender.goal == case.goal and "beta" in definitions):
        return None

    def lent(expr: Expr) -> Expr:
        with_beta = substitute(expr, {"d": definitions.get("d", Name("d"))})
        return substitute(with_beta, {"beta": definitions["beta"]})

    knowledge = case.knowledge.fork()
    steps = [
        ProofStep(Compare(shows.operators, tuple(map(lent, shows.operands))), gap and lent(gap))
        for shows, gap in map(attrgetter("shows", "gap"), argument.steps)
    ]
    try:
        for step in steps:
            accept(step, knowledge)
    except RejectedError:
        return None
    # The two gaps differ by (β_lent − β)(g·d_prev), which helps for one sign of that slope.
    difference = Binary("*", Binary("-", definitions["beta"], Name("beta")), SLOPE)
    closing = Argument((ProofStep(goal, Binary("+", gap_of(steps[-1].shows)[0], difference)),))
    parts = []
    for sign in (">=", "<"):
        there = within(knowledge, [Compare((sign,), (SLOPE, Number(0)))], SLOPE)
        part = closing if works(closing, there, goal) else argue(there, goal, deadline, splits=0)
        if part is None:
            return None
        parts.append(attrs.evolve(part, assumes=sign))
    return Argument(tuple(steps), SLOPE, tuple(parts))


def _as_stated(case: Case, theorem: Theorem) -> Compare | None:
    """The goal in the claim's own words, such as g·d < 0, if one of its comparisons is that."""
    if case.goal is None:
        return None
    claim, value = theorem.claim, case.knowledge.values.scalar
    parts = (
        (claim.inequality, claim.summed, claim.waypoint)
        if isinstance(claim, Statement)
        else (claim,)
    )
    texts = (
        [case.obligation.invariant] if case.obligation.invariant else [p.expr for p in parts if p]
    )
    gap, operator = gap_of(case.goal)
    for comparison in (each for text in texts for each in _comparisons(text)):
        with suppress(RejectedError, ZeroDivisionError):
            own, own_operator = gap_of(comparison)
            if own_operator == operator and value(own).text == value(gap).text:
                return comparison
    return case.goal


def _comparisons(condition: Expr) -> Iterator[Compare]:
    """Each single comparison in a condition, and its opposite, with each choice in min and max."""
    for node in walk(condition):
        if isinstance(node, Compare):
            for left, operator, right in zip(
                node.operands, node.operators, node.operands[1:], strict=False
            ):
                for operands in product(_choices(left), _choices(right)):
                    yield Compare((operator,), operands)
                    yield Compare((NEGATED[operator],), operands)


def _choices(expr: Expr, most: int = 16) -> list[Expr]:
    options = [_choices(child) for child in children(expr)]
    if isinstance(expr, Call) and expr.function in ("min", "max"):
        return [choice for option in options for choice in option][:most]
    return [
        with_children(expr, parts) for parts, _ in zip(product(*options), range(most), strict=False)
    ]


def _general_arguments(
    cases: Sequence[Case], goal: Compare | None, deadline: Deadline
) -> Iterator[tuple[list[Compare], Argument]]:
    """An argument for all these branches at once, and the bounds that it needs of each.

    It forgets how one of the rule's quantities is computed, and keeps at most 0 ≤ μ ≤ 1.
    """
    if goal is None:
        return
    first = cases[0].knowledge
    definitions = first.values.definitions
    for name in reversed([name for name in definitions if name not in ("s", "d")]):
        values = {case.knowledge.values.definitions.get(name) for case in cases}
        is_clipped = len(values) > 1 and not values.isdisjoint({Number(0), Number(1)})
        if not (is_clipped or name == "beta") or None in values:
            continue
        bounds = [
            Compare((op,), (Name(name), Number(end)))
            for op, end in ((">=", 0), ("<=", 1))
            if Number(end) in values
        ]
        knowledge = Knowledge(
            Values(first.values.algebra, {k: v for k, v in definitions.items() if k != name})
        )
        for fact in first.facts:
            if all(
                any(
                    fact.comparison is f.comparison or fact.comparison == f.comparison
                    for f in case.knowledge.facts
                )
                for case in cases
            ):
                knowledge.assume([fact.comparison], fact.why)
        knowledge.open = [f for f in first.open if all(f in case.knowledge.open for case in cases)]
        for bound in bounds:
            knowledge.assume([bound], ProofStep(bound, Number(0)))
        if argument := argue(knowledge, goal, deadline, splits=0):
            yield bounds, argument
            return


def _specialised(
    bounds: Sequence[Compare], general: Argument, case: Case, deadline: Deadline
) -> Argument | None:
    """The general argument, after this branch's own proofs of the bounds."""
    knowledge, steps = case.knowledge.fork(), list[ProofStep]()
    for bound in bounds:
        plain = Argument((ProofStep(bound, gap_of(bound)[0]),))
        own = (
            plain if works(plain, knowledge, bound) else argue(knowledge, bound, deadline, splits=0)
        )
        if own is None:
            return None
        for step in own.steps:
            accept(step, knowledge)
        steps += own.steps
    argument = attrs.evolve(general, steps=(*steps, *general.steps))
    return argument if works(argument, case.knowledge, case.goal) else None
