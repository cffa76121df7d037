"""The whole of what `cgtheory trace` shows, in each format."""

from __future__ import annotations

from collections.abc import Sequence

import attrs

from cgtheory.base.files import to_json
from cgtheory.classroom.bounds import descent_bound
from cgtheory.core.trace import Trace
from cgtheory.render.document import output
from cgtheory.render.document.output import Block, Paragraph, Table
from cgtheory.render.trace import table as trace_table
from cgtheory.render.trace.checks import Verdicts, claim_blocks, given_step_blocks
from cgtheory.render.trace.csv import full_table
from cgtheory.render.trace.view import View


@attrs.frozen
class TraceReport:
    trace: Trace
    view: View = attrs.field(factory=View)
    verdicts: Verdicts | None = None

    @property
    def failures(self) -> list[int]:
        return self.verdicts.failures if self.verdicts else []

    def body(self) -> list[Block]:
        """The iterates and the ending, then the checks."""
        bound = descent_bound(self.trace)
        blocks = trace_table.iterates(self.trace, self.view, bound, self.failures[:3])
        blocks += [*trace_table.ending(self.trace), Paragraph()]
        blocks += given_step_blocks(self.trace, self.view)
        return [*blocks, *claim_blocks(self.verdicts, self.view)] if self.verdicts else blocks[:-1]

    def rendered(self, form: str, explain: bool = False) -> str | Sequence[Block]:
        """Finished text, or for the form "table" blocks for the terminal."""
        if form == "json":
            return self._json()
        if form == "csv":
            return output.to_csv(self._csv_table())
        if explain and self.trace.iterates:
            from cgtheory.render.trace.worked.solution import worked_solution

            return worked_solution(self, form)
        blocks = [*trace_table.header(self.trace, self.view), Paragraph(), *self.body()]
        return output.in_format(blocks, form)

    def _json(self) -> str:
        from cgtheory.storage.trace import trace_document

        exact = self.trace.arithmetic != "float"
        claim = {"claim": self.verdicts.document(exact)} if self.verdicts else {}
        return to_json(trace_document(self.trace) | claim)

    def _csv_table(self) -> Table:
        table = full_table(self.trace)
        if self.verdicts is None:
            return table
        fields = ("holds", "lhs", "rhs")
        checks = self.verdicts.document(self.trace.arithmetic != "float")["checks"]
        rows = [
            [*row, *("" if check[field] is None else str(check[field]) for field in fields)]
            for row, check in zip(table.rows, checks, strict=True)
        ]
        return Table([*table.columns, *(f"claim_{field}" for field in fields)], rows)
