"""Line searches that are typed as text. They speak of a step as a claim does, once it is taken."""

from __future__ import annotations

import json
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, ClassVar

import attrs

from cgtheory.base.errors import InputError, UndefinedError
from cgtheory.core.linesearch import Condition, Fixing, LineSearch, Probe, Ray, SearchError
from cgtheory.core.records import Status
from cgtheory.directions.typed import Scope, TypedTest, compiled_test, parameters_in, require_values
from cgtheory.linesearch.backtracking import backtrack
from cgtheory.maths.formula.evaluate import Compiled, evaluator, value_at
from cgtheory.maths.formula.kinds import SCALAR, names_in
from cgtheory.maths.formula.logic import plain
from cgtheory.maths.formula.nodes import Compare, Expr, Logic, names
from cgtheory.maths.formula.show import show
from cgtheory.maths.formula.vocabulary import Vocabulary
from cgtheory.maths.numbers.arithmetic import Scalar, Vector
from cgtheory.maths.numbers.relation import Relation

BACKTRACKING_KEYS = ("first", "factor", "until")
_UNDEFINED = Relation(0, "==", 1, "defined", "the condition is defined")


class _NoStepError(SearchError, UndefinedError):
    """To a run, a search that failed. To the prover, a formula that has no value."""


@contextmanager
def _failing_the_search(quantity: str) -> Iterator[None]:
    try:
        yield
    except (UndefinedError, ZeroDivisionError, OverflowError) as error:
        why = "too large" if isinstance(error, OverflowError) else "undefined"
        raise _NoStepError(Status.SEARCH_FAILED, f"{quantity} is {why}.") from None


class _Trial:
    """A trial step under the names of a claim. f and g are evaluated only if they are read."""

    def __init__(self, ray: Ray, point: Probe | None = None) -> None:
        self.ray, self.point = ray, point
        self.f_prev, self.g_prev, self.d_prev = ray.f, ray.g, ray.d

    def __getattr__(self, name: str) -> Any:
        return getattr(self.point, name)  # alpha, f and g

    @property
    def k(self) -> Any:
        return self.ray.k + 1

    @property
    def n(self) -> int:
        return len(self.g_prev)

    @property
    def s(self) -> Vector:
        return self.alpha * self.d_prev

    @property
    def y(self) -> Vector:
        return self.g - self.g_prev

    @property
    def d(self) -> Vector | None:
        assert self.point is not None
        return self.ray.turn(self.point.step()).d


_evaluator = lru_cache(maxsize=1024)(evaluator)
_plain = lru_cache(maxsize=256)(plain)


@lru_cache(maxsize=1024)
def _label(comparison: Expr) -> tuple[str, str]:
    used = names(comparison)
    kinds = {"next direction": {"d"}, "decrease": {"f"}, "curvature": {"g", "y"}}
    name = next((kind for kind, marks in kinds.items() if used & marks), "step")
    return name, show(comparison, "pretty")


def _relations(condition: Expr, scope: Scope) -> Iterator[Relation]:
    """Comparisons that all hold just if the plain `condition` does."""
    match condition:
        case Compare((op,), (left, right)):
            lhs, rhs = (scope.evaluate(_evaluator(side)) for side in (left, right))
            yield Relation(lhs, op, rhs, *_label(condition))
        case Logic("and", operands):
            for operand in operands:
                yield from _relations(operand, scope)
        case Logic("or", operands):
            holding = (o for o in operands[:-1] if scope.evaluate(_evaluator(o)))
            yield from _relations(next(holding, operands[-1]), scope)


@attrs.frozen
class TypedCondition(TypedTest, Condition):
    """Admits every α > 0 at which `text` holds. Its `name` is that text."""

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.text

    @property
    def title(self) -> str:  # type: ignore[override]
        return f"steps with {show(self.expr, 'pretty')}"

    def tests(self, ray: Ray, point: Probe) -> Sequence[Relation]:
        require_values(self.values, self.text)
        found: list[Relation] = []
        try:
            found.extend(_relations(_plain(self.expr), Scope(_Trial(ray, point), self.values)))
        except ArithmeticError:
            found.append(_UNDEFINED)
        return found


