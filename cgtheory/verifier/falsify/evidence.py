"""What the float runs have shown about one claim so far."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from cgtheory.maths.numbers.arithmetic import FLOAT
from cgtheory.verifier.claims.measure import NOISE
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Check, Statement
from cgtheory.verifier.falsify.adversary import Adversary, suits_adversary
from cgtheory.verifier.falsify.example import Example, FloatRun

NOTHING_SEEN = 4.0
_KEPT = 3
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
        self.tightest: Observation | None = None
        self.suspects: list[Observation] = []
        self.values_seen: list[Mapping[str, float]] = []
        self._nearest: dict[type, list[Observation]] = {}

    def look(self, example: Example, run: FloatRun | None = None, digits: int = 0) -> Observation:
        """Judge an example without counting it."""
        return self._judge(example, run, digits)[0]

    def _judge(
        self, example: Example, run: FloatRun | None, digits: int
    ) -> tuple[Observation, list[Check]]:
        if isinstance(example.scenario, Adversary) and not suits_adversary(self.statement):
            run = FloatRun([], {})
        run = run or example.scenario.run(self.setting, example.values, digits)
        checks = list(self.statement.checks(run.iterates, run.constants, FLOAT))
        if not checks:
            return Observation(NOTHING_SEEN, example, run, None), checks
        worst = min(checks, key=_score)
        cut = FloatRun(run.iterates[: worst.k + 1], run.constants)
        return Observation(_score(worst), example, cut, worst), checks

    def add(self, example: Example, run: FloatRun | None = None) -> Observation:
        """Judge an example, and count its steps."""
        seen, checks = self._judge(example, run, 0)
        self.values_seen.append(example.values)
        self.checked += sum(check.holds is not None for check in checks)
        self.failed += sum(check.holds is False for check in checks)
        if seen.is_suspect:
            self.suspects.append(seen)
            return seen
        if (
            seen.check
            and seen.check.holds
            and (not self.tightest or seen.score < self.tightest.score)
        ):
            self.tightest = seen
        nearest = self._nearest.setdefault(type(example.scenario), [])
        if seen.run.iterates and all(seen.score != other.score for other in nearest):
            nearest[:] = sorted([*nearest, seen], key=lambda other: other.score)[:_KEPT]
        return seen

    def nearest(self, kind: type) -> list[Observation]:
        """The few tightest examples of one kind of scenario that show no violation."""
        return list(self._nearest.get(kind, ()))
