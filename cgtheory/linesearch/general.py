"""A search for any condition. It knows nothing of the condition but the results of its tests."""

from __future__ import annotations

import math
from bisect import insort
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import attrs

from cgtheory.base.errors import UndecidedError
from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray, SearchError
from cgtheory.linesearch import failure
from cgtheory.linesearch.exact import ExactSearch
from cgtheory.linesearch.first_trial import ProbedTrial
from cgtheory.linesearch.interpolation import Sample, cubic
from cgtheory.linesearch.limits import acceleration, moves_f, moves_x, usable
from cgtheory.maths.numbers.arithmetic import Scalar, is_finite, rounded
from cgtheory.maths.numbers.relation import Relation
from cgtheory.maths.numbers.simple import simplest_between

_MAX_TRIALS = 800
_DESCENT_TRIALS = 40
_FINEST = 1e-13  # The relative distance below which two steps count as one.
_EQUAL = 1e-9  # In floats, an equation counts as met once its gap has shrunk by this factor.

# The scan's steps, as powers of 2 times its centre: first near, then fine, then far.
_SCAN = [*range(1, 9), *(j / 8 for j in range(1, 40) if j % 8), *range(10, 66, 2)]


@attrs.frozen
class ConditionSearch(LineSearch):
    """Finds a step that meets `condition`. In an exact run, that step is a short fraction.

    It heads for the minimiser along the ray, where most conditions hold. Failing that, it scans
    shorter and longer steps, and bisects wherever the tests suggest an admissible step between
    two trials. Like any method that only samples, it can miss a narrow set of steps.

    >>> import cgtheory as cg
    >>> search = ConditionSearch(cg.linesearch.StrongWolfe(sigma=0.1))
    >>> solver = cg.Solver.from_name("fr", line_search=search, max_iter=1)
    >>> print(solver.solve(cg.typed_problem("x^2 + 5y^2", [2, 1]), exact=True)[0].alpha)
    1/9
    """

    condition: Condition = attrs.field(
        validator=attrs.validators.instance_of(Condition),  # type: ignore[type-abstract]
        metadata={"part": True},
    )

    @property
    def name(self) -> str:  # type: ignore[override]
        """The condition's name."""
        return self.condition.name

    @property
    def fixes_steps(self) -> bool:  # type: ignore[override]
        """Whether the condition admits only one step."""
        return self.condition.fixes is not None

    def search(self, ray: Ray) -> Probe:
        if isinstance(self.condition, LineSearch):
            return self.condition.search(ray)
        if self.condition.fixes == "first-minimiser":
            return ExactSearch().search(ray)
        trials = _Trials(self.condition, ray)
        point = trials.descend(0.01) or trials.scan() or trials.descend(_FINEST)
        if point is None:
            raise trials.failure()
        return point


class _Rejected(NamedTuple):
    """A step that is not admissible, with each test that it fails, by its formula."""

    size: float
    alpha: Scalar
    failed: dict[tuple[int, str], Relation]


