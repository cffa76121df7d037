"""Shows what marking found: each slip with the right working, and a summary for a class."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from cgtheory.classroom.marking import Marking
from cgtheory.classroom.marking.rounding import AS_WRITTEN
from cgtheory.classroom.marking.rows import Row, Slip
from cgtheory.core.runtime.formulas import rule_lines
from cgtheory.core.stopping import length
from cgtheory.maths.formula.nodes import Name
from cgtheory.maths.formula.show import show
from cgtheory.render.document.blocks import Block, Paragraph, Table, formula, heading
from cgtheory.render.document.text import number
from cgtheory.render.trace.layout import Layout

Results = Mapping[str, Marking | str]
"""For each file, its marking, or why it could not be read."""

_LAYOUT = Layout(digits=6, width=100)
_SLIPS_SHOWN, _RECOVERED_SHOWN, _MATCHES_SHOWN = 5, 12, 8


def marking_blocks(results: Results) -> list[Block]:
    """Each file in turn, and a summary if there are several."""
    blocks: list[Block] = []
    for name, result in results.items():
        found = [Paragraph(result, "red", 2)] if isinstance(result, str) else _one_table(result)
        blocks += [heading(name), *found, Paragraph()]
    if len(results) == 1:
        return blocks[:-1]
    marked = [result for result in results.values() if not isinstance(result, str)]
    total = f"{sum(not each.slips for each in marked)} of {len(marked)} tables are right"
    unread = f", and {len(results) - len(marked)} could not be read" * (len(marked) < len(results))
    return [*blocks, heading("Summary"), summary_table(results), Paragraph(f"{total}{unread}.")]


def summary_table(results: Results) -> Table:
    """A row for each file."""

    def cells(result: Marking | str) -> list[str]:
        if isinstance(result, str):
            return ["", "", "", "", f"not marked: {result}"]
        first = result.slips[0] if result.slips else None
        where = _symbol(result, first) if first else ""
        cause = first.cause if first else ""
        return [str(result.checked), str(len(result.slips)), where, str(result.last_k), cause]

    rows = [[name, *cells(result)] for name, result in results.items()]
    return Table(
        ("file", "checked", "slips", "first slip", "last k", "likely cause"), rows, "lrrlrl"
    )


def _symbol(marking: Marking, slip: Slip) -> str:
    return show(Name(f"{slip.quantity}_{marking.label(slip)}"))


def _one_table(marking: Marking) -> Iterator[Block]:
    count = len(marking.slips)
    if count:
        entries = f"{marking.checked} {'entry' if marking.checked == 1 else 'entries'}"
        yield Paragraph(f"{count} slip{'s' * (count > 1)} in {entries}.", "red", 2)
    elif marking.checked == 1:
        yield Paragraph("The one entry that was checked is right.", "green", 2)
    else:
        yield Paragraph(f"All {marking.checked} entries that were checked are right.", "green", 2)
    if marking.unchecked:
        yield Paragraph(f"The table does not determine {marking.unchecked} more.", indent=2)
    yield Paragraph(_extent(marking), indent=2)
    yield from (Paragraph(note, "dim", 2) for note in marking.notes)
    for slip in marking.slips[:_SLIPS_SHOWN]:
        yield from _slip(marking, slip)
    if later := [_symbol(marking, slip) for slip in marking.slips[_SLIPS_SHOWN:]]:
        yield Paragraph(f"Also wrong: {', '.join(later)}.", indent=2)
    if count:
        yield Paragraph("Later entries were marked from the table's own earlier ones.", "dim", 2)
    if any(each.alpha is not None or each.beta is not None for each in marking.recovered):
        rows = [
            (str(each.k + marking.offset), number(each.alpha, 6), number(each.beta, 6))
            for each in marking.recovered[:_RECOVERED_SHOWN]
        ]
        yield Paragraph("The points imply these values:", indent=2)
        yield Table(("k", "α", "β"), rows, "rrr")
    digits = f", to {marking.matched_digits} digits" if marking.matched_digits else ""
    fits = ", ".join(marking.matches[:_MATCHES_SHOWN]) or "no known method"
    if more := marking.matches[_MATCHES_SHOWN:]:
        fits += f" and {len(more)} more"
    yield Paragraph(f"Its directions fit {fits}{digits}.", indent=2)


def _extent(marking: Marking) -> str:
    """How far the table gets, since one that stops early has few chances to slip."""
    last = next((row for row in marking.rows if row.k + marking.offset == marking.last_k), None)
    if last is None or last.g is None:
        return f"It ends at k = {marking.last_k}."
    return f"It ends at k = {marking.last_k}, where ‖g‖ = {length(last.g[AS_WRITTEN]):.3g}."


def _slip(marking: Marking, slip: Slip) -> Iterator[Block]:
    symbol = _symbol(marking, slip)
    given = slip.numeral.text if slip.numeral else f"{number(slip.found, 6)} (from the points)"
    place = f"Component {slip.components[0] + 1} of " if len(slip.value) > 1 else ""
    if slip.failed or slip.expected is None:
        yield Paragraph(f"{symbol} = {given} cannot be right.", "bold", 2)
    else:
        right = _LAYOUT.number(slip.expected)
        yield Paragraph(f"{place}{symbol} is given as {given}, but should be {right}.", "bold", 2)
    rows = {row.k: row for row in marking.rows}
    yield from _working(marking, slip, rows.get(slip.k), rows.get(slip.k - 1))
    if slip.cause:
        yield Paragraph(f"Likely cause: {slip.cause}.", "yellow", 4)


def _shown(values: Any) -> str:
    """A quantity as the table has it."""
    value = values[AS_WRITTEN]
    return _LAYOUT.number(value[0]) if len(value) == 1 else _LAYOUT.vector(value)


def _working(marking: Marking, slip: Slip, row: Row | None, before: Row | None) -> Iterator[Block]:
    """How the right number follows from the entries before it."""
    for test in slip.failed:
        yield Paragraph(f"It fails the {test.name} condition: {_LAYOUT.relation(test)}.", indent=4)
    if row is None or slip.right is None:
        return
    right, line = _shown({AS_WRITTEN: slip.right}), ""
    if slip.quantity == "alpha":
        line = f"From x = {_shown(row.x)} along d = {_shown(row.d)}, the search takes α = {right}."
    elif slip.quantity in "fg":
        line = f"{'∇' * (slip.quantity == 'g')}f at x = {_shown(row.x)} is {right}."
    elif slip.quantity == "x" and before:
        step = f"{_shown(before.x)} + {_shown(row.alpha_prev)} × {_shown(row.d_prev)}"
        line = f"x = x_prev + α d_prev = {step} = {right}"
    elif row.turns and (restart := row.turns[AS_WRITTEN].restart):
        line = f"The restart “{restart}” acts here, so β = 0 and d = −g."
    elif slip.quantity == "d" and row.beta is not None and row.turns:
        theta = row.turns[AS_WRITTEN].theta
        weight = "" if theta in (1, None) else f"{_LAYOUT.number(theta)} × "
        terms = f"−{weight}{_shown(row.g)} + {_shown(row.beta)} × {_shown(row.d_prev)}"
        line = f"d = −{'θ' * bool(weight)}g + β d_prev = {terms} = {right}"
    elif row.steps:
        yield from map(formula, rule_lines(marking.marker.solver.direction))
        line = f"With {_products(row)}, that is {right}."
    elif slip.quantity == "d":
        line = f"d = −g = {right}"
    if line:
        yield Paragraph(line, indent=4)


def _products(row: Row) -> str:
    step = row.steps[AS_WRITTEN]
    products = {
        "‖g‖²": step.g @ step.g,
        "‖g_prev‖²": step.g_prev @ step.g_prev,
        "g·y": step.g @ step.y,
        "d_prev·y": step.d_prev @ step.y,
        "g_prev·d_prev": step.g_prev @ step.d_prev,
    }
    return ", ".join(f"{name} = {_LAYOUT.number(value)}" for name, value in products.items())


def marking_document(results: Results) -> dict[str, Any]:
    """For one table, its findings. For several, a list of them under `files`."""
    documents = [{"file": name, **_findings(result)} for name, result in results.items()]
    return documents[0] if len(documents) == 1 else {"files": documents}


def _findings(result: Marking | str) -> dict[str, Any]:
    if isinstance(result, str):
        return {"unreadable": result}

    def plain(value: Any) -> float | None:
        return None if value is None else float(value)

    errors = [
        {
            "k": result.label(slip),
            "quantity": slip.quantity,
            "component": slip.components[0] + 1 if len(slip.value) > 1 else None,
            "given": plain(slip.found),
            "expected": plain(slip.expected),
            "cause": slip.cause or None,
        }
        for slip in result.slips
    ]
    return {
        "first_error": errors[0] if errors else None,
        "errors": errors,
        "matches": [*result.matches],
        "checked": result.checked,
        "unchecked": result.unchecked,
        "last_k": result.last_k,
        "recovered": [
            {"k": each.k + result.offset, "alpha": plain(each.alpha), "beta": plain(each.beta)}
            for each in result.recovered
        ],
        "notes": [*result.notes],
    }
