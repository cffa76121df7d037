"""Checks that a user's code means the same on floats, on exact numbers and on symbols.

A broad `except`, a test of a number's type, or state between calls can make it another method, and
a proof or a replay would then be about that. Trying sample steps finds this in all common code.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from cgtheory.core.direction import turn
from cgtheory.core.parameters import converted, values_of
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import FLOAT, RIGOROUS, Arithmetic, Scalar, rounded
from cgtheory.maths.numbers.rigorous import watching_floats
from cgtheory.maths.symbolic import geometry, terms
from cgtheory.maths.symbolic.branches import Path, Unsupported, paths
from cgtheory.maths.symbolic.symbols import lift
from cgtheory.verifier.claims import rounding
from cgtheory.verifier.claims.search_view import ray_and_point

DIFFERS = (
    "the method gives other results on {} than on floats. Look for a broad `except`, a test of a "
    "number's type, or state kept between calls"
)
_SAMPLES = 40
# None stands for a quantity that is undefined.
_Results = list[Scalar | None]
_Code = Callable[[Solver, Step, Callable[[Any], Scalar]], _Results]


def _foreign_parts(solver: Solver) -> list[object]:
    """The test suite holds our own parts to the checks here."""
    parts = (solver.direction, *solver.restart, solver.line_search.condition)
    return [part for part in parts if not type(part).__module__.startswith("cgtheory.")]


def doubt_about_floats(solver: Solver, floats: Iterable[float]) -> str:
    """Why one of `floats`, which the solver's parts gave, may be rounded. Empty if none is."""
    parts = _foreign_parts(solver)
    # A parameter's value is shown beside the verdict, so it means just what it says.
    stated = {abs(value) for value in values_of(solver).values() if isinstance(value, float)}
    return rounding.doubt_about({abs(x) for x in floats} - stated, parts) if parts else ""


def _of_rule(solver: Solver, step: Step, number: Callable[[Any], Scalar]) -> _Results:
    """β, θ, d (by its products with the other vectors), the restarts' answers and the notes."""
    chosen = turn(solver.direction, (), step)
    results = [chosen.beta, chosen.theta]
    results += [int(bool(restart.acts(step, chosen.d))) for restart in solver.restart]
    for value in (chosen.d, *step.notes.values()):
        is_vector = isinstance(value, type(step.g))
        results += [value @ getattr(step, v) for v in geometry.NAMES] if is_vector else [value]
    return [number(result) if isinstance(result, float) else result for result in results]


def _of_search(solver: Solver, step: Step, number: Callable[[Any], Scalar]) -> _Results:
    """Whether the step is admitted, and the first trial. Empty if they read more than one step."""
    condition: Any = solver.line_search.condition
    ray, point = ray_and_point(solver, step, number)
    try:
        first = [condition.first_step(ray)] if hasattr(condition, "first_step") else []
        return [int(condition.admits(ray, point)), *first]
    except (ArithmeticError, Unsupported):
        return []


def _steps(arithmetic: Arithmetic) -> Iterator[Step]:
    """Steps along a descent direction, with no ties, at a spread of scales."""
    random = Random(0)

    def drawn(count: int) -> Any:
        scale = Fraction(10) ** random.choice((-2, -1, 0, 0, 0, 1))
        return arithmetic.vector([random.randint(-9999, 9999) * scale / 997 for _ in range(count)])

    for k in range(1, _SAMPLES + 1):
        g, g_prev, d_prev, (alpha, f, fall) = drawn(3), drawn(3), drawn(3), drawn(3)
        d_prev = d_prev if g_prev @ d_prev < 0 else -d_prev
        yield Step(g, g_prev, d_prev, abs(alpha), f, f + abs(fall), arithmetic.count(k))


def _sampled(code: _Code, solver: Solver, arithmetic: Arithmetic) -> Iterator[_Results]:
    """Empty where the code raises, which a run or a replay will report by itself."""
    solver = converted(solver, arithmetic.number)
    for step in _steps(arithmetic):
        try:
            with arithmetic.strictly():
                results = code(solver, step, arithmetic.number)
        except Exception:
            results = []
        yield results


def _agree(floats: _Results, others: _Results) -> bool:
    def close(u: Scalar, v: Scalar) -> bool:
        if u is None or v is None:
            return u is v
        return math.isclose(u, rounded(v), rel_tol=1e-7, abs_tol=1e-9)

    if not (floats and others):
        return True
    return len(floats) == len(others) and all(map(close, floats, others))


def same_when_exact(solver: Solver) -> bool:
    """Whether exact numbers give the results that floats do."""
    return not _foreign_parts(solver) or all(
        all(map(_agree, _sampled(code, solver, FLOAT), _sampled(code, solver, RIGOROUS)))
        for code in (_of_rule, _of_search)
    )


def check_on_symbols(solver: Solver, symbolic_step: Callable[[], Step]) -> None:
    """Raises `Unsupported` unless some path through the code gives each float result.

    It also does so if some path uses a number that Python has rounded.
    """
    if not _foreign_parts(solver):
        return
    lifted = converted(solver, lift)
    for code in (_of_rule, _of_search):
        with watching_floats() as floats:
            found = list(paths(lambda: code(lifted, symbolic_step(), lift)))  # noqa: B023
        if doubt := doubt_about_floats(solver, floats):
            raise Unsupported(doubt)
        for step, expected in zip(_steps(FLOAT), _sampled(code, solver, FLOAT), strict=True):
            if expected and not any(map(partial(_gives, expected, _values(step)), found)):
                raise Unsupported(DIFFERS.format("symbols"))


def _values(step: Step) -> dict[str, float]:
    names = geometry.NAMES
    values = {f"{u}.{v}": getattr(step, u) @ getattr(step, v) for u in names for v in names}
    scalars = {name: getattr(step, name) for name in ("alpha", "f_prev", "k", "n")}
    return values | scalars | {"f_change": step.f - step.f_prev}


def _gives(expected: _Results, values: Mapping[str, float], path: Path[_Results]) -> bool:
    # A remainder is a variable that may take any value, so a condition on one excludes nothing.
    known = (formula for formula in path.conditions if formula.variables <= values.keys())
    value_of = partial(terms.value_of, values=values, number=float)
    try:
        if not all(map(value_of, known)):
            return False
        results = [None if r is None else value_of(lift(r).term) for r in path.result]
    except (ArithmeticError, KeyError):
        return False
    return _agree(expected, results)
