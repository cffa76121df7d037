"""An expression as text, in a chosen style."""

from __future__ import annotations

from cgtheory.base.errors import InputError
from cgtheory.maths.formula.latex import LatexPrinter
from cgtheory.maths.formula.nodes import Expr
from cgtheory.maths.formula.pretty import PrettyPrinter
from cgtheory.maths.formula.typed import TypedPrinter

_PRINTERS = {"typed": TypedPrinter(), "pretty": PrettyPrinter(), "latex": LatexPrinter()}


def show(expr: Expr, style: str = "pretty") -> str:
    """`style` is "typed" (which parses back to the same tree), "pretty" or "latex"."""
    if style not in _PRINTERS:
        raise InputError(f"unknown style {style!r}. Known: {', '.join(_PRINTERS)}")
    return _PRINTERS[style].text(expr)
