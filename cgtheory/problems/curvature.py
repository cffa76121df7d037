"""A Lipschitz constant and a convexity modulus from bounds on the Hessian."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cgtheory.maths.numbers.arithmetic import EXACT, Scalar, Vector, rounded

LARGEST_ENTRY = 1e300  # Beyond this, the constants of a matrix could leave the range of floats.
LARGEST = 20  # A Hessian is found without rounding, which is slow beyond this size.


class Curvature(NamedTuple):
    """Bounds on how f bends. Each is None where no positive constant is known."""

    lipschitz: Scalar | None = None
    convexity: Scalar | None = None


def quadratic_facts(grad: Callable[[Vector], Vector], n: int) -> dict[str, Any]:
    """`hessian`, `lipschitz` and `convexity` of a small quadratic with this gradient."""
    if n > LARGEST:
        return {}
    origin = grad(EXACT.vector([0] * n))
    columns = (grad(EXACT.vector(unit)) - origin for unit in np.eye(n, dtype=int).tolist())
    hessian = np.array([[rounded(entry) for entry in column] for column in columns])
    return {"hessian": hessian, **curvature_between(hessian, hessian, digits=6)._asdict()}


def curvature_between(low: Any, high: Any, digits: int = 4) -> Curvature:
    """For Hessians between two symmetric matrices. Fractions in give certified fractions out."""
    size = max(abs(low).max(), abs(high).max())
    if not 1 / LARGEST_ENTRY < size < LARGEST_ENTRY:
        return Curvature()
    least, greatest = _least_eigenvalue(low, digits), -_least_eigenvalue(-high, digits)
    return Curvature(max(greatest, -least) or None, least if least > 0 else None)


def _least_eigenvalue(matrix: Any, digits: int) -> Scalar:
    """A lower bound: exact for a diagonal matrix, else good to about that many digits."""
    diagonal = matrix.diagonal()
    if np.count_nonzero(matrix) == np.count_nonzero(diagonal):
        return min(diagonal.tolist())
    eigenvalues = np.linalg.eigvalsh(matrix.astype(float))
    estimate = eigenvalues[0] - 1e-13 * abs(eigenvalues).max()
    unit = Fraction(10) ** (math.floor(math.log10(abs(estimate) or 1)) - digits + 1)
    bound = math.floor(estimate / float(unit)) * unit
    if matrix.dtype != object:
        return float(bound)
    if is_positive_definite(matrix - bound * np.eye(len(matrix), dtype=int).astype(object)):
        return bound
    return -max(abs(matrix).sum(axis=1))  # No eigenvalue is larger in size than a row sum.


def is_positive_definite(matrix: Any) -> bool:
    """Whether every pivot is positive, in an elimination on fractions."""
    while len(matrix):
        pivot = Fraction(matrix[0, 0])
        if pivot <= 0:
            return False
        matrix = matrix[1:, 1:] - np.outer(matrix[1:, 0], matrix[0, 1:]) / pivot
    return True
