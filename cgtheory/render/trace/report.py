"""The whole of what `cgtheory trace` shows, in each format."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from cgtheory.base.files import to_json
from cgtheory.classroom.bounds import ClaimOnRun, descent_bound
from cgtheory.core.trace import Trace
from cgtheory.render.document import output
from cgtheory.render.document.blocks import Block, Paragraph, Table
from cgtheory.render.trace import table as trace_table
from cgtheory.render.trace.checks import claim_blocks, claim_document, given_step_blocks
from cgtheory.render.trace.csv import full_table
from cgtheory.render.trace.layout import Layout


@attrs.frozen
class TraceReport:
    """A run, with the claim that the user asked to have checked along it."""

    trace: Trace
    layout: Layout = attrs.field(factory=Layout)
    checked: ClaimOnRun | None = None

    @property
    def failures(self) -> list[int]:
        return self.checked.failures if self.checked else []

    def body(self) -> list[Block]:
        """The iterates and the ending, then the checks."""
        bound = descent_bound(self.trace)
        blocks = trace_table.iterates(self.trace, self.layout, bound, self.failures[:3])
        blocks += [*trace_table.ending(self.trace), Paragraph()]
        blocks += given_step_blocks(self.trace, self.layout)
        return [*blocks, *claim_blocks(self.checked, self.layout)] if self.checked else blocks[:-1]

    def rendered(self, form: str, explain: bool = False) -> str | Sequence[Block]:
        """Finished text, or for the form "table" blocks for the terminal."""
        if form == "json":
            return self._json()
        if form == "csv":
            return output.to_csv(self._csv_table())
        if explain and self.trace.iterates:
            from cgtheory.render.trace.worked.solution import worked_solution

            return output.in_format(worked_solution(self), form, whole=True)
        blocks = [*trace_table.header(self.trace, self.layout), Paragraph(), *self.body()]
        return output.in_format(blocks, form)

    def _json(self) -> str:
        from cgtheory.storage.trace import trace_document

        claim = {"claim": claim_document(self.checked)} if self.checked else {}
        return to_json(trace_document(self.trace) | claim)

    def _csv_table(self) -> Table:
        table = full_table(self.trace)
        if self.checked is None:
            return table
        fields = ("holds", "lhs", "rhs")
        checks = claim_document(self.checked)["checks"]
        rows = [
            [*row, *("" if check[field] is None else str(check[field]) for field in fields)]
            for row, check in zip(table.rows, checks, strict=True)
        ]
        return Table([*table.columns, *(f"claim_{field}" for field in fields)], rows)
