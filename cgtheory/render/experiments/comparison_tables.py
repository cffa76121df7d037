"""The tables of a comparison, whatever the format."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from cgtheory.core.parameters import show_number
from cgtheory.core.solver import Solver
from cgtheory.directions.typed import TypedFormulas, TypedRestart
from cgtheory.experiments import Profile, Results, profile
from cgtheory.experiments.results import MEASURES
from cgtheory.experiments.starts import Interval
from cgtheory.linesearch.typed import TypedCondition
from cgtheory.maths.formula.letters import GREEK
from cgtheory.maths.formula.nodes import Expr
from cgtheory.render.document.blocks import Table
from cgtheory.render.experiments.totals import totals_table

COUNTS = ("nit", "nfev", "njev")
COSTS = (*COUNTS, "seconds")
RESTARTED = "with a descent restart"
_TAUS = (1, 1.5, 2, 4, 10)


class Titled(NamedTuple):
    """A table, with the words that explain it."""

    title: str
    note: str
    table: Table


class Cell(NamedTuple):
    """One method on one problem: the median `COUNTS` of its solved runs, and its failures."""

    counts: tuple[int, ...]
    failed: int
    cause: str

    @classmethod
    def of(cls, runs: Results, method: str) -> Cell:
        solved = [outcome for outcome in runs.of(method) if outcome.solved]
        medians = (Interval.of(o.count(measure) for o in solved).median for measure in COUNTS)
        cause = next((str(status) for status, _ in runs.failures(method).most_common()), "")
        return cls(tuple(map(int, medians)) if solved else (), len(runs) - len(solved), cause)


def described(label: str, solver: Solver) -> list[str | Expr]:
    """All that a reader needs to run the method again, but for the stopping rule."""
    rule, condition = solver.direction, solver.line_search.condition
    words: list[str | Expr] = []
    if solver.name not in (label, "typed"):
        words.append(f"{solver.name}, ")
    if isinstance(rule, TypedFormulas) and label != rule.text:
        for name, expr in rule.definitions.items():
            words += [f"{GREEK.get(name, name)} = ", expr, ", "]
    if isinstance(condition, TypedCondition):
        words.append(f"{condition.title}, ")
    else:
        words.append(f"{solver.line_search.name} search, ")
    for part in solver.restart:
        if isinstance(part, TypedRestart):
            words += ["restart if ", part.expr, ", "]
        else:
            words.append(f"{part.name} restart, ")
    values = [f"{name} = {show_number(value)}" for name, value in solver.parameters.items()]
    words.append(", ".join([*["no restart"] * (not solver.restart), *values]))
    return words if words[-1] else [*words[:-2], str(words[-2]).removesuffix(", ")]


def side_by_side(widths: Sequence[float], room: float) -> list[slice]:
    """The methods in as few tables as `room` allows, with about as many in each."""
    for tables in range(1, len(widths) + 1):
        each = math.ceil(len(widths) / tables)
        parts = [slice(first, first + each) for first in range(0, len(widths), each)]
        if all(sum(widths[part]) <= room for part in parts):
            break
    return parts


def summaries(results: Results) -> Iterator[Titled]:
    """The totals as the methods are defined and, if any stopped uphill, with the restart too."""
    variants = [("", results)]
    if results.any_rescued:
        variants.append((f" {RESTARTED}", results.with_descent_restart()))
    for variant, runs in variants:
        yield _totals(variant, runs, results)
    if len(results.by_start()) > 1:
        for variant, runs in variants:
            yield _intervals(variant, runs)


def _totals(variant: str, runs: Results, unguarded: Results) -> Titled:
    note = f"Runs of each method: {len(runs)}. "
    if variant:
        stopped = ((m, sum(bool(o.rescued) for o in unguarded.of(m))) for m in runs.methods)
        note = (
            "The runs that stopped at an uphill or undefined direction are repeated with −g in its "
            f"place ({'; '.join(f'{m}: {count}' for m, count in stopped if count)}). "
        )
    scope, table = totals_table(runs, COSTS)
    return Titled(f"Totals{variant}", note + scope, table)


def _intervals(variant: str, runs: Results) -> Titled:
    baseline = runs.methods[0]
    rows = [
        (
            method,
            f"{runs.solved_interval(method):.0f}",
            *(f"{runs.share_interval(method, baseline, measure):.0%}" for measure in COUNTS),
        )
        for method in runs.methods
    ]
    note = (
        f"The median over the {len(runs.by_start())} starts, with the least and the greatest value "
        f"in brackets. Counts are shares of those of {baseline}, on the problems that both solve."
    )
    columns = ("method", "solved", *(MEASURES[measure] for measure in COUNTS))
    title = f"From start to start,{variant}" if variant else "From start to start"
    return Titled(title, note, Table(columns, rows, "lrrrr"))


def profiles(results: Results) -> list[Profile]:
    """One for each measure, and beside it one with the restart if any run stopped uphill."""
    variants = [(results, "")]
    if results.any_rescued:
        variants.append((results.with_descent_restart(), RESTARTED))
    return [profile(runs, measure, note) for measure in COSTS for runs, note in variants]


def profile_table(curves: Profile) -> Table:
    rows = [
        (method, *(f"{curves.within(method, tau):.0%}" for tau in (*_TAUS, math.inf)))
        for method in curves.ratios
    ]
    columns = (curves.title, *(f"τ = {tau}" for tau in _TAUS), "solved")
    return Table(columns, rows, "l" + "r" * (len(_TAUS) + 1))


def renamed(results: Results, names: Sequence[str]) -> Results:
    """The same results, with these names for the methods."""
    outcomes = {
        case: {name: row[method] for name, method in zip(names, results.methods, strict=True)}
        for case, row in results.outcomes.items()
    }
    return attrs.evolve(results, methods=tuple(names), outcomes=outcomes)
