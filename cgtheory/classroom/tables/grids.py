"""Finds the tables in a text, and cuts their lines into cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from cgtheory.base.errors import InputError
from cgtheory.classroom.tables.numerals import is_blank, plain
from cgtheory.classroom.tables.titles import read_title

_WIDE_GAPS, _SPACES = "  ", " "
_SEPARATORS = ("|", "\t", ";", "&", ",", _WIDE_GAPS, _SPACES)
_BRACKETS = r"\([^()]*\)|\[[^][]*\]"
_WORDS = {
    _SPACES: re.compile(rf"(?:{_BRACKETS}|\S)+"),
    _WIDE_GAPS: re.compile(rf"(?:{_BRACKETS}|\S| (?=\S))(?:{_BRACKETS}|\S| (?=\S))*"),
}
_NUMERIC = re.compile(r"[-+([ ]*(\.?\d|sqrt)")


class Line(NamedTuple):
    """A row's cells, and its line number in the file."""

    number: int
    cells: list[str]


class Grid(NamedTuple):
    """A table as text. The `header` is empty where a program wrote only numbers."""

    header: list[str]
    rows: list[Line]


def find_grids(text: str) -> list[Grid]:
    """Each table in the text. Titles, rules and sentences around them are passed over."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    grids: list[Grid] = []
    separator, header, after_titles = "", "", False
    for number, line in lines:
        line = re.sub(r"\\\\\s*$|\\(tabularnewline|hline)", "", line).replace("│", "|")
        line = line.replace("┃", "|")
        if grids and _is_row(cells := _split(line, separator)):
            if after_titles and grids[-1].rows and cells[0] == grids[-1].rows[0].cells[0]:
                separator = "\n"  # A table of other quantities begins, which shares only k.
                continue
            after_titles = False
            if separator in _WORDS and len(cells) != len(grids[-1].header):
                cells = _by_position(line, header, separator, number)
            grids[-1].rows.append(Line(number, cells))
        elif found := _header_separator(line):
            separator, header, after_titles = found, line, False
            grids.append(Grid(_split(line, separator), []))
        elif grids and cells and cells[0] == grids[-1].header[0]:
            after_titles = True
        elif separator == "|" and "|" not in line and re.search(r"\w", line):
            separator = "\n"  # A sentence ends a Markdown table.
    return [grid for grid in grids if grid.rows] or _sideways(lines) or _bare(lines)


def _split(line: str, separator: str) -> list[str]:
    if separator == "\n":
        return []
    if separator in _WORDS:
        return [word.strip() for word in _WORDS[separator].findall(line.expandtabs())]
    if separator == "|":
        inside = re.sub(r"^\||(?<!\\)\|$", "", line.strip())
        return [cell.strip() for cell in re.split(r"(?<!\\)\|", inside.replace("||g||", "‖g‖"))]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in _rejoined(cells, separator)]


def _rejoined(cells: list[str], separator: str) -> Iterator[str]:
    """People who type a CSV file leave a vector such as (1, 2) without quotes."""
    pieces: list[str] = []
    depth = 0
    for cell in cells:
        pieces.append(cell)
        depth += sum(map(cell.count, "([{")) - sum(map(cell.count, ")]}"))
        if depth <= 0:
            yield f"{separator} ".join(pieces)
            pieces, depth = [], 0
    yield from pieces


def _is_row(cells: list[str]) -> bool:
    """A row begins with a number, or has mostly numbers. A sentence may begin with one too."""
    filled = [cell for cell in cells[:20] if not is_blank(cell)]
    numeric = [bool(_NUMERIC.match(plain(cell))) for cell in filled]
    if not filled or re.match(r"\d+\.? +[A-Za-z]{2,} +[A-Za-z]{2,}", " ".join(filled[:3])):
        return False
    return numeric[0] or (2 * sum(numeric) > len(filled) and not re.match("[#%]", filled[0]))


def _header_separator(line: str) -> str | None:
    """The separator under which the line is a header: that which gives it most known titles."""

    def known(separator: str) -> int:
        cells = [cell for cell in _split(line, separator) if cell]
        count = sum(read_title(cell) is not None for cell in cells)
        is_sentence = separator == _SPACES and (2 * count < len(cells) or "=" in cells)
        is_enough = count >= 2 or count == len(cells)
        return count if is_enough and not is_sentence and not _is_row(cells) else 0

    marked = [separator for separator in _SEPARATORS if separator in line.strip()]
    counts = {separator: known(separator) for separator in marked or [_WIDE_GAPS]}
    # A title may hold a space, so a real separator comes before any gaps.
    punctuation = [s for s in counts if counts[s] and s not in _WORDS]
    best = max(punctuation or counts, key=counts.__getitem__)
    return best if counts[best] else None


def _by_position(line: str, header: str, separator: str, number: int) -> list[str]:
    """The cells of an aligned row that has blanks: each entry goes to the title above it."""
    titles = [word.span() for word in _WORDS[separator].finditer(header.expandtabs())]
    if len(words := _split(line, _SPACES)) == len(titles):
        return words
    cells = [""] * len(titles)
    for word in _WORDS[separator].finditer(line.expandtabs()):
        start, end = word.end() - len(word[0].lstrip()), word.end()
        if start > titles[-1][1] and re.fullmatch(r"[A-Za-z][^\d]*", word[0].strip()):
            continue  # A remark in the margin.
        gaps = [max(left - end, start - right) for left, right in titles]
        column = gaps.index(min(gaps))
        if cells[column] or _WIDE_GAPS not in line.expandtabs() + header:
            raise InputError(
                f"line {number} has {len(words)} entries for {len(titles)} columns, and they do "
                "not line up with the titles. Write - in each empty cell"
            )
        cells[column] = word[0].strip()
    return cells


def _sideways(lines: list[tuple[int, str]]) -> list[Grid]:
    """A table with a line for each quantity, and a column for each step."""
    for separator in _SEPARATORS:
        split = (Line(number, _split(line, separator)) for number, line in lines[:1000])
        rows = [row for row in split if len(row.cells) > 1 and read_title(row.cells[0])]
        rows = [row for row in rows if not any("=" in cell for cell in row.cells[:2])]
        if len(rows) > 1 and len({len(row.cells) for row in rows}) == 1:
            header, *columns = map(list, zip(*(row.cells for row in rows), strict=True))
            return [Grid(header, [Line(rows[0].number, column) for column in columns])]
    return []


def _bare(lines: list[tuple[int, str]]) -> list[Grid]:
    """Numbers alone, as numpy.savetxt or print writes a list of points."""
    kept = [(number, line.strip(" [](),")) for number, line in lines if line.lstrip()[0] != "#"]
    sample = kept[0][1] if kept else ""
    separator = next((s for s in ("\t", ";", ",") if s in sample), _SPACES)
    rows = [Line(number, _split(line, separator)) for number, line in kept if line]
    return [Grid([], rows)] if rows and all(_is_row(row.cells) for row in rows) else []
