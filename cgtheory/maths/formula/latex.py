"""Prints an expression for LaTeX's math mode."""

from __future__ import annotations

import re
from typing import ClassVar

from cgtheory.maths.formula.letters import GREEK, SPELLED, split_name
from cgtheory.maths.formula.nodes import Expr
from cgtheory.maths.formula.pretty import PrettyPrinter
from cgtheory.maths.formula.typed import Level, Piece, TypedPrinter

_WORDS = {"inf": r"\infty", "nan": r"\mathrm{NaN}"}
_FUNCTIONS = {"log": r"\ln", "f": "f", "∇f": r"\nabla f", "φ": r"\varphi", "φ′": r"\varphi'"}


def _word(word: str) -> str:
    word = SPELLED.get(word, word)
    if word in GREEK:
        return "\\" + word
    # A user names the rule's quantities, so anything but letters and digits is dropped.
    plain = r"\,".join(re.findall(r"[A-Za-z0-9]+", word)) or "?"
    return plain if len(plain) == 1 or plain.isdigit() else rf"\mathrm{{{plain}}}"


class LatexPrinter(PrettyPrinter):
    """LaTeX that needs amsmath and no other package."""

    symbols: ClassVar[dict[str, str]] = {
        "<=": r"\le",
        ">=": r"\ge",
        "==": "=",
        "!=": r"\ne",
        "@": r" \cdot ",
        "is undefined": r"\text{ is undefined}",
        **{word: rf"\text{{ {word} }}" for word in ("and", "or", "not", "if", "else")},
    }

    def bracket(self, text: str) -> str:
        # TeX can break a line inside \biggl( … \biggr), but not inside \left( … \right).
        return rf"\biggl({text}\biggr)" if r"\frac" in text else f"({text})"

    def numeral(self, text: str) -> Piece:
        text = _WORDS.get(text, text).replace("…", r"\ldots ")
        if "/" in text:
            return Piece(r"\frac{{{}}}{{{}}}".format(*text.split("/")), Level.POWER)
        if match := re.fullmatch(r"(\d.*)e([-+]?\d+)", text):
            power = f"10^{{{int(match[2])}}}"
            if match[1] == "1":
                return Piece(power, Level.POWER)
            return Piece(rf"{match[1]} \times {power}", Level.PRODUCT)
        return Piece(text)

    def entries(self, entries: tuple[Expr, ...]) -> Piece:
        return Piece(self.bracket(r",\allowbreak ".join(map(self.text, entries))))

    def matrix(self, rows: list[tuple[Expr, ...]]) -> Piece:
        lines = r" \\[0.5ex] ".join(" & ".join(map(self.text, row)) for row in rows)
        return Piece(rf"\begin{{pmatrix}} {lines} \end{{pmatrix}}")

    def name(self, name: str) -> Piece:
        if name.endswith("⁺"):
            return Piece(f"{{{self.name(name[:-1]).text}^+}}")
        letter, subscript = split_name(name)
        return Piece(_word(letter) + (f"_{{{_word(subscript)}}}" if subscript else ""))

    def juxtaposed(self, left: Expr, right: Expr) -> Piece:
        second = self.within(right, Level.POWER)
        gap = r" \times " if re.match(r"\d|\\frac", second) else r"\,"
        return Piece(self.leading_factor(left) + gap + second, Level.PRODUCT)

    def quotient(self, left: Expr, right: Expr) -> Piece:
        return Piece(rf"\frac{{{self.text(left)}}}{{{self.text(right)}}}", Level.POWER)

    def power(self, base: Expr, exponent: Expr) -> Piece:
        return Piece(f"{self.within(base, Level.ATOM)}^{{{self.text(exponent)}}}", Level.POWER)

    def call(self, function: str, arguments: tuple[Expr, ...]) -> Piece:
        if function == "branch":
            return super().call(function, arguments)
        if function == "norm":
            return Piece(rf"\lVert {self.text(arguments[0])} \rVert")
        if function == "abs":
            return Piece(rf"\left\lvert {self.text(arguments[0])} \right\rvert")
        if function == "sqrt":
            return Piece(rf"\sqrt{{{self.text(arguments[0])}}}", Level.POWER)
        command = _FUNCTIONS.get(function, rf"\operatorname{{{function}}}")
        return TypedPrinter.call(self, command, arguments)
