"""The quadratic ½xᵀAx − bᵀx, whose minimiser solves Ax = b."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.core.parameters import show_number
from cgtheory.core.problem import Problem
from cgtheory.maths.formula.limits import MAX_STORED_LENGTH
from cgtheory.maths.numbers.arithmetic import EXACT, Scalar, Vector
from cgtheory.problems.curvature import is_positive_definite
from cgtheory.problems.ridge import scaled_text

_LARGEST_DESCRIBED = 4
_LARGEST_ENTRY = 10**100  # So that products of a few entries stay within the range of floats.
_LARGEST_ELIMINATED = 40  # Elimination in fractions is slow beyond this size.


class Quadratic:
    """f (the call) and its gradient, on floats or on exact numbers. A and b hold fractions."""

    def __init__(self, matrix: Sequence[Sequence[Fraction]], b: Sequence[Fraction]) -> None:
        self.matrix, self.b = np.array(matrix, dtype=object), np.array(b, dtype=object)

    @cached_property
    def in_floats(self) -> tuple[Any, Vector]:
        """A and b, rounded."""
        return self.matrix.astype(float), self.b.astype(float)

    @cached_property
    def _exact(self) -> tuple[Any, Vector]:
        return np.array([EXACT.vector(row) for row in self.matrix]), EXACT.vector(self.b)

    @cached_property
    def eigenvalues(self) -> Vector:
        """Those of A, rounded, from the least to the greatest."""
        return np.linalg.eigvalsh(self.in_floats[0])

    def __call__(self, x: Vector) -> Scalar:
        matrix, b = self._exact if np.asarray(x).dtype == object else self.in_floats
        return x @ (matrix @ x) / 2 - b @ x

    def grad(self, x: Vector) -> Vector:
        """Ax − b"""
        matrix, b = self._exact if np.asarray(x).dtype == object else self.in_floats
        return matrix @ x - b

    def text(self) -> str:
        """f as typed text in x1…xn."""
        terms = [
            scaled_text(a / 2, f"x{i + 1}^2") if i == j else scaled_text(a, f"x{i + 1}*x{j + 1}")
            for (i, j), a in np.ndenumerate(self.matrix)
            if a and i <= j
        ]
        terms += [scaled_text(-b, f"x{i}") for i, b in enumerate(self.b, 1) if b]
        return " + ".join(terms).replace("+ -", "- ")


def quadratic_problem(
    matrix: Sequence[Sequence[Fraction]],
    b: Sequence[Fraction] | None = None,
    x0: Sequence[Fraction] | None = None,
) -> Problem:
    """Minimise ½xᵀAx − bᵀx for a symmetric positive definite A. b and x0 are 0 unless given."""
    n = len(matrix)
    if len(matrix[0]) != n:
        raise InputError(f"A must be square, but it is {n} by {len(matrix[0])}")
    for name, vector in (("b", b), ("x0", x0)):
        if vector is not None and len(vector) != n:
            raise InputError(f"A is {n} by {n}, so {name} needs {n} entries, not {len(vector)}")
    zero = (Fraction(0),) * n
    f, start = Quadratic(matrix, b or zero), tuple(x0 or zero)
    if max(abs(numbers).max() for numbers in f.in_floats) > _LARGEST_ENTRY:
        raise InputError("the entries of A and b may be at most 1e100 in size")
    _require_symmetric(f.matrix)
    _require_positive_definite(f)
    text = f.text()
    return Problem(
        f=f,
        grad=f.grad,
        x0=start,
        exact_x0=start,
        description=f"f(x) = ½xᵀAx − bᵀx, with {_described(f)}",
        objective=text if len(text) <= MAX_STORED_LENGTH else None,
        hessian=f.matrix,
    )


def _require_symmetric(matrix: Any) -> None:
    for i, j in np.argwhere(matrix != matrix.T)[:1]:
        raise InputError(
            f"A must be symmetric, but row {i + 1}, column {j + 1} has {show_number(matrix[i, j])} "
            f"and row {j + 1}, column {i + 1} has {show_number(matrix[j, i])}"
        )


def _require_positive_definite(f: Quadratic) -> None:
    least, rounding = f.eigenvalues[0], 1e-12 * abs(f.eigenvalues).max()
    if least > rounding:
        return
    if least < -rounding:
        cause = f"it has the eigenvalue {least:.4g}"
    elif len(f.matrix) > _LARGEST_ELIMINATED:
        cause = "its least eigenvalue is 0 to within rounding"
    elif is_positive_definite(f.matrix):
        return
    else:
        cause = "its least eigenvalue is 0, or just below"
    raise InputError(f"A must be positive definite, but {cause}. So f has no single minimum")


def _described(f: Quadratic) -> str:
    if len(f.b) > _LARGEST_DESCRIBED:
        return f"A of size {len(f.b)} by {len(f.b)}"
    *rows, b = (", ".join(map(show_number, row)).replace("-", "−") for row in (*f.matrix, f.b))
    return f"A = [{'; '.join(rows)}] and b = ({b})"
