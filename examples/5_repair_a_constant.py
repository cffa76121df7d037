"""Finding and repairing a wrong constant. A wrong constant is not a wrong theorem.

Al-Bayati and Al-Khayat's Theorem 3.2 says that their method New2 has g·d ≤ −c‖g‖² for some c > 0
when 0 < μ < 1. As printed, its proof arrives at c₁ = (1 + 0.2σ)/(1 + σ).
"""

import cgtheory as cg
from cgtheory.render.document.text import say


def check(c):
    claim = cg.Claim(inequality=f"g@d <= -({c})*(g@g)", premise="0 < mu_raw < 1")
    (outcome,) = cg.verify("cd-dy-new2", claims=[claim], sigma=0.6, examples=20)
    say(f"  c = {c}: {outcome.verdict}")
    return outcome


say("Is g·d ≤ −c‖g‖² for cd-dy-new2 at σ = 0.6, wherever 0 < μ < 1? As printed:\n")
printed = check("(1 + 0.2*sigma)/(1 + sigma)")

run, sides = printed.certificate, printed.counterexample.sides
say(f"\nThe counterexample is a run on f = {run.objective}")
say(f"from ({', '.join(map(str, run.x0))}), with the steps {', '.join(map(str, run.steps))}.")
say(f"At k = {run.k}, −g·d/‖g‖² = {float(sides.observed):.4f}, below {float(sides.claimed):.4f}.")

say(
    "\nWhere 0 < μ < 1, New2 is Hestenes-Stiefel, and strong Wolfe steps give"
    "\n  g·d ≤ −‖g‖² + σ/(1 + σ)·(‖g‖² − g·g_prev)."
    "\nIf Powell's restart does not act, |g·g_prev| < 0.2‖g‖². The proof puts in +0.2,"
    "\nbut the worst case is −0.2. With that sign:\n"
)
repaired = check("(1 - 0.2*sigma)/(1 + sigma)")

say("\nCould the repaired constant be any larger?\n")
greedy = check("(1 - 0.2*sigma)/(1 + sigma) + 0.01")
