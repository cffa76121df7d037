"""Gives an outcome the short form of its proof, or of its premises' proofs."""

from __future__ import annotations

import attrs

from cgtheory.base.errors import InputError
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.checker.cases import Theorem
from cgtheory.verifier.proof.checker.check import CheckedProof, check
from cgtheory.verifier.proof.checker.saved import SavedProof
from cgtheory.verifier.proof.checker.steps import RejectedError
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.report import Outcome, Verdict
from cgtheory.verifier.shorten.search import find

# CPU seconds of search. A theorem has several premises, so each of them gets less.
_FOR_A_CLAIM, _FOR_A_PREMISE = 5.0, 1.5


def explained(outcome: Outcome) -> Outcome:
    """The outcome with whatever short proofs are found. The verdict never changes."""
    setting, proof = outcome.setting, outcome.proof
    if outcome.verdict is not Verdict.PROVED or proof is None:
        return outcome
    if outcome.reasoning is None:
        statement = Statement(outcome.claim, setting.solver)
        checked = _checked(setting, statement, proof, _FOR_A_CLAIM)
        saved = _saved(checked) if checked else None
        return attrs.evolve(outcome, checked=checked, saved_proof=saved)
    seconds = _FOR_A_PREMISE if outcome.claim.is_limit else _FOR_A_CLAIM
    found = {
        premise.label: _checked(setting, Inequality(premise.formula), premise.proof, seconds)
        for premise in outcome.reasoning.premises
        if premise.formula and premise.proof and not premise.is_by_orders
    }
    return attrs.evolve(outcome, checked_premises={k: v for k, v in found.items() if v})


def _checked(
    setting: Setting, claim: Statement | Inequality, proof: Proof, seconds: float
) -> CheckedProof | None:
    theorem = Theorem(
        setting=setting, claim=claim, assumptions=proof.assumptions, excused=proof.excused
    )
    short = find(theorem, proof.invariant_formulas, seconds)
    try:
        return check(theorem, short) if short else None
    except RejectedError:
        return None


def _saved(checked: CheckedProof) -> SavedProof | None:
    """The proof as data, if it checks from that data alone."""
    saved = SavedProof.of(checked)
    try:
        saved.check(checked.theorem.setting.solver if saved.needs_users_rule else None)
    except (RejectedError, InputError):
        return None
    return saved
