"""By how much a typed condition holds. Margins steer the search; they never decide a verdict."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from cgtheory.base.errors import UndefinedError
from cgtheory.maths.formula import (
    Compare,
    Expr,
    Logic,
    Number,
    evaluator,
    names,
    show,
)
from cgtheory.maths.formula.logic import plain
from cgtheory.maths.numbers.arithmetic import Arithmetic, Scalar, rounded
from cgtheory.maths.numbers.relation import Relation
from cgtheory.verifier.claims.view import VECTORS, View

# A float margin below −NOISE earns a rigorous replay. So does a tie, if the comparison is strict.
NOISE = 1e-9
_TIE = 1e-13


class Measure(NamedTuple):
    """`margin` lies in [−1, 1], and is negative where `relation` fails."""

    holds: bool
    margin: float
    relation: Relation

    @classmethod
    def of(cls, relation: Relation, unit: Scalar) -> Measure:
        """`unit` is the natural size of the two sides, for when one of them is plain 0."""
        lhs, rhs = rounded(relation.lhs), rounded(relation.rhs)
        if isinstance(relation.lhs, float) and not math.isfinite(lhs - rhs):
            raise UndefinedError("a side has overflowed")
        gap = (rhs - lhs) / ((abs(lhs) + abs(rhs) + rounded(unit)) or 1)
        by_op = {"<": gap, ">": -gap, "=": -abs(gap), "!": abs(gap)}
        return cls(bool(relation.holds), by_op[relation.op[0]], relation)

    @property
    def is_suspect(self) -> bool:
        strict = self.relation.op in ("<", ">", "!=")
        return self.margin <= _TIE if strict else self.margin < -NOISE


_Measurer = Callable[[View, Arithmetic], Measure]


class Inequality:
    """A typed condition. `holds` is its plain evaluation, which also runs on symbols."""

    def __init__(self, expr: Expr, words: str = "") -> None:
        self.expr, self._words = expr, words
        self.names, self.holds = names(expr), evaluator(expr)

    def __reduce__(self) -> tuple[type, tuple[Expr, str]]:
        """For another process, which compiles it again."""
        return Inequality, (self.expr, self._words)

    @cached_property
    def measure(self) -> _Measurer:
        """Its evaluation on numbers, with a margin."""
        return _measurer(plain(self.expr))

    @cached_property
    def words(self) -> str:
        return self._words or show(self.expr, "pretty")

    @property
    def is_single(self) -> bool:
        """True for one comparison that survives summing."""
        match self.expr:
            case Compare((op,)):
                return op != "!="
        return False


def _measurer(condition: Expr) -> _Measurer:
    match condition:
        case Logic(op, operands):
            return _joined([_measurer(operand) for operand in operands], needs_all=op == "and")
        case Compare((op,), (left, right)):
            return _atom(left, op, right)
    raise TypeError(f"not a plain condition: {condition!r}")


def _joined(parts: list[_Measurer], *, needs_all: bool) -> _Measurer:
    def measure(view: View, arithmetic: Arithmetic) -> Measure:
        found = []
        for part in parts:
            found.append(part(view, arithmetic))
            # As in plain evaluation, later parts may be undefined once the answer is known.
            noise = needs_all and arithmetic.rounds and not found[-1].is_suspect
            if found[-1].holds != needs_all and not noise:
                return found[-1]
        return (min if needs_all else max)(found, key=lambda m: (m.holds, m.margin))

    return parts[0] if len(parts) == 1 else measure


def _atom(left: Expr, op: str, right: Expr) -> _Measurer:
    lhs, rhs = evaluator(left), evaluator(right)
    whole = Compare((op,), (left, right))
    formula = show(whole, "pretty")
    against_zero = any(isinstance(side, Number) and side.value == 0 for side in (left, right))
    of_gradients = not names(whole).isdisjoint(VECTORS | {"conjugacy"})

    def measure(view: View, arithmetic: Arithmetic) -> Measure:
        number = arithmetic.number
        relation = Relation(lhs(view, number), op, rhs(view, number), "", formula)
        unit = (view.here.g_norm2 if of_gradients else 1) if against_zero else 0
        return Measure.of(relation, unit)

    return measure
