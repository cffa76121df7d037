"""Values for a setting's free parameters that lie in their ranges and meet its conditions."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from random import Random

from cgtheory.core.parameters import Range
from cgtheory.maths.formula import Compare, Expr, evaluator
from cgtheory.maths.formula.logic import conjuncts
from cgtheory.maths.numbers.relation import Relation
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.maths.numbers.simple import length, shorter, significant, simplest_between
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.falsify.admissible import INSET, admissible_near, as_relation

Values = Mapping[str, Fraction]
_NEAREST = 1e-9  # How near a value comes to an open end.
_DIGITS = 7


def allowed_near(
    setting: Setting, values: Values, order: Sequence[str], inset: float = INSET
) -> Values | None:
    """`values` if they are allowed, or else allowed ones that differ in the first names of `order`.

    A value that moves stops `inset` short of the edge, or on it if that is near and allowed.
    """
    if setting.allows(values):
        return values
    ties = [_test(part) for tie in setting.given for part in conjuncts(tie)]

    def tests(numbers: Sequence[float]) -> list[Relation]:
        point = {**floats, **dict(zip(order, numbers, strict=True))}
        bounds = ((name, *bound) for name in order for bound in setting.free[name].bounds)
        in_range = [Relation(point[name], op, float(end)) for name, op, end in bounds]
        return in_range + [tie(point) for tie in ties]

    floats = {name: float(value) for name, value in values.items()}
    others = [_spread(setting.free[name]) for name in order]
    if (found := admissible_near(tests, [floats[name] for name in order], others, inset)) is None:
        return None
    moved = {name: x for name, x in zip(order, found, strict=True) if x != floats[name]}
    for gap in (max(100 * INSET, inset / 2), inset / 10, 1e-14):
        short = {name: simplest_between(x * (1 - gap), x * (1 + gap)) for name, x in moved.items()}
        if setting.allows({**values, **short}):
            return {**values, **short}
    return None


def _test(condition: Expr) -> Callable[[Mapping[str, float]], Relation]:
    """A condition on the parameters, with its two sides if it is a comparison."""
    sides = [*map(evaluator, condition.operands if isinstance(condition, Compare) else [condition])]

    def test(point: Mapping[str, float]) -> Relation:
        try:
            results = [side(point.__getitem__, float) for side in sides]
        except ArithmeticError:
            return as_relation(holds=False)
        if isinstance(condition, Compare):
            return Relation(results[0], condition.operators[0], results[1])
        return as_relation(holds=results[0])

    return test


@lru_cache(maxsize=64)
def _spread(allowed: Range) -> list[float]:
    """Values from the middle of a range out to its ends."""
    return [float(at(allowed, odds)) for odds in (1, 0.1, 10, 1e-4, 1e4, _NEAREST, 1 / _NEAREST)]


def at(allowed: Range, odds: float) -> Fraction:
    """A short value in the range. As `odds` runs from 0 to ∞, it runs from one end to the other."""
    low, high = allowed.low, allowed.high

    if low is not None and high is not None:
        share = significant(min(odds, 1) / (1 + odds), _DIGITS)
        return low + share * (high - low) if odds < 1 else high - share * (high - low)
    if low is not None:
        return low + significant(odds, _DIGITS)
    return (
        significant(odds - 1 / odds, _DIGITS)
        if high is None
        else high - significant(1 / odds, _DIGITS)
    )


def _odds(allowed: Range, value: Fraction) -> float:
    """The inverse of `at`."""
    if allowed.low is None and allowed.high is None:
        return math.exp(math.asinh(value / 2))
    above = 1 if allowed.low is None else value - allowed.low
    below = 1 if allowed.high is None else allowed.high - value
    return float(above / below) if below else math.inf


def moved(setting: Setting, values: Values, random: Random, size: float) -> Values:
    """Allowed values that differ by about `size` in one parameter, and in any that it drags."""
    order = random.sample(list(values), len(values))
    name = order[-1]
    allowed = setting.free[name]
    closed = [end for op, end in allowed.bounds if op.endswith("=")]
    if closed and random.random() < 0.25:
        value = random.choice(closed)
    else:
        odds = min(max(_odds(allowed, values[name]), _NEAREST), 1 / _NEAREST)
        if values[name] in closed:  # From an end, no factor would lead away.
            odds = 10.0 ** math.copysign(random.uniform(0, 4), odds - 1)
        odds *= math.exp(3 * size * random.gauss())
        value = at(allowed, min(max(odds, _NEAREST), 1 / _NEAREST))
    return allowed_near(setting, {**values, name: value}, order) or values


def simpler(setting: Setting, values: Values) -> Iterator[Values]:
    """Allowed values that are the method's own or are shorter, one parameter at a time."""
    for name, value in values.items():
        own = setting.solver.parameters.get(name)
        usual = [] if own is None else [as_fraction(own)]
        for other in [] if value in usual else [*usual, *map(as_fraction, shorter(value))]:
            changed = {**values, name: other}
            found = allowed_near(setting, changed, [n for n in values if n != name], 0.1)
            if found == changed or (found and _length(found) < _length(values)):
                yield found


def _length(values: Values) -> float:
    return sum(map(length, values.values()))
