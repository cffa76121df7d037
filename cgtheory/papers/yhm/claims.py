"""What the paper states about its hybrid rule, as far as our copy can be read."""

from cgtheory.verifier.claims.claim import Claim, Hypotheses

# The paper states these of its hybrid, but only Theorem 2 depends on which rule is used.
_METHODS = ("yhm", "wyl", "hrm")
_EXACT = Hypotheses(searches=("exact",), restarts=())

CLAIMS = (
    Claim(
        id="yhm/beta-nonnegative",
        source="Section 3",
        inequality="beta >= 0",
        hypotheses=Hypotheses(searches=("any",), restarts=()),
        methods=_METHODS,
        reading="The argument uses only the Cauchy-Schwarz inequality, so we allow any step.",
    ),
    Claim(
        id="yhm/theorem-1",
        source="Theorem 1",
        inequality="g@d == -(g@g)",
        hypotheses=_EXACT,
        methods=_METHODS,
        reading="The theorem states sufficient descent. The equality is what its proof shows.",
    ),
    Claim(
        id="yhm/eq-11",
        source="(11)",
        inequality="d@d == g@g + beta^2*(d_prev@d_prev)",
        hypotheses=_EXACT,
        methods=_METHODS,
        reading="Reconstructed from (10) and the fragment of (11) that survives.",
    ),
    Claim(
        id="yhm/lemma-1",
        source="Lemma 1",
        words="Σ(g·d)²/‖d‖² ≤ 2L(f₀ − f_k)",
        summed="(g_prev@d_prev)^2/(d_prev@d_prev) <= 2*L*(f_prev - f)",
        hypotheses=_EXACT,
        methods=_METHODS,
        reading="The lemma says that the sum is finite. This bound on it is ours.",
    ),
    Claim(
        id="yhm/theorem-2",
        source="Theorem 2",
        inequality="converges",
        words="liminf ‖g‖ = 0",
        assuming="steps-vanish",
        hypotheses=_EXACT,
        methods=("yhm",),
    ),
)
