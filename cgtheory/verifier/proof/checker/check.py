"""Accepts a short proof only if every step holds and its arguments settle every case."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import attrs

from cgtheory.maths.formula import Binary, Call, Compare, Expr, Number, show
from cgtheory.maths.formula.nodes import children, walk
from cgtheory.verifier.proof.checker.cases import Case, Theorem, cases_of
from cgtheory.verifier.proof.checker.identity import equations_behind
from cgtheory.verifier.proof.checker.knowledge import Knowledge, Known, Reason
from cgtheory.verifier.proof.checker.signs import NON_NEGATIVE, NON_ZERO, OF_OPERATOR
from cgtheory.verifier.proof.checker.steps import Argument, ProofStep, RejectedError, ShortProof
from cgtheory.verifier.proof.checker.values import gap_of

THIS_CASE = "this case"


class AcceptedStep(NamedTuple):
    """A step, the equations that its identity needs, and why its gap has the right sign."""

    step: ProofStep
    equations: Sequence[Known] = ()
    reasons: Sequence[Reason] = ()


@attrs.frozen
class Derivation:
    """An argument as it went in one case. Each of its `parts` comes with what that part assumes.

    `clash` is the fact that contradicts the others, if the case turned out to be impossible.
    Otherwise `reasons` say why the goal's gap has its sign.
    """

    steps: tuple[AcceptedStep, ...]
    parts: tuple[tuple[tuple[Expr, ...], Derivation], ...] = ()
    clash: Known | None = None
    reasons: Sequence[Reason] = ()


class SettledCase(NamedTuple):
    """A case, the argument that settles it, and how."""

    case: Case
    argument: Argument
    derivation: Derivation


@attrs.frozen
class CheckedProof:
    """A short proof that the checker has accepted. Reports show proofs only from this."""

    theorem: Theorem
    proof: ShortProof
    cases: tuple[SettledCase, ...]

    def __reduce__(self) -> tuple[object, ...]:
        """A proof that comes from another process is checked again."""
        return check, (self.theorem, self.proof)


def check(theorem: Theorem, proof: ShortProof) -> CheckedProof:
    """Raises `RejectedError`, unless the proof proves the theorem."""
    cases = cases_of(theorem, proof.invariants)
    settled = tuple(settle(case, proof.arguments) for case in cases)
    for argument in proof.arguments:
        if all(argument is not each.argument for each in settled):
            _require_some_use(argument, cases)
    return CheckedProof(theorem, proof, settled)


def settle(case: Case, arguments: Sequence[Argument]) -> SettledCase:
    """An argument that settles the case. One that is plainly impossible needs none.

    Where the rule makes d, a long argument is tried first: it tends to cover the most branches.
    """
    by_length = sorted(arguments, key=lambda argument: len([*argument.all_steps()]))
    meant = [] if case.knowledge.clash else [a for a in by_length if _aims_at(a, case)]
    if not (case.obligation.at_start or case.obligation.restart):
        meant.reverse()
    failures = []
    for argument in dict.fromkeys([*meant, Argument(), *by_length]):
        try:
            return SettledCase(case, argument, follow(argument, case.knowledge, case.goal))
        except RejectedError as failure:
            failures.append(str(failure))
    place = "k = 0" if case.obligation.at_start else "k ≥ 1"
    goal = f"in which {show(case.goal)} is needed" if case.goal else "which must be ruled out"
    why = failures[:1] if meant else []
    raise RejectedError(": ".join([f"no argument settles a case at {place}, {goal}", *why]))


def _aims_at(argument: Argument, case: Case) -> bool:
    try:
        last = [gap_of(step.shows)[0] for step in argument.all_steps()][-1]
        value = case.knowledge.values.scalar
        return case.goal is not None and value(last).text == value(gap_of(case.goal)[0]).text
    except (IndexError, RejectedError, ZeroDivisionError):
        return False


def _require_some_use(argument: Argument, cases: Sequence[Case]) -> None:
    """A saved proof must not carry an argument that is wrong, even if no case needs it."""
    for case in cases:
        try:
            follow(argument, case.knowledge, case.goal)
            return
        except RejectedError:
            continue
    raise RejectedError("one of the arguments settles no case")


def follow(argument: Argument, knowledge: Knowledge, goal: Compare | None) -> Derivation:
    """Raises `RejectedError`, unless the argument reaches the goal or a contradiction."""
    knowledge = knowledge.fork()
    steps = tuple(accept(step, knowledge) for step in argument.steps)
    if argument.split is not None:
        parts = []
        for conditions, part in zip(_division(argument, knowledge), argument.parts, strict=True):
            parts.append(
                (conditions, follow(part, within(knowledge, conditions, argument.split), goal))
            )
        return Derivation(steps, tuple(parts))
    if knowledge.clash is not None:
        return Derivation(steps, clash=knowledge.clash)
    if not (goal and holds_plainly(goal, knowledge)):
        raise RejectedError("the steps do not reach the goal")
    gap = gap_of(goal)[0]
    signs, reasons = knowledge.sign(gap)
    if steps and _reads_alike(steps[-1].step.shows, goal, knowledge):
        reasons = [Reason(gap, signs, steps[-1].step)]
    return Derivation(steps, reasons=reasons)


def _reads_alike(shown: Compare, goal: Compare, knowledge: Knowledge) -> bool:
    """Whether a step is the goal in other words. This only saves a line when it is printed."""
    value = knowledge.values.scalar
    has_same_sides = {*map(value, shown.operands)} == {*map(value, goal.operands)}
    has_same_gap = value(gap_of(shown)[0]) == value(gap_of(goal)[0])
    return has_same_gap and (has_same_sides or Number(0) in shown.operands)


def within(knowledge: Knowledge, conditions: Sequence[Expr], split: Expr | str) -> Knowledge:
    """What is known in one part of a split."""
    knowledge = knowledge.fork()
    if isinstance(split, str):
        knowledge.open.remove(next(fact for fact in knowledge.open if fact.why == split))
    knowledge.assume(conditions, split if isinstance(split, str) else THIS_CASE)
    knowledge.narrow()
    return knowledge


def _division(argument: Argument, knowledge: Knowledge) -> Sequence[tuple[Expr, ...]]:
    """What each part assumes. Together the parts cover the case."""
    split = argument.split
    if isinstance(split, str):
        options = next((fact.options for fact in knowledge.open if fact.why == split), ())
        if not options or len(options) != len(argument.parts):
            raise RejectedError(f"the parts do not match the alternatives of {split}")
        return options
    assert split is not None
    _require_defined(split, knowledge)
    operators = [part.assumes or "" for part in argument.parts]
    covered = frozenset().union(*(OF_OPERATOR.get(operator, ()) for operator in operators))
    if not (set(operators) <= OF_OPERATOR.keys() and knowledge.sign(split)[0] <= covered):
        raise RejectedError(f"the parts do not cover every sign of {show(split)}")
    return [(Compare((operator,), (split, Number(0))),) for operator in operators]


def holds_plainly(comparison: Compare, knowledge: Knowledge) -> bool:
    """True if a comparison, where it is defined, needs no step of its own."""
    gap, operator = gap_of(comparison)
    try:
        return knowledge.sign(gap)[0] <= OF_OPERATOR[operator]
    except ZeroDivisionError:
        return False


def accept(step: ProofStep, knowledge: Knowledge) -> AcceptedStep:
    """Check one step, and add what it shows to the knowledge."""
    _require_defined(step.shows, knowledge)
    if step.gap is None:
        _require_triangle(step.shows, knowledge)
        accepted = AcceptedStep(step)
    else:
        _require_defined(step.gap, knowledge)
        (gap, operator), value = gap_of(step.shows), knowledge.values.scalar
        equations = equations_behind(value(gap) - value(step.gap), knowledge)
        if equations is None:
            raise RejectedError(f"the gap in {show(step.shows)} is not {show(step.gap)}")
        signs, reasons = knowledge.sign(step.gap)
        if not signs <= OF_OPERATOR[operator]:
            raise RejectedError(f"the facts do not give {show(step.gap)} the sign that is needed")
        accepted = AcceptedStep(step, equations, reasons)
    knowledge.assume([step.shows], step)
    knowledge.narrow()
    return accepted


def _require_defined(expr: Expr, knowledge: Knowledge) -> None:
    """No divisor may be 0, and nothing under a root negative. Inner parts come first."""
    try:
        for node in reversed(list(walk(expr))):
            match node:
                case Binary("/", _, divisor) if not knowledge.sign(divisor)[0] <= NON_ZERO:
                    raise RejectedError(f"the divisor {show(divisor)} may be 0")
                case Call("sqrt", (inner,)) if not knowledge.sign(inner)[0] <= NON_NEGATIVE:
                    raise RejectedError(f"{show(inner)} may be negative, and has a root taken")
        for side in expr.operands if isinstance(expr, Compare) else [expr]:
            knowledge.values.scalar(side)
    except ZeroDivisionError:
        raise RejectedError(f"{show(expr)} divides by 0") from None


def _require_triangle(comparison: Compare, knowledge: Knowledge) -> None:
    """The comparison must read ‖u + v + …‖ ≤ ‖u‖ + ‖v‖ + …"""
    match comparison:
        case Compare(("<=",), (Call("norm", (rest,)), Binary("+") as total)) if all(
            link.op == "+" for link in total.chain()[1]
        ):
            lengths = children(total)
            vectors = [
                n.arguments[0] for n in lengths if isinstance(n, Call) and n.function == "norm"
            ]
            for vector in vectors:
                rest = Binary("-", rest, vector)
            square = knowledge.values.scalar(Binary("@", rest, rest))
            if len(vectors) == len(lengths) and square.top.is_zero():
                return
    raise RejectedError(f"{show(comparison)} is not an instance of the triangle inequality")
