"""Cuts typed text into numbers, words and operators, whether it is plain, Unicode or LaTeX."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from cgtheory.maths.formula.letters import DIGITS, GREEK, SUBSCRIPTS, SUPERSCRIPTS
from cgtheory.maths.formula.limits import MAX_DECIMAL_EXPONENT, MAX_DIGITS
from cgtheory.maths.formula.source import FormulaError, Span

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
# One character for one, so that places in the text stay where they are.
PLAIN = str.maketrans("−–‐‑×∗÷⋅∙•µϕϵ∥∣⩽⩾’′⊤", "----**/···μφε‖|≤≥''ᵀ")
TRANSPOSED = r"ᵀ|\.?'|\^(?:T(?![^\Wgdys_])|ᵀ|\\top|\\intercal|\{(?:T|\\top|\\math..\{T\})\})"
VULGAR = {"½": "1/2", "⅓": "1/3", "⅔": "2/3", "¼": "1/4", "¾": "3/4", "⅛": "1/8", "⅞": "7/8"}
_FONT = r"\\(?:math[a-z]{2}|operatorname|text|bm|boldsymbol|vec)\s*\{\s*([A-Za-z]+)\s*\}"
_TOKEN = re.compile(
    r"(?P<layout>\$|\\[,;:! ]|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle)(?![a-zA-Z]))"
    rf"|(?P<transposed>{TRANSPOSED})"
    rf"|(?P<number>{NUMBER}|[{''.join(VULGAR)}])"
    rf"|(?P<raised>⁻?[{SUPERSCRIPTS}]+)"
    rf"|(?P<subscript>[{SUBSCRIPTS}ₖ₋₊]+|_(?:[0-9]+|k|\{{{_FONT}\}}|[{{(][\w+\- ]{{1,20}}[)}}]))"
    rf"|(?P<command>{_FONT}|\\[A-Za-z]+)"
    r"|(?P<word>[A-Za-zα-ω](?:[A-Za-zα-ω0-9]|_(?![{(]))*)"
    r"|(?P<operator>\*\*|\.[*/^]|[<>=!]=|\\[{}|]|[-+*/^@<>=(),|‖·√≤≥≠\[\]{}⟨⟩])"
    r"|(?P<other>\S)"
)
_OPERATORS = {
    "**": "^", ".^": "^", ".*": "*", "./": "/", "≤": "<=", "≥": ">=", "≠": "!=",
    r"\{": "{", r"\}": "}", r"\|": "‖", r"\lVert": "‖", r"\rVert": "‖", r"\Vert": "‖",
    r"\lvert": "|", r"\rvert": "|", r"\langle": "⟨", r"\rangle": "⟩", r"\cdot": "·", r"\times": "*",
    r"\le": "<=", r"\leq": "<=", r"\ge": ">=", r"\geq": ">=", r"\ne": "!=", r"\neq": "!=",
    r"\frac": r"\frac", r"\dfrac": r"\frac", r"\tfrac": r"\frac",
}  # fmt: skip
_ON_THE_LINE = str.maketrans(f"⁻{SUPERSCRIPTS}₋₊ₖ{SUBSCRIPTS}", f"-{DIGITS}-+k{DIGITS}", "_{}() ")
_HINTS = {"&": "Write 'and'.", ".": "Write a function by its plain name, such as sqrt."}


class Token(NamedTuple):
    """A piece of typed text. `kind` is number, raised (a superscript), word, operator or end.

    A word includes its subscript: x₁ is "x1", x_{1} is "x_1", and g_{k-1} is "g_k-1".
    """

    kind: str
    text: str
    span: Span


def tokenize(text: str) -> list[Token]:
    """The tokens of `text`, each in one spelling, and then an "end"."""
    tokens: list[Token] = []
    for match in _TOKEN.finditer(text.translate(PLAIN)):
        kind, found, span = match.lastgroup or "other", match[0], match.span()
        if kind == "other" or (kind == "subscript" and not _attach_subscript(tokens, found, span)):
            reason = f"unexpected character {found[0]!r}. {_HINTS.get(found, '')}".rstrip(" ")
            raise FormulaError(reason, text, (span[0], span[0] + 1))
        if found in _OPERATORS or kind == "transposed":
            tokens.append(Token("operator", _OPERATORS.get(found, "ᵀ"), span))
        elif kind == "command":
            name = re.sub(_FONT, r"\1", found).lstrip("\\")
            tokens.append(Token("word", GREEK.get(name.removeprefix("var"), name), span))
        elif kind == "raised":
            tokens.append(Token(kind, found.translate(_ON_THE_LINE), span))
        elif kind not in ("layout", "subscript"):
            tokens.append(Token(kind, VULGAR.get(found, found), span))
    return [*tokens, Token("end", "", (len(text), len(text) + 1))]


def _attach_subscript(tokens: list[Token], written: str, span: Span) -> bool:
    """Join a subscript to its word, which may stand before an exponent, as in x^2_1."""
    subscript = re.sub(_FONT, r"\1", written).translate(_ON_THE_LINE)
    recent = tokens[-5:]
    shape = "".join(t.text[0] if t.kind == "operator" else t.kind[0] for t in recent)
    match = re.search(r"(w|‖|\|\|)(ᵀ|r|\^n|\^\{n\})?$", shape)
    if match is None or match[1] != "w":
        return match is not None and subscript == "2"  # ‖g‖₂ is the only norm here.
    place = match.start() - len(recent)
    _, word, (start, end) = tokens[place]
    joiner = "" if written[0] in SUBSCRIPTS else "_"
    tokens[place] = Token("word", word + joiner + subscript, (start, end if match[2] else span[1]))
    return True


def read_number(written: str, text: str, span: Span, max_digits: int = MAX_DIGITS) -> Fraction:
    """The exact value of a decimal that stands at `span` in `text`."""
    digits, _, exponent = written.lower().partition("e")
    if len(digits) > max_digits:
        raise FormulaError(f"a number may have at most {max_digits:,} digits", text, span)
    if len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DECIMAL_EXPONENT:
        reason = f"a power of ten may be at most {MAX_DECIMAL_EXPONENT} in size"
        raise FormulaError(reason, text, span)
    return Fraction(written)
