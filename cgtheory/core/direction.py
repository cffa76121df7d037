"""Rules for the next direction, and restarts that may overrule them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import ClassVar, NamedTuple

import attrs
import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar, Vector


@attrs.frozen
class Direction(ABC):
    """A rule for d = −θg + βd_prev.

    Use only + − * / ** @, comparisons, abs, min, max and the package's `norm` and `sqrt`: then
    the same code runs on floats, on exact numbers and on the prover's symbols.
    """

    @abstractmethod
    def beta(self, step: Step) -> Scalar: ...

    def theta(self, step: Step) -> Scalar:
        """The weight of −g. Only spectral rules change it."""
        return 1

    def __attrs_post_init__(self) -> None:
        for name in ("beta", "theta"):
            if not callable(getattr(self, name)):
                raise InputError(f"{type(self).__name__} has a field that hides the method {name}")


@attrs.frozen
class Restart(ABC):
    """A safeguard that replaces the rule's direction by −g."""

    name: ClassVar[str]

    @abstractmethod
    def acts(self, step: Step, d: Vector | None) -> bool:
        """Whether to replace `d`, which is None where the rule is undefined."""


class Turn(NamedTuple):
    """The direction chosen at one iterate, and how it came about.

    `d` is None where the rule is undefined and no restart acts; `error` then says why.
    """

    d: Vector | None
    beta: Scalar | None = None
    theta: Scalar | None = None
    restart: str | None = None
    proposed_beta: Scalar | None = None
    proposed_d: Vector | None = None
    error: ArithmeticError | None = None


def _require_numbers(rule: Direction, **results: object) -> None:
    for name, value in results.items():
        must = f"{type(rule).__name__}.{name} must return a number"
        if value is None or isinstance(value, (str, tuple, list)):
            raise InputError(f"{must}, not {type(value).__name__}. Check its `return`")
        if isinstance(value, np.ndarray) and value.ndim:
            raise InputError(f"{must}, not a vector. Write @ for an inner product")


def turn(rule: Direction, restarts: Iterable[Restart], step: Step) -> Turn:
    """Apply the rule, then the restarts. Runs, replays and proofs all come through here."""
    beta = theta = d = error = None
    try:
        beta, theta = rule.beta(step), rule.theta(step)
        if not (isinstance(beta, float) and type(theta) is int):
            _require_numbers(rule, beta=beta, theta=theta)
        step.forget_y()
        # Skipping the product by a plain 1 saves a pass over the vector.
        d = beta * step.d_prev - (step.g if type(theta) is int and theta == 1 else theta * step.g)
    except ArithmeticError as undefined:
        beta, theta, error = None, None, undefined
    for restart in restarts:
        if restart.acts(step, d):
            return Turn(-step.g, 0, 1, restart.name, beta, d)
    return Turn(d, beta, theta, None, beta, None, error)
