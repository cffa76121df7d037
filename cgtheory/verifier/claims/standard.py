"""The standard questions to ask of a new rule."""

from cgtheory.core.registry import QUESTIONS
from cgtheory.verifier.claims.claim import Claim, Hypotheses

DEFINED = Claim(
    id="standard/defined",
    words="every step has a direction",
    inequality="undefined == 0",
)
DESCENT = Claim(id="standard/descent", inequality="g@d < 0")
# The verifier puts in the largest c that it can prove. This form serves if there is none.
SUFFICIENT_DESCENT = Claim(
    id="standard/sufficient-descent",
    words="g·d ≤ −c‖g‖² for some c > 0, so at least g·d < 0",
    inequality="g@d < 0",
    necessary_only=True,
)
LINEAR_CG = Claim(
    id="standard/linear-cg",
    words="reduces to linear CG: conjugate directions, and at most n steps",
    inequality="undefined == 0 and conjugacy == 0 and g@d < 0 and k < n",
    hypotheses=Hypotheses(searches=("exact",), problems="quadratic", restarts="idle"),
)
ZOUTENDIJK = Claim(
    id="standard/zoutendijk",
    words="Σ(g·d)²/‖d‖² ≤ L(f₀ − f_k)/(δ(1 − σ))",
    summed="(g_prev@d_prev)^2/(d_prev@d_prev) <= L*(f_prev - f)/(delta*(1 - sigma))",
    hypotheses=Hypotheses(searches=("wolfe",)),
)
CONVERGES = Claim(id="standard/converges", inequality="converges")

for _question in (DEFINED, DESCENT, SUFFICIENT_DESCENT, LINEAR_CG, ZOUTENDIJK, CONVERGES):
    QUESTIONS.add(_question.id, _question)
