"""The search for any condition, and the textbook searches."""

from fractions import Fraction as F

import attrs
import numpy as np
import pytest

import cgtheory as cg
from cgtheory.linesearch import Condition, Relation

BOWL = cg.typed_problem("x^2 + 5y^2", [2, 1])  # φ(α) = 9 − 116α + 516α² at the start.
ROSENBROCK = cg.problems.get("rosenbrock")


@attrs.frozen
class Custom(Condition):
    relations: object

    def tests(self, ray, point):
        return [Relation(*r, formula="my test") for r in self.relations(ray, point)]


def ratio(ray, point):
    return point.slope / ray.slope


# Each with the steps that it admits from the start of BOWL, where φ′(α)/φ′(0) = 1 − 258α/29.
EXACT_STEP = F(29, 258)
CONDITIONS = {
    "two sides": (lambda r, p: [(ratio(r, p), ">=", 0.7), (ratio(r, p), "<=", 0.701)], 0.299, 0.3),
    "one abs": (lambda r, p: [(abs(ratio(r, p) - 0.7), "<=", 0.0001)], 0.2999, 0.3001),
    "one square": (lambda r, p: [((ratio(r, p) + 0.43) ** 2, "<=", 1e-6)], 1.429, 1.431),
    "very flat": (lambda r, p: [(abs(ratio(r, p)), "<=", 1e-7)], 1 - 1e-7, 1 + 1e-7),
    "very short": (lambda r, p: [(ratio(r, p), ">=", 0.999999)], 0, 1e-6),
    "uphill": (lambda r, p: [(p.f, ">", 100 * r.f)], 12, np.inf),
    "yes or no": (lambda r, p: [(int(abs(ratio(r, p)) < 1e-5), ">", 0)], 1 - 1e-5, 1 + 1e-5),
    "an equation": (lambda r, p: [(3 * p.slope, "==", r.slope)], 2 / 3 - 1e-9, 2 / 3 + 1e-9),
    "a formula": (lambda r, p: [(p.alpha, "==", -r.slope / (r.d @ r.d) / 7)], 1.27093, 1.27094),
    "a pole": (lambda r, p: [(1 / (p.alpha - 1), ">", 4)], 8.89, 11.13),
}


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("name", CONDITIONS)
def test_a_step_is_found_wherever_the_condition_puts_it(name, exact):
    relations, low, high = CONDITIONS[name]
    solver = cg.Solver.from_name("sd", line_search=Custom(relations), max_iter=1)
    alpha = solver.solve(BOWL, exact=exact)[0].alpha
    assert low <= float(alpha) / EXACT_STEP <= high


@pytest.mark.parametrize("exact", [False, True])
def test_a_condition_that_no_step_meets_is_named(exact):
    impossible = Custom(lambda ray, point: [(point.f, "<", -1)])
    trace = cg.Solver.from_name("sd", line_search=impossible).solve(BOWL, exact=exact)
    assert (trace.status, trace.nit) == ("search-failed", 0)
    assert "at α = 0.112, this fails: my test" in trace.message


@pytest.mark.parametrize(
    ("f", "grad", "status"),
    [
        (lambda x: x[0], lambda x: [1], "unbounded"),
        (lambda x: x @ x, lambda x: -2 * x, "wrong-gradient"),
    ],
)
@pytest.mark.parametrize("search", ["goldstein", "generalised-wolfe"])
def test_a_fault_of_the_problem_is_not_blamed_on_the_condition(f, grad, status, search):
    solver = cg.Solver.from_name("sd", line_search=search)
    assert solver.solve(cg.Problem(f=f, grad=grad, x0=[1])).status == status


def steps(trace):
    """Each step's change in f and its final slope, as shares of what φ′(0) promised."""
    assert trace.success
    for old, new in zip(trace.iterates, trace.iterates[1:], strict=False):
        yield (new.f - old.f) / (old.alpha * old.slope), new.g @ old.d / old.slope


def test_goldstein_steps_lie_between_the_two_lines():
    solver = cg.Solver.from_name("hz", line_search="goldstein", delta=0.45)
    assert all(0.45 <= change <= 0.55 for change, _ in steps(solver.solve(ROSENBROCK)))


def test_generalised_wolfe_steps_need_not_pass_the_minimiser():
    solver = cg.Solver.from_name("hz", line_search="generalised-wolfe", sigma=0.3, sigma2=0)
    for change, slope in steps(solver.solve(ROSENBROCK)):
        assert change >= 1e-4 and 0 <= slope <= 0.3


@pytest.mark.parametrize(
    ("settings", "alpha"),
    [
        ({"line_search": "armijo"}, F(1, 8)),  # φ(1/4) = 49/4 is above φ(0).
        ({"line_search": "armijo", "first": 2, "rho": 0.1, "delta": 0.5}, F(1, 50)),
        ({"line_search": "fixed", "step": 0.3}, F(3, 10)),
    ],
)
def test_steps_worked_by_hand(settings, alpha):
    assert (
        cg.Solver.from_name("sd", max_iter=1, **settings).solve(BOWL, exact=True)[0].alpha == alpha
    )


@pytest.mark.parametrize("search", ["goldstein", "generalised-wolfe"])
def test_exact_runs_take_short_fractions(search):
    trace = cg.Solver.from_name("sd", line_search=search, max_iter=4).solve(BOWL, exact=True)
    assert [it.alpha.rational().denominator < 30 for it in trace.iterates[:-1]] == [True] * 4


@pytest.mark.parametrize(
    "settings",
    [
        {"line_search": "goldstein", "delta": 0.5},
        {"line_search": "generalised-wolfe", "delta": 0.2},
    ],
)
def test_constants_that_may_leave_no_step_are_refused(settings):
    with pytest.raises(cg.InputError, match="not allowed"):
        cg.Solver.from_name("sd", **settings)
