"""cgtheory.minimize beside SciPy's CG and CG_DESCENT. Needs the `bench` extra.

python examples/benchmark_solver.py                 # everything, in about two minutes
python examples/benchmark_solver.py counts --n 300  # evaluations only, at one size
python examples/benchmark_solver.py singular        # iterations at a singular minimiser
python examples/benchmark_solver.py time            # the solvers' own time per iteration
"""

import os

# With several BLAS threads, CPU time would count their waiting. This must precede NumPy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import itertools
import multiprocessing
import statistics
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pycgdescent
import scipy.optimize

from cgtheory import problems
from cgtheory.core.problem import Problem
from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.optimize import DEFAULT_SOLVER, minimize

Function = Callable[[Vector], Any]
Minimizer = Callable[[Function, Function, Vector, float, int], Any]

GTOL, MAXITER = 1e-6, 10_000
# The size, and the seed that perturbs the starts (0 for none).
SUITES = [(1200, 0), (300, 0), (2400, 0), (600, 1), (1200, 2), (900, 3)]


def scipy_cg(f: Function, grad: Function, x0: Vector, gtol: float, maxiter: int) -> Any:
    options = {"gtol": gtol, "maxiter": maxiter}
    return scipy.optimize.minimize(f, x0, jac=grad, method="CG", options=options)


def cg_descent(f: Function, grad: Function, x0: Vector, gtol: float, maxiter: int) -> Any:
    def jac(out: Vector, x: Vector) -> None:
        out[:] = grad(x)

    options = pycgdescent.OptimizeOptions(memory=0, maxit=maxiter)
    return pycgdescent.minimize(f, x0, jac=jac, tol=gtol, options=options)


def ours(f: Function, grad: Function, x0: Vector, gtol: float, maxiter: int) -> Any:
    return minimize(f, x0, jac=grad, gtol=gtol, maxiter=maxiter)


def ours_recording(f: Function, grad: Function, x0: Vector, gtol: float, maxiter: int) -> Any:
    solver = DEFAULT_SOLVER.replace(gtol=gtol, max_iter=maxiter)
    return solver.solve(Problem(f=f, grad=grad, x0=x0), memory_limit=2**30)


SOLVERS: dict[str, Minimizer] = {"SciPy CG": scipy_cg, "CG_DESCENT": cg_descent, "cgtheory": ours}


class Meter:
    """Counts and times the calls of a problem's functions, the same way for every solver."""

    def __init__(self, f: Function, grad: Function) -> None:
        self.calls, self.seconds = 0, 0.0
        self.f, self.grad = partial(self.call, f), partial(self.call, grad)

    def call(self, function: Function, x: Vector) -> Any:
        start = time.process_time()
        value = function(x)
        self.seconds += time.process_time() - start
        self.calls += 1
        return value


def suite(n: int, seed: int) -> Iterator[tuple[str, Problem, Vector]]:
    for name in problems.names():
        try:
            problem = problems.get(name, n=n)
        except ValueError:  # It has only one size.
            problem = problems.get(name)
        x0 = problem.x0
        if seed:
            noise = np.random.default_rng(seed).uniform(-0.1, 0.1, len(x0))
            x0 = x0 + noise * np.maximum(abs(x0), 0.1)
        yield name, problem, x0


def evaluations(solver: Minimizer, problem: Problem, x0: Vector) -> int:
    """Calls of f plus calls of g, or 0 unless a fresh gradient confirms success."""
    assert problem.grad is not None
    meter = Meter(problem.f, problem.grad)
    x = solver(meter.f, meter.grad, x0.copy(), GTOL, MAXITER).x
    solved = np.isfinite(problem.f(x)) and abs(problem.grad(x)).max() <= GTOL
    return meter.calls if solved else 0