@lru_cache(maxsize=256)
def _compiled_scalar(text: str, parameters: tuple[str, ...], *, of_ray: bool) -> Compiled:
    scalars, vectors = (("f_prev", "k", "n"), ("g_prev", "d_prev")) if of_ray else ((), ())
    return evaluator(Vocabulary({*scalars, *parameters}, vectors).parse(text, SCALAR))


@attrs.frozen
class TypedBacktracking(TypedCondition, LineSearch):
    """Takes the first of `first`·`factor`ʲ, j = 0, 1, …, at which `text` holds."""

    fixes_steps: ClassVar[bool] = True
    first: str = attrs.field(kw_only=True)
    factor: str = attrs.field(kw_only=True)

    def __attrs_post_init__(self) -> None:
        values: dict[str, Scalar] = {}
        for text in (self.first, self.factor, self.text):
            values |= parameters_in(text, self.values)
        object.__setattr__(self, "values", values)
        compiled_test(self.text, tuple(values))
        if names_in(self.first) & {"g", "d", "f"}:
            raise InputError(
                "the first step is chosen before g, d and f are known. The search starts from "
                "g_prev, d_prev and f_prev"
            )
        _compiled_scalar(self.first, tuple(values), of_ray=True)
        _compiled_scalar(self.factor, tuple(values), of_ray=False)

    @property
    def name(self) -> str:  # type: ignore[override]
        return backtracking_text(self.first, self.factor, self.text)

    @property
    def title(self) -> str:  # type: ignore[override]
        known = Vocabulary({"f_prev", "k", "n", *self.values}, {"g_prev", "d_prev"})
        first, factor = (show(known.parse(t, SCALAR), "pretty") for t in (self.first, self.factor))
        return f"backtracking from {first} by {factor} until {show(self.expr, 'pretty')}"

    @property
    def ties(self) -> tuple[str, ...]:  # type: ignore[override]
        return (f"0 < ({self.factor}) < 1",)

    @property
    def fixes(self) -> Fixing | None:
        return "backtracking"

    @property
    def condition(self) -> Condition:
        return self

    @property
    def rho(self) -> Scalar:
        """The factor's value."""
        require_values(self.values, self.name)
        formula = _compiled_scalar(self.factor, tuple(self.values), of_ray=False)
        with _failing_the_search(f"The search's factor, {self.factor},"):
            return value_at(formula, self.values)

    def first_step(self, ray: Ray) -> Scalar:
        require_values(self.values, self.name)
        formula = _compiled_scalar(self.first, tuple(self.values), of_ray=True)
        with _failing_the_search(f"At step {ray.k}, the search's first step, {self.first},"):
            return Scope(_Trial(ray), self.values).evaluate(formula)

    def search(self, ray: Ray) -> Probe:
        rho = ray.evaluator.arithmetic.number(self.rho)
        if not 0 < rho < 1:
            raise InputError(f"the factor {self.factor} is {rho}, but it must lie between 0 and 1")
        return backtrack(self, ray, self.first_step(ray), rho)


def backtracking_text(first: str, factor: str, until: str) -> str:
    """A backtracking search on one line, as a method file has it."""
    texts = zip(BACKTRACKING_KEYS, (first, factor, until), strict=True)
    return "{ " + ", ".join(f"{k} = {json.dumps(v, ensure_ascii=False)}" for k, v in texts) + " }"


def typed_search(text: str) -> TypedCondition:
    """A typed condition, or backtracking as `backtracking_text` writes it. No value is set yet."""
    if not text.lstrip().startswith("{"):
        return TypedCondition(text)
    try:
        table = tomllib.loads(f"search = {text}")["search"]
    except (tomllib.TOMLDecodeError, RecursionError):
        table = {}
    if table.keys() != set(BACKTRACKING_KEYS):
        example = backtracking_text("1", "rho", "f <= f_prev + delta*(g_prev@s)")
        raise InputError(f"write a backtracking search as {example}")
    first, factor, until = (str(table[key]) for key in BACKTRACKING_KEYS)
    return TypedBacktracking(until, first=first, factor=factor)
