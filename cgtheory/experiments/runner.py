"""Runs every method on every case, in parallel."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import BrokenExecutor
from pickle import PicklingError

import attrs
from joblib import delayed

from cgtheory.base.errors import InputError
from cgtheory.base.workers import in_parallel
from cgtheory.core.problem import Problem
from cgtheory.core.records import Status
from cgtheory.core.solver import Solver
from cgtheory.directions import DescentRestart
from cgtheory.experiments.results import Case, Results, RunCounts


def run_table(
    methods: Mapping[str, Solver],
    cases: Iterable[Case | Problem | str],
    *,
    jobs: int | None = 1,
    rescue: bool = False,
    on_run: Callable[[], object] = lambda: None,
) -> Results:
    """Run each solver, under its own stopping rule, on each case. `jobs=None` uses every core.

    A run that raises is recorded as a failure, and Ctrl-C returns the cases finished so far.
    With `rescue`, a run that stops for want of a descent direction is repeated with the descent
    restart, and carries that result too. The work goes to joblib's current back end.
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs = {jobs} is not allowed: it needs a whole number ≥ 1")
    if not methods:
        raise InputError("give at least one method")
    unique = list(dict.fromkeys(c if isinstance(c, Case) else Case(c) for c in cases))
    tasks = (
        delayed(_task)((row, name), solver, case, rescue)
        for row, case in enumerate(unique)
        for name, solver in methods.items()
    )
    done: dict[tuple[int, str], RunCounts] = {}
    interrupted = False
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # It warns of the tasks that we drop.
        finished = in_parallel(tasks, jobs)
        try:
            for key, outcome in finished:
                done[key] = outcome
                on_run()
        except KeyboardInterrupt:
            interrupted = True
        except (PicklingError, BrokenExecutor) as error:
            raise InputError(
                "a worker process could not take a method or a problem, or died running it "
                f"({type(error).__name__}). Try --jobs 1, which needs no workers."
            ) from error
        finally:
            finished.close()
    outcomes = {
        case: {name: done[row, name] for name in methods}
        for row, case in enumerate(unique)
        if all((row, name) in done for name in methods)
    }
    return Results(tuple(methods), outcomes, interrupted)


def _task(
    key: tuple[int, str], solver: Solver, case: Case, rescue: bool
) -> tuple[tuple[int, str], RunCounts]:
    problem = case.build()
    outcome = run_once(solver, problem)
    if rescue and outcome.status in (Status.NOT_DESCENT, Status.UNDEFINED_BETA):
        guarded = solver.replace(restart=(*solver.restart, DescentRestart()))
        outcome = attrs.evolve(outcome, rescued=run_once(guarded, problem))
    return key, outcome


def run_once(solver: Solver, problem: Problem) -> RunCounts:
    """The counts of one run, in O(n) memory."""
    last, restarts, began = None, 0, time.thread_time()
    try:
        for last in solver.iterate(problem):
            restarts += last.restart is not None
        assert last is not None and last.ending is not None
        status, message = last.ending.status, last.ending.message
    except (Exception, SystemExit) as error:
        status, message = Status.ERROR, f"{type(error).__name__}: {error}"
    ended = RunCounts(status=status, message=message, seconds=time.thread_time() - began)
    if last is None:
        return ended
    return attrs.evolve(
        ended, nit=last.k, nfev=last.nfev, njev=last.njev, restarts=restarts, f=float(last.f)
    )
