"""The Hessian of a small quadratic, and valid bounds on its eigenvalues."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from cgtheory.maths.numbers.arithmetic import EXACT, Vector, rounded

LARGEST = 20  # The matrix is found without rounding, which is slow beyond this size.


def quadratic_facts(grad: Callable[[Vector], Vector], n: int) -> dict[str, Any]:
    """`hessian`, `lipschitz` and `convexity` of the quadratic with this gradient."""
    if n > LARGEST:
        return {}
    origin = grad(EXACT.vector([0] * n))
    columns = (grad(EXACT.vector(unit)) - origin for unit in np.eye(n, dtype=int).tolist())
    hessian = np.array([[rounded(entry) for entry in column] for column in columns])
    diagonal = np.diag(hessian)
    if np.array_equal(hessian, np.diag(diagonal)):
        least, greatest = float(diagonal.min()), float(np.abs(diagonal).max())
    else:
        eigenvalues = np.linalg.eigvalsh(hessian)
        size = float(np.abs(eigenvalues).max())
        slack = 1e-12 * size  # Far above the eigensolver's error.
        least, greatest = (
            _outward(eigenvalues[0] - slack, math.floor),
            _outward(size + slack, math.ceil),
        )
    return {"hessian": hessian, "lipschitz": greatest, "convexity": least if least > 0 else None}


def _outward(value: float, direction: Callable[[float], int]) -> float:
    """Six significant digits, rounded in the given direction."""
    exponent = math.floor(math.log10(abs(value) or 1)) - 5
    return float(f"{direction(value / 10.0**exponent)}e{exponent}")
