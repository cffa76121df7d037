"""An expression as text, in a chosen style."""

from __future__ import annotations

from cgtheory.core.errors import InputError
from cgtheory.core.expression.latex import LatexPrinter
from cgtheory.core.expression.nodes import Expr
from cgtheory.core.expression.pretty import PrettyPrinter
from cgtheory.core.expression.typed import TypedPrinter

_PRINTERS = {"typed": TypedPrinter(), "pretty": PrettyPrinter(), "latex": LatexPrinter()}


def show(expr: Expr, style: str = "pretty") -> str:
    """`style` is "typed" (which parses back to the same tree), "pretty" or "latex"."""
    if style not in _PRINTERS:
        raise InputError(f"unknown style {style!r}. Known: {', '.join(_PRINTERS)}")
    return _PRINTERS[style].text(expr)
