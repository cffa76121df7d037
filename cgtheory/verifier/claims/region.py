"""The parameter values that a list of conditions allows: a box, ties, and one point of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from random import Random
from typing import NamedTuple

from cgtheory.base.errors import InputError, NotExactError
from cgtheory.core.parameters import REALS, Range
from cgtheory.maths.formula import Compare, Expr, Name, Number, names, parse_condition, substitute
from cgtheory.maths.formula.evaluate import evaluator, value_at
from cgtheory.maths.formula.kinds import names_in
from cgtheory.maths.formula.logic import conjuncts
from cgtheory.maths.formula.polynomials import constant
from cgtheory.maths.numbers.arithmetic import Scalar

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "=="}
_SHARES = tuple(map(Fraction, ("1/2", "1/10", "9/10", "1/4", "3/4", "1/100", "99/100", "1/10000")))
_GUESSES = 60
_evaluator = lru_cache(maxsize=1024)(evaluator)


class Region(NamedTuple):
    """Every allowed point lies in `box` and meets `ties`. `example` is one such point.

    A parameter that an equality fixes is in `example`, but not in `box`.
    """

    box: dict[str, Range]
    ties: tuple[Expr, ...]
    example: dict[str, Fraction]


@lru_cache(maxsize=1024)
def conditions_in(text: str) -> tuple[Expr, ...]:
    """The parts of a typed condition on parameters. Every name in it is a number."""
    return tuple(conjuncts(parse_condition(text, names_in(text), ())))


def conditions_of(ranges: Mapping[str, Range]) -> list[Expr]:
    """The finite ends of these ranges, as conditions."""
    return [
        Compare((op,), (Name(name), Number(end)))
        for name, allowed in ranges.items()
        for op, end in allowed.bounds
    ]


def holds(condition: Expr, values: Mapping[str, Scalar]) -> bool:
    """Whether the values meet a condition. Where it is undefined, they do not."""
    try:
        return bool(value_at(_evaluator(condition), values))
    except (ArithmeticError, NotExactError):
        return False


def region_of(
    free: Iterable[str],
    conditions: Sequence[Expr],
    pinned: Mapping[str, Fraction],
    usual: Mapping[str, Fraction],
) -> Region | None:
    """None if the conditions are contradictory. The example keeps `usual` values if it can."""
    box = dict.fromkeys(free, REALS)
    numbers = {name: Number(value) for name, value in pinned.items()}
    ties = []
    for condition in dict.fromkeys(substitute(condition, numbers) for condition in conditions):
        if bound := _as_bound(condition):
            name, op, end = bound
            box[name] = _narrowed(box[name], op, end)
        elif names(condition):
            ties.append(condition)
        elif not holds(condition, {}):
            return None
    for a, op, b in filter(None, map(_as_order, ties * len(ties))):
        box[a] = _narrowed_by(box[a], op, box[b])
        box[b] = _narrowed_by(box[b], _MIRRORED[op], box[a])
    for name, allowed in box.items():
        if allowed.low is not None and allowed.high is not None and allowed.low >= allowed.high:
            fixed = {name: allowed.low}
            rest = region_of(box.keys() - fixed.keys(), conditions, {**pinned, **fixed}, usual)
            if rest is None:
                return None
            kept = {other: rest.box[other] for other in box if other in rest.box}
            return Region(kept, rest.ties, {**rest.example, **fixed})
    ties = [tie for tie in ties if not _is_implied(tie, box)]
    for point in _points(box, ties, usual):
        if all(point[name] in box[name] for name in box) and all(holds(tie, point) for tie in ties):
            return Region(box, tuple(ties), point)
    return None


def _as_bound(condition: Expr) -> tuple[str, str, Fraction] | None:
    match condition:
        case Compare((op,), (left, right)) if op in _MIRRORED:
            for name, sign, other in ((left, op, right), (right, _MIRRORED[op], left)):
                if isinstance(name, Name) and (end := constant(other)) is not None:
                    return name.id, sign, end
    return None


def _as_order(condition: Expr) -> tuple[str, str, str] | None:
    """(a, op, b) for a condition a < b or a ≤ b between two parameters."""
    match condition:
        case Compare(("<" | "<=" as op,), (Name(a), Name(b))) if a != b:
            return a, op, b
        case Compare((">" | ">=" as op,), (Name(b), Name(a))) if a != b:
            return a, _MIRRORED[op], b
    return None


def _narrowed(allowed: Range, op: str, end: Fraction) -> Range:
    """The members of `allowed` that stand in this relation to `end`."""
    if op == "==":
        return _narrowed(_narrowed(allowed, ">=", end), "<=", end)
    low, high, (left, right) = allowed.low, allowed.high, tuple(allowed.ends)
    if op[0] == ">" and (low is None or end > low or (end == low and op == ">")):
        low, left = end, "(" if op == ">" else "["
    if op[0] == "<" and (high is None or end < high or (end == high and op == "<")):
        high, right = end, ")" if op == "<" else "]"
    return Range(low, high, left + right)


def _narrowed_by(allowed: Range, op: str, other: Range) -> Range:
    """The members of `allowed` that stand in this relation to some member of `other`."""
    for sign, end in other.bounds:
        if sign[0] == op[0]:
            allowed = _narrowed(allowed, min(sign, op, key=len), end)
    return allowed


def _is_implied(tie: Expr, box: Mapping[str, Range]) -> bool:
    if (order := _as_order(tie)) is None:
        return False
    a, op, b = order
    most, least = box[a].high, box[b].low
    if most is None or least is None or most > least:
        return False
    return most < least or op == "<=" or not (most in box[a] and least in box[b])


def _points(
    box: Mapping[str, Range], ties: Sequence[Expr], usual: Mapping[str, Fraction]
) -> Iterator[dict[str, Fraction]]:
    """Points to try: the usual one, some with short numbers, and last one that z3 finds."""
    choices = {name: list(_short_members(allowed)) for name, allowed in box.items()}
    kept = {name: usual[name] for name in box if name in usual and usual[name] in box[name]}
    yield {name: kept.get(name, choices[name][0]) for name in box}
    random = Random(0)
    for _ in range(_GUESSES):
        yield {name: random.choice(choices[name]) for name in box}
    yield from _solved([*conditions_of(box), *ties], {name: choices[name][0] for name in box})


def _short_members(allowed: Range) -> Iterator[Fraction]:
    low, high = allowed.low, allowed.high
    for share in _SHARES:
        reach = share / (1 - share)
        if low is None:
            yield reach - 1 / reach + 1 if high is None else high - reach
        else:
            yield low + (reach if high is None else share * (high - low))


def _solved(conditions: list[Expr], start: dict[str, Fraction]) -> Iterator[dict[str, Fraction]]:
    """z3's solution, or nothing if there is none. The caller checks it, so it is not trusted."""
    import z3

    from cgtheory.maths.formula.show import show
    from cgtheory.maths.symbolic import terms
    from cgtheory.maths.symbolic.branches import Unsupported, paths
    from cgtheory.maths.symbolic.smt_lib import smt_lib
    from cgtheory.maths.symbolic.symbols import unknown

    symbols = {name: unknown(f"p{i}") for i, name in enumerate(start)}
    undecided = InputError(
        f"no fractions were found that meet {', '.join(show(c, 'pretty') for c in conditions)}. "
        "Simplify the conditions"
    )
    try:
        found = list(paths(lambda: all(holds(condition, symbols) for condition in conditions)))
    except Unsupported:
        raise undecided from None
    met = terms.any_of(terms.all_of(path.conditions) for path in found if path.result)
    solver = z3.SolverFor("QF_NRA", ctx=z3.Context())
    solver.set(timeout=5000, ctrl_c=False, model=True)
    solver.from_string(smt_lib([("", met)]))
    answer = solver.check()
    if answer == z3.unsat:
        return
    if answer == z3.sat:
        model = solver.model()
        values = {d.name(): model[d] for d in model.decls() if z3.is_rational_value(model[d])}
        solved = {name: values.get(f"p{i}") for i, name in enumerate(start)}
        yield start | {name: v.as_fraction() for name, v in solved.items() if v is not None}
    raise undecided
