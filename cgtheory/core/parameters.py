"""Numeric settings of parts: their allowed ranges, and reading or replacing them by name."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar

import attrs

from cgtheory.base.errors import InputError
from cgtheory.maths.numbers.arithmetic import Scalar, is_finite
from cgtheory.maths.numbers.rigorous import Rigorous, as_fraction, is_plain_number

Part = TypeVar("Part")


@attrs.frozen
class Range:
    """An interval of the real line. `high=None` is ∞; `ends` says which ends belong to it."""

    low: Fraction = attrs.field(converter=as_fraction)
    high: Fraction | None = attrs.field(
        default=None, converter=attrs.converters.optional(as_fraction)
    )
    ends: str = attrs.field(default="()", validator=attrs.validators.in_(("()", "[)", "(]", "[]")))

    def __contains__(self, value: Scalar) -> bool:
        # A float such as 0.1 means the decimal, so the ends are rounded as it was.
        read: Any = float if isinstance(value, float) else Fraction
        if not (value >= read(self.low) if self.ends[0] == "[" else value > read(self.low)):
            return False
        if self.high is None:
            return True
        return bool(value <= read(self.high) if self.ends[1] == "]" else value < read(self.high))

    def describe(self, name: str) -> str:
        if self.high is None:
            return f"{name} {'≥' if self.ends[0] == '[' else '>'} {self.low}"
        left, right = ("≤" if end in "[]" else "<" for end in self.ends)
        return f"{self.low} {left} {name} {right} {self.high}"


UNIT = Range(0, 1)
CLOSED_UNIT = Range(0, 1, "[]")
POSITIVE = Range(0)
NON_NEGATIVE = Range(0, None, "[)")


def parameter(default: Any, allowed: Range, *, optional: bool = False) -> Any:
    """An attrs field for a number within `allowed`, which the verifier may range over."""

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


def _own_settings(part: Any) -> Iterator[tuple[Any, Any]]:
    for field in _layout(part.__class__)[0]:
        value = getattr(part, field.name)
        is_marked = "range" in field.metadata or "count" in field.metadata
        if is_marked or is_number(value) or getattr(value, "is_symbol", False) is True:
            yield field, value


def _settings(part: Any) -> Iterator[tuple[Any, Any]]:
    """The numeric fields of a part and of the parts inside it."""
    yield from _own_settings(part)
    for field in _layout(part.__class__)[1]:
        value = getattr(part, field.name)
        for inner in value if isinstance(value, tuple) else (value,):
            yield from _settings(inner)


def values_of(part: Any) -> dict[str, Any]:
    """Every numeric setting by name; None where an optional one is unset."""
    return {field.name: value for field, value in _settings(part)}


def ranges_of(part: Any) -> dict[str, Range]:
    return {f.name: f.metadata["range"] for f, _ in _settings(part) if "range" in f.metadata}


def _rebuilt(part: Any, new: Callable[[Any, Any], Any], build: Callable[..., Any]) -> Any:
    if isinstance(part, tuple):
        return tuple(_rebuilt(inner, new, build) for inner in part)
    pairs = [(field, new(field, value)) for field, value in _own_settings(part)]
    for field in _layout(part.__class__)[1]:
        pairs.append((field, _rebuilt(getattr(part, field.name), new, build)))
    changes = [(field, value) for field, value in pairs if value is not getattr(part, field.name)]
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
    for name in values:
        if name not in known:
            raise InputError(
                f"this method has no parameter {name!r}; it has {', '.join(known) or 'none'}"
            )

    def new(field: Any, old: Any) -> Any:
        value = values.get(field.name, old)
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

    def new(field: Any, old: Any) -> Any:
        value = (values or {}).get(field.name, old)
        is_count = "range" not in field.metadata and "int" in str(field.type)
        return convert(value) if is_number(value) and not is_count else value

    twin: Part = _rebuilt(part, new, _unvalidated)
    return twin
