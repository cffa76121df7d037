"""`minimize`, its default method, and SciPy's contract for a custom method."""

from itertools import pairwise

import numpy as np
import pytest
import scipy.optimize
from scipy.optimize import rosen, rosen_der

from cgtheory import problems
from cgtheory.base.errors import InputError
from cgtheory.core.step import Step
from cgtheory.directions import DriftRestart, NonquadraticRestart
from cgtheory.optimize import minimize, scipy_method

START = [-1.2, 1]


def through_scipy(fun=rosen, **options):
    options = {"jac": rosen_der, "method": scipy_method("hz"), **options}
    return scipy.optimize.minimize(fun, START, **options)


def test_a_pair_costs_one_call_a_point():
    points = []

    def both(x, offset):
        points.append(tuple(x))
        return rosen(x) + offset, rosen_der(x)

    result = minimize(both, START, args=(1e6,), jac=True)
    apart = minimize(lambda x: rosen(x) + 1e6, START, jac=rosen_der)
    assert result.success
    assert result.x.tolist() == apart.x.tolist()
    assert result.nfev == len(points) == len(set(points))


def test_the_result_describes_its_own_x():
    result = minimize(rosen, START, jac=rosen_der, maxiter=5.0)
    assert (result.nit, result.success, result.status) == (5, False, "max-iterations")
    assert result.fun == rosen(result.x)
    assert result.jac.tolist() == rosen_der(result.x).tolist()
    result.x[0] = 0  # The caller owns it.