class _Trials:
    """The trials of one search. Floats choose where to look; the tests are the run's own."""

    def __init__(self, condition: Condition, ray: Ray) -> None:
        self.condition, self.ray, self.rounds = condition, ray, ray.evaluator.arithmetic.rounds
        self.rejected: list[_Rejected] = []  # By size.
        self.left = self.origin = Sample(0.0, rounded(ray.f), rounded(ray.slope))
        self.right: Sample | None = None  # With `left`, it brackets a minimiser of φ.

    def descend(self, flatness: float) -> Probe | None:
        """Head for a minimiser until |φ′| ≤ flatness·|φ′(0)|, or an admissible step lowers f."""
        for count in range(_DESCENT_TRIALS):
            point = self.ray.at(self._towards_minimiser(count))
            if self.rounds and self.right and (point.x == self.ray.x).all():
                break  # Such a step could pass through rounding alone.
            if self._admits(point) and point.f <= self.ray.f:
                return point
            slope = rounded(point.slope) if is_finite(point.f) else math.nan
            sample = Sample(rounded(point.alpha), rounded(point.f), slope)
            if slope < 0 and sample.f <= self.left.f:
                self.left = sample
            else:
                self.right = sample
            if abs(slope) <= -flatness * self.origin.slope and sample.f <= self.left.f:
                break
            if self.right and not _apart(self.left.alpha, self.right.alpha):
                break
        return None

    def _towards_minimiser(self, count: int) -> Scalar:
        left, right = self.left, self.right
        if right is not None:
            margin = (right.alpha - left.alpha) / 20
            target = cubic(left, right) if right.finite else left.alpha
            target = left.alpha + 10 * margin if math.isnan(target) else target
            target = min(max(target, left.alpha + 2 * margin), right.alpha - 2 * margin)
            return self._near(target, min(margin, target / 20))
        if left.alpha:
            target = min(4 * acceleration(count) * left.alpha, 1e200)
            return self._near(target, target / 4)
        return usable(ProbedTrial().alpha(self.ray)) if self.rounds else self._near(1, 0.5)

    def scan(self) -> Probe | None:
        """Try steps ever further from the best so far, and look between those that promise."""
        found_minimiser = self.right is not None and self.left.alpha
        centre = self.left.alpha if found_minimiser else self._centre_without_minimiser()
        sizes = (centre * 2.0 ** (sign * power) for power in _SCAN for sign in (-1, 1))
        for _ in range(_MAX_TRIALS):
            alpha = next(self._between(), None)
            if alpha is None:
                if (size := next(sizes, None)) is None:
                    break
                if self.rounds and not moves_x(self.ray, size):
                    continue
                alpha = self._near(size, size / 30)
            if self._admits(point := self.ray.at(alpha)):
                return point
        return None

    def _centre_without_minimiser(self) -> float:
        return self.right.alpha if self.right else self.rejected[0].size if self.rejected else 1.0

    def _between(self) -> Iterator[Scalar]:
        """New steps between rejected ones, wherever their tests leave room for success."""
        known = self.rejected
        for i, (a, b) in enumerate(pairwise(known)):
            if not _apart(a.size, b.size):
                continue
            if self.rounds and not moves_x(self.ray, b.size - a.size):
                continue
            shared = a.failed.keys() & b.failed.keys()
            gaps = {key: (_gap(a.failed[key]), _gap(b.failed[key])) for key in shared}
            # An equation whose two sides change places has a root here. Follow the secant.
            if gaps and all(rounded(u) * rounded(v) < 0 for u, v in gaps.values()):
                u, v = next(iter(gaps.values()))
                root = a.alpha + (b.alpha - a.alpha) * u / (u - v)
                share = (rounded(root) - a.size) / (b.size - a.size)
                if 0.01 < share < 0.99 and (self.rounds or len(str(root)) < 60):
                    yield root
            elif not all(self._comes_closest(i, key) for key in shared):
                continue
            yield self._near((a.size + b.size) / 2, (b.size - a.size) / 4)

    def _comes_closest(self, i: int, key: tuple[int, str]) -> bool:
        """Whether a test's miss may dip to 0 between steps i and i + 1, judging by those beside."""
        around = self.rejected[max(i - 1, 0) : i + 3]
        points = [(r.size, abs(rounded(_gap(r.failed[key])))) for r in around if key in r.failed]
        if len(points) < 4:
            return False
        (x0, y0), (x1, y1), (x2, y2), (x3, y3) = points
        # A miss that is convex in α lies above the line through the two steps on either side.
        from_left = y1 + (y1 - y0) / (x1 - x0) * (x2 - x1)
        from_right = y2 + (y2 - y3) / (x3 - x2) * (x2 - x1)
        return from_left <= y1 / 2 and from_right <= y2 / 2

    def _near(self, target: float, margin: float) -> Scalar:
        """`target` in floats, and otherwise the simplest fraction within `margin` of it."""
        short = target if self.rounds else simplest_between(target - margin, target + margin)
        return self.ray.evaluator.arithmetic.number(short)

    def _admits(self, point: Probe) -> bool:
        """Whether the point is admissible. If it is not, it joins the rejected ones."""
        failed = self._failed(point)
        if failed and not (self.rounds and self._equal_up_to_rounding(point, failed)):
            size = rounded(point.alpha)
            if all(size != other.size for other in self.rejected):
                insort(self.rejected, _Rejected(size, point.alpha, failed), key=lambda r: r.size)
            return False
        return True

    def _failed(self, point: Probe) -> dict[tuple[int, str], Relation]:
        try:
            if is_finite(point.f):
                tests = enumerate(self.condition.tests(self.ray, point))
                failed = {(i, test.formula): test for i, test in tests if not test.holds}
                if failed or self.condition.admits(self.ray, point):
                    return failed
        except (ArithmeticError, UndecidedError):
            pass
        return {(-1, ""): Relation(0, ">", 1, "defined", "f and the tests have values")}

    def _equal_up_to_rounding(self, point: Probe, failed: dict[tuple[int, str], Relation]) -> bool:
        if any(test.op != "==" for test in failed.values()):
            return False
        halfway = self._failed(Probe(self.ray, point.alpha / 2))
        return all(
            key in halfway and abs(_gap(test)) <= _EQUAL * abs(_gap(halfway[key]))
            for key, test in failed.items()
        )

    def failure(self) -> SearchError:
        """Why no step was found: a fault of the problem if there is one, else the condition."""
        ray, left, right = self.ray, self.left, self.right
        if self.rounds and right is None:
            return failure.unbounded(ray)
        if self.rounds and right is not None:
            slopes = (abs(end.slope) for end in (left, right) if end.finite)
            if not moves_f(ray, right.alpha) or min(slopes) > -0.01 * self.origin.slope:
                return failure.stuck(ray, left.alpha, right.alpha)
        lowest = min(self.rejected, key=lambda step: abs(step.size - left.alpha))
        tests = " and ".join(t.formula or t.name or "a test" for t in lowest.failed.values())
        return failure.exhausted(
            ray,
            f"none of {len(self.rejected)} trial steps from α = {self.rejected[0].size:.3g} to "
            f"{self.rejected[-1].size:.3g} was admissible. Where f is "
            f"lowest, at α = {lowest.size:.3g}, this fails: {tests}. Check that some step can "
            "meet the condition with these constants.",
        )


def _gap(test: Relation) -> Scalar:
    return test.lhs - test.rhs


def _apart(low: float, high: float) -> bool:
    return high - low > _FINEST * high
