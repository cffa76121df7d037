"""Typed numbers, and lists of them. A decimal is exact: 0.2 is 1/5."""

from __future__ import annotations

import re
from fractions import Fraction

from cgtheory.maths.formula.limits import MAX_OBJECTIVE_LENGTH, check_length
from cgtheory.maths.formula.parser import CLOSERS
from cgtheory.maths.formula.source import FormulaError
from cgtheory.maths.formula.tokens import NUMBER, PLAIN, read_number

_RATIO = re.compile(rf"([-+]?{NUMBER})(?:\s*/\s*({NUMBER}))?")
_GAP = re.compile(r"\s*([,;]?)\s*")
_EXAMPLES = "Write a number such as 2, -0.5, 1e-4 or 3/5."


def _ratio(text: str, plain: str, start: int, end: int) -> tuple[Fraction, int]:
    """The number at `start`, and where it ends."""
    match = _RATIO.match(plain, start, end)
    if match is None:
        raise FormulaError(f"expected a number. {_EXAMPLES}", text, (start, start + 1))
    top = read_number(match[1], text, match.span(1))
    bottom = read_number(match[2], text, match.span(2)) if match[2] else 1
    if bottom == 0:
        raise FormulaError("this divides by zero", text, match.span())
    if abs(top / bottom) > 10**308:
        raise FormulaError("a number may be at most 1e308 in size", text, match.span())
    return top / bottom, match.end()


def _trimmed(plain: str, start: int, end: int) -> tuple[int, int]:
    inside = plain[start:end]
    return end - len(inside.lstrip()), start + len(inside.rstrip())


def parse_number(text: str) -> Fraction:
    check_length(text, MAX_OBJECTIVE_LENGTH)
    plain = text.translate(PLAIN)
    start, end = _trimmed(plain, 0, len(plain))
    value, stop = _ratio(text, plain, start, end)
    if stop != end:
        raise FormulaError(f"this is not one number. {_EXAMPLES}", text, (stop, end))
    return value


def parse_numbers(text: str) -> tuple[Fraction, ...]:
    """A list such as "1,2", "(1, 2)", "[1 2]" or "1/2; -3"."""
    check_length(text, MAX_OBJECTIVE_LENGTH)
    plain = text.translate(PLAIN)
    position, end = _trimmed(plain, 0, len(plain))
    if position < end and plain[position] in CLOSERS:
        if plain[end - 1] != CLOSERS[plain[position]]:
            raise FormulaError("this bracket is never closed", text, (position, position + 1))
        position, end = _trimmed(plain, position + 1, end - 1)
    values: list[Fraction] = []
    separators = set()
    while position < end or not values:
        value, stop = _ratio(text, plain, position, end)
        values.append(value)
        gap = _GAP.match(plain, stop, end)
        assert gap is not None
        position = gap.end()
        if position == end:
            break
        if not gap[0]:
            reason = f"expected a comma between numbers. {_EXAMPLES}"
            raise FormulaError(reason, text, (stop, stop + 1))
        separators.add(gap[1])
        # "1,5; 2,5" may hold decimal commas, and "1,000" a separator of thousands.
        if len(separators) > 1 or re.match(r",0[0-9]", plain[stop : stop + 3]):
            reason = (
                "this list is ambiguous. Put the same separator between all the numbers, "
                "and write a decimal with a point: 1.5, 2.5"
            )
            raise FormulaError(reason, text, gap.span())
    return tuple(values)
