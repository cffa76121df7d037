"""Turns a suspect run into one that a student can check by hand."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from random import Random

from cgtheory.base.budget import Budget
from cgtheory.verifier.claims.measure import NOISE
from cgtheory.verifier.falsify.adversary import Adversary, as_quadratic
from cgtheory.verifier.falsify.evidence import Evidence, Observation
from cgtheory.verifier.falsify.example import Example
from cgtheory.verifier.falsify.local_search import climb
from cgtheory.verifier.falsify.parameters import simpler
from cgtheory.verifier.falsify.ridge_runs import small_problem
from cgtheory.verifier.replay.witness import Witness

# Shrinking keeps the violation at about 2% or more, so that it shows in four digits.
_VISIBLE = -0.01
_MAX_LOOKS = 500


def shrink(evidence: Evidence, suspect: Observation, random: Random, budget: Budget) -> Observation:
    """The simplest example found that still breaks the claim visibly."""
    improve = partial(
        climb, judge=evidence.look, setting=evidence.setting, random=random, budget=budget
    )
    best = improve(suspect, tries=120, until=3 * _VISIBLE)
    if not _is_plain(best):
        best = _on_a_plain_quadratic(evidence, best, random, improve) or best
    bar = max(_VISIBLE, best.score / 2)
    looks = 0
    while True:
        example = _cut(best)
        scenarios = (Example(example.values, scenario) for scenario in example.scenario.simpler())
        values = (Example(v, example.scenario) for v in simpler(evidence.setting, example.values))
        for candidate in chain(values, scenarios):
            looks += 1
            if looks > _MAX_LOOKS or budget.left() <= 0:
                return best
            seen = evidence.look(candidate)
            if seen.is_suspect and seen.score <= bar:
                best = seen
                break
        else:
            return best


def _cut(seen: Observation) -> Example:
    return Example(seen.example.values, seen.example.scenario.cut_at(seen.steps))


def _is_plain(seen: Observation) -> bool:
    return seen.is_on_quadratic and seen.steps <= 1 and len(seen.run.iterates[0].g) <= 2


def _on_a_plain_quadratic(
    evidence: Evidence, seen: Observation, random: Random, improve: Callable[..., Observation]
) -> Observation | None:
    """The same claim broken in one or two variables, in at most three steps."""
    values, steps = seen.example.values, seen.steps
    if isinstance(seen.example.scenario, Adversary):
        moved = as_quadratic(evidence.setting, values, seen.run.iterates)
        if moved and (same := evidence.look(Example(values, moved))).is_suspect:
            return same
    for count in (1, min(max(steps, 2), 3), 3):
        starts = (evidence.look(Example(values, small_problem(random, count))) for _ in range(60))
        found = improve(_most_promising(starts), tries=200, until=_VISIBLE, patience=30)
        if found.is_suspect and found.score <= max(_VISIBLE, seen.score / 10):
            return found
    return None


def _most_promising(starts: Iterable[Observation]) -> Observation:
    """The first to break the claim visibly, or else the nearest. A tie shows no way forward."""
    tried = []
    for start in starts:
        if start.score <= _VISIBLE:
            return start
        tried.append(start)
    return min(tried, key=lambda start: (abs(start.score) < NOISE, start.score))


def witnesses(evidence: Evidence, seen: Observation, *, rounded: bool = True) -> Iterator[Witness]:
    """Runs that may confirm the observation, first those with steps `rounded` to few digits."""
    example, bar = _cut(seen), max(_VISIBLE, seen.score / 2) / 2
    is_fixed = evidence.setting.solver.line_search.condition.fixes
    written = partial(example.scenario.witnesses, evidence.setting, example.values)
    longer: list[Witness] = []
    if rounded and (isinstance(example.scenario, Adversary) or not is_fixed):
        for digits in (1, 2, 3, 4, 5, 6, 8, 10, 12):
            short = evidence.look(example, digits=digits)
            if short.is_suspect and short.score <= bar:
                # A step that rounds onto an edge needs a long f. With a digit more, it may not.
                candidates = written(short.run)
                yield from islice(candidates, 3)
                longer += candidates
    yield from chain(longer, written(seen.run))
