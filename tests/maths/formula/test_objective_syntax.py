"""Functions and numbers as people type them."""

import random
from fractions import Fraction

import pytest

from cgtheory.base.errors import InputError
from cgtheory.directions.typed import TypedRule
from cgtheory.maths.formula import FormulaError, parse_number, parse_numbers, show
from cgtheory.maths.formula.limits import MAX_OBJECTIVE_LENGTH
from cgtheory.problems.typed import parse_objective, typed_problem


@pytest.mark.parametrize(
    ("typed", "understood", "variables"),
    [
        ("1.5x^2 + 0.5y^2 - x*y - 2x", "1.5*x1^2 + 0.5*x2^2 - x1*x2 - 2*x1", "x y"),
        ("f(x,y) = 100(y−x²)² + (1-x)**2", "100*(x2 - x1^2)^2 + (1 - x1)^2", "x y"),
        ("f(b, a) = a/b", "x2/x1", "b a"),
        ("f(x) = x1x2", "x1*x2", "x1 x2"),
        ("f(x, y) = x", "x1", "x y"),
        ("x_1 + x₃ + x_{2}", "x1 + x3 + x2", "x_1 x_2 x3"),
        ("z", "x3", "x y z"),
        ("xy + x^2y + x²y", "x1*x2 + x1^2*x2 + x1^2*x2", "x y"),
        ("10x − ln x", "10*x1 - log(x1)", "x"),
        ("xe^-x + e^(2x) + 2e^x", "x1*exp(-x1) + exp(2*x1) + 2*exp(x1)", "x"),
        ("2e-3x + 2e - x", "0.002*x1 + 2*exp(1) - x1", "x"),
        ("sin x cos y", "sin(x1)*cos(x2)", "x y"),
        ("2πx + √y", "2*pi*x1 + sqrt(x2)", "x y"),
        ("|x - |y|| + 2|x|", "abs(x1 - abs(x2)) + 2*abs(x1)", "x y"),
        ("(x+1)(x-1)·x⁻¹", "(x1 + 1)*(x1 - 1)*x1^(-1)", "x"),
        ("-x^2/2 + x^{3}", "-x1^2/2 + x1^3", "x"),
        ("(2x^1)/3", "(2*x1^1)/3", "x"),
        ("(x(1)-1)^2+(x(2)-2)^2", "(x1 - 1)^2 + (x2 - 2)^2", "x1 x2"),
        ("f = @(u) 2*u(1).^2 + u(1)u(2) + exp(2);", "2*x1^2 + x1*x2 + exp(2)", "u1 u2"),
        ("min f(x) = x^3 + xy", "x1^3 + x1*x2", "x y"),
        ("Minimize: (x-1)^2 + y^2.", "(x1 - 1)^2 + x2^2", "x y"),
        ("min (x-1)^2 + max(y, 0)", "(x1 - 1)^2 + max(x2, 0)", "x y"),
        ("max(x, 0)^2", "max(x1, 0)^2", "x"),
        ("Maximize z = 6x1 - x2^2", "-(6*x1 - x2^2)", "x1 x2"),
        ("max 4x - x^2", "-(4*x1 - x1^2)", "x"),
        ("2x^4_1 + x^{2}_{2} + x²₃", "2*x1^4 + x2^2 + x3^2", "x_1 x_2 x3"),
        (r"\frac{1}{2}x^2 + \sin y", "1/2*x1^2 + sin(x2)", "x y"),
        (r"$\frac12\left(x_1-1\right)^2 + \sqrt{x_2}$", "1/2*(x1 - 1)^2 + sqrt(x2)", "x_1 x_2"),
        (r"\min_{x \in \mathbb{R}^2} f(\mathbf{x}) = x_1x_2", "x1*x2", "x_1 x_2"),
        (r"e^{x} \cdot \ln y + \max\{x, 0\}", "exp(x1)*log(x2) + max(x1, 0)", "x y"),
        ("f(u) = u_1^2 + u_2^2", "x1^2 + x2^2", "u_1 u_2"),
        ("½x² + sin²y + cos^2(y)", "0.5*x1^2 + sin(x2)^2 + cos(x2)^2", "x y"),
    ],
)
def test_what_is_understood(typed, understood, variables):
    objective = parse_objective(typed)
    assert objective.text == understood
    assert objective.variables == tuple(variables.split())
    assert parse_objective(objective.text).text == understood


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        *[(text, "ambiguous") for text in ("1/2x", "1/2 x", "x/2(y+1)", "e^2x", "x^yz", "x^1/2")],
        *[(text, "ambiguous") for text in ("sin 2x", "ln x^2", "sin x/2", "2^3x")],
        ("sin^3(x)", "in parentheses"),
        ("sin^-1(x)", "in parentheses"),
        ("√2x", "ambiguous"),
        (r"\sqrt[3]{x}", "as powers"),
        ("x(0)^2", "from x1"),
        ("x(1) + y(2)", "unknown name 'y2'"),
        ("f(x, y) = x(1) + y", "The variables are x, y"),
        ("x^T x", "use --A"),
        ("x2 + y2", "unknown name 'y2'"),
        ("x + x1", "mixes"),
        ("x 2", "cannot follow"),
        ("x0^2", "from x1"),
        ("x1001", "to x1000"),
        ("x[0]^2", "counting from 1"),
        ("1,5x", "expected an operator"),
        ("sinn(x)", "Did you mean sin"),
        ("a^2", "name the variables first"),
        ("f(a) = a + x1", "The variables are a"),
        ("f(e) = e", "already in use"),
        ("x^2 = 4", "before '='"),
        ("x if x > 0 else 0", "cannot have cases"),
        ("x > 0", "expected an operator"),
        ("2 + pi", "no variable"),
        ("sin " * 5000 + "x", "nested"),
        ("x+" * 25_000 + "x", "limit is 50,000"),
    ],
    ids=lambda value: value[:16],
)
def test_no_silent_guess(typed, reason):
    with pytest.raises(FormulaError, match=reason):
        parse_objective(typed, MAX_OBJECTIVE_LENGTH)


