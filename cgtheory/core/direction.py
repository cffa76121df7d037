"""Rules for the next direction, and restarts that may overrule them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, ClassVar, NamedTuple

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.runtime.overrides import overrides_direction
from cgtheory.core.runtime.results import checked_direction, checked_number
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar, Vector


@attrs.frozen
class Direction(ABC):  # noqa: B024  Either method will do, but a subclass may add abstract ones.
    """A rule for the next direction. Define `beta` for d = −g + βd_prev, or `direction` for any d.

    Use only + − * / ** @, comparisons, abs, min, max and the package's `norm` and `sqrt`: then
    the same code runs on floats, on exact numbers and on the prover's symbols.

    >>> import cgtheory as cg
    >>> class DaiYuan(cg.Direction):
    ...     def beta(self, step):
    ...         return (step.g @ step.g) / (step.d_prev @ step.y)
    >>> cg.Solver(direction=DaiYuan()).solve(cg.typed_problem("x^2 + 5y^2", [2, 1])).success
    True
    """

    def beta(self, step: Step) -> Scalar:
        """The weight of d_prev."""
        raise InputError(f"{type(self).__name__} gives all of its direction, and has no β")

    def theta(self, step: Step) -> Scalar:
        """The weight of −g. Only spectral rules change it."""
        return 1

    def direction(self, step: Step) -> Vector:
        """The new direction d. Override this for a rule with other terms, such as y or s."""
        return _two_terms(step, self.beta(step), self.theta(step))

    @property
    def has_two_terms(self) -> bool:
        """Whether d is −θg + βd_prev, because `direction` is not overridden."""
        return not overrides_direction(type(self), Direction)

    def __attrs_post_init__(self) -> None:
        rule = type(self).__name__
        for name in ("beta", "theta"):
            if not callable(getattr(self, name)):
                raise InputError(f"{rule} has a field that hides the method {name}")
        if self.has_two_terms and type(self).beta is Direction.beta:
            raise TypeError(f"{rule} must define beta(self, step) or direction(self, step)")


def _two_terms(step: Step, beta: Scalar, theta: Scalar) -> Vector:
    # Skipping the product by a plain 1 saves a pass over the vector.
    return beta * step.d_prev - (step.g if type(theta) is int and theta == 1 else theta * step.g)


@attrs.frozen
class Restart(ABC):
    """A safeguard that replaces the rule's direction by −g.

    `idle_in_linear_cg` promises that it never acts within the first n steps of linear CG. A
    subclass may act at other times, so it does not inherit the promise.
    """

    name: ClassVar[str]
    idle_in_linear_cg: ClassVar[bool] = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "idle_in_linear_cg" not in vars(cls):
            cls.idle_in_linear_cg = False

    @abstractmethod
    def acts(self, step: Step, d: Vector | None) -> bool:
        """Whether to replace `d`, which is None where the rule is undefined."""


class Turn(NamedTuple):
    """The direction chosen at one iterate, and how it came about.

    `d` is None where the rule is undefined and no restart acts; `error` then says why. `beta` and
    `theta` are None for a rule that overrides `direction`.
    """

    d: Vector | None
    beta: Scalar | None = None
    theta: Scalar | None = None
    restart: str | None = None
    proposed_beta: Scalar | None = None
    proposed_d: Vector | None = None
    error: ArithmeticError | None = None


def turn(rule: Direction, restarts: Iterable[Restart], step: Step) -> Turn:
    """Apply the rule, then the restarts. Runs, replays and proofs all come through here."""
    proposed = _propose(rule, step)
    for restart in restarts:
        if restart.acts(step, proposed.d):
            beta, theta = (0, 1) if rule.has_two_terms else (None, None)
            return Turn(-step.g, beta, theta, restart.name, proposed.beta, proposed.d)
    return proposed


def _propose(rule: Direction, step: Step) -> Turn:
    try:
        if not rule.has_two_terms:
            return Turn(checked_direction(rule, rule.direction(step), step.g))
        beta = checked_number(rule, "beta", rule.beta(step))
        theta = checked_number(rule, "theta", rule.theta(step))
        return Turn(_two_terms(step, beta, theta), beta, theta, proposed_beta=beta)
    except ArithmeticError as undefined:
        return Turn(None, error=undefined)
