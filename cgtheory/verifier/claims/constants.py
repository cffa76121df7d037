"""The constants that a claim may name along a run: parameters, n, L and eta."""

from __future__ import annotations

from fractions import Fraction

import attrs
import numpy as np

from cgtheory.core.problem import Problem
from cgtheory.core.solver import Solver
from cgtheory.maths.formula import Binary, Call, Expr, Negate, polynomial
from cgtheory.maths.formula.polynomials import hessian
from cgtheory.maths.numbers.arithmetic import Arithmetic, Scalar
from cgtheory.problems.curvature import Curvature, curvature_between
from cgtheory.problems.ridge import Ridge, hessian_bounds
from cgtheory.problems.typed import parse_objective


def constants_of(solver: Solver, problem: Problem, arithmetic: Arithmetic) -> dict[str, Scalar]:
    """An L given to the search takes the place of the problem's own."""
    known = {"L": problem.lipschitz, "eta": problem.convexity, "n": problem.n, **solver.parameters}
    return {name: arithmetic.number(value) for name, value in known.items() if value is not None}


def with_curvature(problem: Problem) -> Problem:
    """Fill in L and eta from the typed objective, where its form shows them."""
    if problem.objective is None or problem.lipschitz is not None:
        return problem
    found = curvature_of(parse_objective(problem.objective).expr, problem.n)
    return attrs.evolve(problem, lipschitz=found.lipschitz, convexity=found.convexity)


def curvature_of(expr: Expr, n: int) -> Curvature:
    """Certified constants for a quadratic plus multiples of the shapes in `problems.ridge`."""
    if (whole := hessian(expr, n)) is not None:
        return curvature_between(whole, whole)
    low, high = np.zeros((2, n, n), dtype=int).astype(object)
    terms = [(Fraction(1), expr)]
    while terms:
        factor, term = terms.pop()
        if inner := _scaled_parts(term, n):
            terms += [(factor * scale, part) for scale, part in inner]
        elif (matrix := hessian(term, n)) is not None:
            low, high = low + factor * matrix, high + factor * matrix
        elif ridge := _as_ridge(term, n):
            below, above = hessian_bounds([ridge], n)[:: 1 if factor > 0 else -1]
            low, high = low + factor * below, high + factor * above
        else:
            return Curvature()
    return curvature_between(low, high)


def _constant(expr: Expr, n: int) -> Fraction | None:
    coefficients = polynomial(expr, n)
    if coefficients is None or any(any(powers) and c for powers, c in coefficients.items()):
        return None
    return sum(coefficients.values(), Fraction(0))


def _scaled_parts(expr: Expr, n: int) -> list[tuple[Fraction, Expr]]:
    """`expr` as a combination of its operands with constant weights, if it is one."""
    one = Fraction(1)
    match expr:
        case Negate(operand):
            return [(-one, operand)]
        case Binary("+" | "-" as op, left, right):
            return [(one, left), (one if op == "+" else -one, right)]
        case Binary("*", left, right) if factor := _constant(left, n):
            return [(factor, right)]
        case Binary("*" | "/" as op, left, right) if factor := _constant(right, n):
            return [(factor if op == "*" else 1 / factor, left)]
    return []


def _linear_row(expr: Expr, n: int) -> tuple[Fraction, ...] | None:
    coefficients = polynomial(expr, n)
    if coefficients is None or any(sum(powers) == 2 for powers in coefficients):
        return None
    units = (tuple(int(i == j) for j in range(n)) for i in range(n))
    return tuple(coefficients.get(unit, Fraction(0)) for unit in units)


def _as_ridge(expr: Expr, n: int) -> Ridge | None:
    match expr:
        case Call(shape, (argument,)) if shape in ("cos", "sin"):
            row = _linear_row(argument, n)
        case Call("sqrt" | "log" as name, (Binary("+", one, Binary("^", argument, two)),)) if (
            _constant(one, n) == 1 and _constant(two, n) == 2
        ):
            shape, row = "hyperbola" if name == "sqrt" else "well", _linear_row(argument, n)
        case _:
            return None
    return None if row is None else Ridge(1, shape, row)
