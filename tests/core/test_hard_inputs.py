"""The kinds of fault that users bring, with every search."""

import math

import attrs
import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

import cgtheory as cg
from cgtheory.base.errors import InputError
from cgtheory.core.linesearch import Ray
from cgtheory.core.problem import Problem
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.directions import HestenesStiefel
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.numbers.arithmetic import FLOAT
from cgtheory.optimize import DEFAULT_SOLVER, minimize

pytestmark = pytest.mark.filterwarnings("error")
START = [-1.2, 1]


@pytest.fixture(params=["approximate-wolfe", "strong-wolfe", "wolfe", "exact"])
def solve(request):
    solver = DEFAULT_SOLVER.replace(line_search=request.param)
    return lambda f, grad, x0, **settings: solver.replace(**settings).solve(
        Problem(f=f, grad=grad, x0=x0)
    )


def square(x):
    return x @ x


def path(trace):
    return [(it.x.tolist(), it.g.tolist(), it.nfev) for it in trace]


@pytest.mark.parametrize("hand_over", [lambda buffer: buffer, lambda buffer: buffer[:]])
def test_shared_buffers_and_edits_in_place_change_nothing(solve, hand_over):
    buffer = np.empty(2)

    def f(x):
        value = rosen(x)
        x[:] = 7
        return value

    def grad(x):
        buffer[:] = rosen_der(x)
        x *= 0
        return hand_over(buffer)

    assert path(solve(f, grad, START)) == path(solve(rosen, rosen_der, START))


@pytest.mark.parametrize("order", ["xfg", "xgf", "fxg", "fgx", "gxf", "gfx"])
def test_a_probe_keeps_its_point_when_the_gradient_edits_x(order):
    def grad(x):
        x *= 2
        return x

    x = np.array([3.0, 4.0])
    evaluator = Evaluator(Problem(f=lambda x: x @ x, grad=grad, x0=x), FLOAT)
    point = Ray(0, x, 25.0, 2 * x, -x, -50.0, evaluator, None, None).at(0.5)
    read = {name: getattr(point, name) for name in order}
    assert (list(read["x"]), read["f"], list(read["g"])) == ([1.5, 2], 6.25, [3, 4])


@pytest.mark.parametrize("x0", [[3, 4], (3, 4), np.float32([3, 4]), np.array([[3], [4]])])
@pytest.mark.parametrize("shape", [lambda g: g[:, None], lambda g: g[None], list, lambda g: g + 0j])
def test_unambiguous_shapes_and_types_are_converted(x0, shape):
    result = minimize(lambda x: np.array([[rosen(x)]]), x0, jac=lambda x: shape(rosen_der(x)))
    assert result.x.tolist() == minimize(rosen, [3.0, 4.0], jac=rosen_der).x.tolist()


@pytest.mark.parametrize(
    ("f", "grad", "message"),
    [
        (square, lambda x: x[:3], r"gradient has shape \(3,\), but x has shape \(4,\)"),
        (square, lambda x: x.reshape(2, 2), r"gradient has shape \(2, 2\)"),
        (square, lambda x: None, "gradient must return real numbers, not None"),
        (lambda x: x, lambda x: x, r"f must return one number.*\(4,\)"),
        (lambda x: None, lambda x: x, "f must return one real number, not None"),
        (lambda x: "1", lambda x: x, "f must return one real number"),
        (lambda x: (1.0, x), None, "use jac=True"),
    ],
)
def test_other_results_are_refused(f, grad, message):
    with pytest.raises(InputError, match=message):
        minimize(f, np.ones(4), jac=grad)


@pytest.mark.parametrize(
    "log",
    [
        np.log,
        math.log,
        np.emath.log,
        lambda x: math.log(x) if x > 0 else -math.inf,
        lambda x: math.log(x) if x > 0 else math.inf,
        lambda x: 2 * np.log(np.linalg.cholesky([[x]])[0, 0]),
    ],
)
@pytest.mark.parametrize("grad", [lambda x: 10 - 1 / x, None])
def test_steps_outside_the_domain_are_too_far(solve, log, grad):
    trace = solve(lambda x: 10 * x[0] - log(x[0]), grad, [0.5])
    assert trace.success
    assert trace.x[0] == pytest.approx(0.1, abs=1e-7)


