"""The eigenvalues of a quadratic, and the run's error beside the two classical bounds."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from cgtheory.classroom.spectrum import Spectrum
from cgtheory.render.document.blocks import Block, Paragraph, heading
from cgtheory.render.trace.layout import GAP, Column, Layout
from cgtheory.storage.numbers import encode

_MEANING = (
    "The error is ‖x − x*‖/‖x₀ − x*‖ in the A-norm. With exact steps, steepest descent keeps it "
    "under the κ bound, and linear CG under both."
)


def spectrum_blocks(spectrum: Spectrum, layout: Layout) -> Iterator[Block]:
    """A section for the end of a trace."""
    yield heading("The error and its bounds")
    eigenvalues, kappa = layout.vector(spectrum.eigenvalues), layout.number(spectrum.kappa)
    yield Paragraph(f"The eigenvalues of A are {eigenvalues}, so κ = {kappa}.")
    yield Paragraph(f"The solution of Ax = b is x* = {layout.vector(spectrum.solution)}.")
    if spectrum.errors:
        chosen = layout.chosen(len(spectrum.errors), 10, 5)
        rows = [None if k is None else spectrum.errors[k] for k in chosen]
        titles = ("error", "κ bound\n((κ − 1)/(κ + 1))^k", "√κ bound\n2((√κ − 1)/(√κ + 1))^k")
        columns = [Column("k", [str(row.k) if row else GAP for row in rows])]
        for i, title in enumerate(titles, 1):
            columns.append(Column(title, [layout.number(row[i]) if row else GAP for row in rows]))
        yield Paragraph()
        yield from layout.tables(columns)
        yield from (Paragraph(), Paragraph(_MEANING, "dim"))
    yield Paragraph()


def spectrum_document(spectrum: Spectrum) -> dict[str, Any]:
    """The same as JSON data."""
    return {
        "eigenvalues": encode(spectrum.eigenvalues, exact=False),
        "kappa": spectrum.kappa,
        "solution": encode(spectrum.solution, exact=False),
        "errors": [
            {**row._asdict(), "error": encode(row.error, exact=False)} for row in spectrum.errors
        ],
    }
