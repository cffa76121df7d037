"""Splits a claim into the cases that a proof must settle. Nothing here calls z3.

The claim's own code runs on symbols at k = 0, and on each branch of the method at k ≥ 1. Each
path on which it fails is an obligation: the facts must rule that path out.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import Enum
from functools import partial
from typing import Any

import attrs

from cgtheory.maths.formula import Expr
from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.branches import paths
from cgtheory.maths.symbolic.symbols import lift
from cgtheory.maths.symbolic.terms import FALSE, Term
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import RULE_UNDEFINED, Statement
from cgtheory.verifier.claims.view import OF_LAST_STEP, OF_RULE, SCALARS, VECTORS, View
from cgtheory.verifier.proof import facts
from cgtheory.verifier.proof.facts import Fact, facts_from
from cgtheory.verifier.proof.step import Branch, SymbolicStep

# Why a condition holds, if it only selects one path through the rule or through the claim.
THIS_BRANCH, THIS_CASE_OF_CLAIM = "this branch", "this case of the claim"


class Aim(Enum):
    """What an obligation helps to show."""

    INVARIANT = "the invariant holds"
    WAYPOINT = "the waypoint holds"
    CLAIM = "the claim holds"
    DIRECTION = "the direction is defined"
    TERMS = "the claim's terms are defined"
    PREMISE = "the premise is never met"


@attrs.frozen(kw_only=True)
class Obligation:
    """One case of a proof: `goal` must follow from `conditions`, `definitions` and `facts`.

    The case is at k = 0 or at k ≥ 1, where the `restart` of that name may act. `conditions` select
    it, and `definitions` give β, θ and the rule's notes their values. `direction` has the weight
    of each vector in d.
    """

    aim: Aim = Aim.CLAIM
    invariant: Expr | None = None
    at_start: bool
    restart: str | None
    direction: Mapping[str, Term] | None = attrs.field(hash=False)
    goal: Term = FALSE
    conditions: tuple[Fact, ...]
    definitions: tuple[Fact, ...]
    facts: tuple[Fact, ...]

    def expanded(self, keeping: int = 0) -> Obligation:
        """The same with values put in for the defined variables, except the first `keeping`."""
        values: dict[Term, Term] = {}
        for definition in self.definitions[keeping:]:
            variable, value = definition.formula.args
            (values[variable],) = terms.substitute([value], values)
        goal, *weights = terms.substitute([self.goal, *(self.direction or {}).values()], values)
        return attrs.evolve(
            self,
            goal=goal,
            direction=self.direction and dict(zip(self.direction, weights, strict=True)),
            conditions=facts.rewritten(self.conditions, values),
            definitions=self.definitions[:keeping],
            facts=facts.rewritten(self.facts, values),
        )

    @property
    def violation(self) -> tuple[Fact, ...]:
        """The conditions, and the opposite of the goal. The facts must contradict these."""
        failure = [] if self.goal is FALSE else [Fact("the goal fails", terms.opposite(self.goal))]
        return (*self.conditions, *failure)


@attrs.frozen(kw_only=True)
class Assumptions:
    """Further positive constants of a run, and inequalities taken to hold at each of its steps."""

    symbols: tuple[str, ...] = ()
    inequalities: tuple[Inequality, ...] = ()


NO_ASSUMPTIONS = Assumptions()


def obligations(
    setting: Setting,
    claim: Statement | Inequality,
    invariants: Sequence[Inequality] = (),
    assumptions: Assumptions = NO_ASSUMPTIONS,
) -> list[Obligation]:
    """All that a proof of `claim` must show, the invariants' induction first.

    Those that aim at `DIRECTION` or `TERMS` may be left out, if the proof says that it holds only
    where these are defined. Raises `Unsupported` if symbols cannot follow the code.
    """
    cases = Cases(setting, assumptions)
    return cases.of_invariants(invariants) + aimed(cases.outcomes(claim, invariants))


def aimed(outcomes: Iterable[tuple[Aim | None, Obligation]]) -> list[Obligation]:
    """The obligation of each path on which something fails."""
    return [attrs.evolve(case, aim=aim) for aim, case in outcomes if aim is not None]


class Cases:
    """Derives obligations in one setting.

    A bare `Inequality` is a claim that also speaks where a restart acts.
    """

    def __init__(self, setting: Setting, assumptions: Assumptions = NO_ASSUMPTIONS) -> None:
        self.step = SymbolicStep(setting, assumptions.symbols)
        self._assumed = assumptions.inequalities
        self._facts_of: dict[tuple[View, str, Inequality], list[Fact]] = {}
        constants = list(facts.of_constants(self.step))
        self.start_facts = [*constants, *facts.of_start(self.step)]
        self.step_facts = [*constants, *facts.of_step(self.step)]

    def assuming(self, inequalities: tuple[Inequality, ...]) -> Cases:
        """The same setting under other assumptions. What has been worked out is shared."""
        other = copy.copy(self)
        other._assumed = inequalities
        return other

    def of_invariants(
        self, invariants: Sequence[Inequality], only: Inequality | None = None
    ) -> list[Obligation]:
        """Each holds at k = 0, and at any later step if all of them held at the step before."""
        return [
            attrs.evolve(case, aim=Aim.INVARIANT, invariant=invariant.expr)
            for invariant in ([only] if only else invariants)
            for aim, case in self.outcomes(invariant, invariants)
            if aim is Aim.CLAIM
        ]

    def of_premise(self, statement: Statement) -> list[Obligation]:
        """No step meets the premise. Those that aim at `DIRECTION` are where d is undefined."""
        found = []
        for view, start in self._iterates(statement.reads_direction, ()):
            for aim, case in _speaking(statement, view, start):
                if aim is Aim.CLAIM:
                    found.append(attrs.evolve(_aimed(case), aim=Aim.PREMISE))
                else:
                    met = _meeting(statement, view, case)
                    found += (attrs.evolve(each, aim=Aim.DIRECTION) for each in met)
        return found

    def outcomes(
        self, claim: Statement | Inequality, invariants: Sequence[Inequality] = ()
    ) -> Iterator[tuple[Aim | None, Obligation]]:
        """Each path on which the claim speaks, with what fails there: None if nothing does."""
        if isinstance(claim, Statement):
            for view, start in self._iterates(claim.reads_direction, invariants):
                yield from _outcomes(claim, view, start)
            return
        reads_direction = self._reads_direction(claim)
        for view, start in self._iterates(reads_direction, invariants):
            if self._speaks(claim, view):
                lacking = Aim.DIRECTION if reads_direction and view.here.d is None else Aim.TERMS
                for aim, case in _conclusion([claim], view, start):
                    yield lacking if aim is Aim.TERMS else aim, case

    def _iterates(
        self, with_direction: bool, invariants: Sequence[Inequality]
    ) -> Iterator[tuple[View, Obligation]]:
        """The start and each branch of a later step, with all that is known there."""
        step = self.step
        hypotheses = [("the induction hypothesis", invariant) for invariant in invariants]
        assumed = [(inequality.words, inequality) for inequality in self._assumed]
        before = self._facts_at(step.previous, [*assumed, *hypotheses])
        # Where g = 0 the run has ended, and there is no direction to speak of.
        going = facts_from("g ≠ 0", lambda: step.g @ step.g > 0) if with_direction else []
        powell = [restart.name for restart in step.solver.restart] == ["powell"]
        test = "Powell's test" if powell else "the restart's test"
        # Without the direction, `undefined` would read 1, and an assumption about it be false.
        assumed = [a for a in assumed if with_direction or not self._reads_direction(a[1])]
        later = step.branches if with_direction else [Branch(step.arrived)]
        for view, of_rule, of_restart, definitions in (Branch(step.start), *later):
            at_start, d = len(view.iterates) == 1, view.here.d
            known = self.start_facts if at_start else self.step_facts + before
            case = Obligation(
                at_start=at_start,
                restart=view.here.restart,
                direction=None if d is None else {v: w.term for v, w in d.weights.items()},
                conditions=(*going, *_named(THIS_BRANCH, of_rule), *_named(test, of_restart)),
                definitions=_named("the definition", definitions),
                facts=tuple(dict.fromkeys(known + self._facts_at(view, assumed))),
            )
            yield view, case

    def _facts_at(self, view: View, known: Sequence[tuple[str, Inequality]]) -> list[Fact]:
        for why, inequality in known:
            if (view, why, inequality) not in self._facts_of:
                code, speaks = partial(inequality.holds, view, lift), self._speaks(inequality, view)
                self._facts_of[view, why, inequality] = facts_from(why, code) if speaks else []
        return [fact for why, each in known for fact in self._facts_of[view, why, each]]

    def _notes(self, inequality: Inequality) -> frozenset[str]:
        return inequality.names - SCALARS - VECTORS - self.step.constants.keys()

    def _reads_direction(self, inequality: Inequality) -> bool:
        return bool(self._notes(inequality) or inequality.names & {"d", "undefined", *OF_RULE})

    def _speaks(self, inequality: Inequality, view: View) -> bool:
        """False if it names the last step and the view has none."""
        reads_last_step = self._notes(inequality) or inequality.names & OF_LAST_STEP
        return len(view.iterates) > 1 or not reads_last_step


_Outcomes = Iterator[tuple[Aim | None, Obligation]]


def _outcomes(statement: Statement, view: View, start: Obligation) -> _Outcomes:
    parts = [part for part in (statement.inequality, statement.summed) if part]
    for aim, case in _speaking(statement, view, start):
        if aim is Aim.DIRECTION:
            yield aim, case
        elif statement.waypoint is None:
            yield from _conclusion(parts, view, case)
        else:
            for holds, further in _split(case, "the waypoint", _value([statement.waypoint], view)):
                if holds:
                    yield from _conclusion(parts, view, further)
                else:  # Also where it is undefined, or the claim would go unproved there.
                    yield Aim.WAYPOINT, _aimed(further)


def _speaking(statement: Statement, view: View, start: Obligation) -> _Outcomes:
    """The paths on which the premise is met (`CLAIM`), or the rule is undefined (`DIRECTION`)."""
    for reason, case in _split(start, "the claim's scope", partial(statement.silent_at, view)):
        if reason == RULE_UNDEFINED:
            yield Aim.DIRECTION, case
        elif not reason:
            yield from ((Aim.CLAIM, further) for further in _meeting(statement, view, case))


def _meeting(statement: Statement, view: View, start: Obligation) -> Iterator[Obligation]:
    """The paths on which the premise is met. One about an undefined quantity is not."""
    premise = _value([statement.premise] if statement.premise else [], view)
    return (case for is_met, case in _split(start, "the premise", premise) if is_met)


def _conclusion(parts: Sequence[Inequality], view: View, start: Obligation) -> _Outcomes:
    for holds, case in _split(start, THIS_CASE_OF_CLAIM, _value(parts, view)):
        if holds is None:
            yield Aim.TERMS, _aimed(case)
        else:
            yield (None, case) if holds else (Aim.CLAIM, _aimed(case))


def _value(parts: Sequence[Inequality], view: View) -> Callable[[], bool | None]:
    """Code that tells whether all of `parts` hold. It gives None where they are undefined."""

    def code() -> bool | None:
        try:
            return all(part.holds(view, lift) for part in parts)
        except ArithmeticError:
            return None

    return code


def _split(case: Obligation, why: str, code: Callable[[], Any]) -> Iterator[tuple[Any, Obligation]]:
    """Each result of `code` within `case`, with the conditions that lead to it added."""
    known = {condition.formula for condition in case.conditions}
    for conditions, result in paths(code):
        if known.isdisjoint(map(terms.opposite, conditions)):
            yield result, attrs.evolve(case, conditions=case.conditions + _named(why, conditions))


def _aimed(case: Obligation) -> Obligation:
    """To rule out a case is to derive the opposite of its last condition from the others."""
    if not case.conditions:
        return case
    *others, last = case.conditions
    return attrs.evolve(case, conditions=tuple(others), goal=terms.opposite(last.formula))


def _named(why: str, formulas: Sequence[Term]) -> tuple[Fact, ...]:
    return tuple(Fact(why, formula) for formula in formulas)
