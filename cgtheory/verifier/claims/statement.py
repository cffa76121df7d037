"""A claim compiled for one method, and its check at each step of a run."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cgtheory.base.errors import InputError, UndecidedError
from cgtheory.core.records import Iterate
from cgtheory.core.solver import Solver
from cgtheory.directions.typed import TypedFormulas
from cgtheory.maths.formula import FormulaError, Name, names, show, substitute
from cgtheory.maths.formula.kinds import TRUTH
from cgtheory.maths.formula.logic import all_of
from cgtheory.maths.formula.vocabulary import Vocabulary
from cgtheory.maths.numbers.arithmetic import Arithmetic, Scalar, norm
from cgtheory.maths.numbers.relation import Relation
from cgtheory.verifier.claims.claim import ASSUMPTIONS, CONVERGES, Claim
from cgtheory.verifier.claims.measure import Inequality, Measure
from cgtheory.verifier.claims.naming import (
    check_meanings,
    check_parts,
    constants_of_other_search,
    note_names,
)
from cgtheory.verifier.claims.region import conditions_in
from cgtheory.verifier.claims.scope import is_about
from cgtheory.verifier.claims.view import OF_LAST_STEP, OF_PROBLEM, OF_RULE, SCALARS, VECTORS, View


class Check(NamedTuple):
    """A claim at iterate k.

    `holds` is None where the claim says nothing; `reason` then tells why. In floats, a failure
    within rounding counts as holding. `relation` is the tightest or the failed comparison, and
    `margin` its relative slack; where the premise fails, both are those of the premise.
    """

    k: int
    holds: bool | None
    relation: Relation | None = None
    margin: float | None = None
    reason: str = ""


class Statement:
    """A claim compiled for one method: its formulas, with every abbreviation written out.

    The `inequality` of a limit says that the run does not break down, which is all that one step
    can show of it. `assumptions` are what the limit assumes of every step, if that is typed.
    `given` are the claim's conditions on parameters; those on L or eta join the `premise`.
    """

    def __init__(self, claim: Claim, solver: Solver) -> None:
        self.claim, self._solver, rule = claim, solver, solver.direction
        where = rule.where if isinstance(rule, TypedFormulas) else {}
        notes = frozenset() if where else note_names(rule)
        parameters = frozenset(solver.parameters)
        # Under another search, the constants of the claim's own are known names with no value.
        absent = constants_of_other_search(claim, solver)
        self._vocabulary = Vocabulary(SCALARS | notes | parameters | absent, VECTORS)
        for name, text in where.items():
            self._vocabulary.define(name, text)
        self._own = {**claim.where, **claim.variants.get(solver.line_search.condition.name, {})}
        inequality = GOES_ON if claim.is_limit else claim.inequality
        texts = (claim.premise, inequality, claim.summed, claim.lemma, claim.waypoint)
        try:
            for name, text in self._own.items():
                self._vocabulary.define(name, text)
            compiled = [None if text is None else self._compile(text) for text in texts]
        except FormulaError:
            if claim.methods and not is_about(claim, solver):
                about = f"{claim.id} is about {', '.join(claim.methods)}"
                raise InputError(f"{about}, and names a quantity that this method lacks") from None
            raise
        self.premise, self.inequality, self.summed, self.lemma, self.waypoint = compiled
        self.given = [part for text in claim.hypotheses.given for part in conditions_in(text)]
        on_f = [part for part in self.given if names(part) & (OF_PROBLEM - parameters)]
        self._if_on_f = f"if {show(all_of(on_f), 'pretty')}: " if on_f else ""
        if on_f:
            self.premise = Inequality(all_of(on_f + ([self.premise.expr] if self.premise else [])))
        self.assumptions = [
            Statement(Claim(inequality=text, where=self._own), solver)
            for text in claim.assuming
            if text not in ASSUMPTIONS
        ]
        if self.summed and not self.summed.is_single:
            raise InputError("a summed claim must be one comparison")
        parts = (self.premise, self.inequality, self.summed)
        self.names: frozenset[str] = frozenset().union(
            *(names(part.expr) for part in parts if part),
            *(assumption.names & OF_PROBLEM for assumption in self.assumptions),
        )
        self.lacks_constants = bool(self.names & (absent - parameters - SCALARS))
        check_parts(solver)
        check_meanings(claim, self.names, solver, notes, where)
        if not rule.has_two_terms and (lacking := self.names & OF_RULE):
            raise InputError(f"this rule gives all of its direction, so it has no {min(lacking)}")
        if (
            self.lemma
            and names(self.lemma.expr) - {"g", "d", "k", "n", *OF_PROBLEM, *parameters} - absent
        ):
            raise InputError("a lemma may name only g, d, k and constants")
        self._reads_values = "f_prev" in self.names
        self._takes_exact_steps = solver.line_search.condition.fixes == "first-minimiser"
        self.reads_extremes = not self.names.isdisjoint({"g_min", "g_max"})
        self.reads_notes = not self.names.isdisjoint(notes - parameters)
        self.reads_rule = self.reads_notes or not self.names.isdisjoint(OF_RULE)
        self._has_restart = bool(solver.restart)
        self.skips_restarts = self.reads_rule and self._has_restart
        self.reads_last_step = self.reads_rule or not self.names.isdisjoint(OF_LAST_STEP)
        self.reads_direction = self.reads_rule or not self.names.isdisjoint(
            {"d", "undefined", "conjugacy"}
        )

    def __reduce__(self) -> tuple[type[Statement], tuple[Claim, Solver]]:
        return Statement, (self.claim, self._solver)

    def _compile(self, text: str) -> Inequality:
        """A rule's abbreviations stay in the wording, since a report shows them with the rule."""
        expr, vocabulary = self._vocabulary.parse(text, TRUTH), self._vocabulary
        own = {name: vocabulary.expand(Name(name)) for name in self._own}
        return Inequality(vocabulary.expand(expr), show(substitute(expr, own), "pretty"))

    def wording(self) -> str:
        """The claim as a sentence."""
        claim = self.claim
        scope = ", where no restart acts" if self.skips_restarts else ""
        if claim.inequality == "undefined == 0" and self._has_restart:
            scope = ", from the rule or, where that is undefined, from a restart"
        premise = f"if {self.premise.words}: " if self.premise else ""
        words = claim.words
        if claim.has_borrowed_words():  # A limit without a formula has nothing but its words.
            words = CONVERGES if claim.converges else words if claim.is_limit else ""
        if words:
            assumed = [ASSUMPTIONS[text] for text in claim.assuming if text in ASSUMPTIONS]
            assumed += [f"{each.wording()} at every step" for each in self.assumptions]
            assuming = f", assuming that {' and '.join(assumed)}" if assumed else ""
            # The words hold the claim's own premise, but not the user's conditions on f.
            return self._if_on_f + words + assuming + scope
        parts = [self.inequality.words] if self.inequality else []
        parts += [f"summed: {self.summed.words}"] if self.summed else []
        return premise + " and ".join(parts) + scope

    def silent_at(self, view: View) -> str:
        """Why the claim says nothing at this iterate; empty if it speaks."""
        here = view.here
        if (self.reads_last_step or self.summed) and len(view.iterates) == 1:
            return _TOO_EARLY
        if self.reads_rule and here.restart:
            return _RESTARTED
        if self.reads_direction and here.d is None:
            if here.ending and here.ending.status != "undefined-beta":
                return "no direction"
            return "" if "undefined" in self.names else RULE_UNDEFINED
        return ""

    def checks(
        self, iterates: Sequence[Iterate], constants: Mapping[str, Scalar], arithmetic: Arithmetic
    ) -> Iterator[Check]:
        """One check for each iterate."""
        totals: tuple[Scalar, Scalar] = (0, 0)
        slack, lost = 0.0, "descent is assumed" if self.claim.assumes_descent else ""
        if self.claim.is_limit and not self.claim.converges:
            lost = "the claim has no formula"
        assumed = [each.checks(iterates, constants, arithmetic) for each in self.assumptions]
        for k in range(len(iterates)):
            view = View(iterates[: k + 1], constants, arithmetic.number)
            for met in map(next, assumed):
                if not (met.holds or met.reason in (_TOO_EARLY, _RESTARTED)):
                    lost = "an assumption is not met"
            reason = lost or self.silent_at(view)
            if arithmetic.rounds and k and not reason and self._takes_exact_steps:
                slack = max(slack, _search_error(view))
            check = Check(view.here.k, None, reason=reason)
            try:
                if not reason:
                    with arithmetic.strictly():
                        check, totals = self._settled(view, arithmetic, totals, slack)
            except ArithmeticError:
                check = check._replace(reason=TERM_UNDEFINED)
            except UndecidedError:
                check = check._replace(reason=TOO_CLOSE)
            if self.summed and k and check.holds is None:
                lost = check.reason  # A sum that lacks a term says nothing.
            yield check

    def _settled(
        self, view: View, arithmetic: Arithmetic, totals: tuple[Scalar, Scalar], slack: float
    ) -> tuple[Check, tuple[Scalar, Scalar]]:
        """The check, unless it fails in floats by no more than the rounding of f can explain."""
        check, new_totals = self._check(view, arithmetic, totals, slack)
        if check.holds is False and arithmetic.rounds and self._reads_values:
            *earlier, here = view.iterates
            for error in (_ROUNDING_OF_F * here.f, -_ROUNDING_OF_F * here.f):
                moved = View([*earlier, here._replace(f=here.f + error)], view.constants, float)
                if self._check(moved, arithmetic, totals, slack)[0].holds is not False:
                    return Check(check.k, None, reason=LOST_IN_ROUNDING), totals
        return check, new_totals

    def _check(
        self, view: View, arithmetic: Arithmetic, totals: tuple[Scalar, Scalar], slack: float
    ) -> tuple[Check, tuple[Scalar, Scalar]]:
        k, found = view.here.k, list[Measure]()
        if self.premise and not (met := self.premise.measure(view, arithmetic)).holds:
            return Check(k, None, met.relation, met.margin, PREMISE_FAILS), totals
        if self.inequality:
            found.append(self.inequality.measure(view, arithmetic))
        if self.summed:
            last = self.summed.measure(view, arithmetic).relation
            totals = (totals[0] + last.lhs, totals[1] + last.rhs)
            total = Relation(totals[0], last.op, totals[1], "sum", f"summed: {last.formula}")
            found.append(Measure.of(total, 0))
        worst = min(found, key=lambda measure: (measure.holds, measure.margin))
        holds = worst.holds
        if arithmetic.rounds:
            holds = not worst._replace(margin=worst.margin + slack).is_suspect
        return Check(k, holds, worst.relation, worst.margin), totals


GOES_ON = "undefined == 0 and g@d < 0"
_TOO_EARLY = "starts at k = 1"
_RESTARTED = "a restart acts"
LOST_IN_ROUNDING = "rounding hides the change in f"
# The relative error of a computed f that is allowed for.
_ROUNDING_OF_F = 1e-14
RULE_UNDEFINED = "β is undefined"
TERM_UNDEFINED = "a term is undefined"
PREMISE_FAILS = "the premise fails"
TOO_CLOSE = "too close for intervals"


def _search_error(view: View) -> float:
    """How far a margin may be off because an exact search in floats leaves g·d_prev ≠ 0."""
    here, before = view.here, view.before
    with np.errstate(all="ignore"):
        length = norm(before.d) * norm(here.g)
        growth = 1 + (0 if here.d is None else norm(here.d) / norm(here.g))
        scales = 1 / -(before.g @ before.d) + 1 / here.g_norm2 + growth / length
        return float(np.nan_to_num(100 * abs(here.g @ before.d) * scales, nan=2.0))
