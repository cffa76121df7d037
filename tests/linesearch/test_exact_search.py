from fractions import Fraction as F

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

from cgtheory.core.problem import Problem
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import MaxIterations
from cgtheory.directions.typed import TypedRule
from cgtheory.linesearch.exact import EXACT_TOLERANCE
from cgtheory.problems.typed import typed_problem

FR = Solver.from_name("fr", line_search="exact")
TEXTBOOK = [
    ([[3, -1], [-1, 1]], (2, 0), (-2, 4), (F(5, 17), F(17, 10)), F(1, 289), (1, 1)),
    (
        [[4, 1], [1, 3]],
        (1, 2),
        (2, 1),
        (F(73, 331), F(331, 803)),
        F(961, 109561),
        (F(1, 11), F(7, 11)),
    ),
    ([[1, 0], [0, 10]], (0, 0), (10, 1), (F(2, 11), F(11, 20)), F(81, 121), (0, 0)),
]


def quadratic(a, b, x0, known=True):
    a, b = np.array(a), np.array(b)
    return Problem(
        f=lambda x: x @ a @ x / 2 - b @ x,
        grad=lambda x: a @ x - b,
        x0=x0,
        hessian=a if known else None,
    )


def first_step(f, slope, x0):
    problem = Problem(f=lambda x: f(x[0]), grad=lambda x: [slope(x[0])], x0=[x0])
    return FR.replace(max_iter=1, gtol=0).solve(problem)[1].x[0]


@pytest.mark.parametrize(("a", "b", "x0", "alphas", "beta", "x2"), TEXTBOOK)
def test_textbook_runs_without_rounding(a, b, x0, alphas, beta, x2):
    trace = FR.solve(quadratic(a, b, x0), exact=True)
    assert trace.success
    assert [it.alpha for it in trace] == [*alphas, None]
    assert trace[1].beta == beta
    assert tuple(trace.x) == x2


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize(("a", "b", "x0", "alphas", "beta", "x2"), TEXTBOOK)
def test_textbook_runs_in_floats(a, b, x0, alphas, beta, x2, known):
    trace = FR.solve(quadratic(a, b, x0, known))
    assert [it.alpha for it in trace[:-1]] == pytest.approx(list(map(float, alphas)), rel=1e-12)


def test_a_matrix_of_fractions_serves_both_arithmetics():
    problem = quadratic([[F(1, 3), 0], [0, F(1)]], (0, 0), (3, 1))
    assert FR.solve(problem, exact=True)[0].alpha == F(3, 2)
    assert FR.solve(problem)[0].alpha == pytest.approx(1.5, rel=1e-15)


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("curvature", [-3, -1])
def test_no_positive_curvature_is_unbounded(curvature, exact):
    trace = FR.solve(quadratic([[1, 0], [0, curvature]], (1, 1), (0, 0)), exact=exact)
    assert trace.status == "unbounded"
    assert f"d·Ad = {1 + curvature} ≤ 0" in trace.message


def test_rosenbrock_from_the_origin():
    trace = FR.solve(Problem(f=rosen, grad=rosen_der, x0=[0, 0]))
    assert trace[0].alpha == pytest.approx(0.080631, abs=5e-7)
    assert trace[1].beta == pytest.approx(6.76283, abs=5e-6)
    assert trace[1].alpha == pytest.approx(0.009728, abs=5e-7)
    assert abs(trace[1].g @ trace[0].d) <= EXACT_TOLERANCE * abs(trace[0].slope)


def test_rosenbrock_takes_the_nearer_of_two_minimisers():
    trace = FR.solve(Problem(f=rosen, grad=rosen_der, x0=[-1.9, 2]))
    assert trace[0].alpha == pytest.approx(0.000364, abs=5e-7)


def test_it_takes_the_first_root_of_a_polynomial_slope():
    rng = np.random.default_rng(0)
    for _ in range(300):
        roots = np.cumprod(rng.uniform(1.1, 3, rng.choice([3, 5]))) * 10 ** rng.uniform(-4, 4)
        slope = np.polynomial.Polynomial.fromroots(roots)
        assert first_step(slope.integ(), slope, 0) == pytest.approx(roots[0], rel=1e-11)


@pytest.mark.parametrize("frequency", np.geomspace(1e-3, 1e4, 30))
def test_it_stops_in_the_first_trough_of_a_falling_wave(frequency):
    x = first_step(
        lambda x: -np.sin(frequency * x) - 0.8 * frequency * x,
        lambda x: -frequency * (np.cos(frequency * x) + 0.8),
        0,
    )
    assert x * frequency == pytest.approx(np.arccos(-0.8), rel=1e-12)


def test_it_locates_a_flat_minimiser():
    x = first_step(lambda x: (x - 3) ** 4, lambda x: 4 * (x - 3) ** 3, 0.1)
    assert x == pytest.approx(3, rel=1e-11)


def test_it_passes_an_inflection_with_zero_slope():
    slope = np.polynomial.Polynomial.fromroots([0.7, 0.7, 3]) - 1e-9
    assert first_step(slope.integ(), slope, 0) == pytest.approx(3, rel=1e-8)


def test_exact_numbers_take_exact_steps_on_a_polynomial():
    f = "(x-1)^2/2 + y(-1 - 11(x-1)/12 + (x-1)^2/12) + 19y^2/24 + y^2(y-1)^2 + y^2(x-1-y)^2"
    run = FR.replace(direction=TypedRule("(g@y)/(d_prev@d_prev)"), stop=MaxIterations(3))
    trace = run.solve(typed_problem(f, [0, 0]), exact="intervals")
    assert [trace[0].alpha, trace[1].alpha, trace[2].beta] == [1, 1, F(-1, 16)]


def test_intervals_enclose_the_first_minimiser_of_a_polynomial():
    problem = typed_problem("100(y - x^2)^2 + (1 - x)^2", "-1.9, 2")
    trace = FR.replace(stop=MaxIterations(2)).solve(problem, exact="intervals")
    assert float(trace[0].alpha) == pytest.approx(0.000364, abs=5e-7)
    assert abs(trace[1].g @ trace[0].d) < F(1, 10**50)


def test_a_polynomial_that_only_levels_off_is_unbounded():
    assert FR.solve(typed_problem("x^3", [1]), exact=True).status == "unbounded"
