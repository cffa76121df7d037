"""Checks that a user's rule is the same rule on floats, on exact numbers and on symbols.

A broad `except`, a test of a number's type, or state between calls can make it another one, and
a proof or a replay would then be about that. Trying sample steps finds this in all common code.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from random import Random
from typing import Any

from cgtheory.core.direction import Direction, Restart, turn
from cgtheory.core.parameters import converted
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import FLOAT, RIGOROUS, Arithmetic, Scalar, rounded
from cgtheory.maths.symbolic import geometry, terms
from cgtheory.maths.symbolic.branches import Path, Unsupported, paths
from cgtheory.maths.symbolic.symbols import lift

DIFFERS = (
    "the rule gives other results on {} than on floats. Look for a broad `except`, a test of a "
    "number's type, or state kept between calls"
)
_SAMPLES = 40
# β, θ and whether each restart acts; None where one is undefined.
_Results = list[Scalar | None]


def has_foreign_code(solver: Solver) -> bool:
    """Our own rules are held to this by the test suite."""
    parts = (solver.direction, *solver.restart)
    return any(not type(part).__module__.startswith("cgtheory.") for part in parts)


def _steps(arithmetic: Arithmetic) -> Iterator[Step]:
    """Steps along a descent direction, with no ties, at a spread of scales."""
    random = Random(0)

    def drawn(count: int) -> Any:
        scale = Fraction(10) ** random.choice((-2, -1, 0, 0, 0, 1))
        return arithmetic.vector([random.randint(-9999, 9999) * scale / 997 for _ in range(count)])

    for k in range(1, _SAMPLES + 1):
        g, g_prev, d_prev, (alpha, f, fall) = drawn(3), drawn(3), drawn(3), drawn(3)
        d_prev = d_prev if g_prev @ d_prev < 0 else -d_prev
        yield Step(g, g_prev, d_prev, abs(alpha), f, f + abs(fall), k)


def _results(rule: Direction, restarts: Sequence[Restart], step: Step) -> _Results:
    chosen = turn(rule, (), step)
    acts = [int(bool(restart.acts(step, chosen.d))) for restart in restarts]
    return [chosen.beta, chosen.theta, *acts, *step.notes.values()]


def _sampled(solver: Solver, arithmetic: Arithmetic) -> Iterator[tuple[Step, _Results | None]]:
    """None where the code raises, which a run or a replay will report by itself."""
    solver = converted(solver, arithmetic.number)
    for step in _steps(arithmetic):
        try:
            with arithmetic.strictly():
                results = _results(solver.direction, solver.restart, step)
        except Exception:
            results = None
        yield step, results


def _same(a: _Results, b: _Results) -> bool:
    def close(u: Scalar, v: Scalar) -> bool:
        if u is None or v is None:
            return u is v
        return math.isclose(u, rounded(v), rel_tol=1e-7, abs_tol=1e-9)

    return len(a) == len(b) and all(map(close, a, b))


def same_when_exact(solver: Solver) -> bool:
    if not has_foreign_code(solver):
        return True
    pairs = zip(_sampled(solver, FLOAT), _sampled(solver, RIGOROUS), strict=True)
    return all(a is None or b is None or _same(a, b) for (_, a), (_, b) in pairs)


def check_on_symbols(solver: Solver, symbolic_step: Callable[[], Step]) -> None:
    """Raises `Unsupported` unless some path through the code gives each float result."""
    if not has_foreign_code(solver):
        return
    lifted = converted(solver, lift)
    found = list(paths(lambda: _results(lifted.direction, lifted.restart, symbolic_step())))
    for step, expected in _sampled(solver, FLOAT):
        if expected is not None and not any(map(partial(_gives, expected, _values(step)), found)):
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
    return _same(expected, results)
