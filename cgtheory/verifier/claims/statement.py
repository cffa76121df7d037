"""A claim compiled for one method, and its check at each step of a run."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cgtheory.base.errors import InputError, UndecidedError
from cgtheory.core.parameters import converted
from cgtheory.core.records import Iterate
from cgtheory.core.solver import Solver
from cgtheory.maths.formula import (
    Expr,
    FormulaError,
    names,
    parse_condition,
    parse_scalar,
    show,
    substitute,
)
from cgtheory.maths.numbers.arithmetic import Arithmetic, Scalar, norm
from cgtheory.maths.numbers.relation import Relation
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.measure import Inequality, Measure
from cgtheory.verifier.claims.naming import check_names, constants_of_other_search, note_names
from cgtheory.verifier.claims.scope import is_about
from cgtheory.verifier.claims.search_kinds import search_name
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
    def __init__(self, claim: Claim, solver: Solver) -> None:
        self.claim = claim
        notes = note_names(converted(solver.direction, float))
        parameters = frozenset(solver.parameters)
        self._scalars = set(SCALARS | notes | parameters)
        # Under another search, the constants of the claim's own are known names with no value.
        absent = constants_of_other_search(claim, solver)
        self._scalars |= absent
        self._definitions: dict[str, Expr] = {}
        texts = (claim.premise, claim.inequality, claim.summed, claim.lemma, claim.waypoint)
        try:
            self._define({**claim.where, **claim.variants.get(search_name(solver), {})})
            compiled = [None if text is None else self._compile(text) for text in texts]
        except FormulaError:
            if claim.methods and not is_about(claim, solver):
                about = f"{claim.id} is about {', '.join(claim.methods)}"
                raise InputError(f"{about}, and names a quantity that this method lacks") from None
            raise
        self.premise, self.inequality, self.summed, self.lemma, self.waypoint = compiled
        if self.summed and not self.summed.is_single:
            raise InputError("a summed claim must be one comparison")
        parts = (self.premise, self.inequality, self.summed)
        self.names = frozenset().union(*(names(part.expr) for part in parts if part))
        self.lacks_constants = bool(self.names & (absent - parameters - SCALARS))
        check_names(self.names, notes, solver)
        if (
            self.lemma
            and names(self.lemma.expr) - {"g", "d", "n", *OF_PROBLEM, *parameters} - absent
        ):
            raise InputError("a lemma may name only g, d and constants")
        self._reads_values = "f_prev" in self.names
        self._takes_exact_steps = search_name(solver) == "exact"
        self.reads_extremes = not self.names.isdisjoint({"g_min", "g_max"})
        self.reads_notes = not self.names.isdisjoint(notes - parameters)
        self.reads_rule = self.reads_notes or not self.names.isdisjoint(OF_RULE)
        self.skips_restarts = self.reads_rule and bool(solver.restart)
        self.reads_last_step = self.reads_rule or not self.names.isdisjoint(OF_LAST_STEP)
        self.reads_direction = self.reads_rule or not self.names.isdisjoint(
            {"d", "undefined", "conjugacy"}
        )

    def _define(self, abbreviations: Mapping[str, str]) -> None:
        for name, text in abbreviations.items():
            self._definitions[name] = self._expand(parse_scalar(text, self._scalars, VECTORS))
            self._scalars.add(name)

    def _expand(self, expr: Expr) -> Expr:
        return substitute(expr, self._definitions)

    def _compile(self, text: str) -> Inequality:
        return Inequality(self._expand(parse_condition(text, self._scalars, VECTORS)))

    def wording(self) -> str:
        scope = ", where no restart acts" if self.skips_restarts else ""
        if self.claim.words:
            return self.claim.words + scope
        parts = [show(self.inequality.expr, "pretty")] if self.inequality else []
        parts += [f"summed: {show(self.summed.expr, 'pretty')}"] if self.summed else []
        premise = f"if {show(self.premise.expr, 'pretty')}: " if self.premise else ""
        return premise + " and ".join(parts) + scope

    def silent_at(self, view: View) -> str:
        """Why the claim says nothing at this iterate; empty if it speaks."""
        here = view.here
        if (self.reads_last_step or self.summed) and len(view.iterates) == 1:
            return "starts at k = 1"
        if self.reads_extremes and here.g_norm2 == 0:
            return "g = 0"
        if self.reads_rule and here.restart:
            return "a restart acts"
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
        slack, lost = 0.0, ""
        for k in range(len(iterates)):
            view = View(iterates[: k + 1], constants, arithmetic.number)
            reason = lost or self.silent_at(view)
            if arithmetic.rounds and k and not reason:
                if self._reads_values and abs(view("f") - view("f_prev")) < 1e-6 * abs(view("f")):
                    reason = "rounding hides the change in f"
                slack = max(slack, _search_error(view) if self._takes_exact_steps else 0)
            check = Check(view.here.k, None, reason=reason)
            try:
                if not reason:
                    with arithmetic.strictly():
                        check, totals = self._check(view, arithmetic, totals, slack)
            except ArithmeticError:
                check = check._replace(reason="a term is undefined")
            except UndecidedError:
                check = check._replace(reason=TOO_CLOSE)
            if self.summed and k and check.holds is None:
                lost = check.reason  # A sum that lacks a term says nothing.
            yield check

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


RULE_UNDEFINED = "β is undefined"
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