@pytest.mark.parametrize(
    ("f", "grad", "x0", "words"),
    [
        (lambda x: math.nan, lambda x: 0 * x, [1], "f = nan"),
        (lambda x: -math.inf, lambda x: 0 * x, [1], "f = -inf"),
        (lambda x: math.log(x[0]), None, [-1], "f raised ValueError"),
        (lambda x: 1j, lambda x: 0 * x, [1], "complex"),
        (square, lambda x: [0, math.inf], [1, 1], "component 2 of g is inf"),
        (lambda x: 0.0, lambda x: [0, 0], [1, math.nan], "component 2 of x is nan"),
        (lambda x: 0.0, None, [math.inf], "component 1 of x is inf"),
        (lambda x: 1e200 * square(x), lambda x: 2e200 * x, [1], "‖g‖ = 2e+200"),
    ],
)
def test_a_start_that_is_not_finite_is_named(f, grad, x0, words):
    result = minimize(f, x0, jac=grad)
    assert (result.success, result.status) == (False, "not-finite")
    assert words in result.message


def test_a_flat_point_at_infinity_is_no_success():
    problem = Problem(f=lambda x: np.exp(-10 * x[0]), grad=lambda x: -10 * np.exp(-10 * x), x0=[0])
    trace = Solver.from_name("sd", line_search=PrescribedSteps([1e308])).solve(problem)
    assert trace.status == "not-finite"


def test_a_start_at_the_minimiser_gives_one_row(solve):
    trace = solve(square, lambda x: 2 * x, [0])
    assert (trace.success, trace.nit, len(trace), trace.nfev) == (True, 0, 1, 1)


@pytest.mark.parametrize(
    ("f", "grad", "x0"),
    [
        (lambda x: x[0], lambda x: [1], [0]),
        (lambda x: x[0], None, [1]),
        (lambda x: x[0] + x[1] ** 2, lambda x: [1, 2 * x[1]], [1, 1]),
        (lambda x: -(x[0] ** 8), lambda x: -8 * x**7, [1]),
        (lambda x: -math.exp(x[0]), lambda x: -np.exp(x), [1]),
    ],
)
def test_unbounded_functions_stop_soon(solve, f, grad, x0):
    trace = solve(f, grad, x0)
    assert trace.status == "unbounded"
    assert "f may be unbounded below" in trace.message
    assert trace.nit < 20
    assert trace.nfev < 500


@pytest.mark.parametrize("n", [2, 5])
def test_a_tilted_trough_is_unbounded(solve, n):
    # No direction runs exactly along the trough, so every ray has a minimiser. Far out, rounding
    # decides whether the search or the rule gives way first, so it takes many runs to see both.
    def status(a, b):
        return solve(lambda x: (a @ x) ** 2 - b @ x, lambda x: 2 * (a @ x) * a - b, [1] * n).status

    troughs = np.random.default_rng(0).normal(size=(30, 2, n))
    assert {status(a, b) for a, b in troughs} == {"unbounded"}


@pytest.mark.parametrize(("x0", "minimiser"), [(1, 1e30), (1e-300, 1), (1e30, 2e30), (0, 1e-30)])
def test_a_distant_or_very_near_minimiser_is_found(solve, x0, minimiser):
    trace = solve(
        lambda x: (x[0] - minimiser) ** 2 / minimiser, lambda x: 2 * (x / minimiser - 1), [x0]
    )
    assert trace.success
    assert trace.x[0] == pytest.approx(minimiser, rel=1e-6, abs=0)


@pytest.mark.parametrize(("n", "i"), [(1, 0), (3, 1), (5000, 3777)])
def test_a_wrong_gradient_is_named_by_component(solve, n, i):
    signs = np.where(np.arange(n) == i, -1, 1)
    trace = solve(square, lambda x: 2 * x * signs, np.ones(n))
    assert trace.status == "wrong-gradient"
    assert f"component {i + 1} " in trace.message
    assert trace.nfev < 1000


def test_backtracking_also_names_a_wrong_gradient():
    result = minimize(square, [1], jac=lambda x: -2 * x, method="prp-an1")
    assert "is -2, but differences of f give 2" in result.message


@pytest.mark.parametrize("noise", [1e-12, 1e-8, 1e-4])
def test_noise_in_f_does_not_accuse_a_right_gradient(noise):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        result = minimize(
            lambda x, rng=rng: rosen(x) + noise * rng.normal(),
            START,
            jac=rosen_der,
            method="dk",
            gtol=0,
        )
        assert result.status != "wrong-gradient"


def test_a_large_constant_is_passed_by_slopes_or_blamed_on_rounding():
    by_slopes = minimize(lambda x: rosen(x) + 1e12, START, jac=rosen_der)
    assert by_slopes.success
    assert by_slopes.x == pytest.approx([1, 1], abs=1e-5)

    def uneven(x):  # Off by a few roundings, as a long sum would be.
        return rosen(x) + 1e12 + 1e-3 * np.sin(1e12 * x[0])

    assert minimize(uneven, START, jac=rosen_der).success
    by_values = minimize(uneven, START, jac=rosen_der, method="fr")
    assert by_values.status == "rounding"
    assert "rounding in f is the limit" in by_values.message


