"""Marks a table of iterates: finds its wrong numbers, and the methods that it fits."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import attrs

from cgtheory.base.errors import InputError, NotExactError
from cgtheory.classroom.marking.causes import with_cause
from cgtheory.classroom.marking.marker import Marker
from cgtheory.classroom.marking.recovery import Recovered, recover
from cgtheory.classroom.marking.remembering import RememberingEvaluator
from cgtheory.classroom.marking.rounding import Precision, Rounding
from cgtheory.classroom.marking.rows import Row, Slip
from cgtheory.classroom.marking.walk import Reading, marked_rows, readings
from cgtheory.classroom.tables.table import IterateTable
from cgtheory.core.problem import Problem
from cgtheory.core.registry import METHODS
from cgtheory.core.runtime.evaluator import Evaluator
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

    def marked(arithmetic: Arithmetic) -> Marking:
        evaluator = RememberingEvaluator(problem, arithmetic)
        return _Task(solver, evaluator, own_start, digits).marked(table)

    if digits is None and Precision.of(numerals) is None:
        with suppress(NotExactError):
            return marked(EXACT)
    return marked(FLOAT)


def _offset(table: IterateTable) -> int:
    """The table's own k less ours. An α may have been read into another row, so it comes last."""
    k, name = min(table.entries, key=lambda key: key[1] == "alpha")
    return table.entries[k, name].label - k


@attrs.frozen
class _Task:
    """What the table is meant to show."""

    solver: Solver
    evaluator: Evaluator
    own_start: bool
    digits: int | None

    def marked(self, table: IterateTable) -> Marking:
        reading, marker = self._best_reading(table)
        rows: list[Row] = []
        slips: list[Slip] = []
        notes = list(reading.notes)
        for row in marked_rows(marker):
            slips += (with_cause(s, marker, row, rows[-1] if rows else None) for s in row.slips)
            rows.append(row)
            if len(slips) >= MAX_SLIPS:
                notes.append(f"Marking stopped after {len(slips)} slips.")
                break
        # x₀ is given, not worked out, so it does not count.
        least = 2 if (0, "x") in marker.rounding.given else 1
        if not slips and sum(row.checked for row in rows) < least:
            raise InputError(
                "nothing in it can be checked. It needs the points x past x₀, or the steps α"
            )
        if table.other_columns:
            notes.append(f"Columns that were not marked: {', '.join(table.other_columns[:10])}.")
        matches, matched_digits = self._matches(reading.table, marker.rounding)
        lacks_weights = table.has("x") and not (table.has("alpha") and table.has("beta"))
        with marker.arithmetic.leniently():
            recovered = list(recover(rows)) if lacks_weights else []
        return Marking(
            marker=marker,
            rows=rows,
            slips=slips,
            matches=matches,
            matched_digits=matched_digits,
            recovered=recovered,
            notes=notes,
            offset=_offset(reading.table),
        )

    def _best_reading(self, table: IterateTable) -> tuple[Reading, Marker]:
        """The numbering of rows under which the first few have the fewest faults."""

        def faults(pair: tuple[Reading, Marker]) -> tuple[int, int, int]:
            reading, marker = pair
            rows = list(islice(marked_rows(marker), _ROWS_TO_CHOOSE_A_READING))
            slips = sum(len(row.slips) for row in rows)
            # A reading must not win by leaving entries unchecked.
            doubtful = slips + reading.strays + sum(row.unchecked for row in rows)
            return doubtful, reading.strays, -sum(row.checked for row in rows)

        pairs = []
        for reading in readings(table, self.own_start or self._shows_start(table)):
            rounding = self._rounding(reading.table, self.digits)
            marker = Marker(rounding, self.solver, self.evaluator, own_start=self.own_start)
            pairs.append((reading, marker))
        return min(pairs, key=faults) if len(pairs) > 1 else pairs[0]

    def _rounding(self, table: IterateTable, digits: int | None) -> Rounding:
        return Rounding(table, self.evaluator.problem.n, self.evaluator.arithmetic, digits)

    def _shows_start(self, table: IterateTable) -> bool:
        problem = self.evaluator.problem
        rounding = Rounding(table, problem.n, FLOAT, self.digits)
        given = rounding.given.get((table.first, "x"))
        if given is None or not given.present.all():
            return False
        return not rounding.wrong(given, problem.x0[None])

    def _matches(self, table: IterateTable, rounding: Rounding) -> tuple[list[str], int | None]:
        """The methods that the table follows, and to how many digits if not to all."""
        if names := self._fitting(rounding):
            return names, self.digits
        is_from_a_program = rounding.precision and rounding.precision.digits > 10
        if is_from_a_program and not self.digits:
            for digits in _FEWER_DIGITS:
                if names := self._fitting(self._rounding(table, digits)):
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
        marker = Marker(
            rounding, solver, self.evaluator, own_start=self.own_start, judge_steps=False
        )
        try:
            return not any(row.slips for row in marked_rows(marker, look_ahead=0))
        except NotExactError:  # Its directions hold numbers that are no fractions.
            return False
