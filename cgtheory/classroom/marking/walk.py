"""Goes through a whole table, and reads it in the way that is kindest to its author."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from cgtheory.classroom.marking.marker import OWN_DIRECTION, TO_DIGITS, TO_PLACES, TRUE_LINE, Marker
from cgtheory.classroom.marking.rows import Row
from cgtheory.classroom.tables.table import IterateTable

_LOOK_AHEAD = 2
_LONGEST_GAP = 3  # The marker works through so many missing rows, and starts afresh after more.


def marked_rows(marker: Marker, look_ahead: int = _LOOK_AHEAD) -> Iterator[Row]:
    """Each row in turn. After a slip, later rows follow from what their author did go on from."""
    # α_k is marked in row k + 1, to which it leads.
    filled = {k + 1 if name == "alpha" else k for k, name in marker.rounding.given}
    wanted = [0, *sorted(k for k in filled if k > 0)]
    before = None
    for target in wanted:
        if before and target - before.k > _LONGEST_GAP + 1:
            before = None
        for k in range(before.k + 1 if before else target, target + 1):
            with marker.arithmetic.leniently():
                before = _kindest_row(marker, k, before, look_ahead)
            yield before


def _kindest_row(marker: Marker, k: int, before: Row | None, look_ahead: int) -> Row:
    """The row under those doubts that leave the fewest slips, in it and in the next rows."""
    best = marker.row(k, before)
    if not best.slips:
        return best
    doubts: set[str] = set()
    least = _cost(marker, best, look_ahead)
    while options := sorted(_doubts(marker, best, before) - doubts):
        better = None
        for option in options:
            tried = doubts | {option}
            row = marker.row(k, before, tried)
            # Another direction is itself a slip, even if its step is vague enough to reach x.
            if OWN_DIRECTION in tried and not row.is_wrong("x"):
                continue
            if (cost := _cost(marker, row, look_ahead)) < least:
                best, least, better = row, cost, tried
        if better is None:
            break
        doubts = better
    return best


def _doubts(marker: Marker, row: Row, before: Row | None) -> set[str]:
    """The doubts that might explain the row's slips."""
    doubts = {slip.quantity for slip in row.slips}
    if before and row.is_wrong("x"):
        doubts.add("alpha")
        if (before.k, "d") not in marker.rounding.given:
            doubts.add(OWN_DIRECTION)
    if marker.rounding.is_coarse and row.is_wrong("x", "d"):
        doubts |= {TO_PLACES, TO_DIGITS}
    if before and before.is_wrong("f", "g") and row.is_wrong("alpha", "x"):
        doubts.add(TRUE_LINE)
    return doubts


def _cost(marker: Marker, row: Row, look_ahead: int) -> tuple[int, int]:
    """How many slips, and how many wrong components, this row and the next ones have."""
    slips = list(row.slips)
    for _ in range(look_ahead):
        row = marker.row(row.k + 1, row)
        slips += row.slips
    return len(slips), sum(len(slip.components) for slip in slips)


class Reading(NamedTuple):
    """A table with its entries moved to our indices, and sentences that say how."""

    table: IterateTable
    notes: tuple[str, ...] = ()
    strays: int = 0  # Entries that this reading has no place for.


def readings(table: IterateTable, shows_start: bool) -> Iterator[Reading]:
    """The ways in which books number their rows that this table may follow, ours first.

    `shows_start` says that the first row is known to hold x₀.
    """
    first, last = table.first, table.last
    starts = [first] if first > 1 else [0] if shows_start else [0, 1]
    for start, late_alpha, early_beta in product(starts, (False, True), (False, True)):
        moved, notes = table.shifted(start - first), []
        if start != first:
            notes.append(f"The first row is read as iterate {start}.")
        if late_alpha:
            if (last, "alpha") not in table.entries or (0, "alpha") in _nonzero(moved):
                continue
            moved = moved.shifted(-1, "alpha")
            notes.append("Each α is read as the step that led to its row.")
        stray_beta = (0, "beta") in _nonzero(moved)
        if early_beta:
            if not stray_beta:
                continue
            moved = moved.shifted(1, "beta")
            notes.append("Each β is read as the one that makes the next row's direction.")
        # Taking the start for a later point needs good evidence, since it is seldom left out.
        yield Reading(moved, tuple(notes), (stray_beta and not early_beta) + (start > first))


def _nonzero(table: IterateTable) -> set[tuple[int, str]]:
    keys = {(0, "alpha"), (0, "beta")} & table.entries.keys()
    return {key for key in keys if table.entries[key].numerals[0].value != 0}
