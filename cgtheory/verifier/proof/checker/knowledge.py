"""What is known in one case of a proof, and the signs that plainly follow from it."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple

from cgtheory.base.budget import check_time
from cgtheory.maths.formula import Binary, Call, Compare, Expr, Logic, Negate, Number
from cgtheory.verifier.proof.checker import signs as rules
from cgtheory.verifier.proof.checker.algebra import Factors, Quotient
from cgtheory.verifier.proof.checker.signs import ANY, NON_NEGATIVE, NON_ZERO, ZERO, Signs
from cgtheory.verifier.proof.checker.steps import ProofStep
from cgtheory.verifier.proof.checker.values import Values, gap_of

Why = str | ProofStep
"""The name of a fact, or an earlier step."""
ABSOLUTE_VALUE = "the definition of the absolute value"


class Known(NamedTuple):
    """A comparison that holds: its gap has this `value`, and one of these `signs`."""

    comparison: Compare
    value: Quotient
    signs: Signs
    why: Why


class Alternatives(NamedTuple):
    """A fact of the form "this or that". Each alternative is a list of conditions."""

    options: tuple[tuple[Expr, ...], ...]
    why: str


class Reason(NamedTuple):
    """Why one part of a formula has its sign."""

    part: Expr
    signs: Signs
    why: Why


class Knowledge:
    """The facts of a case, and the steps accepted in it so far.

    `clash` holds a fact that contradicts those before it, if the case has proved impossible.
    """

    def __init__(self, values: Values) -> None:
        self.values = values
        self.facts: list[Known] = []
        self.open: list[Alternatives] = []
        self.clash: Known | None = None
        self._of_factor: dict[str, Signs] = {}
        self._looked_up: dict[Quotient, tuple[Signs, Why | None]] = {}

    def fork(self) -> Knowledge:
        """A copy, which can learn more without changing this one."""
        other = copy.copy(self)
        other.facts, other.open = self.facts.copy(), self.open.copy()
        other._of_factor = self._of_factor.copy()
        return other

    def assume(self, conditions: Iterable[Expr], why: Why) -> None:
        """Take the conditions to hold."""
        for condition in conditions:
            match condition:
                case Logic("and", parts):
                    self.assume(parts, why)
                case Logic("or", parts):
                    self.open.append(Alternatives(tuple(map(_conjuncts, parts)), str(why)))
                case Compare(("<" | "<=",) as operators, (Call("abs", (inner,)), bound)):
                    sides = [Compare(operators, (side, bound)) for side in (inner, Negate(inner))]
                    self.assume(sides, why)
                    self._add(condition, why)
                case Compare():
                    self._add(condition, why)

    def narrow(self) -> None:
        """Drop the alternatives that are plainly false. Where one is left, it holds."""
        while True:
            self.open = [
                fact._replace(options=tuple(filter(self._may_hold, fact.options)))
                for fact in self.open
            ]
            decided = [fact for fact in self.open if len(fact.options) < 2]
            if not decided:
                return
            self.open = [fact for fact in self.open if len(fact.options) > 1]
            for fact in decided:
                self.assume(fact.options[0] if fact.options else [_FALSE], fact.why)

    def _may_hold(self, conditions: tuple[Expr, ...]) -> bool:
        for gap, operator in (gap_of(c) for c in conditions if isinstance(c, Compare)):
            try:
                if self.sign(gap)[0].isdisjoint(rules.OF_OPERATOR[operator]):
                    return False
            except ZeroDivisionError:
                continue
        return True

    def _add(self, comparison: Compare, why: Why) -> None:
        gap, operator = gap_of(comparison)
        try:
            fact = Known(comparison, self.values.scalar(gap), rules.OF_OPERATOR[operator], why)
        except ZeroDivisionError:
            return  # Another fact says that this divisor is not 0, and that one is the clash.
        if self.clash is None and fact.signs.isdisjoint(self.look_up(fact.value)[0]):
            self.clash = fact
        self.facts.append(fact)
        self._looked_up = {}  # A new table, since a fork may share the old one.
        if self._learn_factors(fact):
            while sum(self._learn_factors(earlier) for earlier in self.facts):
                pass

    def _learn_factors(self, fact: Known) -> bool:
        """Narrow the signs of the fact's factors. True if that taught anything."""
        check_time()
        number, powers, _ = fact.value.factors
        before = [self.of_factor(key) for key in powers]
        for key, exponent in powers.items():
            others = {other: e for other, e in powers.items() if other != key}
            rest = self._of_product(Factors(number, others, {}))
            self._of_factor[key] = frozenset(
                sign
                for sign in self.of_factor(key) & (ANY if exponent > 0 else NON_ZERO)
                if fact.signs & rules.times(rest, frozenset({sign ** abs(exponent)}))
            )
        return before != [self.of_factor(key) for key in powers]

    def of_factor(self, key: str) -> Signs:
        """The signs that an irreducible factor may have."""
        at_first = NON_NEGATIVE if self.values.algebra.is_never_negative(key) else ANY
        return self._of_factor.get(key, at_first)

    def _of_product(self, factors: Factors) -> Signs:
        parts = (
            rules.power(self.of_factor(key) & (ANY if exponent > 0 else NON_ZERO), exponent)
            for key, exponent in factors.powers.items()
        )
        sign = (factors.number > 0) - (factors.number < 0)
        return reduce(rules.times, parts, frozenset({sign}))

    def look_up(self, value: Quotient) -> tuple[Signs, Why | None]:
        """The signs that the facts give a value, and the fact that says most about it.

        A fact speaks about the values that differ from its own by factors of known sign.
        """
        check_time()
        if value not in self._looked_up:
            self._looked_up[value] = self._look_up(value)
        return self._looked_up[value]

    def _look_up(self, value: Quotient) -> tuple[Signs, Why | None]:
        wanted = value.factors
        signs, found = self._of_product(wanted), []
        for place, fact in enumerate([*self.facts, *self._about_absolute_values()]):
            own = fact.value.factors
            if own.powers.keys().isdisjoint(wanted.powers):
                continue
            keys = wanted.powers.keys() | own.powers.keys()
            powers = {k: e for k in keys if (e := wanted.powers.get(k, 0) - own.powers.get(k, 0))}
            if any(0 in self.of_factor(key) for key, exponent in powers.items() if exponent < 0):
                continue
            ratio = self._of_product(Factors(wanted.number / own.number, powers, {}))
            if (told := rules.times(ratio, fact.signs)) != ANY:
                signs &= told
                found.append((len(told), told == NON_ZERO, len(powers), place, fact.why))
        return signs, min(found)[-1] if found else None

    def _about_absolute_values(self) -> Iterator[Known]:
        for gap in self.values.algebra.absolute_gaps:
            yield Known(_TRUE, gap, NON_NEGATIVE, ABSOLUTE_VALUE)

    def sign(self, expr: Expr) -> tuple[Signs, list[Reason]]:
        """The signs that a formula may have wherever it is defined, and the reasons."""
        for fact in reversed(self.facts):
            if isinstance(fact.why, ProofStep) and gap_of(fact.comparison)[0] == expr:
                signs = fact.signs & self.look_up(fact.value)[0]
                return signs, [Reason(expr, signs, fact.why)]
        by_form, reasons = self._sign_by_form(expr)
        if by_form in (rules.POSITIVE, rules.NEGATIVE, ZERO):
            return by_form, reasons
        by_value, why = self.look_up(self.values.scalar(expr))
        signs = by_form & by_value
        if signs == by_form or why is None:
            return signs, reasons
        return signs, [*([] if by_form == ANY else reasons), Reason(expr, signs, why)]

    def _sign_by_form(self, expr: Expr) -> tuple[Signs, list[Reason]]:
        match expr:
            case Number(value):
                return frozenset({(value > 0) - (value < 0)}), []
            case Negate(operand):
                signs, reasons = self.sign(operand)
                return rules.times(signs, rules.NEGATIVE), reasons
            case Binary("+" | "-" | "*" | "/" as operator, left, right):
                (a, first), (b, second) = self.sign(left), self.sign(right)
                b = {"-": rules.times(b, rules.NEGATIVE), "/": b & NON_ZERO}.get(operator, b)
                return (rules.plus if operator in "+-" else rules.times)(a, b), first + second
            case Binary("^", base, Number(exponent)):
                signs, reasons = self.sign(base)
                signs = rules.power(signs, int(exponent))
                return signs, [] if signs == NON_NEGATIVE and exponent % 2 == 0 else reasons
            case Binary("@", u, v) if u == v:
                return NON_NEGATIVE, []
            case Call("norm" | "abs" | "sqrt"):
                return NON_NEGATIVE, []
        return ANY, []


_TRUE = Compare(("==",), (Number(0), Number(0)))
_FALSE = Compare(("==",), (Number(1), Number(0)))


def _conjuncts(condition: Expr) -> tuple[Expr, ...]:
    return (
        condition.operands
        if isinstance(condition, Logic) and condition.op == "and"
        else (condition,)
    )
