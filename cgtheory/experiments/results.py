"""The counts of each method on each problem."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

import attrs
import numpy as np

from cgtheory import problems
from cgtheory.base.errors import InputError, unknown
from cgtheory.base.grouping import grouped
from cgtheory.core.problem import Problem
from cgtheory.core.records import Status
from cgtheory.experiments.starts import Interval, Perturbation

MEASURES = {
    "nit": "iterations",
    "nfev": "evaluations of f",
    "njev": "evaluations of g",
    "evaluations": "evaluations of f and g",
    "restarts": "restarts",
    "seconds": "CPU time",
}


@attrs.frozen
class Case:
    """A problem to run. A built-in one stays a name until then, so a long list takes no memory.

    `start`, if given, fills every coordinate of x0. A `perturbation` then moves x0.
    """

    problem: str | Problem
    n: int | None = None
    start: float | None = None
    perturbation: Perturbation | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if isinstance(self.problem, str):
            size = problems.size(self.problem, self.n)
        elif not isinstance(self.problem, Problem):
            raise InputError(f"a case needs a Problem or a problem's name, not {self.problem!r}")
        elif self.n not in (None, size := self.problem.n):
            raise InputError(f"{self.name} has {size} variables, not {self.n}")
        object.__setattr__(self, "n", size)

    @property
    def name(self) -> str:
        return self.problem if isinstance(self.problem, str) else self.problem.name

    def build(self) -> Problem:
        problem = self.problem
        if isinstance(problem, str):
            problem = problems.get(problem, self.n)
        if self.start is not None:
            problem = attrs.evolve(problem, x0=np.full(problem.n, self.start))
        if self.perturbation is not None:
            problem = attrs.evolve(problem, x0=self.perturbation.moved(problem.x0, self.name))
        return problem

    @property
    def repeat(self) -> int:
        """0 for the problem's own start, and 1, 2, … for the perturbed ones."""
        return self.perturbation.number if self.perturbation else 0

    def unperturbed(self) -> Case:
        return attrs.evolve(self, perturbation=None)

    def repeated(
        self, starts: int, spread: float, seed: int = 0, *, alike: bool = False
    ) -> list[Case]:
        """This case, and then the same from `starts` − 1 perturbed starts."""
        moves = (
            Perturbation(number=k, spread=spread, seed=seed, alike=alike) for k in range(1, starts)
        )
        return [self, *(attrs.evolve(self, perturbation=move) for move in moves)]


@attrs.frozen(kw_only=True)
class RunCounts:
    """How one run ended. `rescued` is the same run with the descent restart, if it needed one."""

    status: Status
    message: str = ""
    nit: int = 0
    nfev: int = 0
    njev: int = 0
    restarts: int = 0
    f: float = attrs.field(default=math.nan, eq=False)
    seconds: float = attrs.field(default=0.0, eq=False)
    rescued: RunCounts | None = None

    @property
    def solved(self) -> bool:
        """Whether the method's own test of success ended the run."""
        return self.status in (Status.CONVERGED, Status.SMALL_DECREASE)

    @property
    def evaluations(self) -> int:
        return self.nfev + self.njev

    def count(self, measure: str) -> float:
        if measure not in MEASURES:
            raise unknown("measure", measure, MEASURES)
        value: float = getattr(self, measure)
        return value


@attrs.frozen
class Results:
    """`outcomes[case][method]`. After Ctrl-C it holds the cases that every method finished."""

    methods: tuple[str, ...]
    outcomes: Mapping[Case, Mapping[str, RunCounts]] = attrs.field(repr=False)
    interrupted: bool = False

    def __len__(self) -> int:
        return len(self.outcomes)

    def of(self, method: str) -> list[RunCounts]:
        if method not in self.methods:
            raise unknown("method", method, self.methods)
        return [row[method] for row in self.outcomes.values()]

    def only(self, cases: Iterable[Case]) -> Results:
        kept = {case: self.outcomes[case] for case in cases if case in self.outcomes}
        return attrs.evolve(self, outcomes=kept)

    def among(self, *methods: str) -> Results:
        outcomes = {case: {m: row[m] for m in methods} for case, row in self.outcomes.items()}
        return attrs.evolve(self, methods=methods, outcomes=outcomes)

    def by_problem(self) -> dict[Case, Results]:
        """Each problem, with its runs from all starts."""
        groups = grouped(self.outcomes, Case.unperturbed)
        return {problem: self.only(cases) for problem, cases in groups.items()}

    def by_start(self) -> list[Results]:
        """The whole table once for each start, the problems' own first."""
        groups = grouped(self.outcomes, lambda case: case.repeat)
        return [self.only(groups[repeat]) for repeat in sorted(groups)]

    def interval(self, figure: Callable[[Results], float]) -> Interval:
        """How far a figure of the whole table moves with the start."""
        return Interval.of(map(figure, self.by_start()))

    def share_interval(self, method: str, baseline: str, measure: str) -> Interval:
        """The share at each start, on the cases that these two methods solve from it."""
        return self.among(method, baseline).interval(lambda r: r.share(method, baseline, measure))

    def solved_interval(self, *methods: str) -> Interval:
        """The number of cases that all of `methods` solve from a start."""
        return self.among(*methods).interval(lambda r: len(r.solved_by_all()))

    def solved_by_all(self) -> Results:
        """The cases on which totals can be compared: a failure has no meaningful count."""
        rows = self.outcomes.items()
        return self.only(case for case, row in rows if all(o.solved for o in row.values()))

    def with_descent_restart(self) -> Results:
        """The results under `--restart descent`, which changes only the runs that it rescues."""
        outcomes = {
            case: {method: outcome.rescued or outcome for method, outcome in row.items()}
            for case, row in self.outcomes.items()
        }
        return attrs.evolve(self, outcomes=outcomes)

    @property
    def any_rescued(self) -> bool:
        return any(o.rescued for row in self.outcomes.values() for o in row.values())

    def solved(self, method: str) -> int:
        return sum(outcome.solved for outcome in self.of(method))

    def failures(self, method: str) -> Counter[Status]:
        return Counter(outcome.status for outcome in self.of(method) if not outcome.solved)

    def total(self, method: str, measure: str) -> float:
        return sum(outcome.count(measure) for outcome in self.of(method))

    def share(self, method: str, baseline: str, measure: str) -> float:
        """`method`'s total over `baseline`'s, on the cases that all methods solved."""
        common = self.solved_by_all()
        whole = common.total(baseline, measure)
        return common.total(method, measure) / whole if whole else math.nan

    def duel(self, method: str, baseline: str, measure: str) -> tuple[int, int]:
        return duel(self.costs(method, measure), self.costs(baseline, measure))

    def costs(self, method: str, measure: str) -> list[float]:
        """The count on each case, and ∞ for a failure."""
        return [o.count(measure) if o.solved else math.inf for o in self.of(method)]


def duel(costs: Sequence[float], others: Sequence[float]) -> tuple[int, int]:
    """How often the first cost is the smaller, and how often the larger."""
    pairs = list(zip(costs, others, strict=True))
    return sum(a < b for a, b in pairs), sum(a > b for a, b in pairs)
