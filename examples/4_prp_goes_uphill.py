"""How Polak-Ribière-Polyak goes uphill, and how an Armijo-type search prevents it."""

from fractions import Fraction

import cgtheory as cg
from cgtheory.linesearch import PrescribedSteps
from cgtheory.render.document.text import say

parabola = cg.Problem(f=lambda x: x @ x / 2, grad=lambda x: x, x0=[1])

say("On f = x²/2 from x = 1, the step α = 1 + σ meets the strong Wolfe conditions.")
say("However small σ is, PRP's next direction then points uphill:\n")
slopes = {}
for sigma in (Fraction(1, 2), Fraction(1, 10), Fraction(1, 100)):
    solver = cg.Solver.from_name("prp", line_search=PrescribedSteps([1 + sigma]))
    end = solver.solve(parabola, exact=True)[1]
    slopes[sigma] = end.slope
    say(f"  σ = {sigma!s:7} x₁ = {end.x[0]!s:8} β₁ = {end.beta!s:11} g₁·d₁ = {end.slope}")
say("\nβ is positive, so clipping it at 0 (prp+) changes nothing.")

say(
    "\nNosratipour and Amini's search AN1 backtracks from s = (1 − c)‖g‖²/(L‖d‖²),"
    "\nwhere L is a Lipschitz constant of g. So short a step keeps β small, and their"
    "\nLemma 2.1 says that c − 2 ≤ g·d/‖g‖² ≤ −c. Take c = 0.51 and f = x²/2 + 5y²,"
    "\nwhose L is 10:\n"
)
valley = cg.Problem(
    f=lambda x: x[0] ** 2 / 2 + 5 * x[1] ** 2, grad=lambda x: x * [1, 10], x0=[1, 1]
)
runs = {}
for lipschitz in (10, 1):
    trace = cg.Solver.from_name("prp-an1", L=lipschitz).solve(valley)
    ratios = [i.slope / i.g_norm2 for i in trace if i.slope is not None]
    runs[lipschitz] = trace.status, min(ratios), max(ratios)
    say(
        f"  given L = {lipschitz:2}: g·d/‖g‖² from {min(ratios):.2f} to {max(ratios):.2f}; "
        f"{trace.status} at step {trace.nit}"
    )

say("\nThe lemma needs a valid L. One run does not prove it, so ask the verifier:\n")
(lemma,) = cg.verify("prp-an1", claims=["nosratipour/lemma-2.1"], examples=10)
say(f"  {lemma.id}: {lemma.verdict}")
