"""`converged` needs a gradient that is known to be small, for the f that the user wrote."""

import numpy as np
import pytest

import cgtheory as cg


@pytest.mark.parametrize("c", [2460000.5, -3e5, 1.7e9])
@pytest.mark.parametrize("well", [lambda t: -np.exp(-(t**2)), lambda t: 5 - 1 / (1 + t**2)])
def test_differences_do_not_step_over_a_narrow_well(well, c):
    result = cg.minimize(lambda x: well(x[0] - c), [c + 0.7])
    assert result.success
    assert abs(result.x[0] - c) <= 1e-6


@pytest.mark.parametrize(
    "coarse",
    [
        lambda f: np.float32(1e5 + f),
        lambda f: float(np.float32(1e5 + f)),
        lambda f: np.float32(1e12 + f),
        lambda f: np.float16(100 + f),
        lambda f: round(f, 3),
    ],
)
def test_an_f_with_few_digits_is_no_success(coarse):
    assert cg.minimize(lambda x: coarse(9 * (x[0] - 1.3) ** 2), [0.0]).status == "rounding"


@pytest.mark.parametrize("total", [np.sum, np.mean])  # The two means agree at the start.
def test_an_f_that_needs_a_column_is_refused(total):
    a = np.random.RandomState(0).randn(8, 3)
    y = a @ [[1], [2], [3]]
    with pytest.raises(cg.InputError, match="reshape"):
        cg.minimize(lambda x: total((a @ x - y) ** 2), np.zeros((3, 1)))
    result = cg.minimize(lambda x: total((a @ x.reshape(3, 1) - y) ** 2), np.zeros((3, 1)))
    assert result.x == pytest.approx([1, 2, 3], abs=1e-4)


@pytest.mark.parametrize("limit", [np.int64(5), np.float32(5), np.inf])
def test_a_limit_may_be_any_whole_number_or_infinite(limit):
    result = cg.minimize(lambda x: (x[0] - 1) ** 4 + x[1] ** 2, [0, 1], maxiter=limit)
    assert result.success if limit == np.inf else result.nit == 5


def test_a_run_that_rounding_has_stalled_ends_soon():
    problem = cg.problems.get("arglinb", 360)
    stalled = cg.minimize(problem.f, 0.97 * problem.x0, jac=problem.grad)
    # Floats near 1e4 are 2e-12 apart, so this gradient cannot fall to 1e-14.
    w = np.arange(1, 6)
    too_fine = cg.minimize(
        lambda x: w @ (x - 1e4) ** 2 + x.sum() / 3,
        np.full(5, 9999.0),
        jac=lambda x: 2 * w * (x - 1e4) + 1 / 3,
        gtol=1e-14,
    )
    assert stalled.nit < 500 and too_fine.nit < 500
    assert stalled.status in ("rounding", "converged") and too_fine.status == "rounding"


def test_slow_progress_under_a_large_constant_is_no_stall():
    w = np.logspace(0, 5, 60)
    assert cg.minimize(lambda x: 1e18 + w @ x**2, np.ones(60), jac=lambda x: 2 * w * x).success
