"""A matrix as it is typed, pasted or saved: [[3, 2], [2, 6]], 3 2; 2 6, or a row to a line."""

from __future__ import annotations

import re
from fractions import Fraction

from cgtheory.base.errors import InputError
from cgtheory.maths.formula.numbers import bare, inside_brackets, read_list
from cgtheory.maths.formula.source import FormulaError

MAX_ROWS = 300
MAX_MATRIX_LENGTH = 5_000_000
# A spreadsheet's #DIV/0! and 5% begin no comment: passing over them would drop entries unseen.
_NOT_NUMBERS = re.compile(r"(?m)#(?![A-Z/0]+[!?]|N/A).*|(?<!\d)%.*|^sep=.$|^```\w*$")
Rows = list[tuple[Fraction, ...]]


def parse_matrix(text: str) -> Rows:
    """The rows, all of one length. Comments after # or %, and empty rows, are skipped."""
    if len(text) > MAX_MATRIX_LENGTH:
        raise InputError(f"a matrix may have at most {MAX_MATRIX_LENGTH:,} characters")
    if text.startswith("%%MatrixMarket"):
        raise InputError("the Matrix Market format is not read. Save the rows, one to a line")
    unquoted = re.sub(r'"([^",;\n]*)"', r" \1 ", text)
    plain, transposed = bare(_NOT_NUMBERS.sub(lambda m: " " * len(m[0]), unquoted))
    start, end = inside_brackets(text, plain, 0, len(plain))
    rows: Rows = []
    for row in _row_pattern(plain[start:end]).finditer(plain, start, end):
        if not row[0].strip(",; \t\n"):
            continue
        try:
            rows.append(_row(text, plain, row.start(), row.end(), rows))
        except FormulaError as error:
            raise FormulaError(f"row {len(rows) + 1}: {error.reason}", text, error.span) from None
    if not rows:
        raise InputError("it has no numbers. Write its rows as [[3,2],[2,6]] or as 3 2; 2 6")
    return list(zip(*rows, strict=True)) if transposed else rows


def _row_pattern(body: str) -> re.Pattern[str]:
    """Rows are in brackets; or on lines of their own; or, on one line, between semicolons."""
    if body[:1] in ("[", "(", "{"):
        return re.compile(r"\[[^\[\]]*\]|\([^()]*\)|\{[^{}]*\}|[^\s,;]+")
    # A spreadsheet puts semicolons between entries, and MATLAB between rows.
    return re.compile(r"[^\n]+" if "\n" in body else r"[^;]+")


def _row(text: str, plain: str, start: int, end: int, earlier: Rows) -> tuple[Fraction, ...]:
    end = start + len(plain[start:end].rstrip(",; \t\n"))
    start, end = inside_brackets(text, plain, start, end)
    row = read_list(text, plain, start, end)
    if max(len(earlier) + 1, len(row)) > MAX_ROWS:
        raise InputError(f"a matrix may have at most {MAX_ROWS} rows and columns")
    if earlier and len(row) != len(earlier[0]):
        reason = f"it has {len(row)} entries, but the first row has {len(earlier[0])}"
        raise FormulaError(reason, text, (start, end))
    return row
