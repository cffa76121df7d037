"""Turns a suspect run into one that a student can check by hand."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from random import Random

from cgtheory.problems.ridge import is_quadratic
from cgtheory.verifier.falsify.adversary import Sculpted, as_quadratic
from cgtheory.verifier.falsify.case import Case
from cgtheory.verifier.falsify.drawn import Drawn, blackboard
from cgtheory.verifier.falsify.evidence import Sighting, Tally
from cgtheory.verifier.falsify.local_search import climb
from cgtheory.verifier.replay.witness import Witness

# A violation by about 2% shows in four digits. Shrinking left alone would drift to the edge.
_VISIBLE = -0.01
_MAX_LOOKS = 500


def shrink(tally: Tally, suspect: Sighting, random: Random) -> Sighting:
    best = _deepened(tally, suspect, random)
    if not _is_plain(best):
        best = _on_a_plain_quadratic(tally, best, random) or best
    bar = max(_VISIBLE, best.score / 2)
    looks = 0
    while True:
        case = _cut(best)
        courses = (Case(case.values, course) for course in case.course.simpler())
        for candidate in chain(case.with_simpler_values(tally.setting), courses):
            looks += 1
            if looks > _MAX_LOOKS:
                return best
            seen = tally.look(candidate)
            if seen.is_suspect and seen.score <= bar:
                best = seen
                break
        else:
            return best


def _cut(seen: Sighting) -> Case:
    return Case(seen.case.values, seen.case.course.cut_at(len(seen.run.iterates) - 1))


def _deepened(tally: Tally, seen: Sighting, random: Random) -> Sighting:
    return climb(seen, tally.look, tally.setting, random, tries=120, until=3 * _VISIBLE)


def _is_plain(seen: Sighting) -> bool:
    course = seen.case.course
    small = isinstance(course, Drawn) and is_quadratic(course.ridges) and len(course.x0) <= 2
    return small and len(seen.run.iterates) <= 2


def _on_a_plain_quadratic(tally: Tally, seen: Sighting, random: Random) -> Sighting | None:
    """The same claim broken in one or two variables, in no more steps than `seen` takes."""
    values, steps = seen.case.values, len(seen.run.iterates) - 1
    if isinstance(seen.case.course, Sculpted):
        moved = as_quadratic(tally.setting, values, seen.run.iterates)
        if moved and (same := tally.look(Case(values, moved))).is_suspect:
            return same
    for count in sorted({1, min(max(steps, 2), 3)}):
        starts = [tally.look(Case(values, blackboard(random, count))) for _ in range(60)]
        start = min(starts, key=lambda start: (max(start.score, _VISIBLE), len(start.run.iterates)))
        found = climb(start, tally.look, tally.setting, random, tries=200, until=_VISIBLE)
        if found.is_suspect and found.score <= max(_VISIBLE, seen.score / 10):
            return found
    return None


def witnesses(tally: Tally, seen: Sighting, *, rounded: bool = True) -> Iterator[Witness]:
    """Runs that may confirm the sighting, first those with steps `rounded` to few digits."""
    case, bar = _cut(seen), max(_VISIBLE, seen.score / 2) / 2
    if rounded and not tally.setting.solver.line_search.fixes_steps:
        for digits in (1, 2, 3, 4, 5, 6, 8, 10, 12):
            short = tally.look(case, digits=digits)
            if short.is_suspect and short.score <= bar:
                yield from case.course.witnesses(tally.setting, case.values, short.run)
    yield from case.course.witnesses(tally.setting, case.values, seen.run)
