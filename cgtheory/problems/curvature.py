"""A Lipschitz constant and a convexity modulus from bounds on the Hessian."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cgtheory.maths.numbers.arithmetic import Scalar


class Curvature(NamedTuple):
    """Each is None where no positive constant is known."""

    lipschitz: Scalar | None = None
    convexity: Scalar | None = None


def curvature_between(low: Any, high: Any) -> Curvature:
    """For Hessians between two symmetric matrices. Fractions in give certified fractions out."""
    least, greatest = _least_eigenvalue(low), -_least_eigenvalue(-high)
    return Curvature(max(greatest, -least) or None, least if least > 0 else None)


def _least_eigenvalue(matrix: Any) -> Scalar:
    """A lower bound: exact for a diagonal matrix, else good to about four digits."""
    diagonal = matrix.diagonal()
    if np.count_nonzero(matrix) == np.count_nonzero(diagonal):
        return min(diagonal)
    eigenvalues = np.linalg.eigvalsh(matrix.astype(float))
    estimate = eigenvalues[0] - 1e-13 * abs(eigenvalues).max()
    unit = Fraction(10) ** (math.floor(math.log10(abs(estimate) or 1)) - 3)
    bound = math.floor(estimate / float(unit)) * unit
    if matrix.dtype != object:
        return float(bound)
    if _is_positive_definite(matrix - bound * np.eye(len(matrix), dtype=int).astype(object)):
        return bound
    return -max(abs(matrix).sum(axis=1))  # No eigenvalue is larger in size than a row sum.


def _is_positive_definite(matrix: Any) -> bool:
    """By elimination on fractions: every pivot must be positive."""
    while len(matrix):
        pivot = Fraction(matrix[0, 0])
        if pivot <= 0:
            return False
        matrix = matrix[1:, 1:] - np.outer(matrix[1:, 0], matrix[0, 1:]) / pivot
    return True
