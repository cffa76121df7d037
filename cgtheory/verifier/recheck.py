"""Checks saved evidence again: a certificate by replaying its run, and a proof step by step."""

from __future__ import annotations

from random import Random

import attrs

from cgtheory.base.budget import time_limit
from cgtheory.base.errors import InputError
from cgtheory.base.files import StrPath, read_json
from cgtheory.core.direction import Direction
from cgtheory.core.solver import Solver
from cgtheory.verifier.claims.no_step import NO_STEP, may_admit_no_step, no_step_message
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify.ridge_runs import small_problem
from cgtheory.verifier.proof.checker.cases import Theorem, cases_of
from cgtheory.verifier.proof.checker.check import CheckedProof, settle
from cgtheory.verifier.proof.checker.saved import MAX_SECONDS, SavedProof
from cgtheory.verifier.proof.checker.steps import RejectedError
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.replay.certificate import Certificate
from cgtheory.verifier.replay.replaying import Replayed, replay_certificate
from cgtheory.verifier.replay.witness import replay_witness
from cgtheory.verifier.report import sentence

_SAMPLES = 30


@attrs.frozen
class RecheckedProof:
    """`confirmed` if the checker accepts the `saved` proof. `message` says what it proves."""

    saved: SavedProof = attrs.field(repr=False)
    confirmed: bool
    message: str
    checked: CheckedProof | None = attrs.field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.confirmed


def replay(
    certificate: Certificate | SavedProof | StrPath, method: Solver | Direction | None = None
) -> Replayed | RecheckedProof:
    """Check a certificate or a short proof, or the file of one, without rounding and without z3.

    One for a rule in your own code needs that rule as `method`.

    >>> import cgtheory as cg
    >>> cg.replay(cg.verify("cd", "g@d < 0", explain=True)[0].saved_proof).confirmed
    True
    """
    if not isinstance(certificate, Certificate | SavedProof):
        document = read_json(certificate, "certificate")
        kind = SavedProof if document.get("kind") == SavedProof.KIND else Certificate
        certificate = kind.from_document(document, certificate)
    if isinstance(certificate, Certificate):
        return replay_certificate(certificate, method)
    certificate.base_solver(method)  # A missing rule is the caller's mistake, not the proof's.
    try:
        checked = certificate.check(method)
    except (RejectedError, InputError) as error:
        return RecheckedProof(certificate, False, str(error))
    theorem = checked.theorem
    assert isinstance(theorem.claim, Statement)
    claim = sentence(theorem.claim, theorem.setting, Proof(cases=(), excused=theorem.excused))
    setting = theorem.setting
    message = f"{claim}. Under {setting.describe()}."
    if may_admit_no_step(setting) and not _finds_step(theorem.claim, setting):
        if _rules_out_steps(checked):
            return RecheckedProof(certificate, False, no_step_message(setting))
        message += " This may be vacuous: no step that meets the search's conditions was found."
    return RecheckedProof(certificate, True, message, checked)


def _finds_step(statement: Statement, setting: Setting) -> bool:
    """Whether some small problem has a first step that is admissible without rounding."""
    random, values = Random(0), setting.example
    for _ in range(_SAMPLES):
        scenario = small_problem(random, 1, setting)
        if len((run := scenario.run(setting, values)).iterates) > 1:
            for witness in scenario.witnesses(setting, values, run):
                if len(replay_witness(statement, witness).iterates) > 1:
                    return True
    return False


def _rules_out_steps(checked: CheckedProof) -> bool:
    """Whether the facts of a step clash, plainly or by one of the proof's own arguments."""
    try:
        with time_limit(MAX_SECONDS, "out of time"):
            for case in cases_of(Theorem(setting=checked.theorem.setting, claim=NO_STEP), ()):
                settle(case, checked.proof.arguments)
    except InputError:
        return False
    return True
