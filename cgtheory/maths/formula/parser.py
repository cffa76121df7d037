"""Builds a tree from tokens, with Python's precedence."""

from __future__ import annotations

from typing import ClassVar

import attrs

from cgtheory.maths.formula.letters import SPELLED
from cgtheory.maths.formula.limits import MAX_DIGITS, MAX_NESTING, TOO_DEEP, check_size
from cgtheory.maths.formula.nodes import (
    Binary,
    Call,
    Compare,
    Conditional,
    Expr,
    Logic,
    Name,
    Negate,
    Not,
    Number,
)
from cgtheory.maths.formula.source import FormulaError, Span, suggestion
from cgtheory.maths.formula.tokens import Token, read_number
from cgtheory.maths.formula.typed import Level
from cgtheory.maths.numbers.relation import COMPARISONS

_LEVELS = {
    "if": Level.CONDITIONAL,
    "or": Level.OR,
    "and": Level.AND,
    **dict.fromkeys(COMPARISONS, Level.COMPARISON),
    **dict.fromkeys("+-", Level.SUM),
    **dict.fromkeys("*/@", Level.PRODUCT),
}
_KEYWORDS = {"if", "else", "and", "or", "not"}
CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Parser:
    """The grammar of rules and claims. `ObjectiveParser` adds the shorthand of a blackboard."""

    functions: ClassVar[frozenset[str]] = frozenset({"norm", "sqrt", "abs", "min", "max"})
    max_digits: ClassVar[int] = MAX_DIGITS

    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text, self.tokens = text, tokens
        self.position = self.depth = 0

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
        hint = {"=": "Write == to compare.", "·": "Write @ for an inner product, * for others."}
        hint["|"] = "Write abs(a) or norm(g)."
        if self.starts_operand() and self.tokens[self.position - 1].kind != "end":
            hint[token.text] = "To multiply, write *."
        found = token.text[:20]
        return self.error(f"expected {wanted}, not {found!r}. {hint.get(token.text, '')}".rstrip())

    def starts_operand(self) -> bool:
        token = self.next
        is_value = token.kind in ("number", "word") and token.text not in _KEYWORDS
        return is_value or token.text in CLOSERS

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
        return _LEVELS.get(self.next.text)

    def extend(self, left: Expr, start: int, level: int) -> Expr:
        """`left`, with the operator that follows it and that operator's other operands."""
        if level == Level.CONDITIONAL:
            self.take()
            test = self.expression(Level.OR)
            self.expect("else")
            return Conditional(test, left, self.expression(), span=self.since(start))
        if level >= Level.SUM:
            op = self.take().text
            return Binary(op, left, self.expression(level + 1), span=self.since(start))
        operators, operands = [], [left]
        while self.binding() == level:
            operators.append(self.take().text)
            operands.append(self.expression(level + 1))
        if level == Level.COMPARISON:
            return Compare(tuple(operators), tuple(operands), span=self.since(start))
        return Logic(operators[0], tuple(operands), span=self.since(start))

    def prefixed(self, level: int) -> Expr:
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
        return Binary("^", base, exponent, span=self.since(start))

    def atom(self) -> Expr:
        if not self.starts_operand():
            raise self.unexpected("a number, a name or '('")
        token = self.take()
        if token.kind == "number":
            value = read_number(token.text, self.text, token.span, self.max_digits)
            return Number(value, span=token.span)
        if token.kind == "word":
            return self.word(token)
        inside = self.expression()
        self.close(token)
        return attrs.evolve(inside, span=self.since(token.span[0]))

    def close(self, opener: Token) -> None:
        if self.next.kind == "end":
            raise self.error(f"this {opener.text!r} is never closed", opener.span)
        self.expect(CLOSERS.get(opener.text, opener.text))

    def word(self, token: Token) -> Expr:
        if self.next.text == "(":
            return self.call(token)
        if token.text in self.functions:
            raise self.error(f"{token.text} is a function: write {token.text}(…)", token.span)
        letter, separator, rest = token.text.partition("_")
        return Name(SPELLED.get(letter, letter) + separator + rest, span=token.span)

    def call(self, name: Token) -> Expr:
        if name.text not in self.functions:
            hint = f"{suggestion(name.text, self.functions)} To multiply, write *."
            raise self.error(f"unknown function {name.text[:40]!r}. {hint}", name.span)
        opener, arguments = self.take(), [self.expression()]
        while self.next.text == ",":
            self.take()
            arguments.append(self.expression())
        self.close(opener)
        span = self.since(name.span[0])
        several = name.text in ("min", "max")
        if several != (len(arguments) > 1):
            wanted = "two or more arguments" if several else "one argument"
            raise self.error(f"{name.text} takes {wanted}", span)
        if len(arguments) > MAX_NESTING:
            raise self.error(f"{name.text} takes at most {MAX_NESTING} arguments", span)
        return Call(name.text, tuple(arguments), span=span)
