"""Reads a function as people type or paste it: 2x, xy, x², ln x, e^x, x(1), f(x, y) = …"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import ClassVar

from cgtheory.maths.formula.evaluate import ELEMENTARY
from cgtheory.maths.formula.heading import split_heading
from cgtheory.maths.formula.limits import MAX_VARIABLES
from cgtheory.maths.formula.nodes import Binary, Call, Expr, Name, Negate, Number
from cgtheory.maths.formula.parser import CLOSERS, Parser
from cgtheory.maths.formula.source import suggestion
from cgtheory.maths.formula.tokens import Token
from cgtheory.maths.formula.typed import Level

_FUNCTIONS = frozenset({"sqrt", "abs", "min", "max", *ELEMENTARY})
_ALIASES = {"ln": "log", "atan": "arctan", "π": "pi"}
_WORDS = {*_FUNCTIONS, *_ALIASES, "pi", "e"}
_E = Call("exp", (Number(1),))


def _component(word: str) -> tuple[str, int] | None:
    """("x", 2) for x2 and for x_2."""
    match = re.fullmatch(r"([^\W\d_]+)_?([0-9]+)", word)
    return (match[1], int(match[2][:9])) if match else None


class ObjectiveParser(Parser):
    """Gives a tree in x1…xn. `variables` then holds their names as they were written.

    `maximise` says whether the text asks for a maximum. The tree is the function as it stands.
    """

    functions: ClassVar[frozenset[str]] = _FUNCTIONS

    def __init__(self, text: str) -> None:
        self.text = text
        self.maximise, declared, tokens = split_heading(text)
        self.declared = self._checked(declared)
        tokens = list(self._with_indices_joined(tokens))
        # In "f(u) = u_1^2 + u_2^2", u is the whole vector.
        self.vector = self.declared[0] if len(self.declared) == 1 else "x"
        self.component = re.escape(self.vector) + "_?[0-9]+"
        if len(self.declared) == 1 and any(re.search(self.component, t.text) for t in tokens):
            self.declared = []
        # And in "f(x) = x^3 + xy", it is the first of x, y and z.
        if self.declared == ["x"]:
            self.declared = []
        self.letters = self.declared or (["x", "y", "z"] if self.vector == "x" else [])
        known = sorted({*_WORDS, *self.letters}, key=len, reverse=True)
        components = {c[0] + "_?[0-9]+" for c in map(_component, self.declared) if c}
        self.piece = re.compile("|".join([self.component, *components, *map(re.escape, known)]))
        super().__init__(text, [part for token in tokens for part in self._split(token)])
        self.written: dict[int, str] = dict(enumerate(self.declared, 1))

    @property
    def variables(self) -> tuple[str, ...]:
        indexed = any(map(_component, self.written.values()))
        return tuple(
            self.written.get(i) or (f"{self.vector}{i}" if indexed else self.letters[i - 1])
            for i in range(1, max(self.written, default=0) + 1)
        )

    def _checked(self, declared: list[Token]) -> list[str]:
        names: list[str] = []
        for token in declared:
            if token.text in _WORDS or token.text in names:
                reason = f"{token.text[:40]!r} is already in use, so it cannot name a variable"
                raise self.error(reason, token.span)
            if len(names) == MAX_VARIABLES:
                raise self.error(f"f may have at most {MAX_VARIABLES:,} variables", token.span)
            names.append(token.text)
        return names

    def _with_indices_joined(self, tokens: list[Token]) -> Iterator[Token]:
        """MATLAB's x(1) as the word x1. Nobody means a product by it."""
        position = 0
        while position < len(tokens):
            word, *rest = tokens[position : position + 4]
            is_variable = word.kind == "word" and word.text[-1].isalpha()
            is_variable &= not word.text.endswith(tuple(_WORDS)) or word.text in self.declared
            index = re.fullmatch(r"[({] ([0-9]+) [)}]", " ".join(token.text for token in rest))
            if is_variable and index:
                yield Token("word", word.text + index[1], (word.span[0], rest[2].span[1]))
                position += 4
            else:
                yield word
                position += 1

    def _split(self, token: Token) -> Iterator[Token]:
        """A word such as xsin as its factors."""
        if token.text == "ᵀ":
            raise self.error("f is written in components. For a matrix, use --A.", token.span)
        if token.kind != "word":
            yield token
            return
        position, start = 0, token.span[0]
        while position < len(token.text):
            match = self.piece.match(token.text, position)
            if match is None:
                raise self.error(self._unknown(token.text), token.span)
            end = token.span[1] if match.end() == len(token.text) else start + match.end()
            yield Token("word", _ALIASES.get(match[0], match[0]), (start + position, end))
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
        return super().starts_operand() and self.next.text != "‖"

    def binding(self) -> int | None:
        level = super().binding()
        return level if level in (Level.SUM, Level.PRODUCT) and self.next.text != "@" else None

    def touches_operand(self) -> bool:
        return self.starts_operand()  # Pasted text gains and loses spaces, so they settle nothing.

    def argument_goes_on(self, name: Token) -> bool:
        is_divided = self.next.text == "/" and name.text != "√"
        return is_divided or (super().argument_goes_on(name) and self.next.text not in _FUNCTIONS)

    def power(self, base: Expr, exponent: Expr, start: int) -> Expr:
        is_bare = self.tokens[self.position - 1].kind == "number"
        if is_bare and exponent in (Number(1), Negate(Number(1))) and self.next.text == "/":
            reason = "this is ambiguous, as x^1/2 is. Write x^(1/2) or x/2."
            raise self.error(reason, (start, self.next.span[1]))
        if base != _E:
            return super().power(base, exponent, start)
        # e is a number too, so e^2x is as ambiguous as 2^3x.
        return Call("exp", (exponent,), span=super().power(Number(1), exponent, start).span)

    def atom(self) -> Expr:
        if self.next.text == "‖":
            raise self.error("f is written in components, so it has no norms.")
        return super().atom()

    def word(self, token: Token) -> Expr:
        if token.text in self.functions:
            return self._function(token)
        if token.text == "e":
            return Call("exp", _E.arguments, span=token.span)
        if token.text == "pi":
            return Name("pi", span=token.span)
        if self.next.text == "[" and self.tokens[self.position + 1].kind == "number":
            raise self.error("write x1, x2, … for the components of x, counting from 1")
        return Name(f"x{self._number_of(token)}", span=token.span)

    def _function(self, name: Token) -> Expr:
        """sin(x), sin x, or sin²x."""
        ahead = [token.text for token in self.tokens[self.position : self.position + 4]]
        squares = [["2"]] if self.next.kind == "raised" else [["^", "2"], ["^", "{", "2", "}"]]
        squared = next((len(form) for form in squares if ahead[: len(form)] == form), 0)
        self.position += squared
        if self.next.text in CLOSERS:
            call = self.call(name)
        elif name.text in ("min", "max"):
            raise self.error(f"put the arguments of {name.text} in parentheses", name.span)
        else:
            call = self.bare_call(name.text, name)
        return Binary("^", call, Number(2), span=call.span) if squared else call

    def _number_of(self, token: Token) -> int:
        component = _component(token.text)
        if self.declared:
            for number, name in enumerate(self.declared, 1):
                if name == token.text or (component and _component(name) == component):
                    return number
            raise self.error(self._unknown(token.text), token.span)
        if component and not 1 <= component[1] <= MAX_VARIABLES:
            raise self.error(f"variables are numbered from x1 to x{MAX_VARIABLES}", token.span)
        other = next(iter(self.written.values()), token.text)
        if (_component(other) is None) != (component is None):
            reason = f"this mixes {other} with {token.text}. Use either x, y, z or x1, x2, …"
            raise self.error(reason, token.span)
        number = component[1] if component else self.letters.index(token.text) + 1
        self.written.setdefault(number, token.text)
        return number
