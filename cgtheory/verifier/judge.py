"""Reaches the verdict on one claim, from the stress runs, the prover and the refuter."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice
from numbers import Integral
from typing import Any

import attrs

from cgtheory.base.budget import Budget
from cgtheory.base.errors import InputError, SoundnessError
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.scope import is_about
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify import hints
from cgtheory.verifier.falsify.adversary import allows_adversary
from cgtheory.verifier.falsify.evidence import Evidence, Observation
from cgtheory.verifier.falsify.refuter import Refuter
from cgtheory.verifier.falsify.stress import gather
from cgtheory.verifier.proof.band import proved_band
from cgtheory.verifier.proof.invariants import prove_with_fewest, proved_invariants
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.proof.prover import NoProofError, Prover
from cgtheory.verifier.replay.counterexample import Counterexample, Sides
from cgtheory.verifier.replay.witness import replay_witness
from cgtheory.verifier.report import Outcome, Verdict, sentence

# CPU seconds for a try at a proof that will probably fail.
_GLANCE = 0.1
_TRIES_PER_EXAMPLE = 40


def whole_number(name: str, value: Any, least: int | None = None) -> int:
    """`value` as a plain int, which may have been one of NumPy's."""
    if not isinstance(value, Integral) or (least is not None and int(value) < least):
        needs = "" if least is None else f" ≥ {least}"
        raise InputError(f"{name} must be a whole number{needs}, not {value!r}")
    return int(value)


def _examples(value: int) -> int:
    return whole_number("examples", value, 1)


def _seed(value: int) -> int:
    return whole_number("seed", value)


@attrs.frozen(kw_only=True)
class Options:
    """How many examples to draw for each setting, from which seed, and whether to prove.

    With `explain`, each proof is also sought in a short form, which a person can read.
    `seconds` is the CPU time after which the verifier gives up on one claim. By default it is
    enough for the usual 40 examples, and grows with their number.
    """

    examples: int = attrs.field(default=40, converter=_examples)
    seed: int = attrs.field(default=0, converter=_seed)
    prove: bool = True
    explain: bool = False
    seconds: float = attrs.field()

    @seconds.default
    def _usual_seconds(self) -> float:
        return 7.0 * max(self.examples / 40, 1)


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


def contradiction(statement: Statement, what: str) -> SoundnessError:
    """The error for a proof and a run that disagree."""
    return SoundnessError(
        f"{statement.claim.id} was {what}. Either the rule keeps state between calls or "
        "inspects the type of its numbers, or cgtheory has a fault. Trust neither verdict."
    )


def _numerical_band(prover: Prover) -> list[Inequality]:
    return proved_band(prover.setting, prover=prover).invariants()


