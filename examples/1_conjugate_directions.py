"""Why conjugate directions beat steepest descent.

To see the zigzag:
cgtheory trace --method sd --f "x^2/2 + 5y^2" --x0 "10,1" --line-search exact --plot zigzag.png
"""

import numpy as np

import cgtheory as cg
from cgtheory.render.document.text import say


def valley(kappa):
    """f = (x² + κy²)/2, from the start that is worst for steepest descent."""
    a = np.diag([1, kappa])
    return cg.Problem(f=lambda x: x @ a @ x / 2, grad=lambda x: a @ x, hessian=a, x0=[kappa, 1])


solvers = {name: cg.Solver.from_name(name, line_search="exact") for name in ("sd", "fr")}

say("Two exact steps on f = (x² + 10y²)/2 from (10, 1), whose Hessian is A.\n")
problem, products = valley(10), {}
for name, solver in solvers.items():
    trace = solver.replace(max_iter=2).solve(problem, exact=True)
    d0, d1 = trace[0].d, trace[1].d
    products[name] = d0 @ d1, d0 @ problem.hessian @ d1
    x, y = trace.x
    say(f"  {name}: d₀·d₁ = {products[name][0]}, d₀·Ad₁ = {products[name][1]}, x₂ = ({x}, {y})")

say(
    "\nSteepest descent (sd) turns by a right angle, which spoils the minimum along d₀."
    "\nFletcher-Reeves (fr) makes d₀·Ad₁ = 0, which keeps that minimum."
    "\n\nThe narrower the valley, the more this matters. Steps to reach ‖g‖ ≤ 1e-6:\n"
)
say("      κ     sd    fr   f₁/f₀ for sd   ((κ − 1)/(κ + 1))²")
steps = {}
for kappa in (2, 10, 100):
    sd, fr = (solver.solve(valley(kappa)) for solver in solvers.values())
    steps[kappa] = sd.nit, fr.nit
    theory = ((kappa - 1) / (kappa + 1)) ** 2
    say(f"{kappa:7}{sd.nit:7}{fr.nit:6}{sd[1].f / sd[0].f:15.4f}{theory:21.4f}")
