"""Rules for the next direction, and restarts that may overrule them."""

from __future__ import annotations

import dis
import inspect
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FunctionType
from typing import Any, ClassVar, NamedTuple

import attrs

from cgtheory.base.errors import InputError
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
        return not _overrides_direction(type(self))

    def __attrs_post_init__(self) -> None:
        rule = type(self).__name__
        for name in ("beta", "theta"):
            if not callable(getattr(self, name)):
                raise InputError(f"{rule} has a field that hides the method {name}")
        if self.has_two_terms and type(self).beta is Direction.beta:
            raise TypeError(f"{rule} must define beta(self, step) or direction(self, step)")


@lru_cache(maxsize=256)
def _overrides_direction(rule: type[Direction]) -> bool:
    """A rule with a β may use the name `direction` for a field or a helper, which is not its d."""
    member = inspect.getattr_static(rule, "direction")
    if member is Direction.direction or not callable(rule.direction):
        return False
    if rule.beta is Direction.beta:
        return True
    if isinstance(member, (FunctionType, staticmethod, classmethod)):
        try:
            inspect.signature(member.__get__(rule, rule)).bind("step")
        except (TypeError, ValueError):
            return False
    return not _weights_read_direction(rule)


def _weights_read_direction(rule: type[Direction]) -> bool:
    """Whether `beta` or `theta`, or a method that they name, reads the rule's own `direction`."""
    classes = {kind.__name__ for kind in rule.__mro__}
    pending, seen = ["beta", "theta"], {"beta", "theta", "direction"}
    while pending:
        name = pending.pop()
        for kind in rule.__mro__:  # super() may reach any of them.
            method = inspect.unwrap(vars(kind).get(name))  # type: ignore[arg-type]
            if not inspect.isfunction(method):
                continue
            itself = {*method.__code__.co_varnames[:1], *classes}
            for owner, attribute in _attributes_read(method.__code__):
                if attribute == "direction" and owner in itself:
                    return True
                if attribute not in seen:
                    seen.add(attribute)
                    pending.append(attribute)
    return False


def _attributes_read(code: CodeType) -> Iterator[tuple[object, str]]:
    """Each `owner.attribute` in the code. The owner is a name where a variable holds it."""
    for before, instruction in pairwise(dis.get_instructions(code)):
        if instruction.opname in ("LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR"):
            # From Python 3.13, one instruction may load two variables.
            owner = before.argval[-1] if before.opname.count("FAST") == 2 else before.argval
            yield owner, instruction.argval
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _attributes_read(inner)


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