@pytest.mark.parametrize(
    "options",
    [{"jac": True}, {"jac": 3}, {"gtol": -1}, {"maxiter": 1.5}, {"method": "hzz"}, {"method": 1}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        minimize(rosen, START, **options)


def test_the_default_ends_a_quadratic_in_n_steps():
    a = np.arange(1.0, 9)
    result = minimize(lambda x: x @ (a * x) / 2, np.ones(8), jac=lambda x: a * x, gtol=1e-9)
    assert (result.success, result.nit) == (True, 8)


@pytest.mark.parametrize(
    ("g", "f", "acts"), [((0.5, 1), -0.75, False), ((0.5, 1), -0.7, True), ((0.1, 1), -0.7, False)]
)
def test_the_restart_needs_both_a_misfit_and_lost_orthogonality(g, f, acts):
    # With slopes −1 and −0.5, a parabola falls by 0.75 over a unit step.
    step = Step(np.array(g), np.array([1.0, 0]), np.array([-1.0, 0]), 1.0, f, 0.0)
    assert NonquadraticRestart().acts(step, None) == acts


@pytest.mark.parametrize(
    ("k", "sideways", "f", "acts"),
    [
        (1000, 5, -0.7499, True),
        (999, 5, -0.7499, False),
        (1000, 4, -0.7499, False),
        (1000, 5, -0.75, False),
    ],
)
def test_the_drift_restart_needs_its_turn_an_old_direction_and_a_misfit(k, sideways, f, acts):
    # The slopes are −1 and −0.5 again, and ‖d_prev‖² is 26 or 17 times ‖g_prev‖².
    g, g_prev, d_prev = np.array([0.5, 0]), np.array([1.0, 0]), np.array([-1.0, sideways])
    assert DriftRestart().acts(Step(g, g_prev, d_prev, 1.0, f, 0.0, k), None) == acts


@pytest.mark.parametrize(
    ("name", "scale"),
    [("nondquar", 0.98), ("nondquar", 1.02), ("nondquar", 1.04), ("nondquar-cute", 1)],
)
def test_the_default_does_not_crawl_to_a_singular_minimiser(name, scale):
    # CG_DESCENT takes about 2,200 steps, and a run that keeps its old direction over 6,000.
    problem = problems.get(name, n=120)
    assert minimize(problem.f, scale * problem.x0, jac=problem.grad, maxiter=3000).success


def test_a_long_run_on_a_quadratic_is_never_restarted():
    a = np.arange(1.0, 401) ** 3
    result = minimize(
        lambda x: x @ (a * x) / 2, 1 / a, jac=lambda x: a * x, maxiter=1600, record="scalars"
    )
    assert result.nit == 1600
    assert not any(it.restart for it in result.trace)


@pytest.mark.parametrize(("name", "weight"), [("hz", 2), ("dk", 1)])
def test_reusing_the_search_slopes_gives_the_printed_beta(name, weight):
    trace = minimize(rosen, START, jac=rosen_der, method=name, record="all").trace
    assert trace.success
    for old, new in pairwise(trace[:-1]):
        d, y = old.d, new.g - old.g
        beta = (y - weight * d * (y @ y) / (d @ y)) @ new.g / (d @ y)
        assert new.beta == pytest.approx(beta, rel=1e-9)


def test_slopes_that_round_alike_are_no_zero_denominator():
    g_prev, g, d = np.array([-1, 0.0]), np.array([-1, 2.0**-60]), np.ones(2)
    step = Step(g, g_prev, d, 1.0, 0.0, 1.0, slope=g @ d, slope_prev=g_prev @ d)
    assert step.slope == step.slope_prev
    assert step.curvature == 2.0**-60


def test_restarts_are_recorded():
    trace = minimize(rosen, START, jac=rosen_der, record="all").trace
    restarted = [it for it in trace if it.restart]
    assert restarted
    assert all((it.d == -it.g).all() and it.beta == 0 != it.proposed_beta for it in restarted)


def test_the_default_solves_every_test_problem():
    for name in problems.names():
        problem = problems.get(name)
        result = minimize(problem.f, problem.x0, jac=problem.grad)
        assert result.success, name
        assert abs(problem.grad(result.x)).max() <= 1e-6, name


def test_scipy_gets_its_own_kind_of_result():
    result = through_scipy(options={"disp": True, "solver": 1, "future": 2}, hess=rosen_der)
    assert isinstance(result, scipy.optimize.OptimizeResult)
    assert (result.success, result.status, result.reason) == (True, 0, "converged")
    assert result.x == pytest.approx([1, 1], abs=1e-5)
    assert result.nfev >= result.njev > result.nit > 0


@pytest.mark.parametrize("jac", [True, None, "2-point", lambda x, c: 2 * (x - c)])
def test_scipy_args_and_gradients(jac):
    def fun(x, c):
        f = (x - c) @ (x - c)
        return (f, 2 * (x - c)) if jac is True else f

    assert through_scipy(fun, jac=jac, args=(3,)).x == pytest.approx([3, 3], abs=1e-6)


def test_scipy_tolerances_and_limit():
    assert 1e-3 < abs(through_scipy(tol=1).jac).max() <= 1
    assert abs(through_scipy(tol=1, options={"gtol": 1e-9}).jac).max() <= 1e-9
    limited = through_scipy(options={"maxiter": 3})
    assert (limited.nit, limited.status, limited.success) == (3, 1, False)
    assert through_scipy(lambda x: np.nan).status == 3
    assert through_scipy(jac=lambda x: -rosen_der(x)).status == 2


def test_scipy_callbacks_of_both_forms():
    points, results = [], []
    result = through_scipy(callback=points.append)
    through_scipy(callback=lambda intermediate_result: results.append(intermediate_result))
    assert len(points) == result.nit
    assert points[-1].tolist() == result.x.tolist()
    assert [r.fun for r in results] == [rosen(x) for x in points]


@pytest.mark.parametrize("maxiter", [1, 100])
def test_scipy_callback_stops_with_status_99(maxiter):
    def stop(xk):
        raise StopIteration

    result = through_scipy(callback=stop, options={"maxiter": maxiter})
    assert (result.status, result.success, result.nit) == (99, False, 1)


@pytest.mark.parametrize(
    "options",
    [
        {"bounds": [(0, 1), (0, 1)]},
        {"bounds": scipy.optimize.Bounds(0, 1)},
        {"constraints": {"type": "eq", "fun": sum}},
        {"constraints": scipy.optimize.LinearConstraint([[1, 1]], 0, 1)},
    ],
)
def test_scipy_bounds_and_constraints_are_refused(options):
    with pytest.raises(ValueError, match=f"cannot handle {next(iter(options))}"):
        through_scipy(**options)


def test_scipy_method_drives_basin_hopping():
    result = scipy.optimize.basinhopping(
        lambda x: (x[0] ** 2 - 1) ** 2 + x[0] / 4,
        [1.0],
        niter=20,
        stepsize=2,
        seed=0,
        minimizer_kwargs={"method": scipy_method()},
    )
    assert result.x[0] == pytest.approx(min(np.roots([4, 0, -4, 0.25])), abs=1e-6)
