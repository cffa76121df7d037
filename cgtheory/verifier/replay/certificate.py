"""A refutation as data, which can be saved and loaded."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, ClassVar

import attrs

from cgtheory.verifier.claims.spelling import Spelled, as_number, spell, text_field
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.replay.witness import Witness, WitnessRun

MAX_STEPS = 1000
MAX_VARIABLES = 1000


def _numbers(value: Any) -> tuple[Fraction, ...]:
    if not isinstance(value, (list, tuple)):
        raise TypeError(f"{value!r} is not a list of numbers")
    if len(value) > max(MAX_STEPS, MAX_VARIABLES):
        raise ValueError(f"it may have at most {MAX_STEPS} steps and {MAX_VARIABLES} variables")
    return tuple(map(as_number, value))


@attrs.frozen(kw_only=True)
class Certificate(Spelled):
    """A run that breaks a claim at step `k`, where `lhs op rhs` is false.

    It carries the whole method and claim, so it replays without the file that they came from.

    >>> import cgtheory as cg
    >>> certificate = cg.verify("prp", "g@d < 0")[0].certificate
    >>> cg.replay(certificate).confirmed
    True
    """

    KIND: ClassVar[str] = "certificate"

    objective: str = text_field(required=True)
    x0: tuple[Fraction, ...] = attrs.field(converter=_numbers)
    steps: tuple[Fraction, ...] | None = attrs.field(converter=attrs.converters.optional(_numbers))
    k: int = attrs.field(validator=attrs.validators.instance_of(int))
    lhs: str = text_field(required=True)
    rhs: str = text_field(required=True)
    op: str | None = text_field()
    arithmetic: str | None = text_field()

    def __attrs_post_init__(self) -> None:
        if isinstance(self.k, bool) or not 0 <= self.k <= MAX_STEPS:
            raise ValueError(f"k must lie between 0 and {MAX_STEPS}")
        if not 1 <= len(self.x0) <= MAX_VARIABLES:
            raise ValueError(f"x0 must have between 1 and {MAX_VARIABLES} entries")


def certify(statement: Statement, witness: Witness, replay: WitnessRun) -> Certificate:
    """The certificate of a replay that found a violation."""
    check = replay.violation
    assert check.relation is not None
    return Certificate(
        **spell(statement, witness.solver),
        objective=witness.objective,
        x0=witness.x0,
        steps=witness.cut_at(check.k).steps,
        k=check.k,
        lhs=str(check.relation.lhs),
        op=check.relation.op,
        rhs=str(check.relation.rhs),
        arithmetic="exact" if replay.is_exact else "interval",
    )
