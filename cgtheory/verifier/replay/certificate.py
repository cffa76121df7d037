"""A refutation as data, which can be saved and loaded."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import attrs

from cgtheory.base.errors import InputError
from cgtheory.base.files import FORMAT_VERSION, StrPath, read_json, to_json, write_file
from cgtheory.core.registry import CLAIMS, METHODS
from cgtheory.core.solver import Solver
from cgtheory.directions.typed import TypedRule
from cgtheory.maths.formula import parse_number, show
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.scope import preset_of
from cgtheory.verifier.claims.search_kinds import search_name
from cgtheory.verifier.claims.standard import QUESTIONS
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.replay.witness import Witness, WitnessRun

MAX_STEPS = 1000
MAX_VARIABLES = 1000
_is = attrs.validators.instance_of
_optional = attrs.validators.optional


def _text(*, required: bool = False) -> Any:
    if required:
        return attrs.field(validator=_is(str))
    return attrs.field(default=None, validator=_optional(_is(str)))


def _numbers(value: Any) -> tuple[Fraction, ...]:
    if not isinstance(value, (list, tuple)):
        raise TypeError(f"{value!r} is not a list of numbers")
    return tuple(map(_number, value))


def _number(value: Any) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, (str, int, float, Fraction)):
        raise TypeError(f"{value!r} is not a number")
    return value if isinstance(value, Fraction) else parse_number(str(value))


def _named_numbers(value: Any) -> dict[str, Fraction]:
    if not isinstance(value, Mapping):
        raise TypeError("'parameters' must map names to numbers")
    return {name: _number(number) for name, number in value.items()}


def _names(value: Any) -> tuple[str, ...]:
    if not (isinstance(value, (list, tuple)) and all(isinstance(name, str) for name in value)):
        raise TypeError("'restart' must be a list of names")
    return tuple(value)


@attrs.frozen(kw_only=True)
class Certificate:
    """A run that breaks a claim at step `k`, where `lhs op rhs` is false.

    `method` is a preset, "typed" (with `beta`), or a label for a rule in the user's own code.
    A claim that is not registered is spelled out in `inequality`, `premise` and `summed`.
    """

    claim: str = _text(required=True)
    method: str = _text(required=True)
    parameters: Mapping[str, Fraction] = attrs.field(converter=_named_numbers)
    objective: str = _text(required=True)
    x0: tuple[Fraction, ...] = attrs.field(converter=_numbers)
    steps: tuple[Fraction, ...] | None = attrs.field(converter=attrs.converters.optional(_numbers))
    k: int = attrs.field(validator=_is(int))
    lhs: str = _text(required=True)
    rhs: str = _text(required=True)
    op: str | None = _text()
    arithmetic: str | None = _text()
    line_search: str | None = _text()
    restart: tuple[str, ...] | None = attrs.field(
        default=None, converter=attrs.converters.optional(_names)
    )
    beta: str | None = _text()
    inequality: str | None = _text()
    premise: str | None = _text()
    summed: str | None = _text()

    def __attrs_post_init__(self) -> None:
        if isinstance(self.k, bool) or not 0 <= self.k <= MAX_STEPS:
            raise ValueError(f"k must lie between 0 and {MAX_STEPS}")
        if not 1 <= len(self.x0) <= MAX_VARIABLES:
            raise ValueError(f"x0 must have between 1 and {MAX_VARIABLES} entries")

    @property
    def needs_users_rule(self) -> bool:
        return self.beta is None and self.method not in METHODS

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


def is_registered(claim: Claim) -> bool:
    return claim in QUESTIONS or (claim.id in CLAIMS and CLAIMS.get(claim.id) == claim)


def method_label(solver: Solver) -> str:
    """A preset's name only if that preset has this very kind of rule."""
    if isinstance(solver.direction, TypedRule):
        return "typed"
    if preset := preset_of(solver):
        return preset
    return type(solver.direction).__name__ + " (Python)" if solver.name in METHODS else solver.name


def certify(statement: Statement, witness: Witness, replay: WitnessRun) -> Certificate:
    """The certificate of a replay that found a violation."""
    check, claim, solver = replay.violation, statement.claim, witness.solver
    assert check.relation is not None
    parts = {name: getattr(statement, name) for name in ("inequality", "premise", "summed")}
    spelled = {name: show(part.expr, "typed") for name, part in parts.items() if part}
    registered = is_registered(claim)
    return Certificate(
        claim=claim.id if registered else "custom",
        method=method_label(solver),
        parameters={name: as_fraction(value) for name, value in solver.parameters.items()},
        objective=witness.objective,
        x0=witness.x0,
        steps=witness.cut_at(check.k).steps,
        k=check.k,
        lhs=str(check.relation.lhs),
        op=check.relation.op,
        rhs=str(check.relation.rhs),
        arithmetic="exact" if replay.is_exact else "interval",
        line_search=search_name(solver),
        restart=[restart.name for restart in solver.restart],
        beta=solver.direction.text if isinstance(solver.direction, TypedRule) else None,
        **({} if registered else spelled),
    )
