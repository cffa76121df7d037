"""Local search: change one number at a time, and keep what tightens the margin."""

from __future__ import annotations

import math
from collections.abc import Callable
from random import Random

from cgtheory.base.budget import Budget
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.falsify.evidence import Observation
from cgtheory.verifier.falsify.example import Example
from cgtheory.verifier.falsify.parameters import moved


def climb(
    start: Observation,
    judge: Callable[[Example], Observation],
    setting: Setting,
    random: Random,
    *,
    tries: int,
    budget: Budget,
    until: float = 0.0,
    patience: float = math.inf,
    move_values: bool = True,
) -> Observation:
    """The tightest example found within `tries`.

    It stops early at a score below `until`, or after `patience` tries in a row with no gain.
    """
    best, last_gain = start, 0
    for count in range(tries):
        if best.score < until or count - last_gain > patience or budget.left() <= 0:
            break
        example = best.example
        if best.check is not None and best.check.holds is not None:
            example = example._replace(
                scenario=example.scenario.cut_at(best.check.k + (random.random() < 0.2))
            )
        # The smaller the margin, the finer the changes that may still be needed.
        gap = abs(best.score - 2 if best.score > 1 else best.score)
        finest = math.log10(min(max(gap, 1e-9), 0.1))
        size = 10 ** random.uniform(finest if random.random() < 0.6 else -1, 0.2)
        while True:
            if move_values and example.values and random.random() < 0.2:
                example = example._replace(values=moved(setting, example.values, random, size))
            else:
                example = example._replace(scenario=example.scenario.mutated(random, size))
            if random.random() < 0.75:
                break
        seen = judge(example)
        # A longer run must be clearly better. An equal score is accepted, to cross plateaus.
        longer = seen.steps > best.steps
        if seen.score < best.score - longer * 1e-3 * gap or (
            seen.score == best.score and not longer
        ):
            last_gain = count if seen.score < best.score - gap / 100 else last_gain
            best = seen
    return best
