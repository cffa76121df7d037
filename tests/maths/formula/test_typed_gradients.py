"""Values, gradients and Hessians of typed functions, against SymPy."""

import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy

from cgtheory.maths.formula import polynomial
from cgtheory.maths.numbers.arithmetic import RIGOROUS
from cgtheory.problems.typed import parse_objective

X = sympy.symbols("x1:4", real=True)
FORMS = [
    *("({} + {})", "({} - {})", "({}*{})", "({}/(2 + {}^2))", "(-{})", "({}^3)", "({}/7)"),
    *("sin({})", "cos({})", "tan({}/9)", "atan({})", "tanh({})", "exp(sin({}))", "abs({} + 1/97)"),
    *("sinh(cos({}))", "cosh(sin({}))", "log(1 + {}^2)", "sqrt(3 + {}^2)", "(2^sin({}))"),
    *("((1 + {}^2)^(-2/3))", "((2 + cos({}))^sin({}))", "((2 + sin({}))^pi)"),
]
KINKED = [
    "max(x1, x2*x3, 1/3) + min(x1^2, x2, -x3, 2)",
    "x3*max(0, 1 - x1^2 - x2^2/4)^3 + min(x1*x2, 0)^2",
    "abs(x1 - x2)^3 + abs(x2*x3)^1.5 + abs(x1)^2 + abs(x3)^0.5",
]


def random_function(rng, depth):
    if depth == 0:
        return rng.choice(["x1", "x2", "x3", "(2*x1)", "(3/4)", "(-2)"])
    return rng.choice(FORMS).format(
        random_function(rng, depth - 1), random_function(rng, depth - 1)
    )


def agrees_with_sympy(text, rng):
    known = {str(x): x for x in X} | {"max": sympy.Max, "min": sympy.Min}
    f = sympy.sympify(text, known, rational=True)
    point = [Fraction(rng.randint(-150, 150) * 2 + 1, 202) for _ in X]
    at = dict(zip(X, map(sympy.Rational, point), strict=True))
    expected = [float(e.subs(at).evalf(30)) for e in (f, *(f.diff(x) for x in X))]
    problem = parse_objective(text).problem(point)
    for x in (problem.x0, problem.start(RIGOROUS)):
        found = [float(value) for value in (problem.f(x), *problem.grad(x))]
        assert found == pytest.approx(expected, rel=1e-9, abs=1e-12), text


@pytest.mark.parametrize("form", FORMS)
def test_each_function_inside_random_ones(form):
    rng = random.Random(form)
    for _ in range(2):
        inner = (f"(x{i} + {random_function(rng, 1)}/5)" for i in (1, 2))
        agrees_with_sympy(f"{form.format(*inner)}*x3 + {random_function(rng, 2)}", rng)


@pytest.mark.parametrize("text", KINKED)
def test_each_side_of_the_kinks(text):
    rng = random.Random(1)
    for _ in range(6):
        agrees_with_sympy(text, rng)


def exact_gradient(text, *point):
    problem = parse_objective(text).problem(point)
    return [value.rational() for value in problem.grad(problem.start(RIGOROUS))]


@pytest.mark.parametrize(
    "text",
    [
        "|x|",
        "max(x, 2x)",
        "min(0, y) + x",
        "max(x, y, -1)",
        "sqrt(x^2)",
        "(x^2)^(1/3)",
        "max(0,x)^1",
    ],
)
def test_a_kink_has_no_exact_gradient(text):
    with pytest.raises(ArithmeticError):
        exact_gradient(text, 0, 0)


@pytest.mark.parametrize(
    "text", ["max(0, x)^3", "min(x, 0)^2", "|x|^2", "|x|^1.5", "max(x^2, -x^2)", "x^2 + 0y"]
)
def test_a_smooth_join_has_one(text):
    assert exact_gradient(f"{text} + 3x", 0, 0) == [3, 0]


def test_floats_outside_the_domain_give_nan():
    problem = parse_objective("ln x + x^0.5").problem([1])
    assert math.isnan(problem.f(np.array([-1.0])))
    assert np.isnan(problem.grad(np.array([0.0]))).all()
    assert parse_objective("-e^x").problem([1]).f(np.array([1e4])) == -math.inf


def test_quadratics_know_their_matrix():
    objective = parse_objective("(x - 2y + 1)^2/2 + 3xy - 2^-1 + 2y")
    half = Fraction(1, 2)
    assert polynomial(objective.expr, 2) == {(2, 0): half, (1, 1): 1, (0, 2): 2, (1, 0): 1}
    assert objective.problem([0, 0, 0]).hessian.tolist() == [[1, 1, 0], [1, 4, 0], [0, 0, 0]]
    assert polynomial(objective.expr, 1) is None


@pytest.mark.parametrize("text", ["x^3", "xyz", "1/x", "pi*x^2", "|x|^2", "2^x", "x^0.5", "x/0"])
def test_other_functions_do_not(text):
    assert parse_objective(text).problem([1, 1, 1]).hessian is None


def test_a_long_sum_needs_no_deep_recursion():
    objective = parse_objective("+".join(["xy"] * 3000))
    assert len({objective, parse_objective(objective.text.replace("x1*x2", "xy"))}) == 1
    problem = pickle.loads(pickle.dumps(objective.problem([1, 2])))
    assert problem.grad(problem.x0).tolist() == [6000, 3000]


def test_a_fraction_of_two_huge_numbers_is_a_float():
    problem = parse_objective(f"(1{'0' * 400}/4{'0' * 400})*x^2").problem([2])
    assert (problem.f(problem.x0), *problem.grad(problem.x0)) == (1, 1)


def test_the_deepest_allowed_function_can_be_used():
    objective = parse_objective("sin(x*" * 19 + "x" + ")" * 19)
    problem = pickle.loads(pickle.dumps(objective.problem([1.2])))
    by_differences = (problem.f([1.2 + 1e-6]) - problem.f([1.2 - 1e-6])) / 2e-6
    assert problem.grad(problem.x0)[0] == pytest.approx(by_differences, rel=1e-6)
