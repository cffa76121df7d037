"""Takes a typed condition apart."""

from __future__ import annotations

from collections.abc import Iterator

from cgtheory.maths.formula.nodes import Compare, Conditional, Expr, Logic, Not
from cgtheory.maths.numbers.relation import NEGATED


def plain(condition: Expr, *, negated: bool = False) -> Expr:
    """The same condition, or its negation, with only `and`, `or` and single comparisons."""
    match condition:
        case Not(operand):
            return plain(operand, negated=not negated)
        case Logic(op, operands):
            parts = [plain(operand, negated=negated) for operand in operands]
            return Logic("and" if (op == "and") != negated else "or", tuple(parts))
        case Compare((op,), operands):
            return Compare((NEGATED[op] if negated else op,), operands)
        case Compare(operators, operands):
            links = (Compare((op,), operands[i : i + 2]) for i, op in enumerate(operators))
            return plain(Logic("and", tuple(links)), negated=negated)
        case Conditional(test, then, otherwise):
            chosen = Logic("or", (Logic("and", (test, then)), Logic("and", (Not(test), otherwise))))
            return plain(chosen, negated=negated)
    raise TypeError(f"not a condition: {condition!r}")


def conjuncts(condition: Expr) -> list[Expr]:
    """The plain conditions that must all hold: 0 < a < 1 gives 0 < a and a < 1."""
    match whole := plain(condition):
        case Logic("and", operands):
            return [part for operand in operands for part in conjuncts(operand)]
    return [whole]


def stated_comparisons(condition: Expr) -> Iterator[tuple[Expr, str, Expr]]:
    """Each `left op right` that must hold, as written: nothing is read out of a negation."""
    match condition:
        case Logic("and", operands):
            for operand in operands:
                yield from stated_comparisons(operand)
        case Compare(operators, operands):
            yield from zip(operands, operators, operands[1:], strict=False)


def all_of(conditions: list[Expr]) -> Expr:
    """The conditions joined by `and`. There must be at least one."""
    return conditions[0] if len(conditions) == 1 else Logic("and", tuple(conditions))
