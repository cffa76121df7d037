"""On a convex quadratic in n variables, exact steps end in at most n steps."""

import numpy as np

import cgtheory as cg
from cgtheory.linesearch import PrescribedSteps
from cgtheory.render.document.text import say


def quadratic(a):
    """f = x·Ax/2 − b·x with b = (1, 2, …, n), from the origin."""
    b = np.arange(1, len(a) + 1)
    return cg.Problem(
        f=lambda x: x @ a @ x / 2 - b @ x, grad=lambda x: a @ x - b, hessian=a, x0=0 * b
    )


def solve(name, problem):
    return cg.Solver.from_name(name, line_search="exact", gtol=0).solve(problem, exact=True)


springs = quadratic(2 * np.eye(4) - np.eye(4, k=1) - np.eye(4, k=-1))
trace = solve("fr", springs)
say("Fletcher-Reeves on a chain of 4 springs, with no rounding:\n")
for iterate in trace:
    x = ", ".join(map(str, iterate.x))
    say(f"  k = {iterate.k}   ‖g‖² = {iterate.g_norm2!s:8}  x = ({x})")

say("\nThe directions are conjugate: d_i·Ad_j vanishes off the diagonal.\n")
directions = [iterate.d for iterate in trace.iterates[:-1]]
products = [[d @ springs.hessian @ e for e in directions] for d in directions]
for row in products:
    say("".join(f"{value!s:>10}" for value in row))

path = [list(iterate.x) for iterate in trace]
rules = ("prp", "hs", "cd", "ls", "dy", "hz")
alike = [name for name in rules if [list(i.x) for i in solve(name, springs)] == path]
say(f"\nThese rules visit the very same points: {', '.join(alike)}.")

clustered = solve("fr", quadratic(np.diag([1, 1, 1, 5, 5, 5, 9, 9])))
say(f"With 8 variables but 3 distinct eigenvalues, the run takes {clustered.nit} steps.")

short = PrescribedSteps([iterate.alpha * 99 / 100 for iterate in trace.iterates[:-1]])
inexact = cg.Solver.from_name("fr", line_search=short).solve(springs, exact=True)
say(f"Shorten the 4 steps on the springs by 1%, and ‖g₄‖ = {float(cg.norm(inexact.g)):.3f}.")
