"""The report of `compare`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from cgtheory.base.files import to_json
from cgtheory.core.records import Status
from cgtheory.core.solver import Solver
from cgtheory.experiments import Results, profile
from cgtheory.maths.formula.show import plain
from cgtheory.render.document.blocks import Block, Paragraph, Table, heading
from cgtheory.render.document.output import in_format, to_csv
from cgtheory.render.experiments import comparison_tables as tables
from cgtheory.render.experiments.comparison_latex import to_floats
from cgtheory.render.experiments.totals import failures, profile_data, results_data

_DATA = ("nit", "evaluations", "seconds", "nfev", "njev")
_COLUMNS = 80
_GAP = 3  # Between two columns.
_ERRORS_SHOWN = 5


def report(
    results: Results,
    solvers: Mapping[str, Solver],
    rule: str,
    form: str = "table",
    *,
    summary: bool = False,
) -> str | Sequence[Block]:
    """`rule` says what counts as solved, and from which starts."""
    if form == "latex":
        return to_floats(results, solvers, rule, summary=summary)
    if form == "csv":
        return to_csv(_runs(results))
    settings = {name: tuple(tables.described(name, solver)) for name, solver in solvers.items()}
    if form == "json":
        told = {name: plain(words) for name, words in settings.items()}
        data = {"stopping_rule": rule, "settings": told, **_data(results)}
        if results.any_rescued:
            guarded = _data(results.with_descent_restart())
            data["with_descent_restart"] = {k: v for k, v in guarded.items() if k != "runs"}
        return to_json(data)
    blocks: list[Block] = [Paragraph((f"{name}: ", *words)) for name, words in settings.items()]
    blocks += [Paragraph(rule), Paragraph()]
    if not summary:
        blocks += _counts(results)
    for title, note, table in tables.summaries(results):
        blocks += [heading(title), Paragraph(note), Paragraph(), table, Paragraph()]
    if ended := failures(results):
        blocks += [Table(("method", "failures"), ended), *_errors(results), Paragraph()]
    blocks += [
        heading("Performance profiles"),
        Paragraph(
            "The share of all runs that a method solves within τ times the least cost. "
            "A failure is within no τ."
        ),
    ]
    for curves in tables.profiles(results):
        blocks += [Paragraph(), tables.profile_table(curves)]
    if results.interrupted:
        blocks += [Paragraph(), Paragraph("Interrupted: these are the finished problems.", "bold")]
    return in_format(blocks, form)


def _counts(results: Results) -> list[Block]:
    def text(cell: tables.Cell) -> str:
        failed = f" ({cell.failed} failed)" if cell.failed else ""
        return "/".join(map(str, cell.counts)) + failed if cell.counts else cell.cause

    problems = results.by_problem()
    names = [["problem", *(case.name for case in problems)], ["n", *(str(c.n) for c in problems)]]
    columns = [
        [method, *(text(tables.Cell.of(runs, method)) for runs in problems.values())]
        for method in results.methods
    ]
    first, second, *widths = (max(map(len, column)) + _GAP for column in (*names, *columns))
    blocks: list[Block] = [heading("Iterations/evaluations of f/evaluations of g")]
    if len(problems) < len(results):
        blocks.append(
            Paragraph("Each is the median over the starts from which the method succeeds.")
        )
    for part in tables.side_by_side(widths, _COLUMNS - first - second):
        titles, *rows = zip(*names, *columns[part], strict=True)
        blocks += [Table(titles, rows, "l" + "r" * (len(titles) - 1)), Paragraph()]
    return blocks


def _errors(results: Results) -> list[Paragraph]:
    """An exception is usually a slip in the user's code, so its text is worth showing."""
    first_seen: dict[str, str] = {}
    for case, row in results.outcomes.items():
        for method, outcome in row.items():
            if outcome.status is Status.ERROR:
                first_seen.setdefault(outcome.message, f"{method} on {case.name}")
    return [Paragraph(f"{run}: {error}") for error, run in first_seen.items()][:_ERRORS_SHOWN]


def _data(results: Results) -> dict[str, Any]:
    data = results_data(results, _DATA)
    data["profiles"] = [profile_data(profile(results, measure)) for measure in _DATA]
    return data


def _runs(results: Results) -> Table:
    fields = ("status", "nit", "nfev", "njev", "restarts", "seconds", "f")
    again = ("status", *tables.COUNTS)
    rows = [
        (
            *(case.name, str(case.n), method),
            *(str(getattr(outcome, field)) for field in fields),
            str(case.repeat),
            *(str(getattr(outcome.rescued or outcome, field)) for field in again),
        )
        for case, row in results.outcomes.items()
        for method, outcome in row.items()
    ]
    guarded = (f"restart_{field}" for field in again)
    return Table(("problem", "n", "method", *fields, "repeat", *guarded), rows)
