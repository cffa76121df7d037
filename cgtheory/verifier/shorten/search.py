"""Finds a short proof of a theorem that z3 has proved, with as few arguments as it can."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product

import attrs

from cgtheory.maths.formula import Call, Compare, Expr, Name, Number
from cgtheory.maths.formula.nodes import children, walk, with_children
from cgtheory.maths.numbers.relation import NEGATED
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.checker.cases import Case, Theorem, cases_of
from cgtheory.verifier.proof.checker.check import accept
from cgtheory.verifier.proof.checker.knowledge import Knowledge
from cgtheory.verifier.proof.checker.steps import Argument, ProofStep, RejectedError, ShortProof
from cgtheory.verifier.proof.checker.values import Values, gap_of
from cgtheory.verifier.shorten.arguments import argue, works
from cgtheory.verifier.shorten.inequalities import Deadline, OutOfTimeError


def find(theorem: Theorem, invariants: Sequence[Expr], seconds: float) -> ShortProof | None:
    """A proof for the checker, or None. It uses `invariants` only if it cannot do without."""
    deadline = Deadline(seconds)
    for used in dict.fromkeys([(), tuple(invariants)]):
        with suppress(OutOfTimeError, RejectedError):
            is_last = used == tuple(invariants)
            arguments = _arguments(
                theorem, used, deadline if is_last else Deadline(seconds / 8), is_last
            )
            if arguments is not None:
                return ShortProof(arguments, used)
    return None


def _arguments(
    theorem: Theorem, invariants: Sequence[Expr], deadline: Deadline, may_split: bool
) -> tuple[Argument, ...] | None:
    cases = [case for case in cases_of(theorem, invariants) if not case.knowledge.clash]
    found: list[Argument] = []
    general: dict[Compare | None, list[tuple[list[Compare], Argument]]] = {}
    for case in cases:
        if any(works(argument, case.knowledge, case.goal) for argument in found):
            continue
        goal = _as_stated(case, theorem)
        if case.goal not in general:
            siblings = [other for other in cases if other.goal == case.goal]
            general[case.goal] = list(_general_arguments(siblings, goal, deadline))
        specialised = (_specialised(*each, case, deadline) for each in general[case.goal])
        argument = next(filter(None, specialised), None) or argue(case.knowledge, goal, deadline)
        if argument is None or not works(argument, case.knowledge, case.goal):
            return None
        found.append(argument)
    return tuple(found)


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
