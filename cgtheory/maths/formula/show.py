"""An expression as text, in a chosen style."""

from __future__ import annotations

from collections.abc import Sequence

from cgtheory.base.errors import InputError
from cgtheory.maths.formula.latex import LatexPrinter
from cgtheory.maths.formula.nodes import Expr
from cgtheory.maths.formula.pretty import PrettyPrinter
from cgtheory.maths.formula.typed import TypedPrinter

_PRINTERS = {"typed": TypedPrinter(), "pretty": PrettyPrinter(), "latex": LatexPrinter()}

# Words, a formula, or a sentence made of both: ("since ", expr, ".").
Phrase = str | Expr | tuple[str | Expr, ...]


def parts_of(phrase: Phrase) -> tuple[str | Expr, ...]:
    """The words and the formulas of a phrase, in order."""
    return phrase if isinstance(phrase, tuple) else (phrase,)


def plain(phrase: Phrase) -> str:
    """A phrase as plain text."""
    return "".join(part if isinstance(part, str) else show(part) for part in parts_of(phrase))


def show(expr: Expr, style: str = "pretty") -> str:
    """As text. `style` is "typed" (which parses back to the same tree), "pretty" or "latex"."""
    if style not in _PRINTERS:
        raise InputError(f"unknown style {style!r}. Known: {', '.join(_PRINTERS)}")
    return _PRINTERS[style].text(expr)


def listed(phrases: Sequence[Phrase]) -> tuple[str | Expr, ...]:
    """As in a sentence: a, b and c."""
    joints = [*[", "] * (len(phrases) - 2), " and "][: max(len(phrases) - 1, 0)]
    pairs = zip(phrases, [*joints, ""], strict=False)
    return tuple(
        part for phrase, joint in pairs for part in (*parts_of(phrase), joint) if part != ""
    )
