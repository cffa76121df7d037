"""Proves a one-step claim for every run of a setting, by induction where needed."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from typing import TypeVar

import attrs

from cgtheory.base.budget import Budget
from cgtheory.maths.formula import Binary, Logic, Name, Negate, Not, Number, substitute
from cgtheory.maths.symbolic.branches import Unsupported
from cgtheory.verifier.claims import fidelity
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.facts import Fact
from cgtheory.verifier.proof.obligations import (
    NO_ASSUMPTIONS,
    Aim,
    Assumptions,
    Cases,
    Obligation,
    aimed,
)
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.proof.relaxations import (
    Problem,
    larger_problems,
    small_problems,
    whole_problem,
    written,
)
from cgtheory.verifier.proof.smt import EFFORTS, Z3, Answer, Effort

Result = TypeVar("Result")
_EXCUSABLE = (Aim.DIRECTION, Aim.TERMS)
_GLANCE = Effort(milliseconds=25)


class NoProofError(Exception):
    """No proof was found. That says nothing about whether the claim is true."""

    def __init__(self, reason: str = "", *, timed_out: bool = False) -> None:
        super().__init__(reason)
        self.timed_out = timed_out


class Prover:
    """Proves claims about one setting, under `assumptions`, in so many `seconds` of CPU time."""

    def __init__(
        self, setting: Setting, seconds: float, assumptions: Assumptions = NO_ASSUMPTIONS
    ) -> None:
        self.setting, self.assumptions = setting, assumptions
        self.cases, self.z3 = Cases(setting, assumptions), Z3(seconds)
        step = self.cases.step
        self._constants = {s.term.value for s in (step.free | step.symbols).values()}
        self._check_fidelity = cache(partial(fidelity.check_on_symbols, setting.solver, step.step))

    def assuming(self, inequalities: tuple[Inequality, ...]) -> Prover:
        """A prover with other assumptions, which shares this one's work and its budget."""
        other = copy.copy(self)
        other.assumptions = attrs.evolve(self.assumptions, inequalities=inequalities)
        other.cases = self.cases.assuming(inequalities)
        return other

    def allow(self, seconds: float) -> None:
        """Start a new budget. What z3 has answered so far is kept."""
        self.z3.budget = Budget(seconds)

    def prove(
        self,
        claim: Statement | Inequality,
        invariants: Sequence[Inequality] = (),
        *,
        briefly: bool = False,
    ) -> Proof:
        """Raises `NoProofError`. `invariants` are proved first, together, by induction."""
        choices = [list(invariants)]
        if isinstance(claim, Statement):
            if claim.summed and claim.skips_restarts:
                raise NoProofError("a restart leaves a term of the sum undefined")
            choices[0] += [claim.lemma] if claim.lemma else []
            if not claim.lemma and (own := self.as_invariant(claim)):
                choices += [[*invariants, own]] if invariants else [[own], [own, _mirrored(own)]]
        attempts = [partial(self._prove, claim, choice) for choice in choices]
        return self._first_of(attempts, EFFORTS[:1] if briefly else EFFORTS)

    def prove_vacuous(self, statement: Statement) -> Proof:
        """A proof that no step meets the premise, or none at which d is defined.

        Raises `NoProofError`.
        """
        return self._first_of([lambda e: self._proof(self.cases.of_premise(statement), e)])

    def is_inductive(
        self, invariants: Sequence[Inequality], only: Inequality | None = None
    ) -> bool:
        """Whether a brief attempt proves that they hold at every step.

        With `only`, whether that one of them holds wherever all of them did at the step before.
        """

        def attempt(effort: Effort) -> object:
            every = self.cases.of_invariants(invariants, only)
            return self._meet(every, effort)

        with suppress(NoProofError):
            self._first_of([attempt], EFFORTS[: 1 if only else 3])
            return True
        return False

    def _first_of(
        self, attempts: Sequence[Callable[[Effort], Result]], efforts: Sequence[Effort] = EFFORTS
    ) -> Result:
        """The first attempt to succeed. Those that time out come again, with more effort."""
        attempts = list(attempts)
        for effort in efforts:
            for attempt in list(attempts):
                try:
                    self._check_fidelity()
                    return attempt(effort)
                except Unsupported as error:
                    raise NoProofError(f"the prover cannot follow this: {error}") from None
                except NoProofError as failure:
                    if not failure.timed_out:
                        attempts.remove(attempt)
            if not attempts:
                raise NoProofError("the prover found no proof")
            if self.z3.budget.left() <= 0:
                break
        raise NoProofError("the prover ran out of time", timed_out=True)

    def _prove(
        self, claim: Statement | Inequality, invariants: list[Inequality], effort: Effort
    ) -> Proof:
        outcomes = list(self.cases.outcomes(claim, invariants))
        aims = {aim for aim, _ in outcomes}
        if Aim.TERMS in aims and None not in aims:
            raise NoProofError  # A claim that is nowhere defined is not worth calling proved.
        every = self.cases.of_invariants(invariants) + aimed(outcomes)
        return attrs.evolve(
            self._proof(every, effort),
            invariants=tuple(invariant.words for invariant in invariants),
            invariant_formulas=tuple(invariant.expr for invariant in invariants),
        )

    def _proof(self, every: Sequence[Obligation], effort: Effort) -> Proof:
        """Meets the obligations. Where those about being defined fail, the proof says so."""
        cases = self._meet((o for o in every if o.aim not in _EXCUSABLE), effort)
        excused = []
        for aim in _EXCUSABLE:
            try:
                cases += self._meet((o for o in every if o.aim is aim), effort)
            except NoProofError:
                excused.append(aim)
        return Proof(
            cases=tuple(dict.fromkeys(cases)),
            obligations=tuple(o for o in every if o.aim not in excused),
            assumptions=self.assumptions,
            excused=tuple(excused),
        )

    def _meet(self, obligations: Iterable[Obligation], effort: Effort) -> tuple[str, ...]:
        """An unsatisfiable problem for each obligation. Raises `NoProofError`."""
        return tuple(dict.fromkeys(self._ruled_out(each, effort) for each in obligations))

    def _ruled_out(self, obligation: Obligation, effort: Effort) -> str:
        solvable: list[set[Fact]] = []

        def answer(problem: Problem, effort: Effort) -> Answer:
            if any(facts.issuperset(problem) for facts in solvable):
                return "sat"
            if (found := self.z3.answer(written(problem), effort)) == "sat":
                solvable.append(set(problem))
            return found

        # The smallest open problem is the likeliest to give way. So it gets a long time in every
        # ordering, before the larger ones can spend the budget on just one.
        retries = _reordered(effort)
        for problem in small_problems(obligation, self._constants):
            found = answer(problem, effort)
            while found == "unknown" and retries:
                found = answer(problem, retries.pop(0))
            if found == "unsat":
                return written(problem)
        # By now the case is likely to be false, which one question may show in place of seven.
        whole = whole_problem(obligation, self._constants)
        if answer(whole, _GLANCE) != "sat":
            for problem in larger_problems(obligation, self._constants):
                if answer(problem, effort) == "unsat":
                    return written(problem)
        raise NoProofError(timed_out=answer(whole, effort) == "unknown")

    def as_invariant(self, statement: Statement) -> Inequality | None:
        """The claim itself, if it speaks of g, d, k and constants alone."""
        allowed = {"g", "d", "k", *self.cases.step.constants, *self.cases.step.extremes}
        if statement.inequality is None or "d" not in statement.names or statement.names - allowed:
            return None
        if statement.premise is None:
            return statement.inequality
        either = Logic("or", (Not(statement.premise.expr), statement.inequality.expr))
        return Inequality(either, f"if {statement.premise.words}: {statement.inequality.words}")


def _reordered(effort: Effort) -> list[Effort]:
    """The same time in the other orderings. None for the briefest, whose turns all come soon."""
    if effort.milliseconds == EFFORTS[0].milliseconds:
        return []
    return [each for each in EFFORTS if each.milliseconds == effort.milliseconds and each != effort]


def _mirrored(invariant: Inequality) -> Inequality:
    """The same with −β for β. It turns a one-sided bound on g·d into a band about −‖g‖²."""
    image = Binary("-", Negate(Binary("*", Number(Fraction(2)), Name("g"))), Name("d"))
    return Inequality(substitute(invariant.expr, {"d": image}), "the same with −β for β")
