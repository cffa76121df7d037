"""A table of iterates: which numbers it gives for each step."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

import attrs

from cgtheory.base.errors import InputError
from cgtheory.base.files import StrPath, read_text
from cgtheory.classroom.tables.grids import Grid, Line, find_grids
from cgtheory.classroom.tables.numerals import Numeral, components, is_blank, plain, read_numeral
from cgtheory.classroom.tables.titles import VECTORS, Title, read_titles

MAX_BYTES = 5_000_000
MAX_ROWS = 10_001
MAX_VARIABLES = 1000
MAX_LINE = 100_000

_ROW_LABEL = re.compile(
    r"(?:[kix]|step|iter(?:ation)?)?[ =_^({+]*(\d{1,6})(?:[.,]0*|[)}:]*)", re.IGNORECASE
)
_COLUMNS = "k, x1, x2 (or x), f, g1, g2, beta, d1, d2 and alpha"


@attrs.frozen
class Entry:
    """One quantity in one row, by component from 0. `label` is the row's own k.

    A vector written as (3, …, 1) has the components 0 and −1.
    """

    label: int
    numerals: dict[int, Numeral] = attrs.field(factory=dict)


@attrs.frozen
class IterateTable:
    """`entries[k, quantity]`, and the titles of the columns that hold something else."""

    entries: Mapping[tuple[int, str], Entry]
    other_columns: tuple[str, ...] = ()

    @property
    def first(self) -> int:
        """The k of the first row."""
        return min(k for k, _ in self.entries)

    @property
    def last(self) -> int:
        """The k of the last row."""
        return max(k for k, _ in self.entries)

    def has(self, quantity: str) -> bool:
        """Whether any row gives this quantity."""
        return any(name == quantity for _, name in self.entries)

    def shifted(self, by: int, *quantities: str) -> IterateTable:
        """The table with these quantities, or all of them, moved `by` rows down."""
        entries = {
            (k + by * (name in quantities or not quantities), name): entry
            for (k, name), entry in self.entries.items()
        }
        return attrs.evolve(self, entries=entries)


def read_table(path: StrPath) -> IterateTable:
    """The table in a CSV, TSV, Markdown or aligned text file."""
    if str(path).lower().endswith((".xlsx", ".xls", ".ods", ".numbers")):
        raise InputError(f"{path} is a spreadsheet's own file. Save it as CSV")
    text = read_text(path, MAX_BYTES, legacy=True)
    try:
        return parse_table(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_table(text: str) -> IterateTable:
    """The table in a text. One that is printed in parts is joined by its column k.

    >>> parse_table("k;x₁;α\\n0;2;0,25").entries[0, "alpha"].numerals[0].text
    '0.25'
    """
    lines = text.split("\n")
    if len(lines) > 3 * MAX_ROWS or max(map(len, lines)) > MAX_LINE:
        raise InputError(f"a table may have {MAX_ROWS} rows, of at most {MAX_LINE} characters")
    grids = [_with_header(grid) for grid in find_grids(text)]
    titled = [(grid, read_titles(grid.header, grid.rows[0].cells)) for grid in grids]
    numbered = [(grid, titles) for grid, titles in titled if Title("k") in titles]
    # A table that goes on under a repeated header does not begin with the same k again.
    starts = [(*grid.header, grid.rows[0].cells[0] if numbered else "") for grid in grids]
    if len(set(starts)) < len(starts):
        raise InputError("it holds several tables with the same columns. Give each its own file")
    entries: dict[tuple[int, str], Entry] = {}
    other: list[str] = []
    for grid, titles in numbered or titled[:1]:
        other += (text for text, title in zip(grid.header, titles, strict=True) if not title)
        _add_grid(entries, grid, titles)
    if not entries:
        raise InputError(f"it has no table of iterates. The first line should name {_COLUMNS}")
    return IterateTable(entries, tuple(filter(None, dict.fromkeys(other))))


def _with_header(grid: Grid) -> Grid:
    """Without titles, the columns are those of x, after a k if the first counts the rows."""
    if grid.header:
        return grid
    firsts = [row.cells[0] for row in grid.rows]
    counts = len(firsts) > 2 and any(
        firsts == [str(k) for k in range(start, start + len(firsts))] for start in (0, 1)
    )
    size = len(grid.rows[0].cells) - counts
    return Grid(["k"] * counts + [f"x{i + 1}" for i in range(size)], grid.rows)


def _add_grid(
    entries: dict[tuple[int, str], Entry], grid: Grid, titles: Sequence[Title | None]
) -> None:
    for column, title in enumerate(titles):
        if title and title in titles[:column]:
            first, second = grid.header[titles.index(title)], grid.header[column]
            raise InputError(f"the columns {first!r} and {second!r} mean the same. Rename one")
    if len(grid.rows) > MAX_ROWS:
        raise InputError(f"a table may have at most {MAX_ROWS} rows")
    points = any(re.search(r"\.\d", cell) for row in grid.rows for cell in row.cells)
    for k, row in _numbered(grid, titles):
        for name, title, cell in zip(grid.header, titles, row.cells, strict=False):
            if title is None or title.quantity == "k":
                continue
            try:
                for index, numeral in _numerals(title, cell, points):
                    entry = entries.setdefault((k + title.shift, title.quantity), Entry(k))
                    known = entry.numerals.setdefault(index, numeral)
                    if known.value != numeral.value:
                        raise InputError(f"this number was given before, as {known.text}")
            except InputError as error:
                raise InputError(f"line {row.number}, column {name}: {error}") from None


def _numbered(grid: Grid, titles: Sequence[Title | None]) -> Iterator[tuple[int, Line]]:
    """Each row with its k, which is its position where the table has no such column."""
    k = -1
    for row in grid.rows:
        if not all(map(is_blank, row.cells[len(titles) :])):
            raise InputError(
                f"line {row.number} has {len(row.cells)} cells, but there are {len(titles)} "
                "titles. If it has decimal commas, separate the cells by semicolons"
            )
        text = str(k + 1)
        if Title("k") in titles:
            text = plain([*row.cells, *[""] * len(titles)][titles.index(Title("k"))])
        if not (whole := _ROW_LABEL.fullmatch(text)):
            raise InputError(
                f"line {row.number}: k must be a whole number, not {text[:30]!r}. "
                "Number the row, or remove it"
            )
        if int(whole[1]) <= k:
            raise InputError(
                f"line {row.number}: k = {text} comes after k = {k}. Put the rows in order, and "
                "give each exercise its own file"
            )
        k = int(whole[1])
        yield k, row


def _numerals(title: Title, cell: str, points: bool) -> Iterator[tuple[int, Numeral]]:
    is_whole_vector = title.quantity in VECTORS and title.index is None
    parts = components(cell) if is_whole_vector else [cell]
    if max(len(parts), title.index or 0) > MAX_VARIABLES:
        raise InputError(f"a vector may have at most {MAX_VARIABLES} components")
    index = (title.index or 1) - 1
    for position, part in enumerate(parts):
        if part.strip() in ("...", "…"):
            index = position - len(parts)  # What follows the dots counts from the end.
        elif numeral := read_numeral(part, decimal_points=points):
            yield index, numeral
        index += 1
