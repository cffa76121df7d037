"""Reaches the verdict on one claim, from the stress runs, the prover and the refuter."""

from __future__ import annotations

from itertools import islice
from typing import Any

import attrs

from cgtheory.base.errors import SoundnessError
from cgtheory.verifier.claims.scope import is_about
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify import hints
from cgtheory.verifier.falsify.adversary import allows_adversary
from cgtheory.verifier.falsify.evidence import Evidence
from cgtheory.verifier.falsify.refuter import Refuter
from cgtheory.verifier.falsify.stress import gather
from cgtheory.verifier.proof.band import proved_band
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.proof.prover import NoProofError, Prover
from cgtheory.verifier.replay.counterexample import Counterexample, Sides
from cgtheory.verifier.replay.witness import replay_witness
from cgtheory.verifier.report import Outcome, Verdict, sentence

# CPU seconds for the prover: with a violation in sight, before the refuter, and after it.
_GLANCE, _FIRST_LOOK, _LAST_LOOK = 0.1, 2.0, 5.0
_TRIES_PER_EXAMPLE = 40


@attrs.frozen(kw_only=True)
class Options:
    """How many examples to draw for each setting, from which seed, and whether to prove."""

    examples: int = 40
    seed: int = 0
    prove: bool = True


def outcome(statement: Statement, setting: Setting, verdict: Verdict, **fields: Any) -> Outcome:
    """The outcome of a claim in a setting, with any further `fields`."""
    claim = statement.claim
    recorded = bool(claim.erratum) and claim.is_registered and is_about(claim, setting.solver)
    if found := fields.get("counterexample"):
        fields["sides"] = found.sides
    return Outcome(
        claim=claim,
        method=setting.solver.name,
        rule=setting.solver.direction,
        verdict=verdict,
        statement=sentence(statement, setting, fields.get("proof")),
        setting=setting,
        hypotheses=setting.describe(),
        recorded_erratum=recorded,
        **fields,
    )


def how_often(failed: int, checked: int) -> str:
    """A sentence on how the conclusion fared where no verdict applies."""
    if not checked:
        return "No step could be checked."
    return f"The conclusion held at {checked - failed} of {checked} steps, in floats."


