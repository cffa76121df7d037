"""Numbers and plain text for each medium. A user's text stays text in all of them."""

from __future__ import annotations

import re
import sys
import unicodedata
from collections.abc import Callable

from cgtheory.maths.formula.letters import DIGITS, GREEK, SUBSCRIPTS, SUPERSCRIPTS
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.numbers.interval import Interval

# Each symbol in ASCII, and in LaTeX's math mode.
_SYMBOLS = {
    "·": (".", r"\cdot"), "‖": ("||", r"\|"), "−": ("-", "-"), "≤": ("<=", r"\le"),
    "≥": (">=", r"\ge"), "≠": ("!=", r"\ne"), "≈": ("~", r"\approx"), "√": ("sqrt", r"\surd"),
    "∞": ("inf", r"\infty"), "→": ("->", r"\to"), "⇒": ("=>", r"\Rightarrow"),
    "×": ("*", r"\times"), "′": ("'", "'"), "…": ("...", r"\ldots"), "±": ("+/-", r"\pm"),
    "Σ": ("sum ", r"\sum"), "∇": ("grad ", r"\nabla"), "∈": ("in", r"\in"), "∂": ("d", r"\partial"),
    "✓": ("ok", r"\surd"), "✗": ("NO", r"\times"), "⋮": (":", r"\vdots"),
    "⁺": ("+", "{}^+"), "⁻": ("^-", "{}^-"), "₋": ("-", "{}_-"), "₊": ("+", "{}_+"),
    "½": ("(1/2)", r"\frac12"), "⌊": ("floor(", r"\lfloor"), "⌋": (")", r"\rfloor"),
    "⟨": ("<", r"\langle"), "⟩": (">", r"\rangle"), "ₖ": ("_k", "{}_k"),
    "ᵢ": ("_i", "{}_i"), "ᵀ": ("^T", "{}^T"),
    **{c: (f"^{i}", f"{{}}^{i}") for i, c in enumerate(SUPERSCRIPTS)},
    **{c: (str(i), f"{{}}_{i}") for i, c in enumerate(SUBSCRIPTS)},
    **{letter: (name, f"\\{name}") for name, letter in GREEK.items()},
}  # fmt: skip
_PUNCTUATION = {"“": '"', "”": '"', "’": "'", "–": "-", "—": "--", "─": "-", "━": "=", "│": "|"}
_ON_THE_LINE = str.maketrans(f"⁻{SUPERSCRIPTS}₋₊ₖ{SUBSCRIPTS}", f"-{DIGITS}-+k{DIGITS}")
# Spelled one by one, these would change their meaning: x¹² is not x^1^2, and 2·3 is not 2.3.
_RUNS: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"(?<=[α-ω])(?=[α-ωA-Za-z√])|(?<=[A-Za-z])(?=[α-ω√])", " "),
    (r"√([\d.]+|[A-Za-zα-ω][A-Za-z_₀-₉]*)", r"sqrt(\1)"),
    (r"(?<=\d)·|·(?=\d)", "*"),
    (f"⁻?[{SUPERSCRIPTS}]+", lambda run: "^" + run[0].translate(_ON_THE_LINE)),
    (f"ₖ[₋₊][{SUBSCRIPTS}]+", lambda run: f"_{{{run[0].translate(_ON_THE_LINE)}}}"),
)
_LATEX_SPECIALS = {
    **{c: f"\\{c}" for c in "&%$#_{}"},
    **{c: f"${c}$" for c in "<>|"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "[": "{[}",
    "]": "{]}",
    "“": "``",
    "”": "''",
    "\n": " ",
}


def to_ascii(text: str) -> str:
    """The text with its symbols spelled out, for a console that cannot encode them."""

    def spelled(character: str) -> str:
        if character in _SYMBOLS:
            return _SYMBOLS[character][0]
        if character in _PUNCTUATION:
            return _PUNCTUATION[character]
        bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return bare or ("" if unicodedata.combining(character) else "?")

    for pattern, replacement in _RUNS:
        text = re.sub(pattern, replacement, text)
    return "".join(c if c.isascii() else spelled(c) for c in text)


def escape_latex(text: str) -> str:
    """Plain text that pdflatex sets as it reads."""

    def escaped(character: str) -> str:
        if character in _SYMBOLS:
            return f"\\ensuremath{{{_SYMBOLS[character][1]}}}"
        if character in _LATEX_SPECIALS:
            return _LATEX_SPECIALS[character]
        return (
            character
            if "À" <= character <= "ÿ" and character not in "ÐÞðþ÷"
            else to_ascii(character)
        )

    written = re.sub(r"-(?=-)", "-{}", "".join(map(escaped, text)))
    return re.sub(r"\\_(prev|raw|hs|cd|k)\b", r"\\ensuremath{_\\mathrm{\1}}", written)


def escape_markdown(text: str) -> str:
    """Plain text that Markdown shows as it reads."""
    # An underscore inside a word, and < or > before a space, mean nothing to Markdown.
    pattern = r"[\\`*\[\]|$~]|<(?=\S)|^[>#]|&(?=\S)|(?<![^\W_])_|_(?![^\W_])"
    return re.sub(pattern, lambda match: "\\" + match[0], text).replace("\n", " ")


def number(value: Scalar | None, digits: int = 4, longest: int = 24) -> str:
    """An exact number in full if it fits in `longest` characters; else `digits` digits."""
    if value is None:
        return ""
    if isinstance(value, Exact) and len(text := str(value)) <= longest:
        return re.sub(r"sqrt\((\d+)\)", r"√\1", text).replace("sqrt", "√").replace("*", "")
    approximate = "≈" if isinstance(value, (Exact, Interval)) else ""
    return f"{approximate}{float(value) + 0.0:.{digits}g}"


def printable(text: str) -> str:
    """The text itself, or spelled in ASCII where printing it would raise an error."""
    encoding, errors = (getattr(sys.stdout, name, None) for name in ("encoding", "errors"))
    try:
        text.encode(encoding or "utf-8", errors or "strict")
    except (UnicodeError, LookupError):
        return to_ascii(text)
    return text


def say(*values: object, end: str = "\n") -> None:
    """`print`, for text with symbols that the console may lack."""
    print(*(printable(str(value)) for value in values), end=end)
