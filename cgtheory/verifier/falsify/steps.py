"""Steps placed anywhere in the admissible set, its edges included."""

from __future__ import annotations

import math
from typing import Any, ClassVar

import attrs
import numpy as np

from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray, SearchError
from cgtheory.core.records import Status
from cgtheory.maths.numbers.simple import simplest_between

# An edge is approached this closely, so that rounding leaves the step admissible.
INSIDE = 1 - 1e-10
_ANY_STEP_SPREAD = 30


def can_place(condition: Condition) -> bool:
    """Approximate Wolfe conditions admit every Wolfe step, and get only those."""
    return condition.name in ("any", "wolfe", "strong-wolfe", "approximate-wolfe")


@attrs.frozen
class PlacedSteps(LineSearch):
    """Takes one step for each of `places`, which meets the condition of `like`.

    A place lies in [−1, 1]: −1 is the shortest admissible step, 0 the minimiser and 1 the longest.
    With `window`, the step is the simplest fraction within that distance of its place. A search
    that leaves no choice, or whose condition is not a Wolfe condition, takes its own steps.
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
        condition = ray.memory["condition"]
        if not can_place(condition):
            return self.like.search(ray)
        place = self.places[ray.k]
        # The decrease condition may rule out the far end; the near end always meets it.
        for shift in (0, 0.02, 0.2, 0.6, 1):
            point = self._near(ray, condition, place - shift * (place + 1))
            if condition.admits(ray, point):
                return point
        raise SearchError(Status.ROUNDING, f"Rounding hides the admissible steps at step {ray.k}.")

    def _near(self, ray: Ray, condition: Any, place: float) -> Probe:
        if not self.window:
            return ray.at(_step_at(ray, condition, place))
        ends = (max(place - self.window, -1), min(place + self.window, 1))
        return ray.at(float(simplest_between(*(_step_at(ray, condition, end) for end in ends))))


def _slope_ratios(condition: Any, *, on_parabola: bool) -> tuple[float, float, float]:
    """φ′/|φ′(0)| at the places −1, 0 and 1."""
    longest = 1 - 2 * condition.delta  # Where the decrease condition ends on a parabola.
    if condition.meets("strong-wolfe"):
        longest = min(longest, condition.sigma)
    elif not on_parabola:
        longest = 2
    shortest = -condition.sigma
    return shortest, 0 if longest > 0 else (shortest + longest) / 2, longest


def place_of(condition: Any, ratio: float) -> float:
    """On a parabola, the place nearest to the step with φ′ = ratio·|φ′(0)|."""
    if condition.name == "any":
        return min(max(math.log(1 + ratio, _ANY_STEP_SPREAD), -1), 1)
    ratios = [float(r) for r in _slope_ratios(condition, on_parabola=True)]
    return float(np.interp(ratio, ratios, (-1, 0, 1)))


def _step_at(ray: Ray, condition: Any, place: float) -> float:
    if condition.name == "any":
        return float(_step_with_slope(ray, 0) * _ANY_STEP_SPREAD**place)
    on_parabola = ray.evaluator.problem.hessian is not None
    shortest, middle, longest = _slope_ratios(condition, on_parabola=on_parabola)
    return _step_with_slope(
        ray, middle + abs(place) * INSIDE * ((longest if place > 0 else shortest) - middle)
    )


def _step_with_slope(ray: Ray, ratio: float) -> float:
    """A step where φ′ = ratio·|φ′(0)|; if φ′ stays below that, the last one tried."""
    problem, d = ray.evaluator.problem, ray.d
    if problem.hessian is not None:
        return float((1 + ratio) * -ray.slope / (d @ (problem.hessian @ d)))

    def excess(alpha: float) -> float:
        return float(ray.evaluator.grad(ray.x + alpha * d) @ d / -ray.slope - ratio)

    low, below = 0.0, -1 - ratio
    high = 2 * (1 + ratio) * -ray.slope / (float(problem.lipschitz or 1) * (d @ d))
    for _ in range(25):
        if (above := excess(high)) >= 0:
            break
        low, below, high = high, above, 3 * high
    else:
        return float(high)
    for _ in range(30):  # False position, with Anderson and Björck's weights.
        alpha = high - above * (high - low) / (above - below)
        value = excess(alpha)
        if abs(value) < 1e-13:
            return float(alpha)
        if value * above < 0:
            low, below = high, above
        else:
            below *= 1 - value / above if value / above < 1 else 0.5
        high, above = alpha, value
    return float(high)
