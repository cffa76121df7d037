"""What marking finds in one row."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from cgtheory.classroom.marking.rounding import Given, Values
from cgtheory.classroom.tables.numerals import Numeral
from cgtheory.core.direction import Turn
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.relation import Relation


@attrs.frozen(kw_only=True, eq=False)
class Slip:
    """A wrong quantity of iterate k. It costs one mark, however many `components` are wrong.

    `given` is None for a step that the table gives only through x; `value` is then that step.
    `right` is None where no number would be right. `failed` are the conditions that a step breaks.
    """

    k: int
    quantity: str
    given: Given | None
    value: Any
    right: Any
    components: Sequence[int] = (0,)
    failed: Sequence[Relation] = ()
    cause: str = ""

    @property
    def numeral(self) -> Numeral | None:
        """The first wrong component, as it was written."""
        return self.given.numeral(self.components[0]) if self.given else None

    @property
    def found(self) -> Scalar:
        """The value of the first wrong component."""
        return self.value[self.components[0]]

    @property
    def expected(self) -> Scalar | None:
        """What it should have been, by the table's own earlier entries."""
        return None if self.right is None else self.right[self.components[0]]


@attrs.define(eq=False)
class Row:
    """Iterate k in every working. A quantity is None where the table does not determine it.

    `alpha_prev`, `d_prev` and `steps` are those that led here, and `turns` are the method's
    choices of direction. Unknown steps and turns are empty. `memories` are the search's.
    """

    k: int
    memories: list[dict[str, Any]]
    after_slip: bool = False
    alpha_prev: Values = None
    d_prev: Values = None
    x: Values = None
    f: Values = None
    g: Values = None
    beta: Values = None
    d: Values = None
    steps: Sequence[Step] = ()
    turns: Sequence[Turn] = ()
    slips: list[Slip] = attrs.field(factory=list)
    checked: int = 0
    unchecked: int = 0

    def is_wrong(self, *quantities: str) -> bool:
        """Whether one of these quantities has a slip."""
        return any(slip.quantity in quantities for slip in self.slips)
