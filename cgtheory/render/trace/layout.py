"""How much of a trace to show, and how its numbers are written in a table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import attrs
import numpy as np

from cgtheory.base.errors import NotExactError
from cgtheory.maths.formula.nodes import Entries, Expr, Negate, Numeral
from cgtheory.maths.formula.show import show
from cgtheory.maths.numbers.arithmetic import Vector, rounded
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.numbers.relation import SIGNS, Relation
from cgtheory.maths.numbers.rigorous import Rigorous
from cgtheory.maths.symbolic.worked import literal
from cgtheory.render.document.blocks import Table
from cgtheory.render.document.text import number, to_ascii

GAP = "⋮"
WORKED_DIGITS = 6
_EXACT_FLOATS = 1e13  # Below this, a float that is a whole number is seldom so by rounding.
_LONGEST_WORKED = 60
_LONGEST_FORMULA = 110
_ENTRY = 13  # The room that one entry of a vector may need.
Row = TypeVar("Row")


class Column(NamedTuple):
    """One column of a table, with "l" or "r" as its alignment."""

    title: str
    cells: Sequence[str]
    align: str = "r"

    @staticmethod
    def of(
        title: str, rows: Iterable[Row | None], cell: Callable[[Row], str], align: str = "r"
    ) -> Column:
        """A cell for each row. None stands for rows that are left out."""
        return Column(title, [GAP if row is None else cell(row) for row in rows], align)


@attrs.frozen(kw_only=True)
class Layout:
    """How much room there is, and how numbers and tables are fitted into it.

    `everything` turns off all shortening. `ascii` says that α will be spelled "alpha".
    `hint` names the way to see everything. A handout has none, and names no claim by its id.
    """

    width: int = 80
    everything: bool = False
    ascii: bool = False
    digits: int = 4
    longest: int = 16
    hint: str = "--all"

    @property
    def is_handout(self) -> bool:
        """Whether the reader has only the page, and not the program."""
        return not self.hint

    def shortens(self, vector: Vector) -> bool:
        """Whether the vector is too long for a line, and so is shown by its ends."""
        return not self.everything and len(vector) > max(self.width // _ENTRY, 3)

    def fits(self, expr: Expr) -> bool:
        """Whether a formula with its numbers put in is short enough to be worth showing."""
        return self.everything or len(show(expr)) <= _LONGEST_FORMULA

    def number(self, value: Any) -> str:
        if isinstance(value, np.ndarray):
            return self.vector(value)
        return number(value, self.digits, 10**6 if self.everything else self.longest)

    def vector(self, vector: Vector | None) -> str:
        if vector is None:
            return ""
        if self.shortens(vector):
            return f"({self.number(vector[0])}, …, {self.number(vector[-1])})"
        entries = ", ".join(map(self.number, vector))
        return entries if len(vector) == 1 else f"({entries})"

    def with_decimal(self, value: Any, written: str) -> str:
        """A fraction or a root with its decimal, since those are hard to compare by eye."""
        in_full = isinstance(value, Exact) and (self.everything or len(str(value)) <= self.longest)
        is_whole = in_full and (ratio := value.rational()) is not None and ratio.denominator == 1
        return f"{written} ≈ {rounded(value):.5g}" if in_full and not is_whole else written

    def numeral(self, value: Any, digits: int = WORKED_DIGITS) -> Expr:
        """A number, a vector or a matrix, to be put into a formula."""
        if isinstance(value, np.ndarray):
            if self.shortens(value):
                first, second, last = (self.numeral(value[i]) for i in (0, 1, -1))
                return Entries((first, second, Numeral("…"), last))
            return as_vector([self.numeral(entry) for entry in value])
        if isinstance(value, Exact) and (self.everything or len(str(value)) <= _LONGEST_WORKED):
            if (ratio := value.rational()) is None:
                return literal(value)
            size, negative = str(abs(ratio)), ratio < 0
        else:
            size, negative = f"{abs(rounded(value)):.{digits}g}", rounded(value) < 0
            if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_FLOATS:
                size = f"{abs(value):.0f}"
            if isinstance(value, Rigorous):  # The dots say that an exact number was cut short.
                mantissa, e, exponent = size.partition("e")
                size = f"{mantissa}…{e}{exponent}"
        return Negate(Numeral(size)) if negative else Numeral(size)

    def sides(self, test: Relation) -> tuple[str, str]:
        """With as many digits as it takes to tell two different numbers apart."""
        for digits in range(self.digits, 18):
            layout = attrs.evolve(self, digits=digits)
            left, right = layout.number(test.lhs), layout.number(test.rhs)
            if left.lstrip("≈") != right.lstrip("≈") or _equal(test):
                break
        return left, right

    def relation(self, test: Relation) -> str:
        left, right = self.sides(test)
        return f"{left} {SIGNS[test.op]} {right}"

    def chosen(
        self, count: int, first: int, last: int, also: Iterable[int] = ()
    ) -> list[int | None]:
        """Which of `count` rows to show. None stands for each stretch that is left out."""
        if self.everything or count <= first + last + 3:
            return list(range(count))
        rows: list[int | None] = []
        previous = -1
        for index in sorted({*range(first), *range(count - last, count), *also}):
            rows += [index] if index == previous + 1 else [None, index]
            previous = index
        return rows

    def used(self, columns: Sequence[Column]) -> list[Column]:
        return [column for column in columns if any(c not in ("", GAP) for c in column.cells)]

    def room_for(self, columns: Sequence[Column]) -> bool:
        def width(column: Column) -> int:
            lines = (*column.title.split("\n"), *column.cells)
            return max(len(to_ascii(line) if self.ascii else line) for line in lines)

        return sum(width(column) + 2 for column in columns) - 2 <= self.width

    def tables(self, columns: Sequence[Column], styles: Sequence[str] = ()) -> list[Table]:
        """As few tables as fit the width. Each repeats the first column."""
        key, *rest = self.used(columns)
        groups = [[key]]
        for column in rest:
            if len(groups[-1]) > 1 and not self.room_for([*groups[-1], column]):
                groups.append([key])
            groups[-1].append(column)
        return [
            Table(
                [column.title for column in group],
                list(zip(*(column.cells for column in group), strict=True)),
                "".join(column.align for column in group),
                styles,
            )
            for group in groups
            if len(group) > 1
        ]


def _equal(test: Relation) -> bool:
    try:
        return bool(test.lhs == test.rhs)
    except NotExactError:
        return True


def as_vector(entries: Sequence[Expr]) -> Expr:
    """The entries in brackets, unless there is only one."""
    return Entries(tuple(entries)) if len(entries) > 1 else entries[0]


def mark(holds: object) -> str:
    """A tick or a cross."""
    return "✓" if holds else "✗"
