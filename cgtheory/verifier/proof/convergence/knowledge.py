"""What is known of every step of a run: the claim's assumptions, and the premises proved so far."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence
from functools import cached_property

import attrs

from cgtheory.base.budget import Budget
from cgtheory.maths.formula import Compare, Expr, Logic, Name, names, parse_condition, substitute
from cgtheory.maths.symbolic.branches import Unsupported
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.view import SCALARS, VECTORS
from cgtheory.verifier.proof.convergence.epsilon import epsilon_bounds, epsilon_name
from cgtheory.verifier.proof.convergence.orders import (
    NEGATIVE_BETA,
    Orders,
    branches_of,
    order_formula,
)
from cgtheory.verifier.proof.convergence.reasoning import Premise
from cgtheory.verifier.proof.invariants import candidates, prove_with_fewest, proved_invariants
from cgtheory.verifier.proof.obligations import Assumptions, Cases, Obligation
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.proof.prover import NoProofError, Prover


class Knowledge:
    """Proves premises about the runs of one claim, within `seconds` of CPU time in all.

    One premise gets at most `patience` seconds. In typed premises, `EPSILON` stands for ε.
    """

    def __init__(self, statement: Statement, setting: Setting, seconds: float) -> None:
        self.setting, self.budget, self.patience = setting, Budget(seconds), seconds
        self.epsilon = Name(epsilon_name(statement, setting))
        self.epsilon_bounds = epsilon_bounds(statement, setting)
        self.typed_assumptions = [a for a in statement.assumptions if _is_usable(a, setting)]
        self.timed_out = False
        self._known = [self._assumed(assumption) for assumption in self.typed_assumptions]
        self._known += (
            [Inequality(statement.premise.expr, "the hypotheses")] if statement.premise else []
        )
        self._first_prover = Prover(setting, 0, Assumptions(symbols=(self.epsilon.id,)))
        self._provers: dict[tuple[Inequality, ...], Prover] = {}
        self._branches_of: dict[Cases, list[Obligation]] = {}

    def parse(self, text: str) -> Expr:
        """A typed condition on one step."""
        scalars = {*SCALARS, *self.setting.solver.parameters, "EPSILON"}
        return substitute(parse_condition(text, scalars, VECTORS), {"EPSILON": self.epsilon})

    def _assumed(self, assumption: Statement) -> Inequality:
        assert assumption.inequality is not None
        expr = assumption.inequality.expr
        if assumption.skips_restarts:  # It says nothing at a restart, where β = 0.
            expr = Logic("or", (self.parse("beta == 0"), expr))
        return Inequality(expr, f"the assumption {assumption.inequality.words}")

    def learn(self, premise: Premise) -> Premise:
        """From now on, take the premise and its invariants to hold at every step, if it stands."""
        if premise.stands and premise.formula is not None:
            invariants = premise.proof.invariant_formulas if premise.proof else ()
            formulas = dict.fromkeys((premise.formula, *invariants))
            self._known += [Inequality(formula, premise.label) for formula in formulas]
        return premise

    def exactly(
        self, name: str, claim: Expr, invariants: Sequence[Expr] = (), *, briefly: bool = False
    ) -> Premise:
        """The premise that `claim` holds at every step. The `invariants` are proved with it.

        It stands only if the claim's terms are never undefined, and d is not either.
        """
        premise = Premise(name=name, formula=claim)
        prover = self._prover([claim, *invariants])
        prover.allow(min(self.patience, self.budget.left()))
        hypotheses = [*map(Inequality, invariants)]
        try:
            proof = prove_with_fewest(prover, Inequality(claim), hypotheses, briefly=briefly)
        except NoProofError as failure:
            self.timed_out |= failure.timed_out
            return attrs.evolve(premise, failure=str(failure))
        if proof.excused:
            return attrs.evolve(premise, failure=f"it was proved only {proof.caveat}")
        return attrs.evolve(premise, proof=proof, facts=tuple(fact.words for fact in self._known))

    def without(self, lemma: Premise, premise: Premise) -> Premise:
        """The premise, proved again without the lemma if a brief attempt allows."""
        if premise.is_by_orders or lemma.label not in premise.facts:
            return premise
        assert premise.formula is not None and premise.proof is not None
        fewer, kept = copy.copy(self), set(premise.facts) - {lemma.label}
        fewer._known = [fact for fact in self._known if fact.words in kept]
        invariants = premise.proof.invariant_formulas
        again = fewer.exactly(premise.name, premise.formula, invariants, briefly=True)
        return again if again.stands else premise

    def is_contradictory(self, assumed: Sequence[Premise]) -> bool:
        """Whether what is known or `assumed` rules out g ≠ 0 at k = 1. Anything would follow.

        A rule that is undefined there is no contradiction: the run breaks down.
        """
        more = copy.copy(self)
        more._known = [*self._known]
        for premise in assumed:
            more.learn(premise)
        # `undefined` is 0 or 1. Naming it makes the claim speak just where g ≠ 0.
        return more.exactly("", self.parse("k != 1 or undefined == 2"), briefly=True).stands

    def invariants(self) -> list[Expr]:
        """Those of `likely_bounds` that induction proves together."""
        prover = self._prover([])
        prover.allow(min(2 * self.patience, self.budget.left()))
        return [invariant.expr for invariant in proved_invariants(prover)]

    def likely_bounds(self) -> list[Expr]:
        """The method's own lemmas about its directions, and the classical ones."""
        return [candidate.expr for candidate in candidates(self._prover([]))]

    def by_orders(self, name: str, text: str) -> Premise:
        """The premise that `text` holds at every step for some K.

        Ask this only when the run is known to go on, and f never to rise.
        """
        premise = Premise(name=name, formula=(formula := order_formula(text)), is_by_orders=True)
        if self.budget.left() <= 0:
            return attrs.evolve(premise, failure="the prover ran out of time")
        try:
            found = self._orders.prove(formula, self._branches())
        except Unsupported as error:
            return attrs.evolve(premise, failure=f"the prover cannot follow this: {error}")
        if found is None:
            return premise
        return attrs.evolve(premise, proof=Proof(cases=found.cases), facts=found.facts)

    def explained(self, premise: Premise) -> Iterator[Premise]:
        """A premise that was not proved, with the way in which it may fail if it names K.

        No finite run breaks such a premise, since K may be larger. So the sign of β, which a run
        can break, follows as a premise of its own.
        """
        if premise.failure or premise.formula is None or not premise.is_by_orders:
            yield premise
            return
        trends = self._orders.trends(premise.formula, self._branches())
        yield attrs.evolve(premise, trends=trends)
        if NEGATIVE_BETA in trends and self.setting.solver.direction.has_two_terms:
            name, text = "Gilbert and Nocedal's sign condition", "beta >= 0"
            yield Premise(name=name, formula=self.parse(text), refutable=text)

    def _branches(self) -> list[Obligation]:
        cases = self._prover([]).cases
        if cases not in self._branches_of:
            self._branches_of[cases] = branches_of(cases)
        return self._branches_of[cases]

    @cached_property
    def _orders(self) -> Orders:
        return Orders(self._prover([]).cases.step, self._branches(), self._first_prover.z3)

    def _prover(self, claims: Sequence[Expr]) -> Prover:
        known, epsilon = tuple(self._known), self.epsilon
        if any(epsilon.id in names(claim) for claim in claims):
            known += self._smallness
        if known not in self._provers:
            self._provers[known] = self._first_prover.assuming(known)
        return self._provers[known]

    @cached_property
    def _smallness(self) -> tuple[Inequality, ...]:
        bounds = (Compare(("<=",), (self.epsilon, bound)) for bound in self.epsilon_bounds)
        return tuple(Inequality(bound, "the choice of ε") for bound in bounds)


def _is_usable(assumption: Statement, setting: Setting) -> bool:
    """To leave an assumption out is always sound.

    g_min and g_max change from step to step, which the prover does not know. And without β, there
    is no way to say that an assumption on the rule's notes is silent at a restart.
    """
    beyond_restarts = assumption.skips_restarts and not setting.solver.direction.has_two_terms
    return not (assumption.reads_extremes or beyond_restarts or "conjugacy" in assumption.names)
