"""The Wolfe conditions allow a whole interval of steps, and a theorem must cover all of it.

To see the interval:
cgtheory trace --method fr --f "x^2/2" --x0 1 --sigma 0.4 --delta 0.25 --plot wolfe.png
"""

from fractions import Fraction

import cgtheory as cg
from cgtheory.linesearch import PrescribedSteps
from cgtheory.render.document.text import say

DELTA, SIGMA = Fraction(1, 4), Fraction(2, 5)
parabola = cg.Problem(f=lambda x: x @ x / 2, grad=lambda x: x, x0=[1])

say(f"One step on f = x²/2 from x = 1, with δ = {DELTA} and σ = {SIGMA}. α = 1 is exact.\n")
say("  decrease    φ(α) ≤ φ(0) + δαφ′(0)    rules out long steps")
say("  curvature   φ′(α) ≥ σφ′(0)           rules out short steps")
say("  strong      |φ′(α)| ≤ σ|φ′(0)|       also limits the overshoot\n")
say("     α   decrease  curvature     strong   next g·d/‖g‖² of Fletcher-Reeves")

wolfe, strong_wolfe = [], []
for tenths in (2, 5, 6, 9, 11, 14, 15, 16, 19):
    alpha = Fraction(tenths, 10)
    solver = cg.Solver.from_name("fr", line_search=PrescribedSteps([alpha]))
    start, end = solver.solve(parabola, exact=True)
    slope = end.g @ start.d
    decrease = end.f <= start.f + DELTA * alpha * start.slope
    curvature = slope >= SIGMA * start.slope
    strong = abs(slope) <= SIGMA * abs(start.slope)
    if decrease and curvature:
        wolfe.append(alpha)
    if decrease and strong:
        strong_wolfe.append(alpha)
    marks = "".join(f"{'yes' if met else '-':>11}" for met in (decrease, curvature, strong))
    say(f"{float(alpha):6}{marks}{float(end.slope / end.g_norm2):10.1f}")

say(f"\nOf these, the Wolfe steps run from {wolfe[0]} to {wolfe[-1]},", end=" ")
say(f"the strong ones from {strong_wolfe[0]} to {strong_wolfe[-1]}.")
say("The longer the step, the less the next direction descends, and over many steps")
say("that can add up. Is g·d < 0 for every f and all strong Wolfe steps?\n")

verdicts = {}
for sigma in (0.4, 0.9):
    (outcome,) = cg.verify("fr", claims=["g@d < 0"], sigma=sigma)
    verdicts[sigma] = outcome.verdict
    say(f"  σ = {sigma}: {outcome.verdict}")