class Judge:
    """Decides one claim, by giving turns to the prover and the refuter."""

    def __init__(self, evidence: Evidence, options: Options) -> None:
        self.evidence, self.options = evidence, options
        self.statement, self.setting = evidence.statement, evidence.setting
        self.refuter = Refuter(evidence, options.seed)
        self.prover = Prover(self.setting, 0) if options.prove else None
        self.proof: Proof | None = None
        self.why_no_proof = "the prover was not asked"

    @classmethod
    def of(cls, statement: Statement, setting: Setting, options: Options) -> Judge:
        """The judge of a claim that shares its stress runs with no other."""
        (evidence,) = gather([statement], setting, examples=options.examples, seed=options.seed)
        return cls(evidence, options)

    def decide(self) -> Outcome:
        """The verdict. A claim that is both proved and refuted raises `SoundnessError`."""
        evidence = self.evidence
        if self.setting.unmet:
            detail = f"It {self.setting.unmet}. {how_often(evidence.failed, evidence.checked)}"
            return self._outcome(Verdict.NOT_APPLICABLE, detail, steps_failed=evidence.failed)
        if evidence.checked == 0 and (vacuous := self._proved_vacuous(_FIRST_LOOK)):
            return vacuous
        found = self.refutation()
        if found and self.proof:
            raise self._contradiction(f"both proved and refuted, by {found.certificate.to_dict()}")
        if found:
            evidence.checked = max(evidence.checked, 1)
            return self._outcome(Verdict.REFUTED, counterexample=found)
        return self._unrefuted()

    def _contradiction(self, what: str) -> SoundnessError:
        return SoundnessError(
            f"{self.statement.claim.id} was {what}. Either the rule keeps state between calls or "
            "inspects the type of its numbers, or cgtheory has a fault. Trust neither verdict."
        )

    def refutation(self) -> Counterexample | None:
        """A certified counterexample, if one is found. A proof is kept in `self.proof`."""
        refuter, tries = self.refuter, _TRIES_PER_EXAMPLE * self.options.examples
        self._try_to_prove(_GLANCE if self.evidence.suspects else _FIRST_LOOK)
        if self.proof:
            refuter.tighten(tries // 30 if self.evidence.checked else tries // 3)
            return refuter.examine_suspects(expect_noise=True)
        prover = (
            self.prover if self.prover and hints.can_hint(self.prover, self.statement) else None
        )
        found = refuter.examine_suspects(ties=False)
        if prover and not found:
            prover.allow(_FIRST_LOOK)
            found = refuter.follow_first_steps(prover)
        found = found or refuter.search(tries)
        if not found:
            self._try_to_prove(_LAST_LOOK)
        if not (found or self.proof):
            self._try_within_band()
        if prover and not (found or self.proof) and allows_adversary(self.setting):
            found = refuter.follow_longer_runs(_LAST_LOOK)
        return found

    def _try_to_prove(self, seconds: float, **how: Any) -> None:
        if self.prover is not None:
            self.prover.allow(seconds)
            try:
                self.proof = self.prover.prove(self.statement, **how)
            except NoProofError as failure:
                self.why_no_proof = str(failure)

    def _try_within_band(self) -> None:
        """The claim may need bounds on g·d at the step before that it does not itself imply."""
        if self.prover is not None:
            self.prover.allow(_FIRST_LOOK)
            if invariants := proved_band(self.setting, prover=self.prover).invariants():
                self._try_to_prove(_FIRST_LOOK, invariants=invariants)

    def _proved_vacuous(self, seconds: float) -> Outcome | None:
        if self.prover is None:
            return None
        self.prover.allow(seconds)
        try:
            proof = self.prover.prove_vacuous(self.statement)
        except NoProofError:
            return None
        if seen := self.evidence.tightest:
            run = seen.example.scenario.witnesses(self.setting, seen.example.values, seen.run)
            checks = (c for witness in run for c in replay_witness(self.statement, witness).checks)
            if any(check.holds is not None for check in checks):
                raise self._contradiction("proved vacuous, but a run meets its premise")
        self.evidence.checked = 0
        return self._outcome(Verdict.VACUOUS, "Proved: no step meets the premise.", proof=proof)

    def _reach_premise(self) -> None:
        """Float runs miss a premise such as an equality, so ask z3 for a run that meets it."""
        if self.prover is None or not hints.can_hint(self.prover, self.statement):
            return
        self.prover.allow(_FIRST_LOOK)
        for witness in islice(hints.first_steps(self.prover, self.statement, holding=True), 10):
            checks = replay_witness(self.statement, witness).checks
            self.evidence.checked += sum(check.holds is True for check in checks)
            if self.evidence.checked:
                return

    def _unrefuted(self) -> Outcome:
        # A premise that no real step meets may seem to hold in floats, through rounding.
        if self.statement.premise and (vacuous := self._proved_vacuous(_GLANCE)):
            return vacuous
        if not self.refuter.doubt:
            self.evidence.checked -= self.evidence.failed  # They were put down to rounding.
        if self.evidence.checked == 0:
            self._reach_premise()
        if self.evidence.checked == 0:
            detail = "Observed, not proved: no step that was tried met the premise."
            if self.proof:
                detail += (
                    f" If one does, the conclusion is proved {self.proof.caveat}".rstrip() + "."
                )
            return self._outcome(Verdict.VACUOUS, detail)
        if self.refuter.doubt and not self.proof:
            detail = (
                f"Floats suggest a violation that could not be certified: {self.refuter.doubt}."
            )
            return self._outcome(Verdict.INCONCLUSIVE, detail, steps_failed=self.evidence.failed)
        if self.statement.claim.necessary_only:
            shown = "is proved" if self.proof else "was never seen to fail"
            detail = f"The inequality {shown}, but the claim says more than that."
            return self._outcome(Verdict.INCONCLUSIVE, detail)
        if self.proof:
            return self._outcome(Verdict.PROVED, proof=self.proof)
        return self._outcome(Verdict.HELD, f"Evidence only: {self.why_no_proof}.")

    def _outcome(self, verdict: Verdict, detail: str = "", **fields: Any) -> Outcome:
        seen = self.evidence.tightest
        if (
            seen
            and seen.check
            and seen.check.relation
            and verdict in (Verdict.PROVED, Verdict.HELD)
        ):
            fields |= {
                "margin": seen.score,
                "sides": Sides.at(seen.check.relation, seen.run.iterates[-1]),
            }
        return outcome(
            self.statement,
            self.setting,
            verdict,
            detail=detail,
            steps_checked=self.evidence.checked,
            **fields,
        )
