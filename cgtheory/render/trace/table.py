"""A trace as a table: what was run, a row for each iterate, and why the run ended."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import attrs

from cgtheory.base.errors import NotExactError
from cgtheory.core.records import Iterate
from cgtheory.core.runtime.formulas import direction_line, rule_lines
from cgtheory.core.trace import Trace
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.numbers.arithmetic import Scalar, rounded
from cgtheory.maths.numbers.relation import SIGNS
from cgtheory.render.document.blocks import Block, Paragraph, formula, heading
from cgtheory.render.document.terminal import to_text
from cgtheory.render.trace.checks import claim_name
from cgtheory.render.trace.layout import GAP, Column, Layout
from cgtheory.storage.setup import setup_of

if TYPE_CHECKING:
    from cgtheory.classroom.bounds import DescentBound
    from cgtheory.verifier.claims.statement import Check

_LONGEST_DESCRIPTION = 300
_POINT = "x"
_SHORTENED = {GAP: "rows", "…": "components", "≈": "exact digits"}


def header(trace: Trace, layout: Layout, typeset: bool = False) -> list[Paragraph]:
    """What was run. `typeset` gives the rule as formulas, which a loaded trace does not have."""
    setup = setup_of(trace)
    names = [name for name in (setup.method, setup.title) if name]
    title = ": ".join(names[-1:] if layout.is_handout else names)
    rule = [Paragraph(line, indent=2) for line in (setup.direction, *setup.formula) if line]
    if typeset and trace.solver:
        lines = [direction_line(trace.solver.direction), *rule_lines(trace.solver.direction)]
        formulas = [formula(line) for line in lines if line]
        rule[: len(formulas)] = formulas
    problem = setup.description if setup.problem == "f" else f"{setup.problem}: {setup.description}"
    problem = problem.removesuffix(": ") or "f"
    if len(problem) > _LONGEST_DESCRIPTION and not layout.everything:
        problem = problem[:_LONGEST_DESCRIPTION] + " …"
    facts = [
        f"Line search: {setup.line_search}",
        f"Restart: {setup.restart}",
        f"Problem: {problem}",
    ]
    if trace.iterates and trace[0].k == 0 and (start := trace[0].x) is not None:
        size = f", n = {len(start)}" if len(start) > 3 else ""
        brief = attrs.evolve(layout, digits=6, everything=layout.everything and len(start) <= 20)
        facts.append(f"Start: x₀ = {brief.vector(start)}{size}")
    return [heading(title), *rule, *map(Paragraph, facts)]


def ending(trace: Trace) -> list[Block]:
    """Why the run ended, and what it cost."""
    counts = f"Steps: {trace.nit}. Evaluations: {trace.nfev} of f, {trace.njev} of the gradient."
    style = "red" if trace.status.broke_down else "green" if trace.success else ""
    return [Paragraph(trace.message, style), Paragraph(counts, "dim")]


def descent_ratio(iterate: Iterate) -> Scalar | None:
    """g·d/‖g‖², where there is a direction."""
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
        symbol = pretty_name(name)
        if what == "clipped":
            return "clipped", f"{symbol}_raw was out of range, so {symbol} is the nearest bound"
        return "default", f"{symbol}_raw is undefined, so {symbol} has the rule's default"
    return "", ""


def _bound(check: Check | None, layout: Layout) -> str:
    test = check and check.relation
    return f"{SIGNS[test.op]} {layout.number(test.rhs)}" if test else ""


def _weakest(bounds: Mapping[int, Check]) -> Check | None:
    def value(check: Check) -> float:
        return rounded(check.relation.rhs) if check.relation else -math.inf

    return max(bounds.values(), key=value, default=None)


def _columns(
    rows: Sequence[Iterate | None], exact: bool, bounds: Mapping[int, Check], layout: Layout
) -> list[Column]:
    def numbers(title: str, value: Callable[[Iterate], Any]) -> Column:
        return Column.of(title, rows, lambda row: layout.number(value(row)))

    def ratio(row: Iterate) -> str:
        fails = row.k in bounds and not bounds[row.k].holds
        return "✗ " * fails + layout.number(descent_ratio(row))

    spectral = any(row and row.theta is not None and rounded(row.theta) != 1 for row in rows)
    return [
        Column.of("k", rows, lambda row: str(row.k)),
        Column.of(_POINT, rows, lambda row: layout.vector(row.x), "l"),
        numbers("f", lambda row: row.f),
        numbers("‖g‖²", lambda row: row.g_norm2)
        if exact
        else numbers("‖g‖", lambda row: math.sqrt(abs(row.g_norm2))),
        numbers("β", lambda row: row.beta),
        numbers("θ", lambda row: row.theta if spectral else None),
        numbers("α", lambda row: row.alpha),
        Column.of(f"g·d/‖g‖²\n{_bound(_weakest(bounds), layout)}".strip(), rows, ratio),
        Column.of("", rows, lambda row: _event(row)[0], "l"),
    ]


def _extra_columns(
    rows: Sequence[Iterate | None], bounds: Mapping[int, Check], layout: Layout
) -> Iterator[Column]:
    def note(name: str, row: Iterate) -> str:
        return (layout.number(row.notes[name]) or "undefined") if name in row.notes else ""

    if len({_bound(check, layout) for check in bounds.values()}) > 1:
        yield Column.of("bound", rows, lambda row: _bound(bounds.get(row.k), layout))
    for name in dict.fromkeys(name for row in rows if row for name in row.notes):
        yield Column.of(pretty_name(name), rows, partial(note, name))
    for name in ("g", "d") if layout.everything else ():
        yield Column(name, [layout.vector(getattr(row, name)) for row in rows], "l")


def _arranged(
    columns: list[Column], extra: list[Column], layout: Layout, is_shortened: bool
) -> tuple[list[list[Column]], list[Column]]:
    """The groups of columns to print, and those to leave out.

    The scalars of the loop stay together. What does not fit beside them goes below, unless that
    would double a long table with little in it.
    """
    if layout.room_for([*columns, *extra]):
        return [[*columns, *extra]], []
    points = [] if layout.room_for(columns) else [c for c in columns if c.title == _POINT]
    omitted = []
    if len(columns[0].cells) > 8 and not layout.everything:
        omitted = points * is_shortened + extra
    below = [column for column in (*points, *extra) if column not in omitted]
    return [[column for column in columns if column not in points], [columns[0], *below]], omitted


def iterates(
    trace: Trace, layout: Layout, bound: DescentBound | None = None, keep: Iterable[int] = ()
) -> list[Block]:
    """The rows, in one table if they fit. A long run keeps its two ends and the rows in `keep`."""
    if not trace.iterates:
        return []
    rows = [None if i is None else trace[i] for i in layout.chosen(len(trace), 10, 5, keep)]
    exact = trace.arithmetic != "float"
    checks = [bound.at(row.k) for row in rows if row] if bound else []
    bounds = {check.k: check for check in checks if check.relation}
    columns = layout.used(_columns(rows, exact, bounds, layout))
    if not (exact or layout.everything or layout.room_for(columns)):
        shorter = layout.used(_columns(rows, exact, bounds, attrs.evolve(layout, digits=3)))
        columns = shorter if layout.room_for(shorter) else columns
    is_shortened = any(row and row.x is not None and layout.shortens(row.x) for row in rows)
    extra = list(_extra_columns(rows, bounds, layout))
    groups, omitted = _arranged(columns, extra, layout, is_shortened)
    styles = ["yellow" if row and row.restart else "" for row in rows]
    tables = [table for group in groups for table in layout.tables(group, styles)]
    blocks: list[Block] = [block for table in tables for block in (table, Paragraph())]
    legend = [
        f"{word}: {meaning}."
        for word, meaning in dict.fromkeys(map(_event, filter(None, rows)))
        if word
    ]
    if bound and bounds:
        name = claim_name(bound.source.claim, layout)
        caveat = f", which {bound.source.unmet}" if bound.source.unmet else ""
        legend.append(f"The bound on g·d/‖g‖² is that of {name}{caveat}.")
    cells = [cell for table in tables for row in table.rows for cell in row]
    hidden = [what for sign, what in _SHORTENED.items() if any(sign in str(cell) for cell in cells)]
    hidden += [column.title for column in omitted]
    if hidden and not layout.everything:
        way = "" if layout.is_handout else f" {layout.hint} shows everything."
        legend.append(f"Left out: {', '.join(hidden)}.{way}")
    return blocks + [Paragraph(line, "dim") for line in legend]


def _for_python(trace: Trace, width: int) -> list[Block]:
    layout = Layout(width=width, hint="`trace.iterates`")
    return [*header(trace, layout), *iterates(trace, layout), *ending(trace)]


def trace_text(trace: Trace) -> str:
    """What `print(trace)` shows."""
    return to_text(_for_python(trace, 80))


def trace_html(trace: Trace) -> str:
    """What a notebook shows."""
    from cgtheory.render.document.html import to_html, to_notebook
    from cgtheory.render.page.still import still

    picture = still(trace) if trace.iterates and trace[0].x is not None else ""
    return to_notebook(to_html(_for_python(trace, 140)) + picture)
