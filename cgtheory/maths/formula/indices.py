"""Turns the papers' g_k and d_{k-1} into g and d_prev.

Some papers step from k − 1 to k, and others from k to k + 1, so g_k may be either gradient. A
formula is read only where its own indices show which it is.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from cgtheory.maths.formula.source import FormulaError
from cgtheory.maths.formula.tokens import Token

# The names of a quantity at the new iterate and at the one before it. None: it has no name there.
INDEXED = {
    "g": ("g", "g_prev"),
    "d": ("d", "d_prev"),
    "f": ("f", "f_prev"),
    "s": (None, "s"),
    "y": (None, "y"),
    "alpha": (None, "alpha"),
    "beta": ("beta", None),
    "theta": ("theta", None),
}
_WITH_INDEX = re.compile(r"(\w+)_k([-+][0-9]{1,3})?")
_COMPARISONS = {"<", "<=", ">", ">=", "=", "==", "!="}
_OURS = "Write g, d and f for the new iterate, and g_prev, d_prev, f_prev, s, y and alpha."


def without_indices(text: str, tokens: list[Token], known: Collection[str]) -> list[Token]:
    """The tokens, with a plain name for each indexed one that is not `known` as it stands."""
    indexed = {
        token: (match[1], int(match[2] or 0))
        for token in tokens
        if token.text not in known and (match := _WITH_INDEX.fullmatch(token.text))
    }
    if not indexed:
        return tokens
    offsets = {offset for name, offset in indexed.values() if name in INDEXED}
    newest, texts = int(1 in offsets), {token.text for token in tokens}
    # A statement about one iterate says the same whichever way the steps are counted.
    plain = {name for pair in INDEXED.values() for name in pair}
    is_statement = bool(texts & _COMPARISONS) and "if" not in texts and not texts & plain

    def resolved(token: Token) -> Token:
        name, offset = indexed[token]
        new, old = INDEXED.get(name, (name, name))
        found = {newest: new, newest - 1: old}.get(offset)
        if re.match(r"[-+−][0-9]", text[token.span[1] :]) and text[token.span[1] - 1] == "k":
            reason = f"this is ambiguous. Write {name}_{{k-1}} for an index, or add spaces."
        elif name in INDEXED and offsets == {0} and not (is_statement and new):
            reason = (
                f"{token.text} is ambiguous, because papers count the steps in two ways. {_OURS}"
            )
        elif newest and "k" in texts:
            reason = f"k is the index of the new iterate here, so this cannot be k + 1. {_OURS}"
        elif found is None:
            reason = f"with the other indices here, this is not a quantity of the step. {_OURS}"
        else:
            return token._replace(text=found)
        raise FormulaError(reason, text, token.span)

    return [resolved(token) if token in indexed else token for token in tokens]
