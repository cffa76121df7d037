"""Writes worked numbers as lines: formula, numbers put in, result."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import Any

from cgtheory.classroom.working import Reconstruction
from cgtheory.core.step import Step
from cgtheory.maths.formula.nodes import (
    Binary,
    Compare,
    Expr,
    Name,
    Number,
    names,
    rewrite,
    substitute,
    walk,
)
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.relation import NEGATED
from cgtheory.maths.symbolic.worked import Choice, Known, Worked, WorkedVector, symbols
from cgtheory.render.document.blocks import Math, Paragraph
from cgtheory.render.trace.layout import WORKED_DIGITS, Layout

_MOST_TERMS = 3


def say(text: str, style: str = "") -> Paragraph:
    """A sentence between the formulas of a step."""
    return Paragraph(text, style, indent=2)


class Board:
    """Writes the quantities of iterate k as formula, numbers put in, result: each only once."""

    def __init__(self, run: Reconstruction, k: int, layout: Layout) -> None:
        self.run, self.k, self.layout = run, k, layout
        self.here = run.trace[k]
        self.step: Step | None = run.step(k) if k else None
        self._written: set[object] = set()
        self._indexed = {
            name: Name(f"{name}_{k}") for name in ("x", "f", "g", "d", "beta", "theta")
        }
        self._indexed |= {f"{name}_prev": Name(f"{name}_{k - 1}") for name in "xfgd"}
        self._indexed |= {name: Name(f"{name}_{k - 1}") for name in ("s", "y", "alpha")}

    def symbol(self, expr: Expr | str) -> Expr:
        """The formula with the indices of this step: g₂ and g₁ for g and g_prev."""
        return substitute(Name(expr) if isinstance(expr, str) else symbols(expr), self._indexed)

    def number(self, value: Any) -> Expr:
        """A number or a vector, written out."""
        return self.layout.numeral(value)

    def filled(self, expr: Expr) -> Expr:
        """The formula with its numbers put in."""
        return rewrite(expr, lambda n: self.number(n.value) if isinstance(n, Known) else None)

    def ingredients(self, *exprs: Expr) -> Iterator[Math]:
        """The vectors, inner products and norms in these formulas that are not yet on the board."""
        for known in (node for expr in exprs for node in walk(expr) if isinstance(node, Known)):
            symbol = known.symbol
            for name in sorted(names(symbol) & {"s", "y"} - self._written):
                self._written.add(name)
                yield self._difference(name)
            key = frozenset((symbol.left, symbol.right)) if isinstance(symbol, Binary) else symbol
            if not isinstance(symbol, Name) and key not in self._written:
                self._written.add(key)
                yield Math((self.symbol(symbol), *self._terms(known), self.number(known.value)))

    def _difference(self, name: str) -> Math:
        assert self.step is not None
        op, left, right = ("-", "g", "g_prev") if name == "y" else ("*", "alpha", "d_prev")
        filled = Binary(op, *(self.number(getattr(self.step, side)) for side in (left, right)))
        formula = self.symbol(Binary(op, Name(left), Name(right)))
        return Math((self.symbol(name), formula, filled, self.number(getattr(self.step, name))))

    def _terms(self, known: Known) -> list[Expr]:
        if not known.vectors or len(known.vectors[0]) > _MOST_TERMS:
            return []
        left, right = ([self.number(entry) for entry in vector] for vector in known.vectors)
        square = isinstance(known.symbol, Binary) and known.symbol.left == known.symbol.right
        terms = (
            Binary("^", a, Number(2)) if square else Binary("*", a, b)
            for a, b in zip(left, right, strict=True)
        )
        return [reduce(lambda total, term: Binary("+", total, term), terms)]

    def equation(
        self, name: Expr, quantity: Worked | WorkedVector, value: Scalar
    ) -> Iterator[Math]:
        """name = formula = numbers put in = value, after the ingredients that it needs."""
        yield from self.ingredients(quantity.expr)
        yield Math(
            (name, self.symbol(quantity.expr), self.filled(quantity.expr), self.number(value))
        )

    def comparison(self, choice: Choice) -> Iterator[Math]:
        """The comparison as a true statement, whichever way it came out."""
        left, right = choice.left, choice.right
        yield from self.ingredients(left.expr, right.expr)
        op = (choice.op if choice.outcome else NEGATED[choice.op],)
        for digits in range(WORKED_DIGITS, 18):
            sides = tuple(self.layout.numeral(side.value, digits) for side in (left, right))
            if sides[0] != sides[1] or left.value == right.value:
                break
        formula = Compare(op, (self.symbol(left.expr), self.symbol(right.expr)))
        yield Math((formula,) if choice.guards else (formula, Compare(op, sides)), since=True)