def compare_counts(n: int, seed: int) -> None:
    counts = {
        label: {name: evaluations(solver, problem, x0) for name, problem, x0 in suite(n, seed)}
        for label, solver in SOLVERS.items()
    }
    print(f"\nn = {n}, {f'perturbed starts (seed {seed})' if seed else 'standard starts'}")
    print(f"{'':12}{'solved':>7}{'evaluations':>13}  unsolved")
    base = counts["SciPy CG"]
    for label, mine in counts.items():
        ratio = statistics.geometric_mean(mine[p] / base[p] for p in mine if mine[p] and base[p])
        failed = [p for p in mine if not mine[p]]
        shown = ", ".join(failed) if len(failed) <= 8 else f"{len(failed)} problems"
        print(f"{label:12}{len(mine) - len(failed):7}{ratio:13.3f}  {shown}", flush=True)


def compare_singular() -> None:
    """The Hessian of these problems vanishes at the minimiser in all but two directions."""
    scales = [0.9 + 0.02 * i for i in range(11)]
    print(
        f"\nIterations from {len(scales)} multiples of the start, 0.9 to 1.1: least, median, most"
    )
    for name, n in itertools.product(("nondquar", "nondquar-cute"), (120, 1200)):
        problem = problems.get(name, n=n)
        assert problem.grad is not None
        for label in ("CG_DESCENT", "cgtheory"):
            run = partial(SOLVERS[label], problem.f, problem.grad)
            steps = sorted(run(scale * problem.x0, GTOL, MAXITER).nit for scale in scales)
            print(
                f"{name:14}{n:5}  {label:12}{steps[0]:6}{statistics.median(steps):6}{steps[-1]:6}"
            )


def own_time(solver: Minimizer, n: int, steps: int) -> float:
    """CPU seconds an iteration, less those inside f and g, on a quadratic of condition n²."""
    scale = np.arange(1.0, n + 1) ** 2 / n**2
    meter = Meter(lambda x: 0.5 * (x @ (scale * x)), lambda x: scale * x)
    x0 = np.ones(n)
    start = time.process_time()
    nit: int = solver(meter.f, meter.grad, x0, 1e-30, steps).nit
    return (time.process_time() - start - meter.seconds) / nit


def own_time_apart(solver: Minimizer, n: int, steps: int) -> float:
    """The same in a new process, whose allocator no other solver has warmed up."""
    with multiprocessing.get_context("spawn").Pool(1) as process:
        process.apply(own_time, (solver, n, steps))  # The first run pays for growing the heap.
        return process.apply(own_time, (solver, n, steps))


def compare_times(n: int, steps: int, repeats: int, *, apart: bool = False) -> None:
    solvers = {**SOLVERS, "cgtheory, full trace": ours_recording}
    times: dict[str, list[float]] = {label: [] for label in solvers}
    for _ in range(repeats):  # Interleaved, so that a busy spell hits every solver alike.
        for label, solver in solvers.items():
            times[label].append((own_time_apart if apart else own_time)(solver, n, steps))
    where = "a process each" if apart else "one process"
    print(f"\nOwn time per iteration, n = {n}, {where}: median of {repeats} runs of {steps} steps")
    for label, mine in times.items():
        ratio = statistics.median(t / base for t, base in zip(mine, times["SciPy CG"], strict=True))
        print(f"{label:22}{statistics.median(mine) * 1e6:8.1f} µs{ratio:8.3f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=["counts", "singular", "time"])
    parser.add_argument("--n", type=int, help="count evaluations at this size only")
    parser.add_argument("--seed", type=int, default=0, help="with --n: perturb the starts")
    options = parser.parse_args()
    warnings.simplefilter("ignore")  # Trial steps overflow, and SciPy says so.
    if options.part in (None, "counts"):
        for n, seed in [(options.n, options.seed)] if options.n else SUITES:
            compare_counts(n, seed)
    if options.part in (None, "singular"):
        compare_singular()
    if options.part in (None, "time"):
        compare_times(1000, 500, 21)
        compare_times(100_000, 100, 21)
        compare_times(100_000, 100, 7, apart=True)


if __name__ == "__main__":
    main()
