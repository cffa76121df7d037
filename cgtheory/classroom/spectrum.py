"""The error of a run on ½xᵀAx − bᵀx, beside the bounds that the eigenvalues of A give."""

from __future__ import annotations

import math
from typing import NamedTuple

import attrs
import numpy as np

from cgtheory.core.trace import Trace
from cgtheory.maths.numbers.arithmetic import Vector, rounded
from cgtheory.problems.quadratic import Quadratic


class ErrorAtStep(NamedTuple):
    """‖x_k − x*‖/‖x₀ − x*‖ in the A-norm, and what bounds it when the steps are exact.

    `kappa_bound` is steepest descent's, and `sqrt_kappa_bound` is linear CG's.
    """

    k: int
    error: float
    kappa_bound: float
    sqrt_kappa_bound: float


@attrs.frozen
class Spectrum:
    """The `eigenvalues` of A in order, their ratio `kappa`, the `solution` and the run's errors."""

    eigenvalues: Vector
    kappa: float
    solution: Vector
    errors: list[ErrorAtStep]


def spectrum_of(trace: Trace) -> Spectrum | None:
    """In floats. None unless the problem was given by a matrix that floats can invert."""
    f = trace.problem.f if trace.problem else None
    if not isinstance(f, Quadratic) or f.eigenvalues[0] <= 1e-14 * f.eigenvalues[-1]:
        return None
    (matrix, b), kappa = f.in_floats, float(f.eigenvalues[-1] / f.eigenvalues[0])
    recorded = [iterate for iterate in trace if iterate.g is not None]
    # With LLᵀ = A, the error's A-norm is ‖L⁻¹g‖. So it is 0 just where an exact run has g = 0.
    whitening = np.linalg.inv(np.linalg.cholesky(matrix))
    with np.errstate(all="ignore"):
        sizes = [math.hypot(*whitening @ [*map(rounded, iterate.g)]) for iterate in recorded]
    slow, fast = (kappa - 1) / (kappa + 1), (math.sqrt(kappa) - 1) / (math.sqrt(kappa) + 1)
    errors = [
        ErrorAtStep(iterate.k, size / sizes[0], slow**iterate.k, 2 * fast**iterate.k)
        for iterate, size in zip(recorded, sizes, strict=True)
        if sizes[0] and recorded[0].k == 0
    ]
    return Spectrum(f.eigenvalues, kappa, np.linalg.solve(matrix, b), errors)