def test_the_echo_uses_the_users_names():
    problem = parse_objective("f(a,b)=2a^2-ab").problem([1, 2])
    assert problem.description == "f(a, b) = 2a² − ab"
    with pytest.raises(InputError, match=r"2 variables \(a, b\), but x0 gives 1"):
        parse_objective("f(a,b)=ab").problem([1])


def test_a_start_that_is_longer_than_f_needs_is_warned_of():
    with pytest.warns(UserWarning, match=r"x0 has 3 entries, but f has only 2 variables \(x, y\)"):
        assert typed_problem("x^2 + y^2", [1, 2, 3]).n == 3


def test_the_longest_function_can_be_stored_and_read_again():
    problem = typed_problem("xy+" * 16_000 + "x", [1, 2])
    assert len(problem.objective) > MAX_OBJECTIVE_LENGTH
    assert parse_objective(problem.objective).problem([1, 2]).f([1, 2]) == 32_001


@pytest.mark.parametrize(
    "text",
    [
        *("1/2,-3", "(0.5, −3)", "[.5 -3]", "1 / 2; -3", " 5e-1, -3, ", "[[0.5], [-3]]"),
        *("[0.5,-3]^T", "[.5 -3]'", "(½, −3)ᵀ", "x0 = [0.5; -3];", "np.array([0.5, -3])"),
        *(r"x^{(0)} = (\frac{1}{2}, -3)^\top.", r"\begin{pmatrix} 1/2 \\ -3 \end{pmatrix}"),
    ],
)
def test_lists_of_numbers(text):
    assert parse_numbers(text) == (Fraction(1, 2), -3)


@pytest.mark.parametrize(
    "text",
    ["", "()", "1,5; 2,5", "1,000", "1 - 2", "1-2", "1, 2 3", "(1, 2]", "1,,2", "1/0", "nan"],
)
def test_bad_lists(text):
    with pytest.raises(FormulaError):
        parse_numbers(text)


def test_one_number():
    assert [*map(parse_number, ("0.2", "1e-4", "−3/5"))] == [
        *map(Fraction, ("1/5", "1/10000", "-3/5"))
    ]
    for text in ("0,2", "1e400", "1e308/1e-308", "inf", "1/2/3"):
        with pytest.raises(FormulaError):
            parse_number(text)


def test_any_text_gives_a_result_or_a_formula_error():
    pieces = [*"xyge12().,+-*/^@|=<[]{}²⁻√π _", "x1", "sin", "max", "if", "else", "not", "1e9"]
    rng, parsed = random.Random(0), 0
    for _ in range(4000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 7)))
        for read in (TypedRule, parse_numbers, parse_objective):
            try:
                result = read(text)
            except FormulaError:
                continue
            parsed += 1
            if read is parse_objective:
                assert parse_objective(result.text).expr == result.expr, text
                assert all(show(partial, "latex") for partial in result.gradient)
    assert parsed > 100
