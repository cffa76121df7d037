"""Marks a table of iterates: finds its wrong numbers, and the methods that it fits."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import Any

import attrs

from cgtheory.base.errors import InputError, NotExactError
from cgtheory.classroom.marking.causes import with_cause
from cgtheory.classroom.marking.marker import Marker
from cgtheory.classroom.marking.recovery import Recovered, recover
from cgtheory.classroom.marking.rounding import Precision, Rounding
from cgtheory.classroom.marking.rows import Row, Slip
from cgtheory.classroom.marking.walk import Reading, marked_rows, readings
from cgtheory.classroom.tables.table import IterateTable
from cgtheory.core.problem import Problem
from cgtheory.core.registry import METHODS
from cgtheory.core.solver import Solver
from cgtheory.maths.numbers.arithmetic import EXACT, FLOAT, Arithmetic

MAX_SLIPS = 50
_ROWS_TO_CHOOSE_A_READING = 4
_FEWER_DIGITS = (8, 6)  # A program whose gradients are differences is right to about so many.


@attrs.frozen(kw_only=True, eq=False)
class Marking:
    """What was found in one table.

    `matches` are the methods whose directions it follows, whatever their searches; they fit only
    to `matched_digits` if that is set. `recovered` is for a table that has x but lacks α or β.
    `offset` is the table's own k less ours.
    """

    marker: Marker
    rows: Sequence[Row]
    slips: Sequence[Slip]
    matches: Sequence[str]
    matched_digits: int | None
    recovered: Sequence[Recovered]
    notes: Sequence[str]
    offset: int

    @property
    def checked(self) -> int:
        """How many entries were marked. A vector counts as one."""
        return sum(row.checked for row in self.rows)

    @property
    def unchecked(self) -> int:
        """How many entries the rest of the table does not determine."""
        return sum(row.unchecked for row in self.rows)

    @property
    def last_k(self) -> int:
        """The last iterate that the table gives, in its own numbering."""
        return max(k for k, _ in self.marker.rounding.given) + self.offset

    def label(self, slip: Slip) -> int:
        """The k of the row in which the slip stands, in the table's own numbering."""
        return slip.given.entry.label if slip.given else slip.k + self.offset


def mark(
    table: IterateTable,
    solver: Solver,
    problem: Problem,
    *,
    own_start: bool = False,
    digits: int | None = None,
) -> Marking:
    """Mark a table, trusting at most `digits` digits. With `own_start`, x₀ may be rounded.

    >>> import cgtheory as cg
    >>> from cgtheory.classroom.tables.table import parse_table
    >>> table = parse_table("k, x, g \\n 0, 3, 6 \\n 1, 0, 1")
    >>> (slip,) = mark(table, cg.Solver.from_name("sd"), cg.typed_problem("x^2", [3])).slips
    >>> slip.k, slip.quantity, str(slip.expected)
    (1, 'g', '0')
    """
    numerals = (numeral for entry in table.entries.values() for numeral in entry.numerals.values())
    task = _Task(solver, problem, own_start, digits)
    if digits is None and Precision.of(numerals) is None:
        try:
            return task.marked(table, EXACT)
        except NotExactError:
            pass
    return task.marked(table, FLOAT)


@attrs.frozen
class _Task:
    """What the table is meant to show."""

    solver: Solver
    problem: Problem
    own_start: bool
    digits: int | None
    _known: dict[tuple[str, bytes], Any] = attrs.field(factory=dict, init=False)

    def marked(self, table: IterateTable, arithmetic: Arithmetic) -> Marking:
        reading, marker = self._best_reading(table, arithmetic)
        rows: list[Row] = []
        slips: list[Slip] = []
        notes = list(reading.notes)
        for row in marked_rows(marker):
            slips += (with_cause(s, marker, row, rows[-1] if rows else None) for s in row.slips)
            rows.append(row)
            if len(slips) >= MAX_SLIPS:
                notes.append(f"Marking stopped after {len(slips)} slips.")
                break
        if not slips and sum(row.checked for row in rows) <= ((0, "x") in marker.rounding.given):
            raise InputError(
                "nothing in it can be checked. It needs the points x past x₀, or the steps α"
            )
        if table.other_columns:
            notes.append(f"Columns that were not marked: {', '.join(table.other_columns[:10])}.")
        matches, matched_digits = self._matches(reading.table, marker.rounding)
        lacks_weights = table.has("x") and not (table.has("alpha") and table.has("beta"))
        with arithmetic.leniently():
            recovered = list(recover(rows)) if lacks_weights else []
        points = (item for item in reading.table.entries.items() if item[0][1] != "alpha")
        (k, _), entry = next(points, next(iter(reading.table.entries.items())))
        return Marking(
            marker=marker,
            rows=rows,
            slips=slips,
            matches=matches,
            matched_digits=matched_digits,
            recovered=recovered,
            notes=notes,
            offset=entry.label - k,
        )

    def _best_reading(self, table: IterateTable, arithmetic: Arithmetic) -> tuple[Reading, Marker]:
        def faults(pair: tuple[Reading, Marker]) -> tuple[int, int, int]:
            rows = list(islice(marked_rows(pair[1]), _ROWS_TO_CHOOSE_A_READING))
            slips = sum(len(row.slips) for row in rows)
            # A reading must not win by leaving entries unchecked.
            doubtful = slips + pair[0].strays + sum(row.unchecked for row in rows)
            return doubtful, pair[0].strays, -sum(row.checked for row in rows)

        pairs = []
        for reading in readings(table, self.own_start or self._shows_start(table)):
            rounding = Rounding(reading.table, self.problem.n, arithmetic, self.digits)
            marker = Marker(rounding, self.solver, self.problem, own_start=self.own_start)
            pairs.append((reading, marker))
        return min(pairs, key=faults) if len(pairs) > 1 else pairs[0]

    def _shows_start(self, table: IterateTable) -> bool:
        rounding = Rounding(table, self.problem.n, FLOAT, self.digits)
        given = rounding.given.get((table.first, "x"))
        if given is None or not given.present.all():
            return False
        return not rounding.wrong(given, self.problem.x0[None])

    def _matches(self, table: IterateTable, rounding: Rounding) -> tuple[list[str], int | None]:
        if names := self._fitting(rounding):
            return names, self.digits
        is_from_a_program = rounding.precision and rounding.precision.digits > 10
        for digits in _FEWER_DIGITS if is_from_a_program and not self.digits else ():
            if names := self._fitting(Rounding(table, self.problem.n, FLOAT, digits)):
                return names, digits
        return [], None

    def _fitting(self, rounding: Rounding) -> list[str]:
        """The method asked for, and each preset's rule and restart, if the table follows it."""
        candidates = {self.solver.name: self.solver}
        for method in METHODS.values():
            preset = method.solver
            restart = self.solver.restart or preset.restart
            other = attrs.evolve(self.solver, direction=preset.direction, restart=restart)
            # Some presets differ from a classical one only by their search.
            if other.direction not in (s.direction for s in candidates.values()):
                candidates.setdefault(method.name, other)
        return [name for name, solver in candidates.items() if self._fits(rounding, solver)]

    def _fits(self, rounding: Rounding, solver: Solver) -> bool:
        marker = Marker(rounding, solver, self.problem, own_start=self.own_start, judge_steps=False)
        marker.known = self._known
        try:
            return not any(row.slips for row in marked_rows(marker, look_ahead=0))
        except NotExactError:  # Its directions hold numbers that are no fractions.
            return False
