"""A paper's printed numbers, and checks of its own arithmetic."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from importlib import resources

import attrs

from cgtheory.experiments.results import MEASURES, Case

Record = Mapping[str, str]
# A method's printed numbers by measure. Empty where the paper reports a failure.
Cell = Mapping[str, Decimal]


@attrs.frozen
class Row:
    """A row of a paper's table. Where it has several cases, its numbers are their sums."""

    number: int
    cases: tuple[Case, ...]
    printed: Mapping[str, Cell] = attrs.field(factory=dict)

    @property
    def problem(self) -> str:
        return self.cases[0].name


@attrs.frozen
class Recomputed:
    """A printed total or percentage, beside the value that the printed rows give."""

    what: str
    printed: Decimal
    recomputed: Decimal
    unit: str = ""

    @property
    def agrees(self) -> bool:
        """Equal, but for rounding or cutting at the last printed digit."""
        last_digit = Decimal(1).scaleb(int(self.printed.as_tuple().exponent))
        return abs(self.printed - self.recomputed) < last_digit


def read_table(package: str) -> list[Record]:
    """The records of a paper's table.csv, whose # lines cite it."""
    text = resources.files(package).joinpath("table.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def cells(record: Record) -> dict[str, Cell]:
    """The record's numbers by method, from columns named like "CD nit"."""
    found: dict[str, dict[str, Decimal]] = {}
    for column, text in record.items():
        method, _, measure = column.rpartition(" ")
        if measure in MEASURES:
            cell = found.setdefault(method, {})
            if text != "fail":
                cell[measure] = Decimal(text)
    return dict(found)


def complete(rows: Iterable[Row], *methods: str) -> list[Row]:
    """The rows in which the paper reports a success for each of `methods`."""
    return [row for row in rows if all(row.printed[method] for method in methods)]


def column_sum(rows: Iterable[Row], method: str, measure: str) -> Decimal:
    return sum((row.printed[method][measure] for row in complete(rows, method)), Decimal(0))


def printed_costs(rows: Iterable[Row], method: str, measure: str) -> list[float]:
    """The printed count in each row, and ∞ for a failure."""
    return [float(row.printed[method].get(measure, "inf")) for row in rows]


def printed_share(rows: Iterable[Row], method: str, baseline: str, measure: str) -> Decimal:
    """`method`'s sum over `baseline`'s, on the rows where both succeed."""
    both = complete(rows, method, baseline)
    return column_sum(both, method, measure) / column_sum(both, baseline, measure)


def check_totals(rows: Sequence[Row], totals: Record, where: str = "") -> list[Recomputed]:
    return [
        Recomputed(
            f"total {MEASURES[measure]} of {method}{where}",
            total,
            column_sum(rows, method, measure),
        )
        for method, cell in cells(totals).items()
        for measure, total in cell.items()
    ]


def check_percentage(
    rows: Sequence[Row], method: str, baseline: str, measure: str, printed: str
) -> Recomputed:
    share = 100 * printed_share(rows, method, baseline, measure)
    what = f"{MEASURES[measure]} of {method} against {baseline}"
    return Recomputed(what, Decimal(printed), share, "%")
