"""Checks saved evidence again: a certificate by replaying its run, and a proof step by step."""

from __future__ import annotations

import attrs

from cgtheory.base.errors import InputError
from cgtheory.base.files import StrPath, read_json
from cgtheory.core.direction import Direction
from cgtheory.core.solver import Solver
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.checker.check import CheckedProof
from cgtheory.verifier.proof.checker.saved import SavedProof
from cgtheory.verifier.proof.checker.steps import RejectedError
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.replay.certificate import Certificate
from cgtheory.verifier.replay.replaying import Replayed, replay_certificate
from cgtheory.verifier.report import sentence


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
        is_proof = read_json(certificate, "certificate").get("kind") == SavedProof.KIND
        certificate = SavedProof.load(certificate) if is_proof else Certificate.load(certificate)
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
    return RecheckedProof(
        certificate, True, f"{claim}. Under {theorem.setting.describe()}.", checked
    )
