"""Numeric settings of parts: their allowed ranges, and reading or replacing them by name."""

from __future__ import annotations

import copy
import operator
from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, NamedTuple, TypeVar

import attrs

from cgtheory.base.errors import InputError
from cgtheory.maths.numbers.arithmetic import Scalar, is_finite
from cgtheory.maths.numbers.relation import COMPARISONS, SIGNS
from cgtheory.maths.numbers.rigorous import Rigorous, as_fraction, is_plain_number

Part = TypeVar("Part")
_WOLFE_CONSTANTS = {"c1": "delta", "c2": "sigma"}


@attrs.frozen
class Range:
    """An interval of the real line. None is an infinite end; `ends` says which belong to it.

    >>> Range(0, 0.5, "(]").describe("sigma")
    '0 < sigma ≤ 1/2'
    """

    low: Fraction | None = attrs.field(converter=attrs.converters.optional(as_fraction))
    high: Fraction | None = attrs.field(
        default=None, converter=attrs.converters.optional(as_fraction)
    )
    ends: str = attrs.field(default="()", validator=attrs.validators.in_(("()", "[)", "(]", "[]")))

    @cached_property
    def bounds(self) -> list[tuple[str, Fraction]]:
        """Each finite end as a comparison that a member passes, such as (">", 0)."""
        operators = (">=" if self.ends[0] == "[" else ">", "<=" if self.ends[1] == "]" else "<")
        pairs = zip(operators, (self.low, self.high), strict=True)
        return [(op, end) for op, end in pairs if end is not None]

    def __contains__(self, value: Scalar) -> bool:
        # A float such as 0.1 means the decimal, so the ends are rounded as it was.
        rounds = isinstance(value, float)
        return all(COMPARISONS[op](value, float(end) if rounds else end) for op, end in self.bounds)

    def describe(self, name: str) -> str:
        """The range as a condition on `name`."""
        if self.low is None or self.high is None:
            return next((f"{name} {SIGNS[op]} {end}" for op, end in self.bounds), f"any {name}")
        left, right = ("≤" if end in "[]" else "<" for end in self.ends)
        return f"{self.low} {left} {name} {right} {self.high}"


REALS = Range(None)
UNIT = Range(0, 1)
CLOSED_UNIT = Range(0, 1, "[]")
POSITIVE = Range(0)
NON_NEGATIVE = Range(0, None, "[)")


def parameter(default: Any, allowed: Range, *, optional: bool = False) -> Any:
    """An attrs field for a number within `allowed`, which the verifier may range over.

    >>> import attrs, cgtheory as cg
    >>> @attrs.frozen
    ... class Scaled(cg.Direction):
    ...     t: cg.Scalar = cg.parameter(0.5, cg.Range(0, 1))
    ...     def beta(self, step):
    ...         return self.t * (step.g @ step.g) / (step.g_prev @ step.g_prev)
    >>> cg.Solver(direction=Scaled()).replace(t=0.25).parameters["t"]
    0.25
    """

    def check(_part: object, field: Any, value: Any) -> None:
        # The prover's symbols stand for values that have been checked already.
        if (value is None and optional) or getattr(value, "is_symbol", False):
            return
        if not (is_number(value) and is_finite(value) and value in allowed):
            shown = show_number(value) if is_number(value) else repr(value)
            needs = allowed.describe(field.name)
            needs = needs if is_number(value) else f"a number with {needs}"
            raise InputError(f"{field.name} = {shown} is not allowed: it needs {needs}")

    return attrs.field(default=default, validator=check, metadata={"range": allowed}, kw_only=True)


