"""The constants that drawn problems carry are valid, and drawn steps are admissible."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import cgtheory as cg
from cgtheory import strategies

KINDS = [strategies.convex_quadratics, strategies.convex_problems, strategies.nonconvex_problems]
more = settings(max_examples=3 * settings().max_examples)
searching = settings(max_examples=500, phases=["generate"], derandomize=True, database=None)


def pairs_of_points(problem):
    rng = np.random.default_rng(0)
    for spread in (1e-3, 0.1, 1, 10):
        for _ in range(10):
            x = rng.normal(size=problem.n)
            yield x, x + spread * rng.normal(size=problem.n)


@pytest.mark.parametrize("kind", KINDS)
@more
@given(data=st.data())
def test_the_constants_are_valid(kind, data):
    problem = data.draw(kind())
    lipschitz, modulus = float(problem.lipschitz), float(problem.convexity or 0)
    assert (modulus > 0) == (kind is not strategies.nonconvex_problems)
    for x, z in pairs_of_points(problem):
        s, y = z - x, problem.grad(z) - problem.grad(x)
        noise = 1e-9 * lipschitz * (s @ s)
        assert y @ y <= (1 + 1e-9) * lipschitz**2 * (s @ s)
        assert not modulus or y @ s >= modulus * (s @ s) - noise
        assert problem.f(x) >= float(problem.lower_bound) - 1e-12 * abs(problem.f(x))
        # The trapezoid rule ties the gradient to f.
        mean = (problem.grad(x) + problem.grad(z)) @ s / 2
        assert abs(problem.f(z) - problem.f(x) - mean) <= lipschitz * (s @ s) / 4 + noise


@more
@given(strategies.nonconvex_problems())
def test_nonconvex_problems_bend_down_somewhere(problem):
    h = 1e-5
    columns = [problem.grad(h * e) - problem.grad(-h * e) for e in np.eye(problem.n)]
    assert np.linalg.eigvalsh(np.array(columns))[0] < 0


@more
@given(strategies.problems())
def test_the_typed_objective_is_the_same_function(problem):
    typed = cg.typed_problem(problem.objective, problem.exact_x0)
    x = np.linspace(0.3, 1.1, problem.n)
    assert typed.f(x) == pytest.approx(problem.f(x), rel=1e-9, abs=1e-12 * problem.lipschitz)


def test_large_rotated_and_ill_conditioned_quadratics_are_drawn():
    def hard(problem):
        hessian = np.array(problem.hessian, dtype=float)
        return problem.n >= 5 and np.linalg.cond(hessian) > 1e6 and np.triu(hessian, 1).any()

    assert hard(find(strategies.convex_quadratics(), hard, settings=searching))


def slope_shares(problem, solver):
    """For each step, φ′(α) as a share of the most that strong Wolfe steps allow."""
    sigma, delta = (float(solver.parameters[name]) for name in ("sigma", "delta"))
    assert 0 < delta <= sigma < 1
    for old, new in pairwise(solver.solve(problem)):
        assert new.f <= old.f + delta * old.alpha * old.slope
        yield (new.g @ old.d) / (sigma * -old.slope)


@more
@given(strategies.problems(), strategies.solvers("cd"))
def test_drawn_steps_are_admissible(problem, solver):
    assert all(abs(share) <= 1 for share in slope_shares(problem, solver))


@pytest.mark.parametrize("edge", [-1, 1])
def test_drawn_steps_reach_both_edges(edge):
    def reaches(drawn):
        return any(abs(share - edge) < 1e-8 for share in slope_shares(*drawn))

    runs = st.tuples(strategies.problems(), strategies.solvers("cd"))
    assert reaches(find(runs, reaches, settings=searching))
