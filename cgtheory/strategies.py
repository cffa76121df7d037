"""Hypothesis strategies for your own tests: problems with known constants, and drawn steps."""

from cgtheory.verifier.falsify.strategies import (
    convex_problems,
    convex_quadratics,
    nonconvex_problems,
    problems,
    solvers,
)

__all__ = ["convex_problems", "convex_quadratics", "nonconvex_problems", "problems", "solvers"]