def named_parameters() -> Any:
    """An attrs field that maps names to parameters, for a part whose names are data, not fields."""

    def check(_part: object, _field: object, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            is_symbol = getattr(value, "is_symbol", False)
            if not (value is None or is_symbol or (is_number(value) and is_finite(value))):
                raise InputError(f"{name} = {value!r} is not allowed: it needs a number")

    return attrs.field(
        factory=dict,
        converter=dict,
        validator=check,
        hash=False,
        metadata={"named": True},
        kw_only=True,
    )


def is_number(value: object) -> bool:
    if isinstance(value, (bool, str, tuple)):
        return False
    return is_plain_number(value) or isinstance(value, Rigorous)


def show_number(value: Scalar) -> str:
    """A parameter as a user would type it: 0.1, 1e-06, 1/3."""
    if not is_finite(value):
        return str(value)
    exact = value.rational() if isinstance(value, Rigorous) else as_fraction(value)
    if exact is None or abs(exact) > 1e300:
        return str(value)
    decimal = f"{float(exact):.15g}"
    return decimal if Fraction(decimal) == exact else str(exact)


@cache
def _layout(kind: type) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
    """A class's fields that may hold a setting, and those that hold other parts."""
    fields = [field for field in attrs.fields(kind) if field.init] if attrs.has(kind) else []
    parts = tuple(field for field in fields if field.metadata.get("part"))
    return tuple(field for field in fields if field not in parts), parts


class _Entry(NamedTuple):
    """One numeric setting of a part. `allowed` is None where the verifier cannot range over it."""

    name: str
    value: Any
    allowed: Range | None
    is_count: bool = False


def _entries_in(field: Any, value: Any) -> list[_Entry]:
    if "named" in field.metadata:
        return [_Entry(name, number, REALS) for name, number in value.items()]
    allowed = field.metadata.get("range")
    is_marked = allowed is not None or "count" in field.metadata
    if is_marked or is_number(value) or getattr(value, "is_symbol", False) is True:
        return [_Entry(field.name, value, allowed, allowed is None and "int" in str(field.type))]
    return []


def _entries(part: Any) -> Iterator[_Entry]:
    """The numeric settings of a part, or of a tuple of parts, and of the parts inside."""
    if isinstance(part, tuple):
        yield from (entry for inner in part for entry in _entries(inner))
        return
    own, parts = _layout(part.__class__)
    for field in own:
        yield from _entries_in(field, getattr(part, field.name))
    for field in parts:
        yield from _entries(getattr(part, field.name))


def values_of(part: Any) -> dict[str, Any]:
    """Every numeric setting by name; None where an optional one is unset."""
    return {entry.name: entry.value for entry in _entries(part)}


def ranges_of(part: Any) -> dict[str, Range]:
    """The range of each parameter. Where parts share a name, that of the last to limit it."""
    found: dict[str, Range] = {}
    for entry in _entries(part):
        if entry.allowed is not None and (entry.allowed.bounds or entry.name not in found):
            found[entry.name] = entry.allowed
    return found


def shared_names(part: Any) -> set[str]:
    """The parameters of typed parts. Each means the same as any other parameter of its name."""
    return {entry.name for entry in _entries(part) if entry.allowed is REALS}


def usual_names(values: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """`values` with δ and σ for c1 and c2, as Nocedal and Wright call Wolfe's constants."""
    usual = {k: v for k, v in _WOLFE_CONSTANTS.items() if k not in known and v in known}
    for alias, name in usual.items():
        if alias in values and name in values:
            raise InputError(f"{name} is set twice: {alias} is another name for it")
    return {usual.get(name, name): value for name, value in values.items()}


def _rebuilt(part: Any, new: Callable[[_Entry], Any], build: Callable[..., Any]) -> Any:
    """`part` with a `new` value for each setting. A part in which none changes is not copied."""
    if isinstance(part, tuple):
        inner = tuple([_rebuilt(each, new, build) for each in part])
        return part if all(map(operator.is_, inner, part)) else inner
    own, parts = _layout(part.__class__)
    changes = []
    for field in (*parts, *own):
        old = value = getattr(part, field.name)
        if field.metadata.get("part"):
            value = _rebuilt(old, new, build)
        elif entries := _entries_in(field, old):
            is_named = "named" in field.metadata
            value = {entry.name: new(entry) for entry in entries} if is_named else new(entries[0])
        if value is not old:
            changes.append((field, value))
    return build(part, changes) if changes else part


def _validated(part: Any, changes: list[tuple[Any, Any]]) -> Any:
    return attrs.evolve(part, **{field.alias: value for field, value in changes})


def _unvalidated(part: Any, changes: list[tuple[Any, Any]]) -> Any:
    twin = copy.copy(part)
    for field, value in changes:
        object.__setattr__(twin, field.name, value)
    return twin


def with_values(part: Part, values: Mapping[str, Any]) -> Part:
    """A validated copy of `part` with these settings replaced, at any depth."""
    known = values_of(part)
    values = usual_names(values, known)
    for name in values:
        if name not in known:
            raise InputError(
                f"this method has no parameter {name!r}; it has {', '.join(known) or 'none'}"
            )

    def new(entry: _Entry) -> Any:
        value = values.get(entry.name, entry.value)
        whole = isinstance(value, Fraction) and value.denominator == 1
        return int(value) if whole else value

    changed: Part = _rebuilt(part, new, _validated)
    return changed


def converted(
    part: Part, convert: Callable[[Any], Scalar], values: Mapping[str, Scalar] | None = None
) -> Part:
    """A copy whose real settings are of another kind of number. Validators do not run.

    Settings named in `values` are replaced by those. Counts (fields annotated `int`) stay as
    they are.
    """

    def new(entry: _Entry) -> Any:
        value = (values or {}).get(entry.name, entry.value)
        return convert(value) if is_number(value) and not entry.is_count else value

    twin: Part = _rebuilt(part, new, _unvalidated)
    return twin
