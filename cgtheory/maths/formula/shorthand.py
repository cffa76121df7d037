"""Reads a function as people type or paste it: 2x, xy, x², ln x, e^x, |x|, f(x, y) = …"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import ClassVar

from cgtheory.maths.formula.evaluate import ELEMENTARY
from cgtheory.maths.formula.limits import MAX_NESTING, MAX_VARIABLES, TOO_DEEP
from cgtheory.maths.formula.nodes import Binary, Call, Expr, Name, Negate, Number
from cgtheory.maths.formula.parser import CLOSERS, Parser
from cgtheory.maths.formula.source import FormulaError, suggestion
from cgtheory.maths.formula.tokens import Token, tokenize
from cgtheory.maths.formula.typed import Level

_FUNCTIONS = frozenset({"sqrt", "abs", "min", "max", *ELEMENTARY})
_ALIASES = {"ln": "log", "atan": "arctan", "π": "pi", "√": "sqrt", "·": "*"}
_WORDS = {*_FUNCTIONS, "ln", "atan", "π", "pi", "e"}
_INDEXED = r"x(?:_?[0-9]+|_\{[0-9]+\})"
_E = Call("exp", (Number(1),))


def _header(text: str, tokens: list[Token]) -> tuple[list[str], list[Token]]:
    """The variables that a leading "f(x, y) =" declares, and the tokens after it."""
    texts = [token.text for token in tokens]
    if "=" not in texts:
        return [], tokens
    end = texts.index("=")
    shape = "".join("w" if token.kind == "word" else token.text for token in tokens[:end])
    if not re.fullmatch(r"w(\(w(,w)*\))?", shape):
        reason = "only a name such as f or f(x, y) may stand before '='"
        raise FormulaError(reason, text, tokens[end].span)
    declared = texts[2:end:2]
    for position, token in enumerate(tokens[2:end:2]):
        if token.text in _WORDS or token.text in declared[:position]:
            reason = f"{token.text[:40]!r} is already in use, so it cannot name a variable"
            raise FormulaError(reason, text, token.span)
        if position >= MAX_VARIABLES:
            raise FormulaError(f"f may have at most {MAX_VARIABLES} variables", text, token.span)
    # In "f(x) = x1^2 + x2^2", x is the whole vector.
    if declared == ["x"] and any(re.search(_INDEXED, word) for word in texts[end:]):
        declared = []
    return declared, tokens[end + 1 :]


def _index(word: str) -> int | None:
    digits = word.strip("x_{}")
    return int(digits[:9]) if re.fullmatch(_INDEXED, word) else None


class ObjectiveParser(Parser):
    """Gives a tree in x1…xn. `variables` then holds their names as they were written."""

    functions: ClassVar[frozenset[str]] = _FUNCTIONS

    def __init__(self, text: str) -> None:
        self.text = text
        self.declared, tokens = _header(text, tokenize(text))
        self.letters = self.declared or ["x", "y", "z"]
        known = sorted({*_WORDS, *self.letters}, key=len, reverse=True)
        self.piece = re.compile("|".join([_INDEXED, *map(re.escape, known)]))
        super().__init__(text, [part for token in tokens for part in self._split(token)])
        self.written: dict[int, str] = dict(enumerate(self.declared, 1))
        self.open_bars = 0

    @property
    def variables(self) -> tuple[str, ...]:
        indexed = any(_index(word) for word in self.written.values())
        return tuple(
            self.written.get(i) or (f"x{i}" if indexed else self.letters[i - 1])
            for i in range(1, max(self.written, default=0) + 1)
        )

    def _split(self, token: Token) -> Iterator[Token]:
        """A word such as 2xsin as its factors."""
        if token.kind != "word":
            kind = "word" if token.text == "√" else token.kind
            yield Token(kind, _ALIASES.get(token.text, token.text), token.span)
            return
        position, start = 0, token.span[0]
        while position < len(token.text):
            match = self.piece.match(token.text, position)
            if match is None:
                raise self.error(self._unknown(token.text), token.span)
            span = (start + position, start + match.end())
            yield Token("word", _ALIASES.get(match[0], match[0]), span)
            position = match.end()

    def _unknown(self, word: str) -> str:
        if word in ("if", "else"):
            return "f cannot have cases. Use min, max or abs."
        if self.declared:
            hint = f"The variables are {', '.join(self.declared)}."
        else:
            hint = "Use x, y, z, or x1, x2, …, or name the variables first: f(a, b) = …"
        if len(word) > 2 and (near := suggestion(word, _WORDS)).startswith("Did"):
            hint = near
        return f"unknown name {word[:40]!r}. {hint}"

    def starts_operand(self) -> bool:
        return super().starts_operand() or (self.next.text == "|" and not self.open_bars)

    def binding(self) -> int | None:
        if self.next.text in ("+", "-", "*", "/"):
            return super().binding()
        return Level.PRODUCT if self.starts_operand() else None

    def extend(self, left: Expr, start: int, level: int) -> Expr:
        if self.starts_operand():
            if self.next.kind == "number":
                raise self.error("a number cannot follow a factor. Write * or ^ before it.")
            return Binary("*", left, self.expression(Level.POWER), span=self.since(start))
        expr = super().extend(left, start, level)
        if isinstance(expr, Binary) and expr.op == "/" and self.starts_operand():
            reason = "this is ambiguous, as 1/2x is. Write (1/2)x or 1/(2x)."
            raise self.error(reason, (start, self.next.span[1]))
        return expr

    def power(self, base: Expr, exponent: Expr, start: int) -> Expr:
        last = self.tokens[self.position - 1]
        if last.kind in ("number", "word"):
            span = (start, self.next.span[1])
            # x^2y is x²y by custom, but e^2x and x^yz have no customary reading.
            customary = last.kind == "number" and not (base == _E or isinstance(base, Number))
            if self.starts_operand() and not customary:
                raise self.error("this is ambiguous, as e^2x is. Write e^(2x) or (e^2)x.", span)
            if exponent in (Number(1), Negate(Number(1))) and self.next.text == "/":
                raise self.error("this is ambiguous, as x^1/2 is. Write x^(1/2) or x/2.", span)
        if base == _E:
            return Call("exp", (exponent,), span=self.since(start))
        return super().power(base, exponent, start)

    def atom(self) -> Expr:
        bars = self.open_bars
        if self.next.text == "|":
            opener, self.open_bars = self.take(), bars + 1
            inside = self.expression()
            self.close(opener)
            expr: Expr = Call("abs", (inside,), span=self.since(opener.span[0]))
        else:
            self.open_bars = 0 if self.next.text in CLOSERS else bars
            expr = super().atom()
        self.open_bars = bars
        return expr

    def word(self, token: Token) -> Expr:
        if token.text in self.functions:
            return self.call(token) if self.next.text in CLOSERS else self._bare_call(token)
        if token.text in ("e", "pi"):
            span = token.span
            return (
                Name("pi", span=span)
                if token.text == "pi"
                else Call("exp", _E.arguments, span=span)
            )
        if self.next.text == "[" and self.tokens[self.position + 1].kind == "number":
            raise self.error("write x1, x2, … for the components of x, counting from 1")
        return Name(f"x{self._number_of(token)}", span=token.span)

    def _bare_call(self, name: Token) -> Expr:
        """ln x: allowed only where nothing that follows could belong to the argument."""
        reason = f"put the argument of {name.text} in parentheses, as in sin(2x) or sin(x)^2"
        if name.text in ("min", "max") or not (self.starts_operand() or self.next.text == "|"):
            raise self.error(reason, name.span)
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.error(TOO_DEEP)
        argument = self.atom()
        self.depth -= 1
        joins = self.starts_operand() and self.next.text not in self.functions
        if joins or self.next.text in ("^", "/") or self.next.kind == "raised":
            raise self.error(f"this is ambiguous: {reason}", (name.span[0], self.next.span[1]))
        return Call(name.text, (argument,), span=self.since(name.span[0]))

    def _number_of(self, token: Token) -> int:
        index = _index(token.text)
        if self.declared:
            for number, name in enumerate(self.declared, 1):
                if name == token.text or (index is not None and _index(name) == index):
                    return number
            raise self.error(self._unknown(token.text), token.span)
        if index is not None and not 1 <= index <= MAX_VARIABLES:
            raise self.error(f"variables are numbered from x1 to x{MAX_VARIABLES}", token.span)
        other = next(iter(self.written.values()), token.text)
        if (_index(other) is None) != (index is None):
            reason = f"this mixes {other} with {token.text}. Use either x, y, z or x1, x2, …"
            raise self.error(reason, token.span)
        number = index or self.letters.index(token.text) + 1
        self.written.setdefault(number, token.text)
        return number
