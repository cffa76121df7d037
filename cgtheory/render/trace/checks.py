"""What is checked along a trace: a claim at each step, and given steps against their conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from cgtheory.classroom.working import ROUNDED, Reconstruction, all_met, can_replay
from cgtheory.core.trace import Trace
from cgtheory.linesearch.typed import TypedCondition
from cgtheory.maths.numbers.relation import Relation
from cgtheory.render.document.blocks import Block, Paragraph, heading
from cgtheory.render.trace.layout import Column, Layout, mark
from cgtheory.storage.numbers import encode

if TYPE_CHECKING:
    from cgtheory.classroom.bounds import ClaimOnRun
    from cgtheory.verifier.claims.claim import Claim
    from cgtheory.verifier.claims.statement import Check


def claim_document(checked: ClaimOnRun) -> dict[str, Any]:
    """The claim at each iterate, as JSON data."""
    exact = checked.trace.arithmetic != "float"

    def saved(check: Check) -> dict[str, Any]:
        test = check.relation
        return {
            "k": check.k,
            "holds": None if check.holds is None else bool(check.holds),
            "reason": check.reason,
            "formula": test and test.formula,
            "lhs": test and encode(test.lhs, exact),
            "rhs": test and encode(test.rhs, exact),
        }

    checks = [saved(check) for check in checked.checks]
    return {"id": checked.claim.id, "unmet": checked.unmet, "checks": checks}


def claim_name(claim: Claim, layout: Layout) -> str:
    """The claim's id, or in a handout the words by which a lecturer would refer to it."""
    return (claim.source or "the claim") if layout.is_handout else claim.id


def _outcome(check: Check) -> str:
    if check.holds is None:
        return check.reason
    if not check.holds:
        return "✗ FAILS"
    return "✓" if check.relation and check.relation.holds else "✓ (up to rounding)"


def claim_at_step(
    claim: Claim, check: Check, is_outside: bool, layout: Layout
) -> Iterator[Paragraph]:
    """Whether the claim holds at one iterate, with both of its sides."""
    test, style = check.relation, "" if check.holds else "bold red"
    assert test is not None
    known = " (a recorded erratum)" if claim.erratum and not check.holds else ""
    remark = " (outside its hypotheses)" if is_outside else known
    yield Paragraph(f"{_outcome(check)} {claim_name(claim, layout)}{remark}", style, indent=4)
    if _words(claim):
        yield Paragraph(_words(claim), style, indent=6)
    # Where all parts of a conjunction hold, the numbers of just one would mislead.
    if check.holds and _words(claim) and " and " in (claim.inequality or ""):
        return
    if not (_words(claim) and check.holds):
        yield Paragraph(test.formula, style, indent=6)
    left, right = map(layout.with_decimal, (test.lhs, test.rhs), layout.sides(test))
    yield Paragraph(f"left side {left}, right side {right}", style, indent=6)


def _listed(steps: Sequence[int]) -> str:
    more = f" and {len(steps) - 8} more" if len(steps) > 8 else ""
    return f"k = {', '.join(map(str, steps[:8]))}{more}"


def claim_blocks(checked: ClaimOnRun, layout: Layout) -> Iterator[Block]:
    """Both sides of the claim at each iterate, and where it fails."""
    claim, checks, failures = checked.claim, checked.checks, checked.failures
    is_named = claim.source if layout.is_handout else claim.id != "custom"
    yield heading(f"Claim {claim_name(claim, layout)}" if is_named else "Claim")
    rows = [
        None if i is None else checks[i] for i in layout.chosen(len(checks), 10, 5, failures[:3])
    ]
    found = [(row.relation.formula, row.holds) for row in rows if row and row.relation]
    premises = {formula for formula, holds in found if holds is None}
    formulas = list(dict.fromkeys(formula for formula, _ in found))
    labels = {text: f"({i}) " if len(formulas) > 1 else "" for i, text in enumerate(formulas, 1)}
    if _words(claim) or not formulas:
        yield Paragraph(_words(claim) or claim.inequality or claim.summed or "", indent=2)
    for text, label in labels.items():
        if label or text != _words(claim):
            yield Paragraph(label + ("premise: " if text in premises else "") + text, indent=2)
    if claim.premise and not premises:
        yield Paragraph(f"assuming {claim.premise}", indent=2)

    def column(title: str, cell: Callable[[Relation], str]) -> Column:
        return Column.of(title, rows, lambda row: cell(row.relation) if row.relation else "")

    columns = [
        Column.of("k", rows, lambda row: str(row.k)),
        column("", lambda test: labels[test.formula].strip()),
        column("left side", lambda test: layout.with_decimal(test.lhs, layout.sides(test)[0])),
        column("right side", lambda test: layout.with_decimal(test.rhs, layout.sides(test)[1])),
        Column.of("", rows, _outcome, "l"),
    ]
    styles = ["bold red" if row and row.k in failures else "" for row in rows]
    for table in layout.tables(columns, styles):
        yield from (Paragraph(), table)
    yield Paragraph()
    tested = sum(check.holds is not None for check in checks)
    if failures:
        yield Paragraph(f"The claim fails at {_listed(failures)}.", "bold red")
    elif tested:
        yield Paragraph(
            f"The claim holds wherever this run tests it ({tested} of {len(checks)} iterates)."
        )
    else:
        yield Paragraph("This run does not test the claim at any iterate.")
    if checked.unmet:
        yield Paragraph(f"The run is outside the claim's hypotheses: {checked.unmet}.")


def condition_columns(rows: Sequence[Sequence[Relation] | None], layout: Layout) -> list[Column]:
    """A column for each condition, with both of its sides in every row. None is a gap."""

    def title(test: Relation) -> str:
        return f"{test.name}\n{test.formula}"

    def cell(wanted: str, row: Sequence[Relation]) -> str:
        found = (f"{layout.relation(t)} {mark(t.holds)}" for t in row if title(t) == wanted)
        return next(found, "")

    titles = dict.fromkeys(title(test) for row in rows for test in row or ())
    return [Column.of(text, rows, partial(cell, text)) for text in titles]


def given_step_blocks(trace: Trace, layout: Layout) -> Iterator[Block]:
    """Whether steps that the user gave are ones that the method's own search could take."""
    if not (can_replay(trace) and trace.nit):
        return
    run = Reconstruction(trace)
    if not (run.prescribed and run.search):
        return
    tests = [run.tests_of_given_step(k) for k in range(trace.nit)]
    failed = [k for k, row in enumerate(tests) if not all_met(row)]
    indices = layout.chosen(len(tests), 10, 5, failed[:3])
    condition = run.search.condition
    name = "search's" if isinstance(condition, TypedCondition) else condition.name
    yield heading(f"The given steps and the {name} conditions")
    columns = [
        Column.of("k", indices, str),
        Column.of("α", indices, lambda k: layout.number(trace[k].alpha)),
        *condition_columns([None if k is None else tests[k] for k in indices], layout),
    ]
    for table in layout.tables(columns, ["red" if k in failed else "" for k in indices]):
        yield from (table, Paragraph())
    if failed:
        text = (
            f"The conditions fail at {_listed(failed)}, so theorems that assume them do not apply."
        )
        yield Paragraph(text, "red")
    else:
        digits = ", to the digits given" * any(t.name == ROUNDED for row in tests for t in row)
        yield Paragraph(f"Every given step meets the conditions{digits}.")
    yield Paragraph()


def _words(claim: Claim) -> str:
    """Its own words. Those of a claim that it was copied from would misstate it."""
    return "" if claim.has_borrowed_words() else claim.words
