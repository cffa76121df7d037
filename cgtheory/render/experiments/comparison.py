"""The report of `compare`."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from cgtheory.base.files import to_json
from cgtheory.core.parameters import show_number
from cgtheory.core.records import Status
from cgtheory.core.solver import Solver
from cgtheory.experiments import Profile, Results, profile
from cgtheory.experiments.results import RunCounts
from cgtheory.render.document.blocks import Block, Paragraph, Table, heading
from cgtheory.render.document.output import in_format, to_csv
from cgtheory.render.experiments.totals import profile_data, results_data, totals

_MEASURES = ("nit", "evaluations", "seconds")
_TAUS = (1, 1.5, 2, 4, 10)
_METHODS_A_TABLE = 3  # More would not fit 80 columns beside the longest problem name.
_ERRORS_SHOWN = 5


def profiles(results: Results) -> list[Profile]:
    return [profile(results, measure) for measure in _MEASURES]


def report(
    results: Results,
    solvers: Mapping[str, Solver],
    rule: str,
    form: str = "table",
    *,
    summary: bool = False,
) -> str | Sequence[Block]:
    """`rule` is a sentence on what counts as solved."""
    settings = {name: _settings(solver) for name, solver in solvers.items()}
    if form == "json":
        drawn = [profile_data(p) for p in profiles(results)]
        data = results_data(results, _MEASURES)
        return to_json({"stopping_rule": rule, "settings": settings, **data, "profiles": drawn})
    if form == "csv":
        return to_csv(_runs(results))
    blocks: list[Block] = [Paragraph(f"{name}: {text}") for name, text in settings.items()]
    blocks += [Paragraph(rule), Paragraph()]
    if not summary:
        blocks += _counts(results)
    blocks += [heading("Totals"), *totals(results, _MEASURES), *_errors(results)]
    if any(Status.NOT_DESCENT in results.failures(method) for method in results.methods):
        blocks.append(Paragraph("To go on where a direction does not descend: --restart descent."))
    blocks += [
        Paragraph(),
        heading("Performance profiles"),
        Paragraph(
            "The share of all problems that a method solves within τ times the least cost. "
            "A failure is within no τ."
        ),
    ]
    for curves in profiles(results):
        blocks += [Paragraph(), _profile_table(curves)]
    if results.interrupted:
        blocks += [Paragraph(), Paragraph("Interrupted: these are the finished problems.", "bold")]
    return in_format(blocks, form)


def _settings(solver: Solver) -> str:
    restart = " and ".join(part.name for part in solver.restart) or "no"
    values = (f"{name} = {show_number(value)}" for name, value in solver.parameters.items())
    return ", ".join((f"{solver.line_search.name} search", f"{restart} restart", *values))


def _counts(results: Results) -> list[Block]:
    def cell(outcome: RunCounts) -> str:
        return f"{outcome.nit}/{outcome.evaluations}" if outcome.solved else str(outcome.status)

    blocks: list[Block] = [heading("Iterations/evaluations of f and g")]
    tables = math.ceil(len(results.methods) / _METHODS_A_TABLE)
    width = math.ceil(len(results.methods) / tables)
    for first in range(0, len(results.methods), width):
        methods = results.methods[first : first + width]
        rows = [
            (case.name, str(case.n), *(cell(row[method]) for method in methods))
            for case, row in results.outcomes.items()
        ]
        blocks += [Table(("problem", "n", *methods), rows, "lr" + "r" * len(methods)), Paragraph()]
    return blocks


def _errors(results: Results) -> list[Paragraph]:
    """An exception is usually a slip in the user's code, so its text is worth showing."""
    first_seen: dict[str, str] = {}
    for case, row in results.outcomes.items():
        for method, outcome in row.items():
            if outcome.status is Status.ERROR:
                first_seen.setdefault(outcome.message, f"{method} on {case.name}")
    return [Paragraph(f"{run}: {error}") for error, run in first_seen.items()][:_ERRORS_SHOWN]


def _profile_table(curves: Profile) -> Table:
    rows = [
        (method, *(f"{curves.within(method, tau):.0%}" for tau in (*_TAUS, math.inf)))
        for method in curves.ratios
    ]
    columns = (curves.title, *(f"τ = {tau}" for tau in _TAUS), "solved")
    return Table(columns, rows, "l" + "r" * (len(_TAUS) + 1))


def _runs(results: Results) -> Table:
    fields = ("status", "nit", "nfev", "njev", "restarts", "seconds", "f")
    rows = [
        (case.name, str(case.n), method, *(str(getattr(outcome, field)) for field in fields))
        for case, row in results.outcomes.items()
        for method, outcome in row.items()
    ]
    return Table(("problem", "n", "method", *fields), rows)
