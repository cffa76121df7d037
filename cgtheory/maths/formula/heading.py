"""What a book or a program writes before a function: "Maximize z =", "min f(x, y) =", "@(x)"."""

from __future__ import annotations

import re
from itertools import accumulate
from typing import NamedTuple

from cgtheory.maths.formula.parser import CLOSERS
from cgtheory.maths.formula.source import FormulaError
from cgtheory.maths.formula.tokens import Token, tokenize

_GOAL = re.compile(
    r"[\s$]*(?:\\text\{|\\)?(?P<goal>min|max)(?P<long>imi[sz]e)?(?![a-z])\s*\}?"
    r"(?:_(?:\{(?:[^{}]|\{[^{}]*\})*\}|[a-z]))?\.?:?",
    re.IGNORECASE,
)
# "f =", "f(x, y) =", "f = @(x)" or "@(x)", with a w for each word.
_HEADING = re.compile(r"(?:w=)?@\(w(?:,w)*\)|w(?:\(w(?:,w)*\))?=")


class Heading(NamedTuple):
    """Whether a maximum is wanted, the variables that are declared, and the tokens that follow."""

    maximise: bool
    variables: list[Token]
    rest: list[Token]


def split_heading(text: str) -> Heading:
    """Separate a function from what introduces it, and from the mark that ends its sentence."""
    body = re.sub(r"[.,;](?=[\s$]*$)", " ", text)
    goal = _GOAL.match(body)
    if goal and not goal["long"] and _has_arguments(body[goal.end() :]):
        goal = None
    start = goal.end() if goal else 0
    try:
        tokens = tokenize(" " * start + body[start:])
    except FormulaError as error:
        raise FormulaError(error.reason, text, error.span) from None
    shape = "".join("w" if token.kind == "word" else token.text[:1] for token in tokens)
    end = heading.end() if (heading := _HEADING.match(shape)) else 0
    if equals := next((token for token in tokens[end:] if token.text == "="), None):
        reason = "only a name such as f or f(x, y) may stand before '='"
        raise FormulaError(reason, text, equals.span)
    variables = (
        [t for t in tokens[shape.find("(") : end] if t.kind == "word"] if "(" in shape[:end] else []
    )
    return Heading(goal is not None and goal["goal"].lower() == "max", variables, tokens[end:])


def _has_arguments(text: str) -> bool:
    """Whether `text` starts with a list in brackets, as it does after the function max(0, x)."""
    text = re.sub(r"\\left|\\", "", text).lstrip()
    depths = accumulate((c in CLOSERS) - (c in CLOSERS.values()) for c in text)
    for character, depth in zip(text, depths, strict=True):
        if depth == 0 or (depth, character) == (1, ","):
            return depth == 1
    return False
