"""The order of the prover's questions, with a stand-in for z3 so that no clock matters."""

import pytest

from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.proof.prover import NoProofError, Prover
from cgtheory.verifier.proof.smt import EFFORTS

BRIEFEST = EFFORTS[0].milliseconds
DESCENT = Claim(inequality="g@d < 0")


def prove_descent(monkeypatch, answer, **options):
    setting = setting_for(DESCENT, Subject.named("dy"))
    prover = Prover(setting, 60)
    monkeypatch.setattr(prover.z3, "answer", answer)
    return prover.prove(Statement(DESCENT, setting.solver), **options)


@pytest.mark.parametrize("needed", EFFORTS[3:6], ids=str)
def test_a_long_time_goes_to_the_smallest_problem_in_every_ordering(monkeypatch, needed):
    given_long = set()

    def answer(script, effort):
        if effort.milliseconds > BRIEFEST:
            given_long.add(script)
        return "unsat" if effort == needed else "unknown"

    proof = prove_descent(monkeypatch, answer)
    assert given_long == set(proof.cases)


def test_a_brief_attempt_stays_brief_and_unknown_proves_nothing(monkeypatch):
    efforts = set()

    def answer(script, effort):
        efforts.add(effort)
        return "unknown"

    with pytest.raises(NoProofError, match="ran out of time"):
        prove_descent(monkeypatch, answer, briefly=True)
    assert {effort.ordering for effort in efforts} == {EFFORTS[0].ordering}
    assert max(effort.milliseconds for effort in efforts) == BRIEFEST
