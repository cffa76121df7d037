"""Reads rules and claims as Python, our reports and the papers write them.

`(g@y)/(d_prev@y)`, `(g·y)/(d_prev·y)` and `g_k^T y_{k-1} / d_{k-1}^T y_{k-1}` give the same tree.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import ClassVar

from cgtheory.maths.formula.indices import INDEXED, without_indices
from cgtheory.maths.formula.letters import GREEK, SPELLED, SUBSCRIPTS, pretty_name
from cgtheory.maths.formula.nodes import Binary, Call, Conditional, Expr, Name, Negate, children
from cgtheory.maths.formula.parser import CLOSERS, KEYWORDS, Parser
from cgtheory.maths.formula.source import suggestion
from cgtheory.maths.formula.tokens import Token, tokenize

# A Greek letter is always a name of its own, so σμ is a product whatever the names are.
_NAME = re.compile(r"[α-ω][0-9]*(?:_[^α-ω]*)?|[^α-ω]+")
_LETTER = re.compile(r"[A-Za-z][0-9]*")
_INDEX = re.compile(r"k\b|[(\[] k ([-+] [0-9]+ )?[)\]]")
_LABEL = re.compile(r"(β|beta|d)(_k(\+1)?)?(\^(\w+|\{[\w+-]+\}))?")


class RuleParser(Parser):
    """Gives a tree in the `known` names, of which some are `vectors`.

    Other names are left for the caller to refuse. With `labelled`, the formula may follow a label
    such as "β_k =".
    """

    prefixes: ClassVar[tuple[str, ...]] = (*Parser.prefixes, "⟨")

    def __init__(
        self, text: str, known: Collection[str], vectors: Collection[str], labelled: bool = False
    ) -> None:
        self.vectors, self.known = vectors, set(known)
        self.printed = {pretty_name(name): name for name in sorted(self.known)}
        tokens = [part for token in tokenize(text) for part in self._split(token, text)]
        texts = [token.text for token in tokens]
        end = texts.index("=") if labelled and "=" in texts else 0
        if _LABEL.fullmatch("".join(texts[:end])):
            tokens = tokens[end + 1 :]
        tokens = without_indices(text, tokens, self.known)
        super().__init__(text, [t._replace(text="==") if t.text == "=" else t for t in tokens])

    def _split(self, token: Token, text: str) -> Iterator[Token]:
        """A word such as σμ or ts as its factors, each in its typed spelling."""
        start, end = token.span
        if text[start:end] == "^T" and "T" in self.known:
            yield from (Token("operator", "^", token.span), Token("word", "T", token.span))
        elif token.kind != "word" or token.text in self.known:
            yield token
        else:
            for written in (w for name in _NAME.findall(token.text) for w in self._letters(name)):
                name = SPELLED.get(written[0], written[0]) + written[1:]
                if name not in self.known:
                    name = self.printed.get(pretty_name(name), name)
                is_whole = written == token.text
                yield Token("word", name, token.span if is_whole else (start, start + len(written)))
                start += len(written)

    def _letters(self, word: str) -> list[str]:
        """The word as known letters, unless it could mean something else, as gk and gy do."""
        letters = _LETTER.findall(word)
        is_product = "".join(letters) == word and self.known.issuperset(letters)
        is_name = any(word in names for names in (self.known, self.functions, KEYWORDS, GREEK))
        if not is_product or is_name or "k" in letters[1:]:
            return [word]
        return letters if sum(letter in self.vectors for letter in letters) < 2 else [word]

    def is_vector(self, expr: Expr) -> bool:
        match expr:
            case Name(name):
                return name in self.vectors
            case Binary("+" | "-" | "*" | "/") | Negate() | Conditional():
                return any(map(self.is_vector, children(expr)))
        return False

    def dot(self, left: Expr, right: Expr) -> str:
        return "@" if self.is_vector(left) and self.is_vector(right) else "*"

    def atom(self) -> Expr:
        """gᵀy and g·y count as one operand, so that gᵀy/dᵀy needs no parentheses."""
        start, left = self.next.span[0], self._operand()
        if self.next.text == "ᵀ":
            self.take()
            if self.next.text in ("*", "@", "·"):
                self.take()
        elif self.next.text == "·" and self.tokens[self.position + 1].text in self.vectors:
            if not self.is_vector(left):
                return left
            self.take()
        else:
            return left
        product = Binary("@", left, self._operand(), span=self.since(start))
        if self.next.text == "^" or self.next.kind == "raised":
            raise self.error("put the inner product in parentheses, as in (g·y)².", product.span)
        return product

    def _operand(self) -> Expr:
        start = self.next.span[0]
        if self.next.text == "⟨":
            pair = self.enclosed(self.take(), most=2)
            if len(pair) < 2:
                raise self.error("an inner product needs two vectors", self.since(start))
            return Binary("@", *pair, span=self.since(start))
        has_bars, expr = self.next.text == "|", super().atom()
        if has_bars:
            (inside,) = children(expr)
            if isinstance(inside, Call) and inside.function == "norm":  # ||g||
                return inside
            if self.is_vector(inside):
                return Call("norm", (inside,), span=expr.span)
        return expr

    def word(self, token: Token) -> Expr:
        name = token.text
        if name in self.functions and not (name in self.known and self.next.text not in CLOSERS):
            return super().word(token)
        following = " ".join(t.text for t in self.tokens[self.position : self.position + 6])
        if name in INDEXED and self.touches_operand() and _INDEX.match(following):
            reason = f"this is ambiguous. Write {name}_k for an index, or {name}*k for a product."
            raise self.error(reason, (token.span[0], self.next.span[1]))
        is_letter = len(pretty_name(name).partition("_")[0].rstrip(SUBSCRIPTS)) == 1
        if self.next.text == "(" and self.known and not (name in self.known or is_letter):
            hint = f"{suggestion(name, self.functions)} To multiply, write *."
            raise self.error(f"unknown function {name[:40]!r}. {hint}", token.span)
        return Name(name, span=token.span)
