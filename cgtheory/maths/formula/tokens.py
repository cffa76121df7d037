"""Cuts typed text into numbers, words and operators."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from cgtheory.maths.formula.limits import MAX_DECIMAL_EXPONENT, MAX_DIGITS
from cgtheory.maths.formula.source import FormulaError, Span

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
# One character for one, so that places in the text stay where they are.
PLAIN = str.maketrans("−–‐‑×∗÷⋅∙µϕ₀₁₂₃₄₅₆₇₈₉", "----**/··μφ0123456789")
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_SPELLINGS = {"**": "^", "≤": "<=", "≥": ">=", "≠": "!="}
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})"
    r"|(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|(?P<word>[A-Za-zα-ω](?:_\{[0-9]+\}|[A-Za-zα-ω_0-9])*)"
    r"|(?P<operator>\*\*|[<>=!]=|[-+*/^@<>=(),|·√≤≥≠\[\]{}])"
    r"|(?P<other>\S)"
)
_HINTS = {
    "&": "Write 'and'.",
    "‖": "Write norm(g).",
    "\\": "Write plain text, not LaTeX.",
    ".": "Write a function by its plain name, such as sqrt.",
}


class Token(NamedTuple):
    """`kind` is number, raised (a superscript), word, operator or end."""

    kind: str
    text: str
    span: Span


def tokenize(text: str) -> list[Token]:
    tokens = []
    for match in _TOKEN.finditer(text.translate(PLAIN)):
        kind, found = match.lastgroup or "other", match[0]
        if kind == "other":
            reason = f"unexpected character {found!r}. {_HINTS.get(found, '')}".rstrip(" ")
            raise FormulaError(reason, text, match.span())
        tokens.append(Token(kind, _SPELLINGS.get(found, found).translate(_RAISED), match.span()))
    return [*tokens, Token("end", "", (len(text), len(text) + 1))]


def read_number(written: str, text: str, span: Span, max_digits: int = MAX_DIGITS) -> Fraction:
    """The exact value of a decimal that stands at `span` in `text`."""
    digits, _, exponent = written.lower().partition("e")
    if len(digits) > max_digits:
        raise FormulaError(f"a number may have at most {max_digits:,} digits", text, span)
    if len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DECIMAL_EXPONENT:
        reason = f"a power of ten may be at most {MAX_DECIMAL_EXPONENT} in size"
        raise FormulaError(reason, text, span)
    return Fraction(written)
