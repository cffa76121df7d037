"""What rounding allows.

A student may go on from a number as written, or with all its digits, or do now one and now the
other. So the marker works each row out many times, and each of these *workings* makes those
choices differently. An entry is right if its digits reach the range of the workings' results.
A table of fractions has no rounding, so it has one working, in exact arithmetic.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.classroom.tables.numerals import Numeral
from cgtheory.classroom.tables.table import Entry, IterateTable
from cgtheory.classroom.tables.titles import QUANTITIES, VECTORS
from cgtheory.maths.numbers.arithmetic import Arithmetic, rounded

# One quantity, with a row for each working and a column for each component.
Values: TypeAlias = Any

WORKINGS = 32
AS_WRITTEN, UNROUNDED = 0, 1  # These two workings always choose alike. The others toss coins.

_MARGIN = 0.3  # Widens a range on each side, for the choices that no working happened to make.
_FLOAT_ERROR = 1e-12  # Another program's arithmetic may differ from ours by this share.
_FEWEST_DIGITS = 3  # Nobody is taken to work to fewer digits, though they may write fewer.


class Precision(NamedTuple):
    """The most significant digits, and the finest place, among some decimals."""

    digits: int
    place: int

    @classmethod
    def of(cls, numerals: Iterable[Numeral]) -> Precision | None:
        """None if there is no decimal among them."""
        decimals = [numeral for numeral in numerals if numeral.digits]
        if not decimals:
            return None
        return cls(max(n.digits for n in decimals), min(n.place for n in decimals))

    def error(self, values: Any) -> Any:
        """How far rounding to these digits, or to this place, can move each value."""
        leading = np.floor(np.log10(np.maximum(abs(values), 1e-300)))
        return 10.0 ** np.clip(leading - self.digits + 1, max(self.place, -300), 300) / 2


class Given(NamedTuple):
    """An entry as arrays: each component that is `present` stands for `value` ± `radius`."""

    entry: Entry
    present: Any
    value: Any
    radius: Any

    def numeral(self, index: int) -> Numeral:
        """The component as it was written."""
        numerals = self.entry.numerals
        return numerals.get(index) or numerals[index - len(self.value)]


class Rounding:
    """The entries of one table with their rounding. `trusted` caps the digits that count."""

    def __init__(
        self, table: IterateTable, n: int, arithmetic: Arithmetic, trusted: int | None = None
    ) -> None:
        self.arithmetic, self.trusted = arithmetic, trusted
        self.count = WORKINGS if arithmetic.rounds else 1
        columns: dict[str, list[Numeral]] = {name: [] for name in QUANTITIES}
        for (_, name), entry in table.entries.items():
            columns[name] += entry.numerals.values()
        self.precision = Precision.of(n for column in columns.values() for n in column)
        self._columns = {name: self._of_column(column) for name, column in columns.items()}
        self._largest = {
            name: max((abs(rounded(numeral.value)) for numeral in column), default=0)
            for name, column in columns.items()
        }
        self.given = {
            (k, name): self._given(entry, name, n if name in VECTORS else 1)
            for (k, name), entry in table.entries.items()
        }

    def _of_column(self, column: list[Numeral]) -> Precision | None:
        """What a whole number in the column was rounded to, had it lost trailing zeros."""
        own, table = Precision.of(column), self.precision
        if own is None or table is None:
            return table
        digits = max(own.digits, min(table.digits, _FEWEST_DIGITS))
        return Precision(digits, min(own.place, max(table.place, -_FEWEST_DIGITS)))

    def _given(self, entry: Entry, name: str, size: int) -> Given:
        if not all(-size <= index < size for index in entry.numerals):
            raise InputError(
                f"{name} in row {entry.label} has too many components: it needs {size}"
            )
        present, radius = np.zeros(size, bool), np.zeros(size)
        value = self.arithmetic.vector([0] * size)
        for index, numeral in entry.numerals.items():
            present[index], value[index] = True, self.arithmetic.number(numeral.value)
            if numeral.digits:
                radius[index] = 10.0 ** min(numeral.place, 300) / 2
            elif (column := self._columns[name]) and "/" not in numeral.text:
                radius[index] = column.error(value[index])
        if not self.arithmetic.rounds:
            return Given(entry, present, value, value * 0)
        if self.trusted:
            radius = np.maximum(radius, abs(value).max() * 5 * 10.0**-self.trusted)
        noise = _FLOAT_ERROR * max(abs(value).max(), min(self._largest[name], 10))
        return Given(entry, present, value, radius + noise)

    def unseen_error(self, values: Any) -> Any:
        """The rounding of numbers that were worked to the table's own precision."""
        if not self.arithmetic.rounds:
            return values * 0
        digits, place = self.precision or (17, -300)
        digits = min(max(digits, _FEWEST_DIGITS), self.trusted or digits + _FEWEST_DIGITS)
        error = Precision(digits, min(place, -_FEWEST_DIGITS)).error(values)
        return error + _FLOAT_ERROR * abs(values)

    @property
    def is_coarse(self) -> bool:
        """Whether the table has fewer digits, or places, than `unseen_error` allows for."""
        digits, place = self.precision or (0, 0)
        return digits > 1 and place < -1 and min(digits, -place) < _FEWEST_DIGITS

    def like_the_table(self, values: Values, *, places: bool) -> Values:
        """The values rounded to the table's last place, or else to its number of digits."""
        assert self.precision
        form = f".{-self.precision.place}f" if places else f".{self.precision.digits}g"
        return np.array([[float(format(value, form)) for value in row] for row in values])

    def wrong(self, given: Given, computed: Values) -> list[int]:
        """The components that no choice of rounding explains."""
        low, high = reach(computed)
        missed = (given.value + given.radius < low) | (given.value - given.radius > high)
        return [int(index) for index in np.flatnonzero(given.present & missed)]

    def about(self, given: Given, key: tuple[int, str], radius: Any = None) -> Values:
        """The values that an entry may stand for, where nothing else is known of it."""
        radius = given.radius if radius is None else radius
        values = self._tossed(given.value - radius, given.value + radius, key)
        values[: UNROUNDED + 1] = given.value
        return values

    def spanning(self, given: Given) -> Values:
        """The entry itself, and then values spread evenly over all that round to it."""
        if not self.arithmetic.rounds:
            return np.array([given.value])
        shares = np.append(0, np.linspace(-1, 1, self.count - 1))
        return given.value + np.outer(shares, given.radius)

    def carried(self, given: Given | None, computed: Values, key: tuple[int, str]) -> Values:
        """The value that each working goes on from.

        After a right entry, that is the entry or a result that rounds to it. After a wrong one,
        it is the entry. A number that the table leaves out may have been rounded too.
        """
        error = self.unseen_error(computed)
        unseen = self._tossed(computed - error, computed + error, key)
        unseen[: UNROUNDED + 1] = computed[: UNROUNDED + 1]
        if given is None:
            return unseen
        least, most = given.value - given.radius, given.value + given.radius
        low, high = reach(computed)
        low = np.minimum(given.value, np.maximum(low, least))
        high = np.maximum(given.value, np.minimum(high, most))
        values = self._tossed(low, high, key)
        values[: UNROUNDED + 1] = np.clip(computed[: UNROUNDED + 1], least, most)
        values[AS_WRITTEN] = given.value
        if wrong := self.wrong(given, computed):
            values[:, wrong] = self.about(given, key)[:, wrong]
        return np.where(given.present, values, unseen)

    def _tossed(self, low: Any, high: Any, key: tuple[int, str]) -> Values:
        seed = key[0] % 16 * len(QUANTITIES) + QUANTITIES.index(key[1])
        return np.where(_coins(seed, self.count, low.shape[-1]), low, high)


def reach(values: Values) -> tuple[Any, Any]:
    """The least and the greatest result that rounding allows, for each component."""
    low, high = values.min(axis=0), values.max(axis=0)
    margin = (high - low) * _MARGIN
    return low - margin, high + margin


@lru_cache(maxsize=256)
def _coins(seed: int, count: int, size: int) -> Any:
    # NumPy keeps this older generator's numbers fixed, so a table's marks never change.
    return np.random.RandomState(seed).randint(2, size=(count, size)).astype(bool)
