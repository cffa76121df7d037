"""Steps placed anywhere in the admissible set of a condition, its edges included."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import attrs
import numpy as np

from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray, SearchError
from cgtheory.core.records import Status
from cgtheory.maths.numbers.relation import Relation
from cgtheory.maths.numbers.simple import simplest_between
from cgtheory.verifier.falsify.admissible import INSET, admissible_near, root_between, tests_of

# Under other conditions than Wolfe's, these places propose these multiples of the minimiser.
_PLACES, _LOG_MULTIPLES = (-1, -0.9, 0.9, 1), np.log([1e-6, 1 / 30, 30, 1e3])
_MAX_TRIALS = 60
_OTHER_MULTIPLES = (1, 0.5, 1.5, 0.05, 20, 1e-4, 1e4, 1e-9)


def is_wolfe(condition: Condition) -> bool:
    """Whether the edges of the admissible set are known from δ and σ, without a search."""
    return condition.name in ("wolfe", "strong-wolfe")


@attrs.frozen
class PlacedSteps(LineSearch):
    """Takes one step for each of `places`, which meets the condition of `like`.

    A place lies in [−1, 1]: −1 is the shortest admissible step, 0 the minimiser and 1 the longest.
    With `window`, the step is the simplest fraction within that distance of its place. A search
    that leaves no choice takes its own steps.
    """

    name: ClassVar[str] = "placed"
    places: tuple[float, ...]
    like: LineSearch = attrs.field(metadata={"part": True})
    window: float = 0.0

    @property
    def condition(self) -> Condition:
        return self.like.condition

    def search(self, ray: Ray) -> Probe:
        if ray.k >= len(self.places):
            raise SearchError(Status.STEPS_DONE, "All the placed steps were taken.")
        if "condition" not in ray.memory:
            ray.memory["condition"] = self.condition
        condition, place = ray.memory["condition"], self.places[ray.k]
        if condition.fixes == "backtracking":
            point = _backtracked(ray, condition)
        elif condition.fixes or self.like.fixes_steps:
            point = self.like.search(ray)
        else:
            find = self._wolfe_step if is_wolfe(condition) else self._any_step
            point = find(ray, condition, place)
        if point is None:
            raise SearchError(Status.ROUNDING, f"No admissible step was found at step {ray.k}.")
        return point

    def _wolfe_step(self, ray: Ray, condition: Condition, place: float) -> Probe | None:
        # The decrease condition may rule out the long steps, but never the shortest.
        for shift in (0, 0.02, 0.2, 0.6, 1):
            near = place - shift * (place + 1)
            ends = {max(near - self.window, -1), min(near + self.window, 1)}
            steps = [_wolfe_step_at(ray, condition, end) for end in ends]
            point = ray.at(float(simplest_between(*steps)) if self.window else steps[0])
            if condition.admits(ray, point):
                return point
        return None

    def _any_step(self, ray: Ray, condition: Condition, place: float) -> Probe | None:
        minimiser = _step_with_slope(ray, 0)

        def tests(multiple: Sequence[float]) -> Sequence[Relation]:
            return tests_of(condition, ray, ray.at(minimiser * multiple[0]))

        proposed = math.exp(np.interp(place, _PLACES, _LOG_MULTIPLES))
        if (found := admissible_near(tests, [proposed], [_OTHER_MULTIPLES])) is None:
            return None
        alpha, width = minimiser * found[0], math.exp(3 * self.window)
        for low, high in ((1 / width, width), (1 / width, 1), (1, width)) if self.window else ():
            point = ray.at(float(simplest_between(alpha * low, alpha * high)))
            if condition.admits(ray, point):
                return point
        return ray.at(alpha)


def _backtracked(ray: Ray, search: Any) -> Probe | None:
    """The search's own step. A factor near 1 can need thousands of trials, so give up early."""
    alpha, factor = float(search.first_step(ray)), float(search.rho)
    for _ in range(_MAX_TRIALS if 0 < alpha < math.inf else 0):
        if search.admits(ray, point := ray.at(alpha)):
            return point
        alpha *= factor
    return None


def place_of(condition: Condition, ratio: float) -> float:
    """On a parabola, the place nearest to the step with φ′ = ratio·|φ′(0)|."""
    if is_wolfe(condition):
        ratios = [float(r) for r in _slope_ratios(condition, on_parabola=True)]
        return float(np.interp(ratio, ratios, (-1, 0, 1)))
    return float(np.interp(math.log(1 + ratio), _LOG_MULTIPLES, _PLACES))


def _slope_ratios(wolfe: Any, *, on_parabola: bool) -> tuple[float, float, float]:
    """φ′/|φ′(0)| at the places −1, 0 and 1."""
    longest = 1 - 2 * wolfe.delta  # Where the decrease condition ends on a parabola.
    if wolfe.meets("strong-wolfe"):
        longest = min(longest, wolfe.sigma)
    elif not on_parabola:
        longest = 2
    shortest = -wolfe.sigma
    return shortest, 0 if longest > 0 else (shortest + longest) / 2, longest


def _wolfe_step_at(ray: Ray, wolfe: Condition, place: float) -> float:
    on_parabola = ray.evaluator.problem.hessian is not None
    shortest, middle, longest = _slope_ratios(wolfe, on_parabola=on_parabola)
    edge = longest if place > 0 else shortest
    return _step_with_slope(ray, middle + abs(place) * (1 - INSET) * (edge - middle))


def _step_with_slope(ray: Ray, ratio: float) -> float:
    """A step where φ′ = ratio·|φ′(0)|; if φ′ stays below that, the last one tried."""
    problem, d = ray.evaluator.problem, ray.d
    if problem.hessian is not None:
        return float((1 + ratio) * -ray.slope / (d @ (problem.hessian @ d)))

    def excess(alpha: float) -> float:
        g = ray.evaluator.grad(ray.point(alpha), spare=True)
        return float(g.dot(d) / -ray.slope - ratio)

    low, below = 0.0, -1 - ratio
    high = float(2 * (1 + ratio) * -ray.slope / (float(problem.lipschitz or 1) * (d @ d)))
    for _ in range(25):
        if (above := excess(high)) >= 0:
            return root_between(excess, low, below, high, above)
        low, below, high = high, above, 3 * high
    return high
