"""Every search returns a step that meets its stated conditions, or a failure that says why."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cgtheory.base.errors import InputError
from cgtheory.core.linesearch import Ray
from cgtheory.core.problem import Problem
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.solver import Solver
from cgtheory.linesearch import (
    ApproximateWolfe,
    ApproximateWolfeSearch,
    ExactSearch,
    FixedTrial,
    ProbedTrial,
    SameDecrease,
    SameLength,
    StrongWolfeSearch,
    WolfeSearch,
)
from cgtheory.maths.numbers.arithmetic import FLOAT

KINDS = [StrongWolfeSearch, WolfeSearch, ApproximateWolfeSearch]
QUICK = settings(max_examples=120, derandomize=True, deadline=None, database=None)
powers = st.integers(-12, 12).map(lambda e: 10.0**e)
first_trials = st.sampled_from([SameDecrease(), SameLength(), ProbedTrial()]) | powers.map(
    lambda alpha: FixedTrial(first_alpha=alpha)
)


@st.composite
def bumpy(draw):
    """Smooth, bounded below and nonconvex, at any scale; some have a wall of NaN."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    n, scale, walled = draw(st.integers(1, 4)), draw(powers), draw(st.booleans())
    a, w, x0 = 10 ** rng.uniform(-2, 2, n), rng.normal(0, 3, n), rng.uniform(-3, 3, n)

    def f(x):
        return scale * (a @ x**4 + np.cos(w @ x) - (np.log(16 - x * x).sum() if walled else 0))

    def grad(x):
        return scale * (4 * a * x**3 - np.sin(w @ x) * w + (2 * x / (16 - x * x) if walled else 0))

    return Problem(f=f, grad=grad, x0=x0)


def steps(search, problem):
    """(α, φ(0), φ′(0), φ(α), φ′(α)) for a few steps, from fresh calls of f and g."""
    gtol = 1e-3 * np.linalg.norm(problem.grad(problem.x0))
    trace = Solver.from_name("sd", line_search=search, max_iter=4, gtol=gtol).solve(problem)
    assert trace.nit >= 1
    assert trace.status in ("converged", "max-iterations"), trace.message
    for it in trace[:-1]:
        x = it.x + it.alpha * it.d
        yield it.alpha, it.f, problem.grad(it.x) @ it.d, problem.f(x), problem.grad(x) @ it.d


@pytest.mark.parametrize("kind", KINDS)
@QUICK
@given(bumpy(), st.integers(1, 49), st.integers(0, 50), first_trials)
def test_wolfe_searches(kind, problem, low, gap, first_trial):
    delta, sigma = low / 100, (low + gap) / 100
    search = kind(delta=delta, sigma=sigma, first_trial=first_trial)
    for alpha, f0, slope0, f, slope in steps(search, problem):
        decreases = f <= f0 + delta * alpha * slope0
        if kind is ApproximateWolfeSearch:
            decreases |= f <= f0 + 1e-6 * abs(f0) and slope <= (2 * delta - 1) * slope0
        assert decreases
        assert slope >= sigma * slope0
        assert kind is not StrongWolfeSearch or slope <= -sigma * slope0


@QUICK
@given(bumpy())
def test_exact_search(problem):
    for _, f0, slope0, f, slope in steps(ExactSearch(), problem):
        assert f < f0
        assert abs(slope) <= 1e-9 * abs(slope0)  # Rounding in x allows no less near the end.


@pytest.mark.parametrize("kind", KINDS)
@QUICK
@given(st.integers(0, 10**6), first_trials)
def test_a_search_ends_on_nonsense(kind, seed, first_trial):
    rng = np.random.default_rng(seed)

    def junk(x, at_start):
        wild = rng.choice([np.nan, np.inf, -np.inf, 0, 1e308, -1e308, 1e-320, 1, -1])
        return at_start if x[0] == 1 else wild if rng.random() < 0.5 else rng.normal()

    problem = Problem(f=lambda x: junk(x, 0.0), grad=lambda x: [junk(x, 1.0)], x0=[1])
    solver = Solver.from_name("sd", line_search=kind(first_trial=first_trial), max_iter=1)
    trace = solver.solve(problem)
    assert trace.nfev < 300
    assert np.isfinite(trace.f)


@pytest.mark.parametrize(
    ("offset", "alpha", "admitted"),
    [(0, 0.05, False), (0, 1, True), (0, 1.9, False), (1e20, 1.7, True), (1e20, 0.05, False)],
)
def test_the_approximate_condition_on_a_parabola(offset, alpha, admitted):
    # For x²/2 from 1, both forms of the condition admit 1 − σ ≤ α ≤ 2(1 − δ).
    problem = Problem(f=lambda x: offset + x @ x / 2, grad=lambda x: x, x0=[1])
    x = problem.x0
    ray = Ray(0, x, problem.f(x), x, -x, -1.0, Evaluator(problem, FLOAT), None, None)
    assert ApproximateWolfe().admits(ray, ray.at(alpha)) == admitted


@pytest.mark.parametrize(("rise", "admitted"), [(0.5, True), (2, False)])
def test_the_slopes_vouch_only_for_a_small_rise(rise, admitted):
    problem = Problem(f=lambda x: 1e6 + rise, grad=lambda x: x, x0=[1])
    x = problem.x0
    ray = Ray(0, x, 1e6, x, -x, -1.0, Evaluator(problem, FLOAT), None, None)
    assert ApproximateWolfe().admits(ray, ray.at(1.0)) == admitted


def test_first_trials_follow_their_formulas():
    a = np.array([1.0, 10.0])
    problem = Problem(f=lambda x: x @ (a * x) / 2, grad=lambda x: a * x, x0=[3, 0.4])

    def run(first_trial):
        search = WolfeSearch(sigma=0.9, first_trial=first_trial)
        return Solver.from_name("dy", line_search=search).solve(problem)

    one, two, *_ = run(SameLength())
    assert one.trials[0].alpha == pytest.approx(1 / 5)
    length = one.alpha * np.linalg.norm(one.d)
    assert two.trials[0].alpha * np.linalg.norm(two.d) == pytest.approx(length)
    one, two, *_ = run(SameDecrease())
    assert two.trials[0].alpha * (two.g @ two.d) == pytest.approx(one.alpha * (one.g @ one.d))
    probed = run(ProbedTrial())
    assert probed[0].alpha == pytest.approx(25 / 169)
    assert (probed.nit, probed.nfev, probed.njev) == (2, 5, 3)


@pytest.mark.parametrize("kind", KINDS)
def test_settings_are_checked(kind):
    with pytest.raises(InputError, match="delta ≤ sigma"):
        kind(delta=0.3, sigma=0.2)
    with pytest.raises(InputError, match="FirstTrial"):
        kind(first_trial=1.0)
    assert kind(delta=0.1, sigma=Fraction(1, 10)).condition.delta == 0.1
