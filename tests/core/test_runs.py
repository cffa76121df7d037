"""Hooks, interruptions, recording, and runs without rounding."""

import gc
import pickle
import tracemalloc

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

from cgtheory.base.errors import InputError
from cgtheory.core.hooks import Hook
from cgtheory.core.problem import Problem
from cgtheory.core.runtime.recording import TraceLimitWarning
from cgtheory.core.runtime.run import Run
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import GradientNorm, MaxEvaluations, MaxIterations, SmallDecrease
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.numbers.arithmetic import RIGOROUS
from cgtheory.optimize import DEFAULT_SOLVER

ROSENBROCK = Problem(f=rosen, grad=rosen_der, x0=[-1.2, 1])
CLIPPED = Solver.from_name("prp+", restart="descent")


def diagonal(n):
    a = np.linspace(1, 1000, n)
    return Problem(f=lambda x: x @ (a * x) / 2, grad=lambda x: a * x, x0=np.ones(n))


def test_hooks_see_every_trial_and_the_counts_are_true():
    calls, seen = [], []

    class Watch(Hook):
        def on_trial(self, k, trial):
            seen.append(trial)

    def f(x):
        calls.append(rosen(x))
        return calls[-1]

    trace = DEFAULT_SOLVER.solve(Problem(f=f, grad=rosen_der, x0=[-1.2, 1]), Watch())
    assert [trial.f for trial in seen if trial.f is not None] == calls[1:]
    assert trace.nfev == len(calls)
    assert trace.njev == 1 + sum(trial.slope is not None for trial in seen)


def test_a_hook_cannot_corrupt_the_run():
    def vandal(it):
        for vector in (it.x, it.g, it.d, it.proposed_d):
            if vector is not None:
                with pytest.raises(ValueError, match="read-only"):
                    vector[0] = 0
        with pytest.raises(TypeError):
            it.notes["beta_raw"] = 0

    trace = CLIPPED.solve(ROSENBROCK, [vandal])
    assert trace.success
    assert any(it.restart for it in trace)


def test_a_hook_stops_the_run():
    def stop(it):
        if it.k == 3:
            raise StopIteration

    seen = []
    trace = DEFAULT_SOLVER.solve(ROSENBROCK, [stop, seen.append])
    assert (trace.status, trace.nit, len(seen), trace[-1].alpha) == ("stopped", 3, 4, None)


@pytest.mark.parametrize(
    ("raised", "caught", "status"),
    [
        (ValueError("mine"), ValueError, "error"),
        (KeyboardInterrupt(), KeyboardInterrupt, "interrupted"),
        (StopIteration(), RuntimeError, "error"),
    ],
)
def test_an_exception_carries_the_run_up_to_the_last_point_reached(raised, caught, status):
    clean = DEFAULT_SOLVER.solve(ROSENBROCK)
    budget = iter(range(clean[4].nfev))

    def f(x):
        if next(budget, None) is None:
            raise raised
        return rosen(x)

    with pytest.raises(caught) as info:
        DEFAULT_SOLVER.solve(Problem(f=f, grad=rosen_der, x0=[-1.2, 1]))
    assert info.value.trace.status == status
    assert [it.f for it in info.value.trace] == [it.f for it in clean[:6]]


def test_recording_levels_keep_less_of_the_same_run():
    full, scalars, nothing = (
        CLIPPED.solve(ROSENBROCK, record=level) for level in ("all", "scalars", "nothing")
    )
    assert [(it.f, it.beta, it.notes) for it in scalars] == [(i.f, i.beta, i.notes) for i in full]
    assert all(it.x is it.g is it.d is it.proposed_d is None for it in scalars[:-1])
    assert (len(nothing), nothing.nit, nothing.nfev) == (1, full.nit, full.nfev)
    assert full.x.tolist() == scalars.x.tolist() == nothing.x.tolist()


def test_the_memory_limit_is_announced_and_kept():
    with pytest.warns(TraceLimitWarning, match="at step 4"):
        trace = DEFAULT_SOLVER.replace(max_iter=9).solve(diagonal(1000), memory_limit=100_000)
    assert trace.scalars_from == 4
    assert [it.k for it in trace if it.x is not None] == [0, 1, 2, 3, 9]


