"""The numbers in one cell, each with the digits that it was given to."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from cgtheory.base.errors import InputError, NotExactError
from cgtheory.maths.formula import evaluator, parse_scalar
from cgtheory.maths.numbers.arithmetic import EXACT, Scalar, rounded

LONGEST_NUMBER = 5000
LARGEST = 1e300

_BLANK = re.compile(
    r"[-_?.…⋮/]*|n/?a|nan|none|null|undefined|\\[cvl]?dots|#(n/a|div/0!|num!|value!)"
    r"|(done|stop|end|converged|finished|optimal)[.!]?",
    re.IGNORECASE,
)
_FRACTION = r"\d+(?:/\d+)?"
_SCALED = re.compile(
    rf"(?P<sign>-?)(?:(?P<bare>{_FRACTION})|\((?P<closed>-?{_FRACTION})\))? ?[*·×]? ?"
    r"[(\[](?P<entries>[-+\d/ ]+(?:[,;][-+\d/ ]+)+)[)\]](?:/(?P<divisor>\d+))?"
)
_DECIMAL = re.compile(r"[-+]?(?=\.?\d)(\d*)(\.\d*)?(?:[eEdD]([-+]?\d{1,3}))?", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([,' ]\d{3})+(\.\d+)?")
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d+[-. ]+[A-Za-z]{3}\b.*|[A-Za-z]{3}-\d+")
_SPELLINGS = [
    (r"[−–—‐‑]", "-"),
    (r"^[<⟨](.*)[>⟩]$", r"(\1)"),
    (r"[$*`]+$|^['$*`]+|\\(left|right|approx|[,; !])|[≈~]|np\.float\d+|array", ""),
    (r"\\([][_*])", r"\1"),
    (r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"\1/\2"),
    (r"\s*(?:[×x*·]|\\times|\\cdot)\s*10\^[{(]?([-+]?\d+)[})]?", r"e\1"),
    (r"(?<=[])])(\^\{?(T|\\top)\}?|T|')$", ""),
    (r"√(\d+)", r"sqrt(\1)"),
    (r"√", "sqrt"),
    (r"(?<=\d)sqrt", "*sqrt"),
    (r"\s*[/⁄]\s*", "/"),
]


class Numeral(NamedTuple):
    """A number as it was written, and its value.

    A decimal has significant `digits`, the last of which is worth 10^`place`. A fraction, a root
    and a whole number have 0 digits: they do not say whether they were rounded.
    """

    text: str
    value: Scalar
    digits: int = 0
    place: int = 0


def plain(cell: str) -> str:
    """The cell without typography, Markdown or LaTeX."""
    if _DECIMAL.fullmatch(cell):  # As nearly every cell of a long table is.
        return cell
    text = re.sub(r"(?<=10)[⁻⁺]?[⁰¹²³⁴-⁹]+", r"^\g<0>", cell)
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)
    text = unicodedata.normalize("NFKC", text.replace("\u200b", "")).strip()
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or holds a sign such as a dash that stands for nothing."""
    return bool(_BLANK.fullmatch(plain(cell)))


def components(cell: str) -> list[str]:
    """The entries of a vector such as (1, 2), [1 2] or (0,5; 1,5)."""
    text = plain(_result(cell))
    if (scaled := _SCALED.fullmatch(text)) and (entries := _multiplied(scaled)):
        return entries
    while text[:1] in ("(", "[") and text[-1:] in (")", "]") and _closes_last(text):
        text = text[1:-1].strip()
    if ";" in text:
        return text.split(";")
    if ", " in text and not re.search(r"\.\d*,\S|,\S+\.", text):
        return text.split(", ")
    if "," in text:
        return text.split(",") if " " not in text or "." in text else text.split()
    return [text] if "sqrt" in text else text.split()


def _result(cell: str) -> str:
    """The last side of working such as 13/75 ≈ 0.173. In (≈1, ≈2), the signs join no sides."""
    return re.split(r"(?<=[\d)}\]]) *(?:[=≈]|\\approx)(?![^(]*\))", cell)[-1]


