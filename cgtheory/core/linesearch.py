"""The ray that a search sees, the conditions on a step, and the base class of searches."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Literal

import attrs

from cgtheory.base.errors import CGTheoryError
from cgtheory.core.direction import Turn
from cgtheory.core.records import Status, Trial
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar, Vector
from cgtheory.maths.numbers.relation import Relation

Fixing = Literal["first-minimiser", "backtracking", "fixed"]


class Probe:
    """The point x + αd. Its f and g are evaluated when first read, and only then counted."""

    __slots__ = ("_f", "_g", "_slope", "_x", "alpha", "ray")

    def __init__(self, ray: Ray, alpha: Scalar) -> None:
        self.ray, self.alpha = ray, alpha
        self._x = self._f = self._g = self._slope = None

    @property
    def x(self) -> Vector:
        """x + αd, as a new array."""
        return self.ray.point(self.alpha)

    @property
    def f(self) -> Scalar:
        """φ(α)"""
        if self._f is None:
            self._x = self.x  # Kept only until g is read.
            self._f = self.ray.evaluator.f(self._x)
        return self._f

    @property
    def g(self) -> Vector:
        """∇f(x + αd)"""
        if self._g is None:
            x, self._x = self.x if self._x is None else self._x, None
            self._g = self.ray.evaluator.grad(x, self._f, spare=True)
        return self._g

    @property
    def slope(self) -> Scalar:
        """φ′(α)"""
        if self._slope is None:
            self._slope = self.g.dot(self.ray.d)
        return self._slope

    def step(self) -> Step:
        """The step that the rule would see, were this point accepted."""
        ray, f, k = self.ray, self.f, self.ray.k + 1
        return Step(
            self.g, ray.g, ray.d, self.alpha, f, ray.f, k, slope=self._slope, slope_prev=ray.slope
        )

    def record(self) -> Trial:
        """The scalars that have been evaluated so far."""
        slope = None if self._g is None else self.slope
        return Trial(self.alpha, self._f, slope)


@attrs.define(eq=False)
class Ray:
    """φ(α) = f(x + αd) at iterate k, with `f` = φ(0) and `slope` = φ′(0) < 0.

    `previous` is the step that led to x, and `turn` gives the direction that would follow a step.
    `memory` lasts for the run: a search keeps its state there, never in itself.
    """

    k: int
    x: Vector
    f: Scalar
    g: Vector
    d: Vector
    slope: Scalar
    evaluator: Evaluator
    previous: Step | None
    turn: Callable[[Step], Turn]
    memory: dict[str, Any] = attrs.field(factory=dict)
    _trials: list[Trial] = attrs.field(factory=list, init=False)
    _latest: Probe | None = attrs.field(default=None, init=False)

    def at(self, alpha: Scalar) -> Probe:
        """Try a step. The trace keeps the values that are read before the next trial."""
        self._record_latest()
        self._latest = Probe(self, alpha)
        return self._latest

    def value(self, alpha: Scalar) -> Scalar:
        """φ(α), for a trial that will not be accepted. It is recorded, but x is not kept."""
        self._record_latest()
        f = self.evaluator.f(self.point(alpha), spare=True)
        self._trials.append(Trial(alpha, f, None))
        return f

    def point(self, alpha: Scalar) -> Vector:
        """x + αd, built in one new array."""
        x = alpha * self.d
        x += self.x
        return x

    def trials(self) -> tuple[Trial, ...]:
        """The steps tried so far, in order."""
        self._record_latest()
        return tuple(self._trials)

    def _record_latest(self) -> None:
        # Only scalars are kept, so that a long search needs no more memory than a short one.
        if self._latest is not None:
            self._trials.append(self._latest.record())
            self._latest = None


class SearchError(CGTheoryError):
    """No acceptable step was found. `best` is the lowest point seen, if it improves on x."""

    def __init__(self, status: Status, message: str, best: Probe | None = None) -> None:
        super().__init__(message)
        self.status, self.best = status, best


@attrs.frozen
class Condition(ABC):
    """Which steps are admissible. A theorem covers them all, whichever one a search returns.

    A condition describes itself to the verifier and the reports:

    - `name` is how claims refer to it, and `title` is how a sentence does.
    - `implies` names the other conditions that each of its steps meets.
    - `ties` are typed conditions between its constants, such as "delta <= sigma".
    - `fixes` says how the step is chosen where only one is admissible, and is otherwise None.

    A subclass may admit other steps, so it inherits no `name`, `title` or `implies`, and hence
    no theorems.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    implies: ClassVar[tuple[str, ...]] = ()
    ties: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        name = vars(cls).get("name", cls.__name__)
        for field, default in {"name": name, "title": f"the {name} search", "implies": ()}.items():
            if field not in vars(cls):
                setattr(cls, field, default)

    @property
    def fixes(self) -> Fixing | None:
        """How the one admissible step is chosen. Passing `tests` is then not sufficient."""
        return None

    def meets(self, *names: str) -> bool:
        """Whether each of its steps meets one of the conditions with these names."""
        return not {self.name, "any", *self.implies}.isdisjoint(names)

    @abstractmethod
    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        """What an admissible step satisfies. Like a rule, this also runs on symbols."""

    def admits(self, ray: Ray, point: Probe) -> bool:
        """Whether the point passes every test."""
        return all(test.holds for test in self.tests(ray, point))


@attrs.frozen
class LineSearch(ABC):
    """A way to find a step that meets `condition`."""

    name: ClassVar[str]
    # True where only one step is admissible, so that a replay needs no list of steps.
    fixes_steps: ClassVar[bool] = False

    @property
    @abstractmethod
    def condition(self) -> Condition:
        """What every step that it returns satisfies. Theorems are about this."""

    @abstractmethod
    def search(self, ray: Ray) -> Probe:
        """The accepted point, or raise `SearchError`."""
