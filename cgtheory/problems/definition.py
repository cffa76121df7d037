"""What is recorded about a test problem, and how it becomes a `Problem` of a given size."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NotRequired, TypeAlias, TypedDict, Unpack

import attrs
import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.core.problem import Problem
from cgtheory.maths.numbers.arithmetic import EXACT, Scalar, Vector
from cgtheory.problems.curvature import quadratic_facts
from cgtheory.problems.typed_form import typed_form

# A formula computes what f and its gradient share, and defers the rest: a call pays for one only.
Deferred: TypeAlias = tuple[Callable[[], Any], Callable[[], Any]]
Formula: TypeAlias = Callable[..., Deferred]

MAX_SIZE = 100_000_000
RECALLED = "The formula is recalled from memory; no outside implementation confirms it."


@attrs.frozen
class Sizes:
    """The allowed numbers of variables: least, least + step, …, or `least` alone if `fixed`."""

    least: int
    step: int = 1
    fixed: bool = False

    def __contains__(self, n: int) -> bool:
        return n == self.nearest(n)

    def nearest(self, n: int) -> int:
        """The largest allowed size up to n, or else the smallest of all."""
        return self.least if self.fixed else max(self.least, n - (n - self.least) % self.step)

    def __str__(self) -> str:
        if self.fixed:
            return f"n = {self.least}"
        if self.step == 1:
            return f"n ≥ {self.least}"
        return "an even n" if self.step == 2 else f"n a multiple of {self.step}"


@attrs.frozen
class Start:
    """A starting point, in words and as a function of the indices i = 1..n."""

    text: str
    at: Callable[[Vector], Vector] = attrs.field(repr=False)

    def __str__(self) -> str:
        return self.text


StartLike: TypeAlias = Start | float | tuple[float, ...]


def _as_start(start: StartLike) -> Start:
    if isinstance(start, Start):
        return start
    pattern = start if isinstance(start, tuple) else (start,)
    text = ", ".join(f"{value:g}" for value in pattern).replace("-", "−")
    return Start(
        f"({text}), repeated" if len(pattern) > 1 else f"x_i = {text}",
        lambda i: np.tile(pattern, len(i) // len(pattern) + 1)[: len(i)],
    )


@attrs.frozen(kw_only=True)
class Definition:
    """A test problem at every size.

    `source` names the public implementations that agree with `formula`, and `doubts` says what is
    unsure about it. `floor` is a certain lower bound of f, or a function of n that gives one.
    """

    id: str
    formula: str
    start: Start = attrs.field(converter=_as_start)
    sizes: Sizes
    source: str
    doubts: str = ""
    floor: float | Callable[[int], float] | None = attrs.field(default=None, repr=False)
    quadratic: bool = False
    code: Formula = attrs.field(repr=False)

    def f(self, x: Vector) -> Scalar:
        return self.code(np.asarray(x))[0]()

    def grad(self, x: Vector) -> Vector:
        x = np.asarray(x)
        return self.code(x if x.dtype.kind in "fcO" else x.astype(float))[1]()

    def problem(self, n: int) -> Problem:
        n = self.checked(n)
        doubts = f" {self.doubts}" if self.doubts else ""
        return Problem(
            f=self.f,
            grad=self.grad,
            x0=self.start.at(np.arange(1.0, n + 1)),
            name=self.id,
            description=f"f = {self.formula}. Source: {self.source}.{doubts}",
            objective=typed_form(self.f, n),
            lower_bound=self.floor(n) if callable(self.floor) else self.floor,
            **(quadratic_facts(self.grad, n) if self.quadratic else {}),
        )

    def checked(self, n: int) -> int:
        if isinstance(n, bool) or not hasattr(n, "__index__"):
            raise InputError(f"n must be a whole number, not {n!r}")
        if n > MAX_SIZE:
            raise InputError(f"n = {n} is too large: the limit is {MAX_SIZE:,}")
        if n not in self.sizes:
            hint = "" if self.sizes.fixed else f". Try n = {self.sizes.nearest(n)}"
            raise InputError(f"{self.id} needs {self.sizes}, not n = {n}{hint}")
        return int(n)


class Facts(TypedDict):
    """The fields of a `Definition` that each problem states beside its formula."""

    start: StartLike
    source: str
    doubts: NotRequired[str]
    floor: NotRequired[float | Callable[[int], float]]
    quadratic: NotRequired[bool]


Define: TypeAlias = Callable[[Formula], Definition]


def whole(id: str, formula: str, least: int = 1, **facts: Unpack[Facts]) -> Define:
    """Define a problem by a formula in the whole vector x, for n ≥ `least`."""
    return lambda code: Definition(id=id, formula=formula, sizes=Sizes(least), code=code, **facts)


def index(x: Vector) -> Vector:
    """1, …, n in the arithmetic of x."""
    return _index(len(x), x.dtype == object)


@lru_cache(maxsize=4)
def _index(n: int, exact: bool) -> Vector:
    values = EXACT.vector(range(1, n + 1)) if exact else np.arange(1.0, n + 1)
    values.flags.writeable = False
    return values


# NumPy squares quickly, but takes any higher power through pow(), up to 50 times slower.
def cube(x: Vector) -> Vector:
    """x³"""
    return x * x * x


def fourth(x: Vector) -> Vector:
    """x⁴"""
    return (x**2) ** 2


def assemble(x: Vector, *pieces: tuple[int | slice, Any]) -> Vector:
    """A gradient as a sum of pieces, each added at its place."""
    g = np.zeros_like(x)
    for place, piece in pieces:
        g[place] += piece
    return g


ALL, HEAD, TAIL = slice(None), slice(None, -1), slice(1, None)
