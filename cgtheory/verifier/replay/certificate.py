"""A refutation as data, which can be saved and loaded."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import attrs

from cgtheory.base.errors import InputError
from cgtheory.base.files import FORMAT_VERSION, StrPath, read_json, to_json, write_file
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

    def to_dict(self) -> dict[str, Any]:
        def plain(_owner: object, _field: object, value: Any) -> Any:
            return str(value) if isinstance(value, Fraction) else value

        fields = attrs.asdict(self, value_serializer=plain)
        kept = {k: v for k, v in fields.items() if v is not None or k == "steps"}
        return {"format_version": FORMAT_VERSION, **kept}

    def save(self, path: StrPath) -> None:
        write_file(path, to_json(self.to_dict()))

    @classmethod
    def load(cls, path: StrPath) -> Certificate:
        """Only data is read: no code that the file names is run."""
        document = read_json(path, "certificate")
        fields = attrs.fields_dict(cls)
        missing = [n for n, f in fields.items() if f.default is attrs.NOTHING and n not in document]
        try:
            if missing:
                raise ValueError(f"it lacks {', '.join(missing)}")
            return cls(**{name: value for name, value in document.items() if name in fields})
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{path} is damaged, or is not a certificate: {error.args[0]}"
            ) from None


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
