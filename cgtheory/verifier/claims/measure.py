"""By how much a typed condition holds. Margins steer the search; they never decide a verdict."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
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
            return partial(_all_of if op == "and" else _any_of, [*map(_measurer, operands)])
        case Compare((op,), (left, right)):
            return _atom(left, op, right)
    raise TypeError(f"not a plain condition: {condition!r}")


def _all_of(parts: list[_Measurer], view: View, arithmetic: Arithmetic) -> Measure:
    found = []
    for part in parts:
        found.append(last := part(view, arithmetic))
        # As in plain evaluation, later parts may be undefined once the answer is known.
        if not last.holds and (last.is_suspect or not arithmetic.rounds):
            return last
    return min(found, key=lambda each: (each.holds, each.margin))


def _any_of(parts: list[_Measurer], view: View, arithmetic: Arithmetic) -> Measure:
    found, rest = [], iter(parts)
    for part in rest:
        found.append(last := part(view, arithmetic))
        if last.holds:
            break
    # To break the claim, the search must break the later parts too, so their margins count.
    with suppress(ArithmeticError):
        found.extend(part(view, arithmetic) for part in rest if arithmetic.rounds)
    return max(found, key=lambda each: (each.holds, not each.is_suspect, each.margin))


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
