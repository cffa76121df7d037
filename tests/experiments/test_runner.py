"""Table runs and profiles, against single solves and hand calculations."""

import math
import threading

import attrs
import numpy as np
import pytest

from cgtheory import Direction, InputError, Problem, Solver, problems
from cgtheory.core.records import Status
from cgtheory.experiments import Case, Profile, Results, profile, run_table
from cgtheory.experiments.results import RunCounts

INF = math.inf
METHODS = {name: Solver.from_name(name, max_iter=300) for name in ("fr", "prp+", "cd-dy-new2")}
CASES = [Case("rosenbrock"), Case("ext-wood", 8), Case("hager", 50, start=2.0)]


def test_counts_are_those_of_a_single_solve():
    results = run_table(METHODS, CASES)
    hager = attrs.evolve(problems.get("hager", 50), x0=[2] * 50)
    trace, outcome = METHODS["cd-dy-new2"].solve(hager), results.outcomes[CASES[2]]["cd-dy-new2"]
    assert (outcome.nit, outcome.nfev, outcome.njev) == (trace.nit, trace.nfev, trace.njev)
    assert outcome.restarts == sum(bool(iterate.restart) for iterate in trace) > 0


def test_counts_and_order_do_not_depend_on_jobs():
    serial, parallel = (run_table(METHODS, CASES, jobs=jobs) for jobs in (1, 2))
    assert list(serial.outcomes.items()) == list(parallel.outcomes.items())


def test_a_run_that_raises_or_overflows_is_one_failure():
    def broken(x):
        if x[0] != 3:
            raise KeyError("no such thing")
        return x @ x

    raising = Problem(f=broken, grad=lambda x: 2 * x, x0=[3])
    overflowing = Problem(f=lambda x: np.exp(x).sum(), grad=np.exp, x0=[1000])
    results = run_table({"fr": METHODS["fr"]}, [raising, overflowing, "booth"])
    first, second, third = results.of("fr")
    assert (first.status, first.message) == (Status.ERROR, "KeyError: 'no such thing'")
    assert second.status is Status.NOT_FINITE
    assert third.solved


def test_a_problem_that_cannot_reach_a_worker_says_so():
    lock = threading.Lock()
    problem = Problem(f=lambda x: x @ x + lock.locked(), x0=[1])
    with pytest.raises(InputError, match="--jobs 1"):
        run_table(METHODS, [problem], jobs=2)


def test_ctrl_c_keeps_the_rows_that_every_method_finished():
    @attrs.frozen
    class Interrupting(Direction):
        def beta(self, step):
            if step.n == 8:
                raise KeyboardInterrupt
            return 0

    methods = {"fr": METHODS["fr"], "mine": METHODS["fr"].replace(direction=Interrupting())}
    results = run_table(methods, CASES)
    assert results.interrupted
    assert list(results.outcomes) == CASES[:1]


def test_a_rescued_run_stays_a_failure_and_equals_the_restarted_method():
    an1, cases = Solver.from_name("prp-an1"), [Case("edensch", 20), Case("raydan-2", 20)]
    results = run_table({"an1": an1}, cases, rescue=True)
    restarted = run_table({"an1": an1.replace(restart="descent")}, cases)
    assert results.failures("an1") == {Status.NOT_DESCENT: 1}
    assert results.with_descent_restart() == restarted
    assert restarted.solved("an1") == 2


def by_hand():
    def run(nit):
        return RunCounts(status=Status.CONVERGED if nit else Status.NOT_DESCENT, nit=nit or 1)

    rows = [(10, 20), (30, 10), (None, 50), (None, None), (7, 7)]
    outcomes = {Case("hager", i + 1): {"a": run(a), "b": run(b)} for i, (a, b) in enumerate(rows)}
    return Results(("a", "b"), outcomes)


def test_shares_cover_only_what_every_method_solved():
    assert by_hand().share("a", "b", "nit") == 47 / 37
    assert by_hand().duel("a", "b", "nit") == (1, 2)


def test_profile_counts_a_quick_failure_as_a_failure():
    curves = profile(by_hand(), "nit")
    assert curves.ratios == {"a": (1, 3, INF, INF, 1), "b": (2, 1, 1, INF, 1)}
    assert curves.corners() == [1, 2, 3]
    assert [curves.within("a", tau) for tau in (1, 2.9, 3, INF)] == [0.4, 0.4, 0.6, 0.6]
    assert [curves.within("b", tau) for tau in (1, 2, INF)] == [0.6, 0.8, 0.8]


def test_profile_survives_a_start_at_the_solution():
    assert Profile.from_costs("", {"a": [0], "b": [4]}).ratios == {"a": (1,), "b": (4,)}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: run_table({}, CASES), "at least one method"),
        (lambda: run_table(METHODS, CASES, jobs=0), "jobs = 0"),
        (lambda: run_table(METHODS, [3]), "needs a Problem"),
        (lambda: Case("ext-wood", 6), "multiple of 4"),
        (lambda: Case(problems.get("booth"), 6), "has 2 variables"),
        (lambda: profile(by_hand(), "iters"), "unknown measure"),
        (lambda: by_hand().solved("c"), "unknown method"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()
