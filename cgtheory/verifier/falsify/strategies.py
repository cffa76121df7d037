"""Hypothesis strategies for problems, parameters and steps.

Every number is drawn as an integer and then scaled. That keeps it short, so a shrunk example can
be checked by hand, and it avoids the tiny values that float strategies favour.
"""

from __future__ import annotations

from fractions import Fraction

from hypothesis import strategies as st

from cgtheory.base.errors import InputError
from cgtheory.core.parameters import Range
from cgtheory.core.problem import Problem
from cgtheory.core.solver import Solver
from cgtheory.problems.ridge import SHAPES, Ridge, exact_problem
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.falsify.admissible import INSET
from cgtheory.verifier.falsify.parameters import Values, allowed_near
from cgtheory.verifier.falsify.steps import PlacedSteps

Function = tuple[tuple[Ridge, ...], tuple[Fraction, ...]]
_TEN = Fraction(10)
_COIN, _THIRDS = st.booleans(), st.integers(0, 2)
_DIGIT = st.integers(1, 9)
_ENTRY = st.integers(-9, 9)
_ROW_ENTRY = st.integers(-2, 2)
_DECADES = st.sampled_from((0, 1, 1, 2, 2, 4, 8))
_SCALE = st.sampled_from((0, 0, 0, 0, 0, -1, 1, -3, 3, -6, 6, -12, 12))
_POWER = st.sampled_from((0, 0, -1, -1, 1, -2, 2, 3, 6))
_INSET = st.sampled_from((0.3, 1e-3, INSET))
PLACE = st.integers(-130, 130).map(lambda percent: min(max(percent / 100, -1.0), 1.0))


def _size(draw: st.DrawFn, max_n: int) -> int:
    if max_n < 1:
        raise InputError(f"max_n = {max_n} is not allowed: it needs max_n ≥ 1")
    # Most faults show in few variables, and small runs are cheap.
    return draw(st.integers(1, draw(st.sampled_from((min(2, max_n), min(3, max_n), max_n)))))


def _row(draw: st.DrawFn, n: int) -> tuple[int, ...]:
    row = tuple(draw(_ROW_ENTRY) for _ in range(n))
    return row if any(row) else (1, *row[1:])


def _squares(draw: st.DrawFn, n: int, decades: int) -> tuple[list[Ridge], list[int]]:
    """A positive definite quadratic, and the power of ten in each of its eigenvalues."""
    powers = [draw(st.integers(0, decades)) for _ in range(n)]
    rows = [tuple(int(i == j) for j in range(n)) for i in range(n)]
    scale = 1
    if n > 1 and draw(_COIN):
        # A Householder reflection times v·v has orthogonal rows of whole numbers.
        v = _row(draw, n)
        scale = sum(a * a for a in v)
        rows = [tuple(scale * (i == j) - 2 * v[i] * v[j] for j in range(n)) for i in range(n)]
    weights = [Fraction(draw(_DIGIT) * 10**power, 2 * scale**2) for power in powers]
    return [Ridge(w, "square", row) for w, row in zip(weights, rows, strict=True)], powers


def _scaled(draw: st.DrawFn, ridges: list[Ridge], x0: list[Fraction]) -> Function:
    factor = _TEN ** draw(_SCALE)
    start = x0 if any(x0) else [Fraction(1), *x0[1:]]
    return tuple(ridge._replace(weight=ridge.weight * factor) for ridge in ridges), tuple(start)


