"""What the float runs have shown about one claim so far."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from cgtheory.core.records import Iterate
from cgtheory.maths.formula import Compare
from cgtheory.maths.formula.logic import conjuncts
from cgtheory.maths.numbers.arithmetic import FLOAT
from cgtheory.maths.numbers.relation import Relation
from cgtheory.problems.ridge import is_quadratic
from cgtheory.verifier.claims.measure import NOISE, Inequality, Measure
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import (
    LOST_IN_ROUNDING,
    RULE_UNDEFINED,
    TERM_UNDEFINED,
    Check,
    Statement,
)
from cgtheory.verifier.claims.view import View
from cgtheory.verifier.falsify.adversary import Adversary, suits_adversary
from cgtheory.verifier.falsify.example import Example, FloatRun
from cgtheory.verifier.falsify.parameters import Values
from cgtheory.verifier.falsify.ridge_runs import RidgeScenario

NOTHING_SEEN = 4.0
_KEPT = 3
_CLEAR = -1e-4
_LEFT_OUT = (LOST_IN_ROUNDING, RULE_UNDEFINED, TERM_UNDEFINED)
# The score of a tie in a strict comparison, whichever way rounding has tipped it.
_TIE = -1e-300


class Observation(NamedTuple):
    """The step of an example that comes nearest to breaking the claim; `run` ends at that step.

    `score` is the margin there. If the premise never held, it is above 1 and falls as the
    premise comes nearer.
    """

    score: float
    example: Example
    run: FloatRun
    check: Check | None

    @property
    def is_suspect(self) -> bool:
        return self.check is not None and self.check.holds is False

    @property
    def is_clear(self) -> bool:
        """Whether it breaks the claim by far more than rounding usually does."""
        return self.score < _CLEAR

    @property
    def steps(self) -> int:
        return len(self.run.iterates) - 1

    @property
    def is_on_quadratic(self) -> bool:
        scenario = self.example.scenario
        return isinstance(scenario, RidgeScenario) and is_quadratic(scenario.ridges)


@lru_cache(maxsize=16)
def _sides_of_band(statement: Statement) -> list[Inequality]:
    """The two bounds of a claim such as −2‖g‖² ≤ g·d ≤ −‖g‖²/10, which a report shows apart."""
    if statement.inequality is None or statement.summed or "d" not in statement.names:
        return []
    parts = conjuncts(statement.inequality.expr)
    is_band = len(parts) == 2 and all(isinstance(part, Compare) for part in parts)
    return [*map(Inequality, parts)] if is_band and not statement.claim.is_limit else []


def _score(check: Check) -> float:
    if check.margin is None:
        return NOTHING_SEEN
    if check.holds is None:
        return 2 - check.margin
    if check.holds:
        return max(check.margin, 0)
    return check.margin if check.margin < -NOISE else _TIE


class Evidence:
    """The steps checked for one claim, the suspected violations, and the tightest examples."""

    def __init__(self, statement: Statement, setting: Setting) -> None:
        self.statement, self.setting = statement, setting
        self.checked = self.failed = 0
        self.left_out: Counter[str] = Counter()  # Steps that could not be judged, by the reason.
        self.tightest: Observation | None = None
        # The shortest run on a quadratic in which the claim held. It is the quickest to replay.
        self.plainest: Observation | None = None
        # The tightest step for each of the claim's comparisons, by its formula.
        self.tightest_by_formula: dict[str, tuple[float, Relation, Iterate]] = {}
        self.suspects: list[Observation] = []
        self.values_seen: list[Values] = []
        self._nearest: dict[type, list[Observation]] = {}

    def look(self, example: Example, run: FloatRun | None = None, digits: int = 0) -> Observation:
        """Judge an example without counting it."""
        return self._judge(example, run, digits)[0]

    def _judge(
        self, example: Example, run: FloatRun | None, digits: int
    ) -> tuple[Observation, list[Check], FloatRun]:
        if isinstance(example.scenario, Adversary) and not suits_adversary(self.statement):
            run = FloatRun([], {})
        run = run or example.scenario.run(self.setting, example.values, digits)
        checks = list(self.statement.checks(run.iterates, run.constants, FLOAT))
        if not checks:
            return Observation(NOTHING_SEEN, example, run, None), checks, run
        worst = min(checks, key=_score)
        cut = run._replace(iterates=run.iterates[: worst.k + 1])
        return Observation(_score(worst), example, cut, worst), checks, run

    def add(self, example: Example, run: FloatRun | None = None) -> Observation:
        """Judge an example, and count its steps."""
        seen, checks, run = self._judge(example, run, 0)
        self.values_seen.append(example.values)
        for check in checks:
            self._count(check, run)
        if seen.is_suspect:
            self.suspects.append(seen)
            return seen
        if seen.check and seen.check.holds:
            self.tightest = min(self.tightest or seen, seen, key=lambda each: each.score)
            if seen.is_on_quadratic:
                self.plainest = min(self.plainest or seen, seen, key=lambda each: each.steps)
        nearest = self._nearest.setdefault(type(example.scenario), [])
        if seen.run.iterates and all(seen.score != other.score for other in nearest):
            nearest[:] = sorted([*nearest, seen], key=lambda other: other.score)[:_KEPT]
        return seen

    def _count(self, check: Check, run: FloatRun) -> None:
        self.checked += check.holds is not None
        self.failed += check.holds is False
        if check.reason in _LEFT_OUT:
            self.left_out[check.reason] += 1
        if check.holds and check.relation and check.margin is not None:
            view = View(run.iterates[: check.k + 1], run.constants, FLOAT.number)
            sides = [side.measure(view, FLOAT) for side in _sides_of_band(self.statement)]
            for _, margin, relation in sides or [Measure(True, check.margin, check.relation)]:
                known = self.tightest_by_formula.get(relation.formula)
                if known is None or margin < known[0]:
                    self.tightest_by_formula[relation.formula] = (margin, relation, view.here)

    def nearest(self, kind: type) -> list[Observation]:
        """The few tightest examples of one kind of scenario that show no violation."""
        return list(self._nearest.get(kind, ()))
