"""Abbreviates the two slopes that fill most proofs: a = g·d_prev and b = −g_prev·d_prev."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from cgtheory.maths.formula.nodes import (
    Binary,
    Compare,
    Expr,
    Name,
    Negate,
    Number,
    children,
    equation,
    with_children,
)
from cgtheory.maths.formula.show import listed
from cgtheory.render.document.blocks import Paragraph
from cgtheory.verifier.proof.checker.translation import added, multiplied, negated

_NEW = Binary("@", Name("g"), Name("d_prev"))
_OLD = Binary("@", Name("g_prev"), Name("d_prev"))
_MIRRORED = str.maketrans("<>", "><")


class Slopes:
    """Rewrites formulas with a and b, or with two other letters if a method has taken those."""

    def __init__(self, taken: Collection[str]) -> None:
        free = (pair for pair in ("ab", "pq", "uv") if not any(name in taken for name in pair))
        a, b = map(Name, next(free, ("slope_new", "slope_old")))
        self._short = {_NEW: a, _OLD: Negate(b)}
        self._meanings = {_NEW: equation(a, _NEW), _OLD: equation(b, Negate(_OLD))}
        self._used: set[Expr] = set()

    def introduction(self) -> Iterator[Paragraph]:
        """The sentence that defines the letters that were used."""
        if used := [meaning for slope, meaning in self._meanings.items() if slope in self._used]:
            yield Paragraph(("Write ", *listed(used), "."), indent=2)

    def shortened(self, expr: Expr) -> Expr:
        """The same value, with the letters, and the minus of b moved to where it reads well."""
        if isinstance(expr, Binary) and expr in self._short:
            self._used.add(expr)
            return self._short[expr]
        match with_children(expr, [*map(self.shortened, children(expr))]):
            case Negate(operand):
                return negated(operand)
            case Binary("+", left, right):
                return added(left, right)
            case Binary("-", left, Negate(right)):
                return Binary("+", left, right)
            case Binary("*" | "/" as operator, left, right):
                return multiplied(left, right, operator)
            case Binary("^", Negate(base), Number(2) as two):
                return Binary("^", base, two)
            case Compare((operator,), (Negate(left), Number(0) as zero)):
                return Compare((operator.translate(_MIRRORED),), (left, zero))
            case other:
                return other
