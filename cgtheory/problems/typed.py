"""A typed function, as a problem to solve."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.core.problem import Problem
from cgtheory.maths.formula.derivative import ZERO, partials
from cgtheory.maths.formula.evaluate import compile_all
from cgtheory.maths.formula.limits import (
    MAX_OBJECTIVE_LENGTH,
    MAX_STORED_LENGTH,
    check_length,
    check_size,
)
from cgtheory.maths.formula.nodes import Expr, Name, Negate, substitute
from cgtheory.maths.formula.numbers import parse_numbers
from cgtheory.maths.formula.polynomials import hessian
from cgtheory.maths.formula.shorthand import ObjectiveParser
from cgtheory.maths.formula.show import show
from cgtheory.maths.formula.source import FormulaError
from cgtheory.maths.numbers.arithmetic import Scalar, Vector
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.numbers.interval import Interval
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.problems.curvature import LARGEST_ENTRY


@attrs.frozen
class Objective:
    """f as a tree in x1…xn. `variables` are the names that the user gave to those.

    `negated` says that the user asked for a maximum, so that f is minus their function.
    """

    expr: Expr
    variables: tuple[str, ...]
    negated: bool = False

    @property
    def text(self) -> str:
        """Typed text in x1…xn, which parses back to the same function."""
        return show(self.expr, "typed")

    @property
    def gradient(self) -> tuple[Expr, ...]:
        """The partial derivatives, in order."""
        found = partials(self.expr)
        return tuple(found.get(f"x{i + 1}", ZERO) for i in range(len(self.variables)))

    def as_written(self, expr: Expr) -> Expr:
        """An expression in x1…xn, with the user's names for them."""
        return substitute(expr, {f"x{i}": Name(name) for i, name in enumerate(self.variables, 1)})

    def unused_entries(self, n: int) -> str | None:
        """A warning, if a start of n entries is longer than f has variables."""
        if n <= len(self.variables):
            return None
        return f"x0 has {n} entries, but f has only {self._listed()}. The rest of x0 stays as it is"

    def _listed(self) -> str:
        names, count = self.variables, len(self.variables)
        shown = (*names[:2], "…", names[-1]) if count > 6 else names
        return f"{count} variable{'s' * (count > 1)} ({', '.join(shown)})"

    def problem(self, x0: Sequence[Any], name: str = "f") -> Problem:
        """Minimise f from `x0`. Entries past the last variable are ones that f ignores."""
        start, n = tuple(as_fraction(value) for value in x0), len(self.variables)
        if len(start) < n:
            raise InputError(f"f has {self._listed()}, but x0 gives {len(start)}")
        functions = TypedFunctions(self)
        arguments = [show(self.as_written(Name(f"x{i + 1}"))) for i in range(len(start))]
        if len(arguments) > 4:
            arguments[1:-1] = ["…"]
        matrix = hessian(self.expr, len(start))
        remark = ", whose minimum is at the maximum that was asked for" if self.negated else ""
        return Problem(
            f=functions,
            grad=functions.grad,
            x0=start,
            exact_x0=start,
            name=name,
            description=f"f({', '.join(arguments)}) = {show(self.as_written(self.expr))}{remark}",
            objective=self.text,
            hessian=matrix if matrix is not None and abs(matrix).max() < LARGEST_ENTRY else None,
        )


def parse_objective(text: str, limit: int = MAX_STORED_LENGTH) -> Objective:
    """Read a function of x, y, z, of x1…xn, or of the variables in a leading "f(a, b) ="."""
    check_length(text, limit)
    if doubt := re.search(r"(?<![A-Za-z_\d.])[\d.]+e[-+−](?!\d)", text):
        reason = "this could be an exponent, or a multiple of e. Write 2*e - x or 2*e^(-x)"
        raise FormulaError(reason, text, doubt.span())
    parser = ObjectiveParser(text)
    expr = parser.parse()
    if not parser.variables:
        raise FormulaError("f has no variable. Use x, y, z, or x1, x2, …", text, expr.span)
    if parser.maximise:
        check_size(expr := Negate(expr, span=expr.span), text)
    return Objective(expr, parser.variables, parser.maximise)


def typed_problem(f: str, x0: Any) -> Problem:
    """A problem from text, as `--f` and `--x0` read it. `x0` may also be a list of numbers.

    Unlike a Python function, it can appear in a certificate.

    >>> typed_problem("x^2 + 5y^2", "[2, 1]^T").description
    'f(x, y) = x² + 5y²'
    """
    if not isinstance(f, str):
        raise InputError("typed_problem takes f as text. For a Python function, use Problem")
    if not isinstance(x0, str):
        x0 = ", ".join(map(str, np.ravel(np.array(x0, dtype=object))))
    objective, start = parse_objective(f, MAX_OBJECTIVE_LENGTH), parse_numbers(x0)
    if warning := objective.unused_entries(len(start)):
        warnings.warn(warning, stacklevel=2)
    return objective.problem(start)


class TypedFunctions:
    """f (the call) and its gradient, on floats or on exact numbers and intervals.

    Where they are undefined, floats give NaN, and exact numbers raise an `ArithmeticError`.
    """

    def __init__(self, objective: Objective) -> None:
        self.objective = objective
        self._f, *self._partials = compile_all([objective.expr, *objective.gradient])
        self._names = [f"x{i + 1}" for i in range(len(objective.variables))]

    def __reduce__(self) -> tuple[Any, ...]:
        return TypedFunctions, (self.objective,)

    def __call__(self, x: Vector) -> Scalar:
        return self._values([self._f], np.asarray(x))[0]

    def grad(self, x: Vector) -> Vector:
        x = np.asarray(x)
        exact = x.dtype == object
        g = np.full(len(x), Exact.of(0) if exact else 0.0)
        g[: len(self._partials)] = self._values(self._partials, x)
        return g

    def _values(self, functions: Sequence[Any], x: Vector) -> list[Scalar]:
        if x.dtype == object:
            point = dict(zip(self._names, map(Exact.of, x), strict=False))

            def lookup(name: str) -> Scalar:
                return Interval.pi() if name == "pi" else point[name]

            return [function(lookup, Exact.of) for function in functions]
        # NumPy's floats overflow to ±∞, which a search can tell from a point outside the domain.
        point = dict(zip(self._names, x.astype(float), strict=False), pi=np.float64(math.pi))
        try:
            with np.errstate(all="ignore"):
                return [function(point.__getitem__, float) for function in functions]
        except ArithmeticError:
            return [math.nan] * len(functions)