def test_a_million_variables_need_a_fixed_number_of_vectors():
    problem = diagonal(10**6)
    gc.disable()  # A reference cycle would hold vectors until some later collection.
    tracemalloc.start()
    try:
        trace = DEFAULT_SOLVER.replace(max_iter=10).solve(problem, record="scalars")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
        gc.enable()
    assert trace.nit == 10
    assert peak < 14 * problem.x0.nbytes


def test_a_trace_can_be_pickled():
    trace = CLIPPED.solve(ROSENBROCK)
    assert pickle.loads(pickle.dumps(trace))[1].notes == {"beta_raw": trace[1].notes["beta_raw"]}


@pytest.mark.parametrize(
    "options", [{"record": "some"}, {"memory_limit": -1}, {"hooks": [3]}, {"hooks": [Hook]}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        DEFAULT_SOLVER.solve(ROSENBROCK, **options)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("options", "threshold"),
    [
        ({}, 2.5),
        ({"infinity": True}, 2),
        ({"relative": True}, 0.5),
        ({"relative": True, "infinity": True}, 0.5),
    ],
)
def test_the_gradient_test_is_sharp(options, threshold, exact):
    problem = Problem(f=lambda x: x @ x / 2, grad=lambda x: x, x0=[3, 4])
    for gtol, status in ((threshold, "converged"), (threshold * 0.999, "max-iterations")):
        stop = GradientNorm(gtol=gtol, **options) | MaxIterations(1)
        solver = Solver.from_name("sd", line_search=PrescribedSteps([0.5]), stop=stop)
        assert solver.solve(problem, exact=exact).status == status


def test_the_limit_on_evaluations():
    trace = DEFAULT_SOLVER.replace(stop=MaxEvaluations(10)).solve(ROSENBROCK)
    assert trace.status == "max-evaluations"
    assert trace[-3].nfev < 10 <= trace.nfev


@pytest.mark.parametrize("search", ["strong-wolfe", "wolfe", "approximate-wolfe", "exact"])
def test_a_search_that_rounds_says_what_works_exactly(search):
    problem = Problem(f=lambda x: x[0] ** 4, grad=lambda x: 4 * x**3, x0=[1])
    (last,) = Solver.from_name("fr", line_search=search).iterate(problem, exact=True)
    assert last.ending.status == "not-exact"
    assert "--steps" in last.ending.message


def test_an_interval_ends_an_exact_run_but_not_a_rigorous_one():
    problem = Problem(f=lambda x: np.exp(x[0]), grad=np.exp, x0=[0])
    solver = Solver.from_name("fr", line_search=PrescribedSteps([1]))
    trace = solver.solve(problem, exact=True)
    assert (trace.status, len(trace)) == ("not-exact", 1)
    *_, last = Run(solver, problem, RIGOROUS)
    assert 0.36787944 < last.f < 0.36787945


def test_fractions_that_outgrow_the_limit_end_an_exact_run():
    problem = Problem(f=lambda x: x[0] ** 4, grad=lambda x: 4 * x**3, x0=[1])
    solver = Solver.from_name("sd", line_search=PrescribedSteps([0.01] * 20))
    trace = solver.solve(problem, exact=True)
    assert trace.status == "not-exact"
    assert "digits" in trace.message
    assert all(value.rational() is not None for it in trace for value in (*it.x, it.f, *it.g))


@pytest.mark.parametrize(("ftol", "status"), [(1, "small-decrease"), (0.9, "steps-done")])
def test_small_decrease_compares_with_f_before_the_step(ftol, status):
    """On x² from 1 with α = 1/4, |α g·d| = 1, f_prev = 1 and f = 1/4."""
    stop = SmallDecrease(ftol=ftol)
    solver = Solver.from_name("sd", line_search=PrescribedSteps([0.25]), stop=stop)
    assert solver.solve(Problem(f=lambda x: x @ x, grad=lambda x: 2 * x, x0=[1])).status == status
