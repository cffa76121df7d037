"""Verdicts, and the report that holds them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from enum import StrEnum
from itertools import product

import attrs

from cgtheory.core.direction import Direction
from cgtheory.core.records import Iterate
from cgtheory.core.registry import unknown
from cgtheory.core.solver import Solver
from cgtheory.maths.numbers.arithmetic import Scalar, rounded
from cgtheory.maths.numbers.interval import Interval
from cgtheory.maths.numbers.relation import Relation
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.replay.certificate import Certificate
from cgtheory.verifier.replay.witness import Replay


class Verdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    HELD = "held"
    VACUOUS = "vacuous"
    INCONCLUSIVE = "inconclusive"
    NOT_APPLICABLE = "not-applicable"


@attrs.frozen(kw_only=True)
class Proof:
    """`cases` are SMT-LIB problems that together cover every violation; each is unsatisfiable.

    `invariants` were proved along the way and assumed of the step before. `caveat` says if the
    rule or the claim may be undefined at some steps, of which nothing is then claimed.
    """

    cases: tuple[str, ...] = attrs.field(repr=False)
    invariants: tuple[str, ...] = ()
    caveat: str = ""


@attrs.frozen
class Sides:
    """A comparison at one step. If it bounds g·d, it reads `observed op claimed` in −g·d/‖g‖².

    For any other comparison, `claimed` and `observed` are None.
    """

    relation: Relation
    claimed: Scalar = None
    observed: Scalar = None
    op: str = ""

    @classmethod
    def at(cls, relation: Relation, iterate: Iterate) -> Sides:
        plain = relation._replace(lhs=_portable(relation.lhs), rhs=_portable(relation.rhs))
        if "g·d" in relation.formula.replace("g·d_prev", "") and iterate.slope is not None:
            lhs, op, rhs = relation[:3]
            ratio = iterate.slope / iterate.g_norm2
            readings = ((lhs, rhs, op.translate(str.maketrans("<>", "><"))), (rhs, lhs, op))
            for unit, (side, other, sign) in product((iterate.g_norm2, 1), readings):
                if math.isclose(rounded(side / unit), rounded(ratio), rel_tol=1e-12):
                    return cls(plain, _portable(-other / unit), _portable(-ratio), sign)
        return cls(plain)


def _portable(value: Scalar) -> Scalar:
    """Intervals are for deciding. For showing, and for other processes, a float serves."""
    return value.approximate() if isinstance(value, Interval) else value


@attrs.frozen(kw_only=True)
class Counterexample:
    """A certificate, with the numbers at its failing step, and the solver that took it."""

    certificate: Certificate
    sides: Sides
    numbers: Mapping[str, Scalar | tuple[Scalar, ...]]
    solver: Solver = attrs.field(repr=False)


def counterexample(certificate: Certificate, replay: Replay, solver: Solver) -> Counterexample:
    check = replay.violation
    here = replay.iterates[check.k]
    assert check.relation is not None
    notes = {name: value for name, value in here.notes.items() if not name.startswith("beta_")}
    values = {**replay.constants, "g": here.g, **notes, "beta": here.beta}
    values |= {"theta": here.theta if not isinstance(here.theta, int) else None, "d": here.d}
    numbers = {
        name: tuple(map(_portable, value)) if name in ("g", "d") else _portable(value)
        for name, value in values.items()
        if value is not None
    }
    sides = Sides.at(check.relation, here)
    return Counterexample(certificate=certificate, sides=sides, numbers=numbers, solver=solver)


@attrs.frozen(kw_only=True)
class Outcome:
    """The verdict on one claim for one method, under `hypotheses`.

    `steps_checked` counts the steps at which the premise held. `margin` is the least relative
    slack seen, and `sides` the comparison at that step or at the counterexample's.
    """

    claim: Claim = attrs.field(repr=lambda claim: claim.id)
    method: str
    rule: Direction = attrs.field(repr=False)
    verdict: Verdict
    statement: str
    hypotheses: str
    detail: str = ""
    steps_checked: int = 0
    steps_failed: int = 0
    margin: float | None = None
    sides: Sides | None = attrs.field(default=None, repr=False)
    proof: Proof | None = attrs.field(default=None, repr=False)
    counterexample: Counterexample | None = attrs.field(default=None, repr=False)
    # True if the claim is recorded as false for this method. It never decides the verdict.
    recorded_erratum: bool = False
    # The same claim with L estimated, as the paper's experiments have it.
    under_estimate: Outcome | None = attrs.field(default=None, repr=False)

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def certificate(self) -> Certificate | None:
        return self.counterexample.certificate if self.counterexample else None


@attrs.frozen
class Report:
    """Outcomes in order. Index it by a claim's id, or by position."""

    outcomes: tuple[Outcome, ...]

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
        from cgtheory.render.document.output import to_text
        from cgtheory.render.verdicts.report import report_blocks

        return to_text(report_blocks(self, "lines"))

    def _repr_html_(self) -> str:
        from cgtheory.render.document.output import to_html
        from cgtheory.render.verdicts.report import report_blocks

        return to_html(report_blocks(self))
