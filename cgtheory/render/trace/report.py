"""The whole of what `cgtheory trace` shows, in each format."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import attrs

from cgtheory.base.files import to_json
from cgtheory.classroom.bounds import ClaimOnRun, descent_bound
from cgtheory.classroom.spectrum import spectrum_of
from cgtheory.core.trace import Trace
from cgtheory.render.document import output
from cgtheory.render.document.blocks import Block, Paragraph, Table
from cgtheory.render.trace import table as trace_table
from cgtheory.render.trace.checks import claim_blocks, claim_document, given_step_blocks
from cgtheory.render.trace.csv import COLUMNS, full_rows
from cgtheory.render.trace.layout import Layout
from cgtheory.render.trace.spectrum import spectrum_blocks, spectrum_document
from cgtheory.storage.setup import setup_of
from cgtheory.storage.trace import trace_document


@attrs.frozen
class TraceReport:
    """A run, with the claim that the user asked to have checked along it."""

    trace: Trace
    layout: Layout = attrs.field(factory=Layout)
    checked: ClaimOnRun | None = None

    @property
    def failures(self) -> list[int]:
        """The iterates at which the claim fails."""
        return self.checked.failures if self.checked else []

    def body(self) -> list[Block]:
        """The iterates and the ending, then the checks."""
        bound = descent_bound(self.trace)
        blocks = trace_table.iterates(self.trace, self.layout, bound, self.failures[:3])
        blocks += [*trace_table.ending(self.trace), Paragraph()]
        if spectrum := spectrum_of(self.trace):
            blocks += spectrum_blocks(spectrum, self.layout)
        blocks += given_step_blocks(self.trace, self.layout)
        return [*blocks, *claim_blocks(self.checked, self.layout)] if self.checked else blocks[:-1]

    def blocks(self, explain: bool = False) -> list[Block]:
        """The run as a table, or with `explain` as a worked solution."""
        if explain and self.trace.iterates:
            from cgtheory.render.trace.worked.solution import worked_solution

            return worked_solution(self)
        return [*trace_table.header(self.trace, self.layout), Paragraph(), *self.body()]

    def document(self) -> dict[str, Any]:
        """The saved trace, with the checks."""
        document = trace_document(self.trace)
        if spectrum := spectrum_of(self.trace):
            document["spectrum"] = spectrum_document(spectrum)
        return document | ({"claim": claim_document(self.checked)} if self.checked else {})

    def rows(self) -> list[dict[str, str]]:
        """For each iterate, all of its numbers with all of their digits, by name."""
        rows = full_rows(self.trace)
        if spectrum := spectrum_of(self.trace):
            for row, error in zip(rows, spectrum.errors, strict=False):
                row |= {name: str(value) for name, value in error._asdict().items()}
        if self.checked:
            for row, check in zip(rows, claim_document(self.checked)["checks"], strict=True):
                for field in ("holds", "lhs", "rhs"):
                    row[f"claim_{field}"] = "" if check[field] is None else str(check[field])
        return rows


def rendered(reports: Sequence[TraceReport], form: str, explain: bool) -> str | Sequence[Block]:
    """The runs one after another: finished text, or for the form "table" blocks to show."""
    if form == "json":
        documents = [report.document() for report in reports]
        return to_json({"runs": documents} if len(reports) > 1 else documents[0])
    if form == "csv":
        return output.to_csv(_one_table(reports))
    blocks = [block for report in reports for block in (*report.blocks(explain), Paragraph())]
    return output.in_format(blocks[:-1], form, whole=explain)


def _one_table(reports: Sequence[TraceReport]) -> Table:
    """With several runs, the first columns say which one a row belongs to."""
    rows = []
    for number, report in enumerate(reports, 1):
        which = {"run": str(number), "method": setup_of(report.trace).method}
        rows += [which | row if len(reports) > 1 else row for row in report.rows()]
    titles = list(dict.fromkeys(title for row in rows for title in row)) or list(COLUMNS)
    return Table(titles, [[row.get(title, "") for title in titles] for row in rows])