@st.composite
def quadratic_functions(draw: st.DrawFn, max_n: int = 10) -> Function:
    """The ridges and the start of a positive definite quadratic."""
    ridges, powers = _squares(draw, _size(draw, max_n), draw(_DECADES))
    # A start that is short along the steep axes balances the gradient, where faults are likely.
    balance, scale = draw(_THIRDS), draw(_SCALE)
    x0 = [draw(_ENTRY) * _TEN ** (scale - power * balance // 2) for power in powers]
    return _scaled(draw, ridges, x0)


def _bends(draw: st.DrawFn, n: int, shapes: tuple[str, ...]) -> list[Ridge]:
    return [
        Ridge(
            draw(_DIGIT) * 10 ** draw(st.integers(0, 1)),
            draw(st.sampled_from(shapes)),
            _row(draw, n),
        )
        for _ in range(draw(st.integers(1, 3)))
    ]


def _start(draw: st.DrawFn, n: int) -> list[Fraction]:
    unit = (1, 2, 10)[draw(_THIRDS)]
    return [Fraction(draw(_ENTRY), unit) for _ in range(n)]


@st.composite
def convex_functions(draw: st.DrawFn, max_n: int = 10) -> Function:
    """The ridges and the start of a quadratic plus a few convex bends."""
    n = _size(draw, max_n)
    ridges = _squares(draw, n, draw(st.integers(0, 1)))[0] + _bends(draw, n, ("hyperbola",))
    return _scaled(draw, ridges, _start(draw, n))


@st.composite
def nonconvex_functions(draw: st.DrawFn, max_n: int = 10) -> Function:
    """The ridges and the start of a function that is concave in some direction at 0."""
    if draw(_THIRDS) == 0:
        # Near a hilltop the curvature is −L, as on a parabola it is +L: bounds are tight there.
        return _scaled(draw, [Ridge(draw(_DIGIT), "cos", (1,))], [Fraction(draw(_DIGIT), 100)])
    n = _size(draw, max_n)
    ridges = _squares(draw, n, 0)[0] if draw(_COIN) else []
    ridges += _bends(draw, n, ("well", "sin", "cos", "hyperbola"))[1:]
    # A cosine that outweighs all the rest along its row, so that f is concave there at 0.
    row = _row(draw, n)
    rest = sum(
        r.weight
        * SHAPES[r.shape].bends[1]
        * sum(a * b for a, b in zip(r.row, row, strict=True)) ** 2
        for r in ridges
    )
    weight = rest // sum(a * a for a in row) ** 2 + draw(_DIGIT)
    return _scaled(draw, [*ridges, Ridge(weight, "cos", row)], _start(draw, n))


def _as_problems(functions: st.SearchStrategy[Function]) -> st.SearchStrategy[Problem]:
    return functions.map(lambda function: exact_problem(*function))


def convex_quadratics(max_n: int = 10) -> st.SearchStrategy[Problem]:
    """Diagonal or rotated, with condition numbers up to about 1e9, at scales 1e-12 to 1e12."""
    return _as_problems(quadratic_functions(max_n))


def convex_problems(max_n: int = 10) -> st.SearchStrategy[Problem]:
    """Smooth, uniformly convex, and not quadratic."""
    return _as_problems(convex_functions(max_n))


def nonconvex_problems(max_n: int = 10) -> st.SearchStrategy[Problem]:
    """Smooth, bounded below, and not convex."""
    return _as_problems(nonconvex_functions(max_n))


def problems(max_n: int = 10) -> st.SearchStrategy[Problem]:
    """Any of the three kinds, with its `lipschitz`, `lower_bound` and, if any, `convexity`."""
    return convex_quadratics(max_n) | convex_problems(max_n) | nonconvex_problems(max_n)


def _within(draw: st.DrawFn, allowed: Range) -> Fraction:
    """A short value from anywhere in the range. One in three is on an end, or close to it."""
    low, high = allowed.low, allowed.high
    ends = [(end, 1 if op[0] == ">" else -1) for op, end in allowed.bounds]
    ends = ends or [(Fraction(0), 1), (Fraction(0), -1)]
    end, inward = ends[-draw(_COIN)]
    width = None if low is None or high is None else high - low
    if draw(_THIRDS) == 2:
        if end in allowed and draw(_COIN):
            return end
        return end + inward * (1 if width is None else width) * _TEN ** -draw(st.integers(2, 6))
    if width is None:
        return end + inward * draw(_DIGIT) * _TEN ** draw(_POWER)
    return end + inward * width * Fraction(500 - draw(st.integers(0, 499)), 1000)


@st.composite
def free_values(draw: st.DrawFn, setting: Setting) -> Values:
    """Values for the free parameters of a setting, which meet the conditions that tie them."""
    values = {name: _within(draw, allowed) for name, allowed in setting.free.items()}
    if "delta" in values and setting.free["delta"].low == 0:
        # A small δ leaves the most room for the steps.
        values["delta"] /= (1000, 1000, 1)[draw(_THIRDS)]
    for _ in range(3):
        if setting.allows(values):
            return values
        order, inset = draw(st.permutations(list(values))), draw(_INSET)
        values = dict(allowed_near(setting, values, order, inset) or values)
    return values if setting.allows(values) else setting.example


@st.composite
def solvers(draw: st.DrawFn, method: str | Solver, max_steps: int = 8) -> Solver:
    """The method, with a few steps drawn from anywhere in the admissible set, edges included.

    Given a name, σ, δ and the method's own parameters are drawn too; a `Solver` keeps its values.
    """
    subject = Subject.named(method) if isinstance(method, str) else Subject.given(method)
    setting = setting_for(Claim(inequality="0 < 1"), subject)
    solver = setting.solver.replace(**draw(free_values(setting)))
    places = draw(st.lists(PLACE, min_size=1, max_size=max_steps))
    return solver.replace(line_search=PlacedSteps(tuple(places), solver.line_search))
