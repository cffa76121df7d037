"""Builds a tree from tokens, with Python's precedence and a blackboard's implied products."""

from __future__ import annotations

import re
from typing import ClassVar

import attrs

from cgtheory.maths.formula.limits import MAX_DIGITS, MAX_NESTING, TOO_DEEP, check_size
from cgtheory.maths.formula.nodes import (
    Binary,
    Call,
    Compare,
    Conditional,
    Expr,
    Logic,
    Negate,
    Not,
    Number,
)
from cgtheory.maths.formula.source import FormulaError, Span
from cgtheory.maths.formula.tokens import Token, read_number
from cgtheory.maths.formula.typed import Level
from cgtheory.maths.numbers.relation import COMPARISONS

_LEVELS = {
    "if": Level.CONDITIONAL,
    "or": Level.OR,
    "and": Level.AND,
    **dict.fromkeys(COMPARISONS, Level.COMPARISON),
    **dict.fromkeys("+-", Level.SUM),
    **dict.fromkeys("*/@·", Level.PRODUCT),
}
KEYWORDS = {"if", "else", "and", "or", "not"}
CLOSERS = {"(": ")", "[": "]", "{": "}"}
_BARS = {"|": "abs", "‖": "norm"}


class Parser:
    """The grammar that all formulas share. `RuleParser` and `ObjectiveParser` add their names.

    Text with two common readings, such as 1/2x, is refused.
    """

    functions: ClassVar[frozenset[str]] = frozenset({"norm", "sqrt", "abs", "min", "max"})
    prefixes: ClassVar[tuple[str, ...]] = ("√", r"\frac")
    max_digits: ClassVar[int] = MAX_DIGITS

    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text, self.tokens = text, tokens
        self.position = self.depth = 0
        self.open_bar = ""  # The | or ‖ that the next one of its kind would close.

    def parse(self) -> Expr:
        if self.next.kind == "end":
            raise self.error("the formula is empty")
        expr = self.expression()
        if self.next.kind != "end":
            raise self.unexpected("an operator")
        check_size(expr, self.text)
        return expr

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def since(self, start: int) -> Span:
        return start, self.tokens[self.position - 1].span[1]

    def error(self, reason: str, span: Span | None = None) -> FormulaError:
        return FormulaError(reason, self.text, span or self.next.span)

    def unexpected(self, wanted: str) -> FormulaError:
        token = self.next
        if token.kind == "end":
            return self.error(f"the formula ends where {wanted} should follow")
        if token.text in CLOSERS.values() and wanted == "an operator":
            return self.error(f"this {token.text!r} closes nothing")
        return self.error(f"expected {wanted}, not {token.text[:20]!r}.")

    def starts_operand(self) -> bool:
        token = self.next
        is_value = token.kind in ("number", "word") and token.text not in KEYWORDS
        opens = token.text in (*CLOSERS, *_BARS, *self.prefixes)
        return is_value or (opens and token.text != self.open_bar)

    def expect(self, text: str) -> None:
        if self.next.text != text:
            raise self.unexpected(repr(text))
        self.take()

    def expression(self, level: int = Level.CONDITIONAL) -> Expr:
        """Read on while operators bind at least as tightly as `level`."""
        self.depth += 1
        # A bracket around an operand costs two calls, and adds one level to the tree.
        if self.depth > 2 * MAX_NESTING + 2:
            raise self.error(TOO_DEEP)
        start = self.next.span[0]
        left = self.prefixed(level)
        while (binds := self.binding()) is not None and binds >= level:
            left = self.extend(left, start, binds)
        self.depth -= 1
        return left

    def binding(self) -> int | None:
        """How tightly the next operator binds. Between two operands, it is an implied *."""
        return Level.PRODUCT if self.starts_operand() else _LEVELS.get(self.next.text)

    def extend(self, left: Expr, start: int, level: int) -> Expr:
        """`left`, with the operator that follows it and that operator's other operands."""
        if level == Level.CONDITIONAL:
            self.take()
            test = self.expression(Level.OR)
            self.expect("else")
            return Conditional(test, left, self.expression(), span=self.since(start))
        if self.starts_operand():
            if self.next.kind == "number":
                raise self.error("a number cannot follow a factor. Write * or ^ before it.")
            return Binary("*", left, self.expression(Level.POWER), span=self.since(start))
        if level >= Level.SUM:
            op, right = self.take().text, self.expression(level + 1)
            if op == "/" and self.starts_operand():
                reason = "this is ambiguous, as 1/2x is. Write (1/2)x or 1/(2x)."
                raise self.error(reason, (start, self.next.span[1]))
            op = self.dot(left, right) if op == "·" else op
            return Binary(op, left, right, span=self.since(start))
        operators, operands = [], [left]
        while self.binding() == level:
            operators.append(self.take().text)
            operands.append(self.expression(level + 1))
        if level == Level.COMPARISON:
            return Compare(tuple(operators), tuple(operands), span=self.since(start))
        return Logic(operators[0], tuple(operands), span=self.since(start))

    def dot(self, left: Expr, right: Expr) -> str:
        """The operator that · stands for between these two."""
        return "*"

    def prefixed(self, level: int) -> Expr:
        """An operand, with any sign before it and any exponent after it."""
        start, op = self.next.span[0], self.next.text
        if op == "not" and level <= Level.NOT:
            self.take()
            return Not(self.expression(Level.NOT), span=self.since(start))
        if op in ("+", "-"):
            self.take()
            operand = self.expression(Level.SIGN)
            return operand if op == "+" else Negate(operand, span=self.since(start))
        base = self.atom()
        if self.next.kind == "raised":
            raised = self.take()
            value = read_number(raised.text, self.text, raised.span)
            size = Number(abs(value), span=raised.span)
            exponent = Negate(size, span=raised.span) if value < 0 else size
            return self.power(base, exponent, start)
        if self.next.text == "^":
            self.take()
            return self.power(base, self.expression(Level.SIGN), start)
        return base

    def power(self, base: Expr, exponent: Expr, start: int) -> Expr:
        last = self.tokens[self.position - 1]
        # x^2y is x²y by custom, but 2^3x and x^yz have no customary reading.
        is_customary = last.kind == "number" and not isinstance(base, Number)
        if last.kind in ("number", "word") and self.touches_operand() and not is_customary:
            reason = "this is ambiguous, as e^2x is. Write e^(2x) or (e^2)x."
            raise self.error(reason, (start, self.next.span[1]))
        return Binary("^", base, exponent, span=self.since(start))

    def touches_operand(self) -> bool:
        """Whether another operand follows with no space before it."""
        return self.starts_operand() and self.next.span[0] <= self.since(0)[1]

    def atom(self) -> Expr:
        if not (self.starts_operand() or self.next.text in _BARS):
            raise self.unexpected("a number, a name or '('")
        token = self.take()
        if token.kind == "number":
            value = read_number(token.text, self.text, token.span, self.max_digits)
            return Number(value, span=token.span)
        if token.kind == "word":
            return self.word(token)
        if token.text == "√":
            return self.bare_call("sqrt", token)
        if token.text == r"\frac":
            return Binary("/", *self.halves(), span=self.since(token.span[0]))
        (inside,) = self.enclosed(token, most=1)
        if token.text in _BARS:
            inside = Call(_BARS[token.text], (inside,))
        return attrs.evolve(inside, span=self.since(token.span[0]))

    def halves(self) -> tuple[Expr, Expr]:
        """The numerator and the denominator after \\frac."""
        if self.next.kind == "number" and re.fullmatch("[0-9]{2}", self.next.text):
            _, digits, span = self.take()
            return Number(int(digits[0]), span=span), Number(int(digits[1]), span=span)
        halves: list[Expr] = []
        while len(halves) < 2:
            if self.next.text != "{":
                raise self.unexpected("'{'")
            halves += self.enclosed(self.take(), most=1)
        return halves[0], halves[1]

    def enclosed(self, opener: Token, most: int) -> list[Expr]:
        """What stands between `opener` and its closer: up to `most` formulas, with commas."""
        outer, self.open_bar = self.open_bar, opener.text if opener.text in _BARS else ""
        found = [self.expression()]
        while self.next.text == "," and len(found) < most:
            self.take()
            found.append(self.expression())
        if self.next.kind == "end":
            raise self.error(f"this {opener.text!r} is never closed", opener.span)
        self.expect({**CLOSERS, "⟨": "⟩"}.get(opener.text, opener.text))
        self.open_bar = outer
        return found

    def word(self, token: Token) -> Expr:
        if token.text in self.functions and self.next.text in CLOSERS:
            return self.call(token)
        raise self.error(f"{token.text} is a function: write {token.text}(…)", token.span)

    def bare_call(self, function: str, name: Token) -> Expr:
        """√x or ln x: allowed only where nothing that follows could belong to the argument."""
        reason = f"put the argument of {name.text} in parentheses, as in {name.text}(2x)"
        if not self.starts_operand():
            raise self.error(reason, name.span)
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.error(TOO_DEEP)
        is_enclosed, argument = self.next.text in CLOSERS, self.atom()
        self.depth -= 1
        if not is_enclosed and self.argument_goes_on(name):
            raise self.error(f"this is ambiguous: {reason}", (name.span[0], self.next.span[1]))
        return Call(function, (argument,), span=self.since(name.span[0]))

    def argument_goes_on(self, name: Token) -> bool:
        """Whether a reader might take what follows as more of a bare argument, as in √2x."""
        is_raised = self.next.text == "^" or self.next.kind == "raised"
        return is_raised or (self.touches_operand() and self.next.text != "√")

    def call(self, name: Token) -> Expr:
        arguments = self.enclosed(self.take(), most=len(self.tokens))
        if name.text == "sqrt" and self.tokens[self.position - 1].text + self.next.text == "]{":
            raise self.error("write other roots as powers, such as x^(1/3)", name.span)
        span = self.since(name.span[0])
        several = name.text in ("min", "max")
        if several != (len(arguments) > 1):
            wanted = "two or more arguments" if several else "one argument"
            raise self.error(f"{name.text} takes {wanted}", span)
        if len(arguments) > MAX_NESTING:
            raise self.error(f"{name.text} takes at most {MAX_NESTING} arguments", span)
        return Call(name.text, tuple(arguments), span=span)
