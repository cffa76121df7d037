"""Typed numbers, vectors and matrices. A decimal is exact: 0.2 is 1/5."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction

from cgtheory.maths.formula.limits import MAX_OBJECTIVE_LENGTH, check_length
from cgtheory.maths.formula.parser import CLOSERS
from cgtheory.maths.formula.source import FormulaError
from cgtheory.maths.formula.tokens import NUMBER, PLAIN, TRANSPOSED, VULGAR, read_number

_RATIO = re.compile(
    rf"(?P<sign>[-+]?)(?:(?P<top>{NUMBER}|[{''.join(VULGAR)}])(?:\s*/\s*(?P<bottom>{NUMBER}))?"
    rf"|\\[dt]?frac\{{(?P<above>-?{NUMBER})\}}\{{(?P<below>{NUMBER})\}})"
)
# What books and programs put round a vector or a matrix: "x^{(0)} =", LaTeX, a last "^T" or ";".
_SURROUNDINGS = re.compile(
    r"^[^=,;\n]{1,20}=|\$|\\(?:left|right|[,;! ])|\\(?:begin|end)\{\w+\}(?:\{[lcr]+\})?"
    r"|(?:np|numpy)\.array|[.;](?=[\s$]*$)"
)
_TRANSPOSED = re.compile(rf"(?<=[)\]}} ])(?:{TRANSPOSED}|\^t|T)[\s$.;]*$")
_GAP = re.compile(r"\s*([,;]?)\s*")
_EXAMPLES = "Write a number such as 2, -0.5, 1e-4 or 3/5."


def _ratio(text: str, plain: str, start: int, end: int) -> tuple[Fraction, int]:
    """The number at `start`, and where it ends."""
    match = _RATIO.match(plain, start, end)
    if match is None:
        raise FormulaError(f"expected a number. {_EXAMPLES}", text, (start, start + 1))
    upper, lower = ("top", "bottom") if match["top"] else ("above", "below")
    top = read_number(VULGAR.get(match[upper], match[upper]), text, match.span(upper))
    top = -top if match["sign"] == "-" else top
    bottom = read_number(match[lower], text, match.span(lower)) if match[lower] else 1
    if bottom == 0:
        raise FormulaError("this divides by zero", text, match.span())
    if abs(top / bottom) > 10**308:
        raise FormulaError("a number may be at most 1e308 in size", text, match.span())
    return top / bottom, match.end()


def _trimmed(plain: str, start: int, end: int) -> tuple[int, int]:
    inside = plain[start:end]
    return end - len(inside.lstrip()), start + len(inside.rstrip())


def parse_number(text: str) -> Fraction:
    """One number, such as 2, -0.5, 1e-4 or 3/5."""
    check_length(text, MAX_OBJECTIVE_LENGTH)
    plain = text.translate(PLAIN)
    start, end = _trimmed(plain, 0, len(plain))
    value, stop = _ratio(text, plain, start, end)
    if stop != end:
        raise FormulaError(f"this is not one number. {_EXAMPLES}", text, (stop, end))
    return value


def bare(text: str) -> tuple[str, bool]:
    """The text with blanks for all that surrounds its numbers, and whether it is transposed."""

    def blank(match: re.Match[str]) -> str:
        return " " * len(match[0])

    plain, transposed = _TRANSPOSED.subn(blank, text.translate(PLAIN))
    # LaTeX ends a row with \\, and an entry with &.
    plain = _SURROUNDINGS.sub(blank, plain.replace("\\\\", "; ")).replace("&", ",")
    return plain, bool(transposed)


def inside_brackets(text: str, plain: str, start: int, end: int) -> tuple[int, int]:
    """The stretch without its spaces, and without the brackets that enclose all of it."""
    start, end = _trimmed(plain, start, end)
    while start < end and plain[start] in CLOSERS:
        closer = CLOSERS[plain[start]]
        if 0 <= plain.find(closer, start, end - 1) < plain.find(plain[start], start + 1, end):
            break  # The first bracket closes before the next one opens: [1, 2], [3, 4].
        if plain[end - 1] != closer:
            raise FormulaError("this bracket is never closed", text, (start, start + 1))
        start, end = _trimmed(plain, start + 1, end - 1)
    return start, end


def parse_numbers(text: str) -> tuple[Fraction, ...]:
    """A list such as "1,2", "(1, 2)", "[1 2]'", "1/2; -3" or "x_0 = [4, 2, -1]^T"."""
    check_length(text, MAX_OBJECTIVE_LENGTH)
    plain = re.sub(rf"\[(\s*{_RATIO.pattern}\s*)\]", r" \1 ", bare(text)[0])  # [[1], [2]]
    return read_list(text, plain, *inside_brackets(text, plain, 0, len(plain)))


def roundings(text: str) -> tuple[float, ...]:
    """For each number in a list, half a unit of its last digit; 0 for an integer or a fraction."""
    written = ((not m["bottom"] and m["top"]) or "" for m in _RATIO.finditer(bare(text)[0]))
    return tuple(
        10.0 ** int(Decimal(w).as_tuple().exponent) / 2 if "." in w else 0.0 for w in written
    )


def read_list(text: str, plain: str, position: int, end: int) -> tuple[Fraction, ...]:
    """The numbers in a stretch of `plain`, which is `text` without its surroundings."""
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
