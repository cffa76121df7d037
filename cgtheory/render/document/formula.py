"""A rule's formula as lines of text, derived from its own code."""

from __future__ import annotations

from cgtheory.core.direction import Direction
from cgtheory.core.runtime.definition import definitions
from cgtheory.maths.formula.nodes import Conditional, Expr, Name, Number
from cgtheory.maths.formula.show import show
from cgtheory.render.document.text import escape_latex


def rule_formula(direction: Direction, style: str = "pretty") -> list[str]:
    """The lines that define β, θ (unless it is 1) and the rule's notes, one line a branch.

    `style` is "pretty", "typed" or "latex" (for math mode).
    """
    # A typed rule has its formula at hand, in the user's own arrangement.
    typed = getattr(direction, "expr", None)
    found = {"beta": typed} if isinstance(typed, Expr) else definitions(direction)
    if found is None or "beta" not in found:
        text = f" is computed by {type(direction).__name__}, whose code has no formula to show"
        return [show(Name("beta"), style) + _words(text, style)]
    if found.get("theta") == Number(1):
        del found["theta"]
    # Each formula comes before those that it uses.
    order = dict.fromkeys(name for name in ("beta", "theta", *reversed(found)) if name in found)
    return [line for name in order for line in _cases(name, found[name], style)]


def _words(text: str, style: str) -> str:
    return rf"\text{{{escape_latex(text)}}}" if style == "latex" else text


def _cases(name: str, formula: Expr, style: str) -> list[str]:
    start, lines = f"{show(Name(name), style)} = ", list[str]()
    while isinstance(formula, Conditional):
        words = _words(", else if " if lines else ", if ", style)
        lines.append(start + show(formula.then, style) + words + show(formula.test, style))
        formula = formula.otherwise
    return [*lines, start + show(formula, style) + (_words(", otherwise", style) if lines else "")]
