"""The names that typed formulas may use, and abbreviations that add to them."""

from __future__ import annotations

from collections.abc import Iterable

from cgtheory.base.errors import InputError
from cgtheory.maths.formula.kinds import SCALAR, VECTOR, parse_kind
from cgtheory.maths.formula.limits import check_size
from cgtheory.maths.formula.nodes import Expr, Name, substitute, walk
from cgtheory.maths.formula.source import FormulaError

# Each abbreviation may use the one before it twice, so a few lines could fill the memory.
MAX_EXPANDED_NODES = 1000


class Vocabulary:
    """Names of scalars and of vectors. `definitions` holds the abbreviations, in order."""

    def __init__(self, scalars: Iterable[str], vectors: Iterable[str]) -> None:
        self.scalars, self.vectors = set(scalars), set(vectors)
        self.definitions: dict[str, Expr] = {}
        self._expanded: dict[str, Expr] = {}

    def parse(self, text: str, kind: str) -> Expr:
        """`text` as a formula of this kind, with its abbreviations left in place."""
        expr = parse_kind(text, self.scalars, self.vectors, kind)[0]
        self._check_expansion(expr, text)
        return expr

    def define(self, name: str, text: str) -> None:
        """Let `name` stand for the scalar or the vector `text` from here on."""
        if name in self.vectors:
            raise InputError(f"{name} already names a vector. Choose another name")
        expr, kind = parse_kind(text, self.scalars, self.vectors, SCALAR, VECTOR)
        self._check_expansion(expr, text)
        self.definitions[name], self._expanded[name] = expr, self.expand(expr)
        (self.vectors if kind == VECTOR else self.scalars).add(name)

    def expand(self, expr: Expr) -> Expr:
        """`expr` with every abbreviation written out."""
        return substitute(expr, self._expanded)

    def _check_expansion(self, expr: Expr, text: str) -> None:
        used = [n.id for n in walk(expr) if isinstance(n, Name) and n.id in self._expanded]
        if sum(1 for name in used for _ in walk(self._expanded[name])) > MAX_EXPANDED_NODES:
            reason = f"written out, its abbreviations have more than {MAX_EXPANDED_NODES} symbols"
            raise FormulaError(reason, text, expr.span)
        if used:
            check_size(self.expand(expr), text)
