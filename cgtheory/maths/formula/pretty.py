"""Prints an expression as it would stand on a blackboard: g·d, ‖g‖², σ, ≤, √."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import ClassVar

from cgtheory.maths.formula.letters import DIGITS, SUBSCRIPTS, SUPERSCRIPTS, pretty_name
from cgtheory.maths.formula.nodes import (
    Binary,
    Call,
    Compare,
    Conditional,
    Expr,
    Negate,
    Number,
    Numeral,
)
from cgtheory.maths.formula.typed import Level, Piece, TypedPrinter, decimal
from cgtheory.maths.numbers.relation import SIGNS

# As products, βk and f(k − 1) would pass for indices.
_LIKE_AN_INDEX = re.compile(r"[A-Za-zαβθ]\n(k(?![a-z])|\(k( [+−] [0-9]+)?\))")
_RAISED = str.maketrans(DIGITS, SUPERSCRIPTS)


def _ends_in_root(expr: Expr) -> bool:
    match expr:
        case Negate(last) | Binary("*", _, last):
            return _ends_in_root(last)
    return isinstance(expr, Call) and expr.function == "sqrt"


class PrettyPrinter(TypedPrinter):
    """Unicode text, for the terminal."""

    symbols: ClassVar[dict[str, str]] = {"-": "−", **SIGNS}

    def number(self, value: Fraction) -> Piece:
        text = decimal(value)
        return self.numeral(text if text and len(text) <= len(str(value)) + 2 else str(value))

    def name(self, name: str) -> Piece:
        return Piece(pretty_name(name))

    def negate(self, operand: Expr) -> Piece:
        text, level = self.piece(operand)
        if level < Level.PRODUCT or text.startswith(self.symbol("-")):
            text, level = self.bracket(text), Level.ATOM
        return Piece(self.symbol("-") + text, min(level, Level.SIGN))

    def leading_factor(self, expr: Expr) -> str:
        """The left operand of a product, bracketed where what follows could join its end."""
        text, level = self.piece(expr)
        is_product = isinstance(expr, Binary) and expr.op == "*"
        is_negative = isinstance(expr, Negate) and isinstance(expr.operand, Numeral)
        stands_alone = is_product or (level > Level.PRODUCT and not is_negative)
        return text if stands_alone else self.bracket(text)

    def product(self, left: Expr, right: Expr) -> Piece:
        if isinstance(right, Binary) and right.op == "*":
            return self.product(Binary("*", left, right.left), right.right)
        return self.juxtaposed(left, right)

    def juxtaposed(self, left: Expr, right: Expr) -> Piece:
        first, second = self.leading_factor(left), self.within(right, Level.POWER)
        if _ends_in_root(left) and not first.endswith(")"):
            # √0.5σ could be the root of 0.5σ.
            sign = "−" if first.startswith("−") else ""
            first = sign + self.bracket(first.removeprefix(sign))
        if second[0].isdigit() or _LIKE_AN_INDEX.search(f"{first[-1]}\n{second}"):
            gap = "×"
        elif second.startswith(("φ(", "φ′")) or (first[-1] in SUBSCRIPTS and second[0] == "‖"):
            gap = ""
        else:
            ends_in_word = re.search(r"[^\W\d²³]{2}$|\^[\w.]+$", first)
            starts_with_word = (
                re.match(r"[^\W\d]{2}", second) and second[1] not in "²³" + SUBSCRIPTS
            )
            gap = " " if ends_in_word or starts_with_word else ""
        return Piece(first + gap + second, Level.PRODUCT)

    def quotient(self, left: Expr, right: Expr) -> Piece:
        text = f"{self.leading_factor(left)}/{self.within(right, Level.POWER)}"
        return Piece(text, Level.PRODUCT)

    def inner(self, left: Expr, right: Expr) -> Piece:
        if left == right:
            return self.power(Call("norm", (left,)), Number(2))
        # Python reads -g@g and c*g@g with the factor inside the inner product.
        if isinstance(left, Negate):
            return self.negate(Binary("@", left.operand, right))
        if isinstance(left, Binary) and left.op == "*" and left.right == right:
            return self.product(left.left, Binary("@", right, right))
        text = f"{self.within(left, Level.SIGN)}{self.symbols.get('@', '·')}"
        return Piece(text + self.within(right, Level.POWER), Level.PRODUCT)

    def power(self, base: Expr, exponent: Expr) -> Piece:
        raised = self.within(exponent, Level.ATOM)
        raised = raised.translate(_RAISED) if raised.isdecimal() else f"^{raised}"
        return Piece(self.within(base, Level.ATOM) + raised, Level.POWER)

    def call(self, function: str, arguments: tuple[Expr, ...]) -> Piece:
        if function == "branch":
            test = Compare((">",), (arguments[0], Number(0)))
            return self.piece(Conditional(test, arguments[1], arguments[2]))
        if bar := {"norm": "‖", "abs": "|"}.get(function):
            inside = self.text(arguments[0])
            # Bars within bars can be paired in two ways, as in |a|b|c|.
            return Piece(f"{function}({inside})" if bar in inside else bar + inside + bar)
        if function == "sqrt":
            return Piece(f"√{self.within(arguments[0], Level.ATOM)}", Level.POWER)
        return super().call("ln" if function == "log" else function, arguments)