class Judge:
    """Decides one claim, by giving turns to the prover and the refuter.

    Claims with one setting may share a `prover`, which remembers the branches and z3's answers.
    """

    def __init__(self, evidence: Evidence, options: Options, prover: Prover | None = None) -> None:
        self.evidence, self.options = evidence, options
        self.statement, self.setting = evidence.statement, evidence.setting
        self.budget = Budget(options.seconds)
        self.refuter = Refuter(evidence, options.seed, self.budget)
        self.prover = (prover or Prover(self.setting, 0)) if options.prove else None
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
        if evidence.checked == 0 and (vacuous := self._proved_vacuous(self._share(0.15))):
            return vacuous
        found = self.refutation()
        if found and self.proof:
            raise contradiction(
                self.statement, f"both proved and refuted, by {found.certificate.to_dict()}"
            )
        if found:
            evidence.checked = max(evidence.checked, 1)
            return self._outcome(Verdict.REFUTED, counterexample=found)
        return self._unrefuted()

    def refutation(self) -> Counterexample | None:
        """A certified counterexample, if one is found. A proof is kept in `self.proof`."""
        refuter, tries = self.refuter, _TRIES_PER_EXAMPLE * self.options.examples
        # A proof would show the suspects to be rounding. Beside a clear one, it is a cross-check.
        glance = _GLANCE / 3 if any(seen.is_clear for seen in self.evidence.suspects) else _GLANCE
        self._try_to_prove(glance if self.evidence.suspects else self._share(0.15))
        if not (self.proof or self.evidence.suspects):
            self._try_with_invariants(proved_invariants, 0.15)
        if self.proof:
            refuter.tighten(tries // 30 if self.evidence.checked else tries // 3)
            return refuter.examine_suspects(expect_noise=True)
        guide = self._guide()
        found = refuter.examine_suspects(every=False)
        if guide and not found:
            guide.allow(self._share(0.2))
            found = refuter.follow_first_steps(guide)
        found = found or refuter.search(tries, self._share(0.3 if self.prover else 0.9))
        guide = guide if allows_adversary(self.setting) else None
        if not found:
            self._try_to_prove(self._share(0.6 if guide else 0.7))
        for find in (proved_invariants, _numerical_band):
            if not (found or self.proof):
                self._try_with_invariants(find, 0.4)
        if guide and not (found or self.proof):
            found = refuter.follow_longer_runs(guide, self._share(1))
        return found

    def _share(self, share: float) -> float:
        """That share of the time that is left, in seconds."""
        return share * max(self.budget.left(), 0)

    def _guide(self) -> Prover | None:
        """The prover, if the steps that it proposes can be turned into runs."""
        return self.prover if self.prover and hints.can_hint(self.prover, self.statement) else None

    def _try_to_prove(self, seconds: float, invariants: Sequence[Inequality] = ()) -> None:
        if self.prover is not None:
            self.prover.allow(seconds)
            try:
                self.proof = prove_with_fewest(self.prover, self.statement, invariants)
            except NoProofError as failure:
                self.why_no_proof = str(failure)

    def _try_with_invariants(
        self, find: Callable[[Prover], list[Inequality]], share: float
    ) -> None:
        """The claim may need bounds on d at the step before that it does not itself imply."""
        if self.prover is not None:
            self.prover.allow(self._share(share))
            if invariants := find(self.prover):
                self._try_to_prove(self._share(share), invariants)

    def _proved_vacuous(self, seconds: float) -> Outcome | None:
        if self.prover is None:
            return None
        self.prover.allow(seconds)
        try:
            proof = self.prover.prove_vacuous(self.statement)
        except NoProofError:
            return None
        if self._meets_premise(self.evidence.tightest):
            raise contradiction(self.statement, "proved vacuous, but a run meets its premise")
        self.evidence.checked = 0
        detail = "Proved: no step meets the premise."
        if proof.excused:
            detail = "Proved: β is undefined at any step that meets the premise."
        return self._outcome(Verdict.VACUOUS, detail, proof=attrs.evolve(proof, excused=()))

    def _meets_premise(self, seen: Observation | None) -> bool:
        """Whether a run that met the premise in floats does so without rounding too."""
        if seen is None:
            return False
        run = seen.example.scenario.witnesses(self.setting, seen.example.values, seen.run)
        checks = (c for witness in run for c in replay_witness(self.statement, witness).checks)
        return any(check.holds is not None for check in checks)

    def _reach_premise(self) -> None:
        """Float runs miss a premise such as an equality, so ask z3 for a run that meets it."""
        if (guide := self._guide()) is None:
            return
        guide.allow(max(self._share(1), 3 * _GLANCE))
        for witness in islice(hints.first_steps(guide, self.statement, holding=True), 10):
            checks = replay_witness(self.statement, witness).checks
            self.evidence.checked += sum(check.holds is True for check in checks)
            if self.evidence.checked:
                return

    def _unrefuted(self) -> Outcome:
        # A premise that no real step meets may seem to hold in floats, through rounding.
        plainest = self.evidence.plainest
        is_doubtful = self.prover and self.statement.premise and not self._meets_premise(plainest)
        if is_doubtful and (vacuous := self._proved_vacuous(_GLANCE)):
            return vacuous
        if not self.refuter.doubt:
            self.evidence.checked -= self.evidence.failed  # They were put down to rounding.
        if self.evidence.checked == 0:
            self._reach_premise()
        if self.evidence.checked == 0:
            missed = "could be checked" if self.evidence.left_out else "met the premise"
            detail = f"Observed, not proved: no step that was tried {missed}."
            if self.proof and not self.evidence.left_out:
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

    def _nearest_sides(self) -> dict[str, Sides]:
        """The comparison that came nearest to failing, or one for each side of a band on g·d."""
        steps = sorted(self.evidence.tightest_by_formula.values(), key=lambda step: step[0])
        sides = [Sides.at(relation, iterate) for _, relation, iterate in steps]
        lower, upper = (next((s for s in sides if s.op.startswith(op)), None) for op in "><")
        return {"sides": lower, "upper_sides": upper} if lower and upper else {"sides": sides[0]}

    def _outcome(self, verdict: Verdict, detail: str = "", **fields: Any) -> Outcome:
        evidence = self.evidence
        if evidence.tightest and verdict in (Verdict.PROVED, Verdict.HELD):
            fields |= {"margin": evidence.tightest.score, **self._nearest_sides()}
        if evidence.left_out and verdict not in (Verdict.PROVED, Verdict.REFUTED):
            counts = (f"{count} where {why}" for why, count in evidence.left_out.most_common())
            detail += f" Steps left out: {', '.join(counts)}."
        return outcome(
            self.statement,
            self.setting,
            verdict,
            detail=detail,
            steps_checked=self.evidence.checked,
            **fields,
        )
