"""The rules of signs. What is known of a number is the set of signs that it may have."""

from __future__ import annotations

Signs = frozenset[int]

OF_OPERATOR: dict[str, Signs] = {
    ">": frozenset({1}),
    ">=": frozenset({0, 1}),
    "==": frozenset({0}),
    "<=": frozenset({-1, 0}),
    "<": frozenset({-1}),
    "!=": frozenset({-1, 1}),
}
OPERATOR = {signs: operator for operator, signs in OF_OPERATOR.items()}
POSITIVE, NON_NEGATIVE, ZERO, NON_POSITIVE, NEGATIVE, NON_ZERO = OF_OPERATOR.values()
ANY: Signs = frozenset({-1, 0, 1})


def times(left: Signs, right: Signs) -> Signs:
    """The signs of a product, or of a quotient."""
    return frozenset(a * b for a in left for b in right)


def plus(left: Signs, right: Signs) -> Signs:
    """The signs of a sum."""
    if -1 in times(left, right):
        return ANY
    return frozenset(a or b for a in left for b in right)


def power(base: Signs, exponent: int) -> Signs:
    """The signs of a whole power."""
    return frozenset(a ** abs(exponent) for a in base)
