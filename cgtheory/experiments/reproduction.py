"""A paper's experiment, and what comes of running it again."""

from __future__ import annotations

import importlib
import importlib.util
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs

from cgtheory.base.errors import InputError, unknown
from cgtheory.core.registry import PAPERS, Paper
from cgtheory.core.solver import Solver
from cgtheory.experiments.printed import Recomputed, Row, printed_costs
from cgtheory.experiments.profiles import Profile, profile
from cgtheory.experiments.results import Case, Results, duel
from cgtheory.experiments.runner import run_table
from cgtheory.experiments.starts import ROUNDING, Interval

NEAR = 0.1
"""Two shares of a baseline's count that differ by at most this much are called the same."""
FEWEST_STARTS = 10
"""An interval over fewer starts misses too much to bear a verdict."""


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

    `measures` are the counts in a cell, and `caveats` say why they may differ from ours. Where
    rounding moves the headline, `starts` is how often the table is run, and `conclude` gets it all.
    """

    paper: Paper
    setup: str
    methods: Mapping[str, Solver]
    rows: Sequence[Row]
    measures: tuple[str, ...] = ("nit", "nfev")
    caveats: Sequence[str]
    recomputed: Sequence[Recomputed] = ()
    starts: int = 1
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

    def cases(self, problems: Iterable[str] = (), starts: int | None = None) -> list[Case]:
        """The cases of the named problems, or all of them and then their perturbed repeats."""
        known, wanted = dict.fromkeys(row.problem for row in self.rows), list(problems)
        for name in wanted:
            if name not in known:
                raise unknown("problem in this paper:", name, known)
        rows = [row for row in self.rows if row.problem in (wanted or known)]
        cases = [case for row in rows for case in row.cases]
        is_whole = len(rows) == len(self.rows)
        if starts not in (None, 1) and self.starts == 1:
            raise InputError(f"the experiment of {self.paper.id} is run from its own starts only")
        if starts not in (None, 1) and not is_whole:
            raise InputError("further starts serve the conclusion, which needs the whole table")
        count = (starts or self.starts) if is_whole else 1
        repeats = (each for case in cases for each in case.repeated(count, ROUNDING, alike=True))
        return sorted(repeats, key=lambda case: case.repeat)

    def run(
        self,
        problems: Iterable[str] = (),
        *,
        starts: int | None = None,
        jobs: int | None = 1,
        on_run: Callable[[], object] = lambda: None,
    ) -> Reproduction:
        cases = self.cases(problems, starts)
        results = run_table(self.methods, cases, jobs=jobs, rescue=True, on_run=on_run)
        return Reproduction(self, results)


@attrs.frozen
class Reproduction:
    """An experiment with the results of running it, from `all_starts`."""

    experiment: Experiment
    all_starts: Results

    @cached_property
    def results(self) -> Results:
        """The runs from the paper's own starts."""
        return self.all_starts.only(case for case in self.all_starts.outcomes if not case.repeat)

    def rows(self) -> list[tuple[Row, Results]]:
        """The rows that were run to the end, each with its own results."""
        rows = ((row, self.results.only(row.cases)) for row in self.experiment.rows)
        return [(row, results) for row, results in rows if len(results) == len(row.cases)]

    def conclusion(self) -> Conclusion | None:
        """None unless the whole table was run: a headline cannot be judged from a part."""
        if self.results.interrupted or len(self.rows()) < len(self.experiment.rows):
            return None
        return self.experiment.conclude(self.all_starts)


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


def judge_intervals(printed: float, *measured: Interval) -> str:
    """What can be said of a printed saving at every share that the intervals hold."""
    starts = min(interval.starts for interval in measured)
    if not starts:
        return judge_gain(printed, math.nan)
    if starts < FEWEST_STARTS:
        return f"cannot be judged from fewer than {FEWEST_STARTS} starts"
    low, high = min(each.low for each in measured), max(each.high for each in measured)
    if judge_gain(printed, low) == judge_gain(printed, high):
        return judge_gain(printed, low)
    if high < 1 - NEAR:
        return "appears, though whether it is as large as printed is left open"
    if low > printed + NEAR:
        return "is not reproduced, though a smaller one is not ruled out"
    return "is neither reproduced nor ruled out"


def duel_intervals(results: Results, method: str, baseline: str) -> tuple[Interval, Interval]:
    """On how many problems `method` takes fewer iterations, and on how many more."""
    wins, losses = zip(*(r.duel(method, baseline, "nit") for r in results.by_start()), strict=True)
    return Interval.of(wins), Interval.of(losses)
