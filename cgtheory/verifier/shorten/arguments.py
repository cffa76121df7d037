"""Finds an argument for one case: first the signs that clear the way, then the goal or a split."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

import attrs

from cgtheory.maths.formula import Binary, Call, Compare, Expr, Name, Number
from cgtheory.maths.formula.nodes import is_sum, names, walk
from cgtheory.maths.numbers.relation import NEGATED
from cgtheory.verifier.proof.checker.algebra import Polynomial
from cgtheory.verifier.proof.checker.check import accept, follow, within
from cgtheory.verifier.proof.checker.knowledge import Alternatives, Knowledge
from cgtheory.verifier.proof.checker.signs import NON_NEGATIVE, NON_ZERO, OPERATOR, ZERO
from cgtheory.verifier.proof.checker.steps import Argument, ProofStep, RejectedError
from cgtheory.verifier.proof.checker.translation import negated
from cgtheory.verifier.proof.checker.values import VECTOR_NAMES, gap_of
from cgtheory.verifier.shorten.chart import SLOPE, total, variables_of
from cgtheory.verifier.shorten.inequalities import QUICK, THOROUGH, Deadline, SignSearch
from cgtheory.verifier.shorten.pieces import steps_for
from cgtheory.verifier.shorten.situation import Situation

_ZERO = Number(0)
_MOST_SPLITS, _MOST_SUSPECTS = 3, 10
Split = tuple[Expr | str, Sequence[tuple[str | None, Sequence[Expr]]]]


def argue(
    knowledge: Knowledge, goal: Compare | None, deadline: Deadline, splits: int = _MOST_SPLITS
) -> Argument | None:
    """An argument that the checker follows to the goal, or to a contradiction."""
    found = _Attempt(knowledge, goal, deadline).argument(splits)
    return found and _trimmed(found, knowledge, goal)


def works(argument: Argument, knowledge: Knowledge, goal: Compare | None) -> bool:
    """True if the checker follows the argument in this case."""
    try:
        follow(argument, knowledge, goal)
    except RejectedError:
        return False
    return True


def _trimmed(argument: Argument, knowledge: Knowledge, goal: Compare | None) -> Argument:
    """Without the steps that turned out not to be needed. The last one always stays."""
    for place in reversed(range(len(argument.steps) - (argument.split is None))):
        steps = argument.steps[:place] + argument.steps[place + 1 :]
        if works(shorter := attrs.evolve(argument, steps=steps), knowledge, goal):
            argument = shorter
    return argument


class _Attempt:
    """The steps found so far in one case. The checker has accepted each of them."""

    def __init__(self, knowledge: Knowledge, goal: Compare | None, deadline: Deadline) -> None:
        self.knowledge, self.goal, self.deadline = knowledge.fork(), goal, deadline
        self.steps: list[ProofStep] = []
        self.gap = gap_of(goal)[0] if goal else _ZERO

    def argument(self, splits: int) -> Argument | None:
        self.deadline.check()
        if self.knowledge.clash:
            return Argument()
        search = self._search()
        if not self._reach_goal(search, QUICK[:1]):
            search = self._clear_the_way(search)
            if not (self.knowledge.clash or self._finish(search)):
                return self._by_splitting(search, splits) if splits else None
        return Argument(tuple(self.steps))

    def _search(self) -> SignSearch:
        return SignSearch(Situation(self.knowledge, self.gap), self.deadline)

    def _take(self, steps: Sequence[ProofStep]) -> bool:
        """Add the steps, if the checker accepts them all."""
        knowledge = self.knowledge.fork()
        steps = [step for step in steps if step not in self.steps]
        try:
            for step in steps:
                accept(step, knowledge)
        except RejectedError:
            return False
        self.knowledge = knowledge
        self.steps += steps
        return True

    def _finish(self, search: SignSearch) -> bool:
        situation = search.situation
        if self.goal is None or situation.is_impossible or not situation.samples:
            return self._contradict(situation)
        # Samples need not meet an equation, so they may hide that the case is impossible.
        has_equations = any(fact.signs == ZERO for fact in self.knowledge.facts)
        return self._reach_goal(search, THOROUGH) or (has_equations and self._contradict(situation))

    def _reach_goal(self, search: SignSearch, stages: Sequence[tuple[int, int]]) -> bool:
        return self.goal is not None and self._show(self.goal, search, stages)

    def _show(
        self, comparison: Compare, search: SignSearch, stages: Sequence[tuple[int, int]]
    ) -> bool:
        gap, operator = gap_of(comparison)
        value = search.situation.value(gap)
        if value.top.is_zero() or operator == "==":
            if operator in ("==", ">=") and self._take([ProofStep(comparison, _ZERO)]):
                return True
            sides = (Compare((side,), comparison.operands) for side in ("<=", ">="))
            return not value.top.is_zero() and all(self._show(s, search, stages) for s in sides)
        if operator == "!=":
            side = ">" if search.seems_positive(value) else "<"
            return self._show(Compare((side,), comparison.operands), search, stages)
        found = search.prove(value, operator == ">", stages)
        return found is not None and self._take(steps_for(comparison, found))

    def _clear_the_way(self, search: SignSearch) -> SignSearch:
        """Settle the signs that keep facts from being used, such as those of divisors."""
        if self._take(list(self._triangles())) and self.steps:
            search = self._search()
        tried: set[Expr] = set()
        while not self.knowledge.clash and search.situation.samples:
            before = len(self.steps)
            for factor in list(self._doubtful(search.situation)):
                sign = search.situation.samples.sign(factor)
                expr = search.situation.chart.written(sign * factor) if sign else None
                if expr and expr not in tried:
                    tried.add(expr)
                    any(
                        self._show(Compare((op,), (expr, _ZERO)), search, QUICK)
                        for op in (">", ">=")
                    )
            if len(self.steps) == before:
                break
            search = self._search()
        return search

    def _triangles(self) -> Iterator[ProofStep]:
        """The triangle inequality, for each norm of a sum in the goal."""
        definitions = self.knowledge.values.definitions
        for node in dict.fromkeys(walk(self.gap)):
            if isinstance(node, Call) and node.function == "norm":
                vector = node.arguments[0]
                vector = definitions.get(vector.id, vector) if isinstance(vector, Name) else vector
                if isinstance(vector, Binary) and is_sum(vector):
                    first, links = vector.chain()
                    parts = [first, *(k.right if k.op == "+" else negated(k.right) for k in links)]
                    bound = total((True, Call("norm", (part,))) for part in parts)
                    yield ProofStep(Compare(("<=",), (node, bound)), None)

    def _doubtful(self, situation: Situation) -> Iterator[Polynomial]:
        """Factors whose signs the checker does not know, and would gain by knowing."""
        chart = situation.chart
        found = [chart.absolutes[index].top for index in situation.absolutes]
        for _, value, _ in situation.inequalities:
            factors = list(value.factors.polynomials.values())
            unknown = [factor for factor in factors if not _is_settled(factor, situation)]
            found += unknown if len(unknown) > 1 else []
        for fact in self.knowledge.open:
            for condition in (condition for option in fact.options for condition in option):
                if isinstance(condition, Compare) and _is_guard(condition):
                    with suppress(ZeroDivisionError):
                        value = situation.value(gap_of(condition)[0])
                        found += value.factors.polynomials.values()
        return (factor for factor in found if not _is_settled(factor, situation))

    def _contradict(self, whole: Situation) -> bool:
        """Derive the opposite of one fact from the others, trying the latest first."""
        given = [fact for fact in self.knowledge.facts if isinstance(fact.why, str)]
        suspects = [fact for fact in reversed(given) if fact.signs != NON_ZERO]
        suspects.sort(key=lambda fact: not whole.seems_false(fact))
        for fact in suspects[:_MOST_SUSPECTS]:
            self.deadline.check()
            (operator,), operands = fact.comparison.operators, fact.comparison.operands
            opposite = Compare((NEGATED[operator],), operands)
            with suppress(ZeroDivisionError):
                situation = Situation(self.knowledge, gap_of(opposite)[0], without=fact)
                if situation.samples and self._show(
                    opposite, SignSearch(situation, self.deadline), THOROUGH
                ):
                    return True
        return False

    def _by_splitting(self, search: SignSearch, splits: int) -> Argument | None:
        for split, options in self._splits(search):
            parts: list[Argument] = []
            for assumes, conditions in options:
                knowledge = within(self.knowledge, conditions, split)
                if (part := argue(knowledge, self.goal, self.deadline, splits - 1)) is None:
                    break
                if not knowledge.clash and works(
                    part, self.knowledge, self.goal
                ):  # It needs no split.
                    return attrs.evolve(part, steps=(*self.steps, *part.steps))
                parts.append(attrs.evolve(part, assumes=assumes))
            else:
                return Argument(tuple(self.steps), split, tuple(parts))
        return None

    def _splits(self, search: SignSearch) -> Iterator[Split]:
        """If the goal fails at a sample, only a split that brings a new fact can help."""
        situation = search.situation
        chart, value = situation.chart, situation.subject
        in_goal = variables_of(value.top * value.bottom)
        sizes = sorted(situation.absolutes, key=lambda index: index not in in_goal)
        by_sign = [chart.written(chart.absolutes[index].top) for index in sizes]
        seems_true = not situation.samples or value.top.is_zero() or search.seems_positive(value)
        if self.goal is None:  # A weight that may be 0 hides that a sum is positive.
            zeros = (fact.comparison for fact in self.knowledge.facts if fact.signs == ZERO)
            weights = [Name(name) for name in sorted({name for z in zeros for name in names(z)})]
            at_edge = (w for w in weights if w.id not in VECTOR_NAMES and self._may_vanish(w))
            yield from self._by_signs([*at_edge], (">", "=="))
        if not seems_true or self.goal is None:
            yield from self._by_signs(
                by_sign[: sum(index in in_goal for index in sizes)], (">=", "<")
            )
            for why in dict.fromkeys(fact.why for fact in self._alternatives()):
                options = next(fact.options for fact in self.knowledge.open if fact.why == why)
                yield why, [(None, option) for option in options]
            yield from self._by_signs(
                by_sign[sum(index in in_goal for index in sizes) :], (">=", "<")
            )
        if seems_true:
            mixed = [*self._doubtful(situation), *value.factors.polynomials.values()]
            mixed = [factor for factor in mixed if not search.sign(factor)]
            exprs = [chart.written(factor) for factor in sorted(mixed, key=len)]
            yield from self._by_signs([*dict.fromkeys([*exprs[:2], SLOPE])], (">", "<", "=="))

    def _may_vanish(self, weight: Expr) -> bool:
        return self.knowledge.sign(weight)[0] == NON_NEGATIVE

    def _alternatives(self) -> list[Alternatives]:
        return sorted(self.knowledge.open, key=lambda fact: -sum(map(len, fact.options)))

    def _by_signs(self, exprs: Sequence[Expr], operators: Sequence[str]) -> Iterator[Split]:
        for expr in exprs:
            signs = self.knowledge.sign(expr)[0]
            possible = [op for s, op in OPERATOR.items() if op in operators and s & signs]
            if len(possible) > 1:
                yield expr, [(op, [Compare((op,), (expr, _ZERO))]) for op in possible]


def _is_settled(factor: Polynomial, situation: Situation) -> bool:
    return bool(situation.known_sign(factor)) and situation.is_nonzero(factor)


def _is_guard(condition: Compare) -> bool:
    """True for the condition under which a quotient or a root is undefined."""
    return condition.operands[1] == _ZERO and condition.operators[0] in ("==", "<")