def _multiplied(vector: re.Match[str]) -> list[str]:
    """The entries of (1/75)(6, -46) or (6, -46)/75. Empty for a vector without a factor."""
    factor, divisor = vector["bare"] or vector["closed"], vector["divisor"]
    if not (vector["sign"] or factor or divisor):
        return []
    scale = f"{vector['sign']}({factor or 1})/{divisor or 1}"
    return [f"{scale}*({entry.strip()})" for entry in re.split("[,;]", vector["entries"])]


def _closes_last(text: str) -> bool:
    depth = 0
    for character in text[:-1]:
        depth += (character in "([") - (character in ")]")
        if depth == 0:
            return False
    return True


def read_numeral(cell: str, *, decimal_points: bool) -> Numeral | None:
    """The number in a cell, or None if it is blank.

    In a table with `decimal_points`, 1,234 is a thousand and more. Elsewhere it is 1.234.
    """
    if len(cell) > LONGEST_NUMBER:
        raise InputError(f"a number may have at most {LONGEST_NUMBER} characters")
    if is_blank(cell):
        return None
    text = re.sub(r"^([-+])\s+", r"\1", plain(_result(cell)))
    if (dotted := re.fullmatch(r"(.*\.\d+)\.{3}", text)) and (cut := _decimal(dotted[1])):
        # The last digit of 0.666… may have been cut off or rounded, so it does not count.
        return cut._replace(text=text, digits=max(cut.digits - 1, 1), place=cut.place + 1)
    if re.fullmatch(r"\([\d.,]+\)", text):
        raise InputError(f"{text[:30]} may be a negative number. Write its sign, and no brackets")
    if _THOUSANDS.fullmatch(text) and (decimal_points or "," not in text):
        text = re.sub("[,' ]", "", text)
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}([. ]\d{3})+,\d+", text):
        text = re.sub("[. ]", "", text)
    text = text.replace(",", ".")
    numeral = _decimal(text) or Numeral(text, _fraction_or_root(text, cell.strip()))
    if not abs(rounded(numeral.value)) <= LARGEST:
        raise InputError(f"a number may be at most {LARGEST:g} in size")
    return numeral


def _decimal(text: str) -> Numeral | None:
    if not (match := _DECIMAL.fullmatch(text)) or len(text) > 400:
        return None
    whole, decimals, exponent = match[1], (match[2] or ".")[1:], int(match[3] or 0)
    place = exponent - len(decimals)
    value = Fraction(int(whole + decimals)) * Fraction(10) ** place * (-1 if text[0] == "-" else 1)
    if not (match[3] or decimals.strip("0") or len(decimals) > 1):
        return Numeral(text, _exact(value))  # Programs write the whole number 2 as 2.0.
    return Numeral(text, _exact(value), max(len((whole + decimals).lstrip("0")), 1), place)


def _exact(value: Fraction) -> Scalar:
    try:
        return EXACT.number(value)
    except NotExactError:
        raise InputError("this number has too many digits") from None


def _fraction_or_root(text: str, cell: str) -> Scalar:
    shown = repr(cell if len(cell) <= 30 else f"{cell[:30]}…")
    if _DATE.fullmatch(text):
        raise InputError(f"{shown} is a date. Format the column as text, and type it again")
    formula = re.sub(r"^(-?)(\d+) (\d+/\d+)$", r"\1(\2+\3)", text)
    # Powers are left out, since a short one can take very long to work out.
    if re.fullmatch(r"(?!.*\*\s*\*)([-+*/(). 0-9]|sqrt)+", formula):
        try:
            value = evaluator(parse_scalar(formula, (), ()))(
                dict[str, Scalar]().__getitem__, EXACT.number
            )
            return EXACT.number(value)
        except (InputError, ArithmeticError, NotExactError):
            pass
    raise InputError(f"{shown} is not a number such as 2, -0.125, 1e-4 or 13/75")
