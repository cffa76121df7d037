"""A paper's experiment, and what comes of running it again."""

from __future__ import annotations

import importlib
import importlib.util
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import attrs

from cgtheory.base.errors import InputError, unknown
from cgtheory.core.registry import PAPERS, Paper
from cgtheory.core.solver import Solver
from cgtheory.experiments.printed import Recomputed, Row, printed_costs
from cgtheory.experiments.profiles import Profile, profile
from cgtheory.experiments.results import Case, Results, duel
from cgtheory.experiments.runner import run_table

NEAR = 0.1
"""Two shares of a baseline's count that differ by at most this much are called the same."""


class Figure(NamedTuple):
    """One of a paper's headline figures, beside ours."""

    what: str
    printed: str
    measured: str


class Conclusion(NamedTuple):
    """The headline figures, and what they show."""

    findings: Sequence[Figure]
    text: str


@attrs.frozen(kw_only=True)
class Experiment:
    """What a paper ran and printed. Each paper's `experiment` module has one, as `EXPERIMENT`.

    `measures` are the counts in a cell, and `caveats` say why they may differ from ours.
    """

    paper: Paper
    setup: str
    methods: Mapping[str, Solver]
    rows: Sequence[Row]
    measures: tuple[str, ...] = ("nit", "nfev")
    caveats: Sequence[str]
    recomputed: Sequence[Recomputed] = ()
    conclude: Callable[[Results], Conclusion]
    profiles: Callable[[Results], Sequence[Profile]] = lambda results: [
        profile(results, measure) for measure in ("nit", "nfev")
    ]

    @staticmethod
    def of(paper_id: str) -> Experiment:
        modules = {paper.id: f"{paper.package}.experiment" for paper in PAPERS.values()}
        known = [id for id, module in modules.items() if importlib.util.find_spec(module)]
        if paper_id in modules and paper_id not in known:
            raise InputError(f"{paper_id} has no experiment; these have one: {', '.join(known)}")
        if paper_id not in known:
            raise unknown("paper", paper_id, known)
        experiment: Experiment = importlib.import_module(modules[paper_id]).EXPERIMENT
        return experiment

    def cases(self, problems: Iterable[str] = ()) -> list[Case]:
        """The cases of the named problems, or all of them."""
        known, wanted = dict.fromkeys(row.problem for row in self.rows), list(problems)
        for name in wanted:
            if name not in known:
                raise unknown("problem in this paper:", name, known)
        rows = [row for row in self.rows if row.problem in (wanted or known)]
        return [case for row in rows for case in row.cases]

    def run(
        self,
        problems: Iterable[str] = (),
        *,
        jobs: int | None = 1,
        on_run: Callable[[], object] = lambda: None,
    ) -> Reproduction:
        cases = self.cases(problems)
        results = run_table(self.methods, cases, jobs=jobs, rescue=True, on_run=on_run)
        return Reproduction(self, results)


@attrs.frozen
class Reproduction:
    """An experiment with the results of running it."""

    experiment: Experiment
    results: Results

    def rows(self) -> list[tuple[Row, Results]]:
        """The rows that were run to the end, each with its own results."""
        rows = ((row, self.results.only(row.cases)) for row in self.experiment.rows)
        return [(row, results) for row, results in rows if len(results) == len(row.cases)]

    def conclusion(self) -> Conclusion | None:
        """None unless the whole table was run: a headline cannot be judged from a part."""
        if len(self.rows()) < len(self.experiment.rows):
            return None
        return self.experiment.conclude(self.results)


def duel_figure(rows: Sequence[Row], method: str, baseline: str, measured: str) -> Figure:
    """In how many printed rows `method` takes fewer iterations, and in how many more."""
    wins, losses = duel(*(printed_costs(rows, name, "nit") for name in (method, baseline)))
    return Figure(f"{method} beats {baseline} (wins:losses)", f"table: {wins}:{losses}", measured)


def judge_gain(printed: float, measured: float) -> str:
    """A printed saving in plain words. Both numbers are shares of the baseline's count."""
    if math.isnan(measured):
        return "cannot be measured, as no problem was solved by every method"
    # A larger share is not called a loss: rounding alone can move a total that far.
    if measured >= 1 - NEAR:
        return "does not appear"
    if measured > printed + NEAR:
        return "appears, but is smaller than printed"
    return "is reproduced"
