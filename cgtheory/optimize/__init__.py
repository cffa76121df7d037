"""The solver for everyday use: `minimize`, and the same from SciPy."""

from cgtheory.optimize.default import DEFAULT_SOLVER
from cgtheory.optimize.front import Result, minimize
from cgtheory.optimize.scipy_adapter import scipy_method

__all__ = ["DEFAULT_SOLVER", "Result", "minimize", "scipy_method"]
