"""Goes from suspicion to a certified counterexample, or finds that there was only rounding."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from random import Random
from typing import Any

import attrs

from cgtheory.problems.ridge import is_quadratic
from cgtheory.verifier.claims.measure import NOISE
from cgtheory.verifier.falsify import hints
from cgtheory.verifier.falsify import long_runs as ladder
from cgtheory.verifier.falsify.adversary import (
    Sculpted,
    as_quadratic,
    can_sculpt,
    random_moves,
    suits,
)
from cgtheory.verifier.falsify.case import Case, exact_values
from cgtheory.verifier.falsify.drawn import Drawn, blackboard
from cgtheory.verifier.falsify.evidence import Sighting, Tally
from cgtheory.verifier.falsify.interpolation import Arrival
from cgtheory.verifier.falsify.local_search import climb
from cgtheory.verifier.falsify.shrink import shrink, witnesses
from cgtheory.verifier.proof.band import proved_band
from cgtheory.verifier.proof.prover import Prover
from cgtheory.verifier.replay.certificate import certify
from cgtheory.verifier.replay.counterexample import Counterexample, counterexample
from cgtheory.verifier.replay.witness import Finding, Replay, Witness, replay_witness

_MAX_SUSPECTS = 12
_CLEAR = -1e-4


class Hunt:
    """`doubt` says why a suspected violation was neither certified nor put down to rounding."""

    def __init__(self, tally: Tally, seed: int) -> None:
        self.tally, self.random = tally, Random(seed)
        self.doubt = ""
        self.last = Replay(Finding.UNSETTLED)
        self._examined = 0

    def certified(self, candidates: Iterable[Witness]) -> Counterexample | None:
        """The first candidate that a rigorous replay confirms."""
        for witness in candidates:
            self.last = replay_witness(self.tally.statement, witness)
            if self.last.finding is Finding.VIOLATED:
                certificate = certify(self.tally.statement, witness, self.last)
                return counterexample(certificate, self.last, witness.solver)
        return None

    def examine_suspects(
        self, *, expect_noise: bool = False, ties: bool = True
    ) -> Counterexample | None:
        """Without `ties`, those that no interval could settle are left for a later call."""
        tally = self.tally
        distinct = {seen.check: seen for seen in tally.suspects}.values()
        tally.suspects = [seen for seen in distinct if not ties and _is_irrational_tie(seen)]
        waiting = sorted((s for s in distinct if ties or not _is_irrational_tie(s)), key=_promise)
        for suspect in waiting[: 3 if expect_noise else None]:
            if self._examined == _MAX_SUSPECTS:
                self.doubt = self.doubt or "too many suspected violations to replay them all"
                break
            self._examined += 1
            if found := self._examine(suspect, expect_noise or _is_irrational_tie(suspect)):
                return found
        return None

    def _examine(self, suspect: Sighting, unlikely: bool) -> Counterexample | None:
        def shrunk() -> Counterexample | None:
            return self.certified(witnesses(self.tally, shrink(self.tally, suspect, self.random)))

        # Shrinking is slow, and so is replaying a large run: do first what is likely to be needed.
        clear = suspect.score < _CLEAR and not unlikely
        if clear and self._examined <= 2 and (found := shrunk()):
            return found
        self.last = Replay(Finding.UNSETTLED, "no function could be built for the run")
        if found := self.certified(witnesses(self.tally, suspect, rounded=not unlikely)):
            return found if clear else shrunk() or found
        if self.last.finding is Finding.UNSETTLED:
            self.doubt = self.last.why
        return None

    def tighten(self, tries: int) -> None:
        """Look for more steps and a tighter margin, for a claim that is already proved."""
        for _ in range(tries):
            if self.tally.checked < 2 * tries:  # Restarts and premises can leave few steps.
                self.tally.add(self._fresh_case())
        for start in sorted(self._starts(1), key=lambda seen: seen.score)[:1]:
            self._climb(start, tries, until=1e-6, move_values=False)

    def search(self, tries: int) -> Counterexample | None:
        """Climb from the tightest cases, giving more tries to those that keep improving."""
        tally = self.tally
        for _ in range(tries // 8):
            tally.add(self._fresh_case())
        if found := self.examine_suspects(ties=False):
            return found
        field = self._starts(3)
        for share in (0.07, 0.29):
            for index, start in enumerate(field):
                field[index] = self._climb(start, int(share * tries))
                if found := self.examine_suspects(ties=False):
                    return found
                field[index] = start if field[index].is_suspect else field[index]
            field = _best_of_each_kind(field)
        return self.examine_suspects()

    def _fresh_case(self) -> Case:
        """A short plain run, near the parameters of an earlier one."""
        setting, random, steps = self.tally.setting, self.random, self.random.randint(1, 3)
        values = random.choice(self.tally.values_seen)
        sculpt = can_sculpt(setting) and suits(self.tally.statement) and random.random() < 0.5
        course = random_moves(random, steps) if sculpt else blackboard(random, steps, setting)
        case = Case(values, course)
        return case.with_other_values(setting, random, 0.5) if values else case

    def _starts(self, count: int) -> list[Sighting]:
        return [seen for kind in (Drawn, Sculpted) for seen in self.tally.nearest(kind)[:count]]

    def _climb(self, start: Sighting, tries: int, **how: Any) -> Sighting:
        return climb(start, self.tally.add, self.tally.setting, self.random, tries=tries, **how)

    def follow_first_steps(self, prover: Prover) -> Counterexample | None:
        """Let z3 choose the parameters and the first step."""
        found = self.certified(islice(hints.first_steps(prover, self.tally.statement), 40))
        return found and (self._simplified(found) or found)

    def follow_longer_runs(self, seconds: float) -> Counterexample | None:
        """Let z3 finish the tightest runs so far, and runs that it builds itself."""
        tally, nearest = self.tally, self.tally.nearest(Sculpted)
        values = nearest[0].case.values if nearest else {}
        if values.keys() != tally.setting.free.keys():
            return None
        pinned = attrs.evolve(tally.setting, solver=tally.setting.at(exact_values(values)), free={})
        prover = Prover(pinned, seconds)

        def sketches() -> Iterator[list[Arrival]]:
            yield from ladder.turning_runs(prover)
            for seen in nearest:
                course = seen.case.course.cut_at(max(len(seen.run.iterates) - 2, 1))
                assert isinstance(course, Sculpted)
                if (run := course.run(pinned, {}, digits=9)).iterates:
                    yield course.sketch(pinned, {}, run)
            yield from ladder.extreme_runs(prover, proved_band(pinned, prover=prover))

        finished = (islice(ladder.finish(prover, tally.statement, s), 4) for s in sketches())
        return self.certified(chain.from_iterable(finished))

    def _simplified(self, found: Counterexample) -> Counterexample | None:
        """z3's numbers are arbitrary. If floats see the same violation, they can shrink it."""
        setting = self.tally.setting
        values = {name: float(found.certificate.parameters[name]) for name in setting.free}
        moved = as_quadratic(setting, values, self.last.iterates[: found.certificate.k + 1])
        if moved is None or not (seen := self.tally.look(Case(values, moved))).is_suspect:
            return None
        return self.certified(witnesses(self.tally, shrink(self.tally, seen, self.random)))


def _is_irrational_tie(seen: Sighting) -> bool:
    course = seen.case.course
    return seen.score > -NOISE and isinstance(course, Drawn) and not is_quadratic(course.ridges)


def _promise(seen: Sighting) -> tuple[bool, bool, int, float]:
    """Clear violations in short runs on drawn functions make the best counterexamples."""
    sculpted = isinstance(seen.case.course, Sculpted)
    return seen.score > _CLEAR, sculpted, len(seen.run.iterates), seen.score


def _best_of_each_kind(field: list[Sighting]) -> list[Sighting]:
    best: dict[type, Sighting] = {}
    for seen in sorted(field, key=lambda seen: seen.score):
        best.setdefault(type(seen.case.course), seen)
    return list(best.values())
