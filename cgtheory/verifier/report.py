"""Verdicts, and the report that holds them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import TYPE_CHECKING

import attrs

from cgtheory.base.errors import unknown
from cgtheory.core.direction import Direction
from cgtheory.core.sentence import Sentence
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.scope import preset_of
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.convergence.reasoning import Reasoning
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.replay.certificate import Certificate
from cgtheory.verifier.replay.counterexample import Counterexample, Sides

if TYPE_CHECKING:
    from cgtheory.verifier.proof.checker.check import CheckedProof
    from cgtheory.verifier.proof.checker.saved import SavedProof


class Verdict(StrEnum):
    """What is known of a claim. Only `proved` and `refuted` are certain."""

    PROVED = "proved"
    REFUTED = "refuted"
    HELD = "held"
    VACUOUS = "vacuous"
    INCONCLUSIVE = "inconclusive"
    NOT_APPLICABLE = "not-applicable"


def sentence(statement: Statement, setting: Setting, proof: Proof | None) -> str:
    """The claim as it was settled. With its hypotheses, this sentence is true by itself."""
    claim, parts = statement.claim, [statement.wording()]
    if claim.converges:
        parts.append("if g is Lipschitz, the level set {f ≤ f₀} is bounded and each step exists")
    if proof and proof.caveat:
        parts.append(proof.caveat)
    fixed = {n: v for n, v in setting.solver.parameters.items() if n not in setting.free}
    if named := sorted(statement.names & fixed.keys()):
        values = (f"{pretty_name(name)} = {as_fraction(fixed[name])}" for name in named)
        offer = not (claim.is_registered or setting.defaults.isdisjoint(named))
        parts.append(f"at {', '.join(values)}" + " alone (for a range, use --given)" * offer)
    words = ", ".join(parts)
    if claim.methods and not (setting.unmet or preset_of(setting.solver)):
        return f"{words} (published for {', '.join(claim.methods)}; asked here of your rule)"
    return words


@attrs.frozen(kw_only=True)
class Outcome:
    """The verdict on one claim for one method, under `hypotheses`.

    `steps_checked` counts the steps at which the premise held. `margin` is the least relative
    slack seen, and `sides` the comparison at that step or at the counterexample's.
    """

    claim: Claim = attrs.field(repr=lambda claim: claim.id)
    method: str
    rule: Direction = attrs.field(repr=False)
    setting: Setting = attrs.field(repr=False)
    verdict: Verdict
    statement: str = attrs.field(converter=Sentence)
    hypotheses: str = attrs.field(converter=Sentence)
    detail: str = attrs.field(default="", converter=Sentence)
    steps_checked: int = 0
    steps_failed: int = 0
    margin: float | None = None
    sides: Sides | None = attrs.field(default=None, repr=False)
    # Where a claim bounds g·d from both sides, `sides` has the lower c and this the upper.
    upper_sides: Sides | None = attrs.field(default=None, repr=False)
    proof: Proof | None = attrs.field(default=None, repr=False)
    # The same proof in short, where one was asked for and the checker accepted it.
    checked: CheckedProof | None = attrs.field(default=None, repr=False, eq=False)
    saved_proof: SavedProof | None = attrs.field(default=None, repr=False, eq=False)
    # For a claim about whole runs: the argument and its premises, or what stands in its way.
    reasoning: Reasoning | None = attrs.field(default=None, repr=False)
    # By a premise's label: its short proof, or a run that breaks it.
    checked_premises: Mapping[str, CheckedProof] = attrs.field(factory=dict, repr=False, eq=False)
    broken_premises: Mapping[str, Counterexample] = attrs.field(factory=dict, repr=False, eq=False)
    counterexample: Counterexample | None = attrs.field(default=None, repr=False)
    # True if the claim is recorded as false for this method. It never decides the verdict.
    recorded_erratum: bool = False
    # The same claim with L estimated, as the paper's experiments have it.
    under_estimate: Outcome | None = attrs.field(default=None, repr=False)

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def is_checked(self) -> bool:
        """Whether the checker has accepted every case of the proof, so that none rests on z3."""
        if self.reasoning and self.proof:
            proved = (premise for premise in self.reasoning.premises if premise.proof)
            return all(premise.label in self.checked_premises for premise in proved)
        return self.checked is not None

    @property
    def certificate(self) -> Certificate | None:
        return self.counterexample.certificate if self.counterexample else None


@attrs.frozen
class Report:
    """Outcomes in order. Index it by a claim's id, or by position.

    An `explained` report prints its proofs too.
    """

    outcomes: tuple[Outcome, ...]
    explained: bool = False

    def __iter__(self) -> Iterator[Outcome]:
        return iter(self.outcomes)

    def __len__(self) -> int:
        return len(self.outcomes)

    def __bool__(self) -> bool:
        """As `ok`, so that `assert report` can fail."""
        return self.ok

    def __getitem__(self, key: str | int) -> Outcome:
        if isinstance(key, int):
            return self.outcomes[key]
        for outcome in self.outcomes:
            if outcome.id == key:
                return outcome
        raise unknown("claim", key, (outcome.id for outcome in self.outcomes))

    @property
    def refuted(self) -> tuple[Outcome, ...]:
        return tuple(outcome for outcome in self if outcome.verdict is Verdict.REFUTED)

    @property
    def ok(self) -> bool:
        """No claim was refuted, recorded errata aside. This alone proves nothing."""
        return all(outcome.recorded_erratum for outcome in self.refuted)

    def __str__(self) -> str:
        from cgtheory.render.document.terminal import to_text
        from cgtheory.render.verdicts.report import report_blocks

        return str(Sentence(to_text(report_blocks(self, "lines"))))

    def _repr_html_(self) -> str:
        from cgtheory.render.document.html import to_notebook
        from cgtheory.render.page.report_page import report_html

        return to_notebook(report_html(self))
