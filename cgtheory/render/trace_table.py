"""A trace as a table: what was run, a row for each iterate, and why the run ended."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import attrs

from cgtheory.core.arithmetic import Scalar, rounded
from cgtheory.core.errors import NotExactError
from cgtheory.core.expression.nodes import Name
from cgtheory.core.expression.show import show
from cgtheory.core.records import Iterate
from cgtheory.core.trace import Trace
from cgtheory.render.output import Block, Paragraph, heading, to_html
from cgtheory.render.trace_setup import setup_of
from cgtheory.render.trace_view import GAP, Column, View

# Bounds (low, high) on g·d/‖g‖².
Band = tuple[float | None, float | None]
NO_BAND: Band = (None, None)
_LONGEST_DESCRIPTION = 300
_SHORTENED = {GAP: "rows", "…": "components", "≈": "long numbers"}


def header(trace: Trace, view: View) -> list[Block]:
    setup = setup_of(trace)
    title = f"{setup.method}: {setup.title}" if setup.title else setup.method
    spectral = any(line.startswith("θ") for line in setup.formula)
    formula = (f"d = −{'θ' * spectral}g + β d_prev", *setup.formula)
    problem = setup.description if setup.problem == "f" else f"{setup.problem}: {setup.description}"
    problem = problem.removesuffix(": ") or "f"
    if len(problem) > _LONGEST_DESCRIPTION and not view.everything:
        problem = problem[:_LONGEST_DESCRIPTION] + " …"
    facts = [
        f"Line search: {setup.line_search}",
        f"Restart: {setup.restart}",
        f"Problem: {problem}",
    ]
    if trace.iterates and trace[0].k == 0 and (start := trace[0].x) is not None:
        size = f", n = {len(start)}" if len(start) > 3 else ""
        brief = attrs.evolve(view, digits=6, everything=view.everything and len(start) <= 20)
        facts.append(f"Start: x₀ = {brief.vector(start)}{size}")
    return [
        heading(title),
        *(Paragraph(line, indent=2) for line in formula),
        *map(Paragraph, facts),
    ]


def ending(trace: Trace) -> list[Block]:
    counts = f"Steps: {trace.nit}. Evaluations: {trace.nfev} of f, {trace.njev} of the gradient."
    style = "red" if trace.status.broke_down else "green" if trace.success else ""
    return [Paragraph(trace.message, style), Paragraph(counts, "dim")]


def descent_ratio(iterate: Iterate) -> Scalar | None:
    if iterate.slope is None or not iterate.g_norm2:
        return None
    return iterate.slope / iterate.g_norm2


def _clipped(iterate: Iterate) -> dict[str, str]:
    """What became of each quantity that the rule first noted as `name`_raw."""
    final, found = {"beta": iterate.proposed_beta, **iterate.notes}, {}
    for note, raw in iterate.notes.items():
        name = note.removesuffix("_raw")
        if name != note and final.get(name) is not None:
            try:
                if raw is None or bool(raw != final[name]):
                    found[name] = "undefined" if raw is None else "clipped"
            except (NotExactError, ValueError):  # Equal intervals, or vectors.
                continue
    return found


def _event(iterate: Iterate) -> tuple[str, str]:
    """A word for the row, and the sentence that explains it."""
    if iterate.restart:
        return "restart", f"the {iterate.restart} restart replaced the rule's direction by −g"
    for name, what in _clipped(iterate).items():
        symbol = show(Name(name))
        if what == "clipped":
            return "clipped", f"{symbol}_raw was out of range, so {symbol} is the nearest bound"
        return "default", f"{symbol}_raw is undefined, so {symbol} has the rule's default"
    return "", ""


def _outside(ratio: Scalar | None, band: Band) -> bool:
    if ratio is None:
        return False
    value, (low, high) = rounded(ratio), band
    slack = 1e-6 * max(1.0, abs(value))
    return (low is not None and value < low - slack) or (high is not None and value > high + slack)


def _bound(band: Band) -> str:
    low, high = (None if end is None else f"{end + 0.0:.3g}" for end in band)
    if high is None:
        return "" if low is None else f"≥ {low}"
    return f"= {high}" if low == high else f"≤ {high}"


def _columns(rows: Sequence[Iterate | None], exact: bool, band: Band, view: View) -> list[Column]:
    def column(title: str, cell: Callable[[Iterate], str], align: str = "r") -> Column:
        return Column(title, [GAP if row is None else cell(row) for row in rows], align)

    def numbers(title: str, value: Callable[[Iterate], Any]) -> Column:
        return column(title, lambda row: view.number(value(row)))

    def ratio(row: Iterate) -> str:
        value = descent_ratio(row)
        return ("✗ " if _outside(value, band) else "") + view.number(value)

    spectral = any(row and row.theta is not None and rounded(row.theta) != 1 for row in rows)
    return [
        column("k", lambda row: str(row.k)),
        column("x", lambda row: view.vector(row.x), "l"),
        numbers("f", lambda row: row.f),
        numbers("‖g‖²", lambda row: row.g_norm2)
        if exact
        else numbers("‖g‖", lambda row: math.sqrt(abs(row.g_norm2))),
        numbers("β", lambda row: row.beta),
        numbers("θ", lambda row: row.theta if spectral else None),
        numbers("α", lambda row: row.alpha),
        column(f"g·d/‖g‖²\n{_bound(band)}".strip(), ratio),
        column("", lambda row: _event(row)[0], "l"),
    ]


def _note_columns(rows: Sequence[Iterate | None], view: View) -> Iterator[Column]:
    for name in dict.fromkeys(name for row in rows if row for name in row.notes):
        cells = [
            GAP
            if row is None
            else ""
            if name not in row.notes
            else view.number(row.notes[name]) or "undefined"
            for row in rows
        ]
        yield Column(show(Name(name)), cells)


def iterates(
    trace: Trace, view: View, band: Band = NO_BAND, keep: Iterable[int] = ()
) -> list[Block]:
    """The rows, in one table if they fit. A long run keeps its two ends and the rows in `keep`."""
    if not trace.iterates:
        return []
    rows = [None if i is None else trace[i] for i in view.chosen(len(trace), 10, 5, keep)]
    exact = trace.arithmetic != "float"
    columns = view.used(_columns(rows, exact, band, view))
    if not (exact or view.everything or view.room_for(columns)):
        shorter = view.used(_columns(rows, exact, band, attrs.evolve(view, digits=3)))
        columns = shorter if view.room_for(shorter) else columns
    notes = list(_note_columns(rows, view))
    groups = [[*columns, *notes]]
    omits_notes = False
    if not view.room_for(groups[0]):
        # The scalars of the loop stay together; x and the rule's own quantities make way.
        crowded = not view.room_for(columns)
        points = [column for column in columns if crowded and column.title == "x"]
        main = [column for column in columns if column not in points]
        omits_notes = bool(notes) and len(rows) > 8 and not view.everything
        groups = [main, [columns[0], *points, *([] if omits_notes else notes)]]
    styles = ["yellow" if row and row.restart else "" for row in rows]
    tables = [table for group in groups for table in view.tables(group, styles)]
    blocks: list[Block] = [block for table in tables for block in (table, Paragraph())]
    legend = list(_legend(rows, band))
    cells = [cell for table in tables for row in table.rows for cell in row]
    hidden = [what for sign, what in _SHORTENED.items() if any(sign in cell for cell in cells)]
    hidden += ["the rule's own quantities"] * omits_notes
    if hidden and not view.everything:
        legend.append(f"Shortened: {', '.join(hidden)}. {view.hint} shows everything.")
    return blocks + [Paragraph(line, "dim") for line in legend]


def _legend(rows: Sequence[Iterate | None], band: Band) -> Iterator[str]:
    for word, meaning in dict.fromkeys(_event(row) for row in rows if row):
        if word:
            yield f"{word}: {meaning}."
    if band != NO_BAND:
        low, high = (None if end is None else f"{end + 0.0:.4g}" for end in band)
        bounded = " ≤ ".join(filter(None, (low, "g·d/‖g‖²", high)))
        statement = f"g·d/‖g‖² = {high}" if low == high else bounded
        yield f"Proved for admissible steps: {statement}."


def trace_html(trace: Trace) -> str:
    view = View(width=140, hint="`trace.iterates`")
    return to_html([*header(trace, view), *iterates(trace, view), *ending(trace)])
