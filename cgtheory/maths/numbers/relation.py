"""An inequality with both of its sides, so that it can be shown and measured."""

from __future__ import annotations

import operator
from typing import Any, NamedTuple

from cgtheory.maths.numbers.arithmetic import Scalar

COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
SIGNS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "==": "=", "!=": "≠"}
NEGATED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


class Relation(NamedTuple):
    """`lhs op rhs`, with a name such as "curvature".

    `formula` is for a reader. A condition can leave it out, since it is derived from the code.
    """

    lhs: Scalar
    op: str
    rhs: Scalar
    name: str = ""
    formula: str = ""

    @property
    def holds(self) -> Any:
        return COMPARISONS[self.op](self.lhs, self.rhs)
