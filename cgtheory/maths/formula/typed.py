"""Prints an expression as text that parses back. The other styles build on this printer."""

from __future__ import annotations

from enum import IntEnum
from fractions import Fraction
from typing import ClassVar, NamedTuple

from cgtheory.maths.formula.nodes import (
    Binary,
    Call,
    Compare,
    Conditional,
    Entries,
    Expr,
    Logic,
    Name,
    Negate,
    Not,
    Number,
    Numeral,
    children,
)


class Level(IntEnum):
    """How tightly an operator binds."""

    CONDITIONAL = 0
    OR = 1
    AND = 2
    NOT = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6
    SIGN = 7
    POWER = 8
    ATOM = 9


class Piece(NamedTuple):
    """Printed text, and the level of its outermost operator."""

    text: str
    level: int = Level.ATOM


def decimal(value: Fraction) -> str | None:
    """A number ≥ 0 as a decimal with no rounding, or None if it has no such form."""
    places = value.denominator.bit_length()
    scaled = value * 10**places
    if scaled.denominator != 1:
        return None
    if not value:
        return "0"
    written = str(scaled.numerator)
    digits = written.rstrip("0")
    point = len(written) - places
    if (point < -3 or point - len(digits) > 5) and abs(point - 1) <= 300:
        return f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{point - 1}"
    if point <= 0:
        return "0." + "0" * -point + digits
    return f"{digits[:point].ljust(point, '0')}.{digits[point:]}".rstrip(".")


class TypedPrinter:
    """One method for each kind of node. A style overrides those that it writes differently."""

    symbols: ClassVar[dict[str, str]] = {}

    def piece(self, expr: Expr) -> Piece:
        match expr:
            case Number(value):
                return self.negate(Number(-value)) if value < 0 else self.number(value)
            case Numeral(text):
                return self.numeral(text)
            case Entries((Entries(), *_) as rows):
                return self.matrix([children(row) or (row,) for row in rows])
            case Entries(entries):
                return self.entries(entries)
            case Name(name):
                return self.name(name)
            case Negate(operand):
                return self.negate(operand)
            case Binary("+" | "-"):
                return self.sum(expr)
            case Binary(op, left, right):
                write = {"*": self.product, "/": self.quotient, "^": self.power, "@": self.inner}
                return write[op](left, right)
            case Call("undefined", (quantity,)):
                text = f"{self.text(quantity)} {self.symbol('is undefined')}"
                return Piece(text, Level.COMPARISON)
            case Call(function, arguments):
                return self.call(function, arguments)
            case Compare(operators, operands):
                text = self.within(operands[0], Level.SUM)
                for op, operand in zip(operators, operands[1:], strict=True):
                    text += f" {self.symbol(op)} {self.within(operand, Level.SUM)}"
                return Piece(text, Level.COMPARISON)
            case Logic(op, operands):
                level = Level.AND if op == "and" else Level.OR
                parts = [self.within(operand, level + 1) for operand in operands]
                return Piece(f" {self.symbol(op)} ".join(parts), level)
            case Not(operand):
                return Piece(f"{self.symbol('not')} {self.within(operand, Level.NOT)}", Level.NOT)
            case Conditional(test, then, otherwise):
                text = (
                    f"{self.within(then, Level.OR)} {self.symbol('if')} "
                    f"{self.within(test, Level.OR)} {self.symbol('else')} {self.text(otherwise)}"
                )
                return Piece(text, Level.CONDITIONAL)
        raise TypeError(f"cannot print {expr!r}")

    def text(self, expr: Expr) -> str:
        return self.piece(expr).text

    def within(self, expr: Expr, level: int) -> str:
        """`expr` as an operand that must bind at least as tightly as `level`."""
        text, own = self.piece(expr)
        return text if own >= level else self.bracket(text)

    def bracket(self, text: str) -> str:
        return f"({text})"

    def symbol(self, op: str) -> str:
        return self.symbols.get(op, op)

    def number(self, value: Fraction) -> Piece:
        text = decimal(value)
        return Piece(text) if text else Piece(str(value), Level.PRODUCT)

    def numeral(self, text: str) -> Piece:
        return Piece(text, Level.PRODUCT if "/" in text or "e" in text else Level.ATOM)

    def entries(self, entries: tuple[Expr, ...]) -> Piece:
        return Piece(self.bracket(", ".join(map(self.text, entries))))

    def matrix(self, rows: list[tuple[Expr, ...]]) -> Piece:
        return Piece(f"[{'; '.join(', '.join(map(self.text, row)) for row in rows)}]")

    def name(self, name: str) -> Piece:
        return Piece(name)

    def negate(self, operand: Expr) -> Piece:
        return Piece("-" + self.within(operand, Level.POWER), Level.SIGN)

    def sum(self, expr: Binary) -> Piece:
        first, links = expr.chain()
        parts = [self.within(first, Level.SUM)]
        for link in links:
            term = self.within(link.right, Level.PRODUCT)
            signed = term.startswith(self.symbol("-"))
            parts += [self.symbol(link.op), self.bracket(term) if signed else term]
        return Piece(" ".join(parts), Level.SUM)

    def _factors(self, left: Expr, op: str, right: Expr) -> Piece:
        # (g@y)/2 needs no parentheses to parse, but it does to be read.
        is_inner = isinstance(left, Binary) and left.op == "@"
        first = self.within(left, Level.SIGN if is_inner or op == "@" else Level.PRODUCT)
        if op == "/" and first.endswith("^1"):  # The parser takes x^1/2 for a mistyped root.
            first = self.bracket(first)
        return Piece(first + op + self.within(right, Level.POWER), Level.PRODUCT)

    def product(self, left: Expr, right: Expr) -> Piece:
        return self._factors(left, "*", right)

    def quotient(self, left: Expr, right: Expr) -> Piece:
        return self._factors(left, "/", right)

    def inner(self, left: Expr, right: Expr) -> Piece:
        return self._factors(left, "@", right)

    def power(self, base: Expr, exponent: Expr) -> Piece:
        text = f"{self.within(base, Level.ATOM)}^{self.within(exponent, Level.ATOM)}"
        return Piece(text, Level.POWER)

    def call(self, function: str, arguments: tuple[Expr, ...]) -> Piece:
        return Piece(function + self.bracket(", ".join([self.text(a) for a in arguments])))
