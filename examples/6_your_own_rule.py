"""Writing and verifying your own rule.

The same class works on the command line. For its best constant under strong Wolfe steps:
cgtheory sharpen --method examples/test_my_rule.py:Damped --sigma 0.5
"""

import cgtheory as cg
from cgtheory.render.document.text import say


class Damped(cg.Direction):
    """Conjugate descent, with β made smaller the further the last step was from exact."""

    def beta(self, step):
        miss = abs(step.g @ step.d_prev)
        return (step.g @ step.g) / (2 * miss - step.g_prev @ step.d_prev)


class Slip(cg.Direction):
    """The same, with the absolute value forgotten."""

    def beta(self, step):
        return (step.g @ step.g) / (2 * (step.g @ step.d_prev) - step.g_prev @ step.d_prev)


say("A good line search hides a slip. On Rosenbrock's function:\n")
traces = {}
for rule in (Damped, Slip):
    solver = cg.Solver(direction=rule(), restart="powell")
    trace = traces[rule.__name__] = solver.solve(cg.problems.get("rosenbrock"))
    say(f"  {rule.__name__:6}  {trace.status} at step {trace.nit}")

say("\nThe rule is meant to give g·d ≤ −‖g‖²/2 after any step at all. Does it?\n")
outcomes = {}
for rule in (Damped, Slip):
    (outcome,) = cg.verify(rule(), claims=["g@d <= -(g@g)/2"], line_search="any", examples=20)
    outcomes[rule.__name__] = outcome
    say(f"  {rule.__name__:6}  {outcome.verdict}")

run = outcomes["Slip"].certificate
say(f"\nSlip fails on f = {run.objective} from ({', '.join(map(str, run.x0))}),", end=" ")
say(f"with the steps {', '.join(map(str, run.steps))}:")
say(f"at k = {run.k}, g·d = {run.lhs}, and the bound is {run.rhs}.")