@pytest.mark.parametrize("offset", [0, 1, 1e3, 1e6, 1e8, 1e10, 1e14, 1e20])
@pytest.mark.parametrize(("f", "grad"), [(square, lambda x: 2 * x), (rosen, rosen_der)])
def test_differences_never_claim_a_false_success(offset, f, grad):
    result = minimize(lambda x: offset + f(x), [-1, 1])
    if result.success:
        assert abs(grad(result.x)).max() <= 1e-6
    else:
        assert offset > 1e3
        assert "Supply the gradient" in result.message


def test_differences_still_make_progress_under_a_large_constant():
    assert abs(minimize(lambda x: 1e10 + square(x), [1, 1]).x).max() < 1e-4


def test_differences_work_from_the_edge_of_the_domain():
    result = minimize(lambda x: math.sqrt(x[0]) ** 3 - 3 * x[0], [0])
    assert result.success
    assert result.x[0] == pytest.approx(4, abs=1e-5)


@pytest.mark.parametrize("kink", [0, 0.3])
def test_a_kink_collapses_the_bracket_and_gives_the_best_point(solve, kink):
    trace = solve(lambda x: abs(x[0] - kink), lambda x: np.where(x < kink, -1, 1), [1.1])
    assert trace.status == "bracket-collapsed"
    assert "kink" in trace.message
    assert trace.f == abs(trace.x[0] - kink) < 1e-12
    assert trace.f <= min(trial.f for trial in trace[-1].trials if trial.f is not None)


def test_the_search_expands():
    trace = Solver.from_name("fr").solve(Problem(f=lambda x: x @ x / 200, x0=[1]))
    assert 90 <= trace[0].alpha <= 110


@pytest.mark.parametrize("scale", [2.0**-40, 2.0**40, 2.0**-300, 2.0**300])
def test_the_scale_of_f_changes_nothing(solve, scale):
    # A power of two rescales without rounding, so the iterates must be the very same.
    scaled = solve(
        lambda x: scale * rosen(x), lambda x: scale * rosen_der(x), START, gtol=scale * 1e-6
    )
    assert scaled.success
    assert scaled.x.tolist() == solve(rosen, rosen_der, START).x.tolist()


@pytest.mark.parametrize("options", [{}, {"infinity": True}, {"relative": True}])
def test_an_underflowing_square_is_no_success(options):
    stop = GradientNorm(gtol=1e-206, **options) | MaxIterations()
    problem = Problem(f=lambda x: 1e-200 * square(x), grad=lambda x: 2e-200 * x, x0=[1])
    trace = attrs.evolve(DEFAULT_SOLVER, stop=stop).solve(problem)
    assert trace.status == "rounding"
    assert "underflows" in trace.message


def test_a_zero_denominator_keeps_the_trace():
    solver = Solver(direction=HestenesStiefel(), line_search=PrescribedSteps([1, 1]))
    trace = solver.solve(Problem(f=lambda x: x[0], grad=lambda x: [1], x0=[0]))
    assert (trace.status, len(trace)) == ("undefined-beta", 2)
    assert "β is undefined at step 1" in trace.message


def test_an_uphill_direction_is_not_searched():
    # On x²/2, PRP gives d₁ = −g₁²/g₀, so g·d = 1/8 after the step to −1/2.
    solver = Solver.from_name("prp", line_search=PrescribedSteps([1.5, 1]))
    trace = solver.solve(Problem(f=lambda x: x @ x / 2, grad=lambda x: x, x0=[1]))
    assert (trace.status, trace.nfev) == ("not-descent", 2)
    assert "g·d = 0.125" in trace.message
    assert "--restart descent" in trace.message


def test_a_distant_minimiser_does_not_excuse_an_uphill_direction():
    solver = Solver.from_name("prp", line_search=PrescribedSteps([1.5, 1]))
    problem = Problem(f=lambda x: x @ x / 2 - 1e12 * x[0], grad=lambda x: x - 1e12, x0=[0])
    assert solver.solve(problem).status == "not-descent"


@pytest.mark.parametrize("exact", [False, True])
def test_a_rule_can_catch_its_zero_denominator_in_any_arithmetic(exact):
    class Guarded(cg.Direction):
        def beta(self, step):
            try:
                return (step.g @ step.y) / (step.d_prev @ step.y)
            except ZeroDivisionError:
                return 0

    solver = Solver(direction=Guarded(), line_search=cg.linesearch.PrescribedSteps((1, 1)))
    trace = solver.solve(cg.typed_problem("x + y", [0, 0]), exact=exact)  # Here y = 0.
    assert (trace.nit, trace[1].beta) == (2, 0)
