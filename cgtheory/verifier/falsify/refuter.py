"""Goes from suspicion to a certified counterexample, or finds that there was only rounding."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from random import Random
from typing import Any

import attrs

from cgtheory.base.budget import Budget
from cgtheory.verifier.claims.measure import NOISE
from cgtheory.verifier.falsify import hints, long_runs
from cgtheory.verifier.falsify.adversary import (
    Adversary,
    allows_adversary,
    as_quadratic,
    data_of,
    random_moves,
    suits_adversary,
)
from cgtheory.verifier.falsify.dictated import DataPoint
from cgtheory.verifier.falsify.evidence import Evidence, Observation
from cgtheory.verifier.falsify.example import Example
from cgtheory.verifier.falsify.local_search import climb
from cgtheory.verifier.falsify.parameters import moved
from cgtheory.verifier.falsify.ridge_runs import RidgeScenario, small_problem
from cgtheory.verifier.falsify.shrink import shrink, witnesses
from cgtheory.verifier.proof.band import proved_band
from cgtheory.verifier.proof.prover import Prover
from cgtheory.verifier.replay.certificate import certify
from cgtheory.verifier.replay.counterexample import Counterexample, counterexample
from cgtheory.verifier.replay.witness import Witness, WitnessRun, WitnessStatus, replay_witness

_MAX_SUSPECTS = 12
_OVERTIME = 0.7  # Seconds past the budget in which a suspect may still be replayed.


class Refuter:
    """Searches for a counterexample to one claim, starting from the `evidence` so far.

    `doubt` says why a suspected violation was neither certified nor explained by rounding, and
    `last` is the latest replay. The search stops once the `budget` is spent.
    """

    def __init__(self, evidence: Evidence, seed: int, budget: Budget) -> None:
        self.evidence, self.random, self.budget = evidence, Random(seed), budget
        self.doubt = ""
        self.last = WitnessRun(WitnessStatus.UNSETTLED)
        self._examined = 0

    def certified(self, candidates: Iterable[Witness]) -> Counterexample | None:
        """The first candidate that a rigorous replay confirms."""
        for witness in candidates:
            if self.budget.left() < -_OVERTIME:
                self.last = WitnessRun(WitnessStatus.UNSETTLED, "the time ran out")
                break
            self.last = replay_witness(self.evidence.statement, witness)
            if self.last.status is WitnessStatus.VIOLATED:
                certificate = certify(self.evidence.statement, witness, self.last)
                return counterexample(certificate, self.last, witness.solver)
        return None

    def examine_suspects(
        self, *, expect_noise: bool = False, every: bool = True
    ) -> Counterexample | None:
        """Replay the suspects. Without `every`, those that are hard to certify must wait."""
        evidence = self.evidence
        distinct = {seen.check: seen for seen in evidence.suspects}.values()
        evidence.suspects = [seen for seen in distinct if not every and self._is_hard(seen)]
        waiting = sorted((s for s in distinct if every or not self._is_hard(s)), key=_priority)
        for suspect in waiting[: 3 if expect_noise else None]:
            if self._examined == _MAX_SUSPECTS:
                self.doubt = self.doubt or "too many suspected violations to replay them all"
                break
            self._examined += 1
            if found := self._examine(suspect, expect_noise or self._is_hard(suspect)):
                return found
        return None

    def _is_hard(self, seen: Observation) -> bool:
        """On a function that needs intervals, neither a tie nor an exact step can be certified."""
        if isinstance(seen.example.scenario, Adversary) or seen.is_on_quadratic:
            return False
        return seen.score > -NOISE or self.evidence.setting.search == "exact"

    def _shrunk(self, suspect: Observation) -> Counterexample | None:
        simplest = shrink(self.evidence, suspect, self.random, Budget(self.budget.left() / 5))
        return self.certified(witnesses(self.evidence, simplest))

    def _examine(self, suspect: Observation, unlikely: bool) -> Counterexample | None:
        # Shrinking is slow, so it comes first only where the replay will probably succeed.
        clear = suspect.is_clear and not unlikely
        if clear and self._examined <= 2 and (found := self._shrunk(suspect)):
            return found
        self.last = WitnessRun(WitnessStatus.UNSETTLED, "no function could be built for the run")
        if found := self.certified(witnesses(self.evidence, suspect, rounded=not unlikely)):
            return found if clear else self._shrunk(suspect) or found
        if self.last.status is WitnessStatus.UNSETTLED:
            self.doubt = self.last.why
        return None

    def tighten(self, tries: int) -> None:
        """Look for more steps and a tighter margin, for a claim that is already proved."""
        for _ in range(tries):
            if self.evidence.checked < 2 * tries:  # Restarts and premises can leave few steps.
                self.evidence.add(self._fresh_example())
        for start in sorted(self._starts(1), key=lambda seen: seen.score)[:1]:
            self._climb(start, tries, self.budget, until=1e-6, patience=20, move_values=False)

    def search(self, tries: int, seconds: float) -> Counterexample | None:
        """Climb from the tightest examples, giving more tries to those that keep improving."""
        budget, early = Budget(seconds), Budget(seconds / 5)
        for _ in range(tries // 8):
            if early.left() > 0:
                self.evidence.add(self._fresh_example())
        if found := self.examine_suspects(every=False):
            return found
        field = self._starts(3)
        for share, later in ((0.07, len(field)), (0.29, 0)):
            for index, start in enumerate(field):
                field[index] = self._climb(
                    start, int(share * tries), Budget(budget.left() / (len(field) - index + later))
                )
                if found := self.examine_suspects(every=False):
                    return found
                field[index] = start if field[index].is_suspect else field[index]
            field = _best_of_each_kind(field)
        return self.examine_suspects()

    def _fresh_example(self) -> Example:
        """A short plain run, near the parameters of an earlier one."""
        setting, random, steps = self.evidence.setting, self.random, self.random.randint(1, 3)
        values = random.choice(self.evidence.values_seen)
        adversarial = (
            allows_adversary(setting)
            and suits_adversary(self.evidence.statement)
            and random.random() < 0.5
        )
        scenario = (
            random_moves(random, steps) if adversarial else small_problem(random, steps, setting)
        )
        return Example(values and moved(setting, values, random, 0.5), scenario)

    def _starts(self, count: int) -> list[Observation]:
        return [
            seen
            for kind in (RidgeScenario, Adversary)
            for seen in self.evidence.nearest(kind)[:count]
        ]

    def _climb(self, start: Observation, tries: int, budget: Budget, **how: Any) -> Observation:
        return climb(
            start,
            self.evidence.add,
            self.evidence.setting,
            self.random,
            tries=tries,
            budget=budget,
            **how,
        )

    def follow_first_steps(self, prover: Prover) -> Counterexample | None:
        """Let z3 choose the parameters and the first step."""
        found = self.certified(islice(hints.first_steps(prover, self.evidence.statement), 40))
        return found and (self._simplified(found) or found)

    def follow_longer_runs(self, guide: Prover, seconds: float) -> Counterexample | None:
        """Let z3 finish the tightest runs so far, and runs that it builds itself."""
        evidence, nearest = self.evidence, self.evidence.nearest(Adversary)
        values = nearest[0].example.values if nearest else {}
        if values.keys() != evidence.setting.free.keys():
            return None
        pinned = attrs.evolve(
            evidence.setting, solver=evidence.setting.at(values), free={}, given=()
        )
        prover = Prover(pinned, 0) if values else guide  # The guide remembers its answers.
        prover.allow(seconds)

        def tightest() -> Iterator[list[DataPoint]]:
            yield from long_runs.turning_runs(prover)
            for seen in nearest:
                scenario = seen.example.scenario.cut_at(max(seen.steps - 1, 1))
                if (run := scenario.run(pinned, {}, digits=9)).iterates:
                    yield data_of(run)

        def extreme() -> Iterator[list[DataPoint]]:
            yield from long_runs.extreme_runs(prover, proved_band(pinned, prover=prover))

        # A bound on g·d that the float search has left standing fails, if at all, at an extreme.
        is_on_slope = evidence.statement.names <= {"g", "d", *pinned.solver.parameters}
        beginnings = chain(extreme(), tightest()) if is_on_slope else chain(tightest(), extreme())
        finished = (islice(long_runs.finish(prover, evidence.statement, s), 4) for s in beginnings)
        return self.certified(chain.from_iterable(finished))

    def _simplified(self, found: Counterexample) -> Counterexample | None:
        """z3's numbers are arbitrary. If floats see the same violation, they can shrink it."""
        setting = self.evidence.setting
        values = {name: found.certificate.parameters[name] for name in setting.free}
        quadratic = as_quadratic(setting, values, self.last.iterates[: found.certificate.k + 1])
        if not (quadratic and (seen := self.evidence.look(Example(values, quadratic))).is_suspect):
            return None
        return self._shrunk(seen)


def _priority(seen: Observation) -> tuple[bool, bool, int, float]:
    """Clear violations in short runs on drawn functions make the best counterexamples."""
    adversarial = isinstance(seen.example.scenario, Adversary)
    return not seen.is_clear, adversarial, seen.steps, seen.score


def _best_of_each_kind(field: list[Observation]) -> list[Observation]:
    best: dict[type, Observation] = {}
    for seen in sorted(field, key=lambda seen: seen.score):
        best.setdefault(type(seen.example.scenario), seen)
    return list(best.values())
