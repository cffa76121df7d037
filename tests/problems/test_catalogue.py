"""The test problems against outside values, complex-step derivatives and exact arithmetic."""

import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from cgtheory import problems
from cgtheory.base.errors import InputError
from cgtheory.maths.numbers.arithmetic import RIGOROUS, rounded
from cgtheory.problems.typed import parse_objective

EVERY = problems.names() + problems.variants()
OUTSIDE = Path(__file__).resolve().parents[3] / "shared" / "problem-values.json"


def sizes(name):
    return sorted({problems.describe(name).sizes.nearest(n) for n in (1, 4, 7, 12, 31)})


def near_start(problem, seed):
    return problem.x0 + np.random.default_rng(seed).uniform(-0.4, 0.4, problem.n)


def test_there_are_101():
    assert len(set(problems.names())) == 101


@pytest.mark.skipif(not OUTSIDE.exists(), reason="no outside values beside this checkout")
def test_values_agree_with_outside_implementations():
    entries = [e for e in json.loads(OUTSIDE.read_text(encoding="utf-8")) if e.get("points")]
    assert len({e["id"] for e in entries} & set(problems.names())) == 96
    for entry in entries:
        problem = problems.get(entry["id"], entry["n"])
        assert problem.x0 == pytest.approx(entry["x0"], abs=1e-15), entry["id"]
        for point in entry["points"]:
            x, f, g = np.array(point["x"]), point["f"], np.array(point["g"])
            assert abs(problem.f(x) - f) <= 1e-11 * max(1, abs(f)), entry["id"]
            assert abs(problem.grad(x) - g).max() <= 1e-11 * max(1, abs(g).max()), entry["id"]


@pytest.mark.parametrize(
    ("name", "x", "f"),
    [
        ("ext-bd2", [1, 2], 9 + 49),
        ("ext-shallow", [3, 2], 49 + 4),
        ("gen-quartic-2", [2, 3, 1], 9 + 25 + 16),
        ("non-diagonal", [2, 3, -1], 4900 + 4 + 100 + 4),
        ("quartic", [1, 2, -1, 3], 1 + 32 + 3 + 324),
        ("ext-miele-cantrell-atan", [0, 3, 2, 1], 16 + 100 + (np.pi / 4) ** 4),
        ("dixmaana-floor", [1, 2, 3, 4], 1 + 30 + (16 + 4 * 81 + 3) / 8),
    ],
)
def test_problems_without_outside_values_by_hand(name, x, f):
    assert problems.get(name, len(x)).f(x) == pytest.approx(f, rel=1e-14)


def derivative(f, x, name):
    units = np.eye(len(x))
    if name == "diagonal-5":  # Its code takes |x|, which a complex step cannot pass through.
        return np.array([(f(x + 1e-5 * e) - f(x - 1e-5 * e)) / 2e-5 for e in units]), 1e-8
    return np.array([f(x + 1e-30j * e).imag / 1e-30 for e in units]), 1e-12


@pytest.mark.parametrize("name", EVERY)
def test_gradient_is_the_derivative(name):
    for n in sizes(name):
        problem = problems.get(name, n)
        for x in (near_start(problem, n), np.random.default_rng(n).uniform(-1, 1, n)):
            before = x.copy()
            expected, tolerance = derivative(problem.f, x, name)
            assert abs(problem.grad(x) - expected).max() <= tolerance * max(1, abs(expected).max())
            assert np.array_equal(x, before)


@pytest.mark.parametrize("name", EVERY)
def test_runs_without_rounding(name):
    problem = problems.get(name, problems.describe(name).sizes.nearest(6))
    x = near_start(problem, 0).round(2)
    with RIGOROUS.strictly(), np.errstate(invalid="ignore"):
        f, g = problem.f(RIGOROUS.vector(x)), problem.grad(RIGOROUS.vector(x))
    assert not any(isinstance(value, float) for value in (f, *g))
    assert rounded(f) == pytest.approx(problem.f(x), rel=1e-11)
    assert [rounded(value) for value in g] == pytest.approx(problem.grad(x), rel=1e-10, abs=1e-11)


@pytest.mark.parametrize("name", [n for n in EVERY if problems.describe(n).floor is not None])
def test_lower_bound_survives_a_minimiser(name):
    optimize = pytest.importorskip("scipy.optimize")
    problem = problems.get(name, problems.describe(name).sizes.nearest(4))
    with np.errstate(all="ignore"):
        found = optimize.minimize(problem.f, near_start(problem, 1), jac=problem.grad)
    assert found.fun >= problem.lower_bound - 1e-12


@pytest.mark.parametrize("name", EVERY)
def test_exactly_the_quadratics_carry_a_hessian_with_valid_constants(name):
    problem = problems.get(name)
    x, y = near_start(problem, 2), near_start(problem, 3)
    change = problem.grad(x) - problem.grad(y)
    if problem.hessian is None:
        assert not np.allclose(2 * (problem.grad((x + y) / 2) - problem.grad(y)), change)
        return
    assert problem.hessian @ (x - y) == pytest.approx(change, rel=1e-9, abs=1e-9)
    least, *_, greatest = np.linalg.eigvalsh(problem.hessian)
    assert greatest <= problem.lipschitz <= greatest * 1.0001
    if least > 1e-6:
        assert least * 0.9999 <= problem.convexity <= least
    else:
        assert problem.convexity is None


@pytest.mark.parametrize("name", EVERY)
def test_typed_form_is_the_same_function(name):
    problem = problems.get(name, problems.describe(name).sizes.nearest(6))
    x = near_start(problem, 4)
    typed = parse_objective(problem.objective).problem(x)
    assert typed.f(x) == pytest.approx(problem.f(x), rel=1e-11)


@pytest.mark.parametrize("name", [n for n in EVERY if not problems.describe(n).sizes.fixed])
def test_an_evaluation_takes_a_few_vectors_of_memory(name):
    problem = problems.get(name, 2400)
    tracemalloc.start()
    try:
        problem.f(problem.x0), problem.grad(problem.x0)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 30 * problem.x0.nbytes


def test_plain_names_default_to_one_block():
    assert problems.get("rosenbrock").x0.tolist() == [-1.2, 1]
    assert problems.get("wood").n == 4
    assert problems.get("rosenbrock", 6).n == 6


def test_doubts_reach_the_description():
    assert "recalled" in problems.get("ext-shallow").description


@pytest.mark.parametrize(
    ("name", "n", "message"),
    [
        ("rosenbrok", None, "Did you mean rosenbrock"),
        ("ext-rosenbrock", 7, "needs an even n, not n = 7. Try n = 6"),
        ("ext-wood", 0, "multiple of 4"),
        ("dixmaana", 100, "Try n = 99"),
        ("bdqrtic", 4, "n ≥ 5"),
        ("booth", 3, "needs n = 2"),
        ("hager", 2.5, "whole number"),
        ("hager", 10**12, "too large"),
    ],
)
def test_bad_requests_name_the_cause(name, n, message):
    with pytest.raises(InputError, match=message):
        problems.get(name, n)
