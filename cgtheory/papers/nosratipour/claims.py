"""What Nosratipour and Amini state. Every claim takes the true Lipschitz constant."""

from cgtheory.core.parameters import Range
from cgtheory.verifier.claims.claim import Claim, Erratum, Hypotheses

_THREE = ("prp-an1", "prp-an2", "prp-max")
_SEARCHES = ("an1", "an2", "max")
_ALGORITHM_1 = Hypotheses(searches=_SEARCHES, restarts=(), true_lipschitz=True)
_GL = Hypotheses(searches=("gl",), ranges={"c": Range(0.5, 1)}, restarts=(), true_lipschitz=True)

# Lemmas 2.1 and 2.2 for the descent constant c0, which is c itself except under GL.
_BAND = "(c0 - 2)*(g@g) <= g@d <= -c0*(g@g)"
_LENGTH = "norm(d) <= (2 - c0)*norm(g)"
_LEMMAS = f"{_BAND} and {_LENGTH}"
_FIRST_OR_SHRUNK = (
    "alpha*(d_prev@d_prev) == (1 - c)/L*reach or alpha*(d_prev@d_prev) >= -floor*(g_prev@d_prev)"
)
_STEP_BOUND = {
    "c0": "c",
    "reach": "g_prev@g_prev",
    "floor": "rho/(L + delta)",  # (27)
    "first": "(1 - c)/(L*(2 - c0)^2)",  # (20)
    "shrunk": "floor*c0/(2 - c0)^2",  # (28)
    "eta0": "min(first, shrunk)",
    "gain": "delta*eta0^2*c0^2",  # (31)
}
_VARIANTS = {
    "an2": {"floor": "rho*(1 - delta)/L", "gain": "delta*eta0*c0"},
    "max": {"gain": "min(delta*eta0*c0, gamma*eta0^2*c0^2)"},
    "gl": {"c0": "2 - 1/c", "reach": "abs(g_prev@d_prev)", "first": "(1 - c)*c0/(L*(2 - c0)^2)"},
}

CLAIMS = (
    Claim(
        id="nosratipour/lemma-2.1",
        source="Lemma 2.1, extended in Section 4",
        inequality=_BAND,
        where={"c0": "c"},
        hypotheses=_ALGORITHM_1,
        methods=_THREE,
    ),
    Claim(
        id="nosratipour/lemma-2.2",
        source="Lemma 2.2, extended in Section 4",
        inequality=_LENGTH,
        where={"c0": "c"},
        hypotheses=_ALGORITHM_1,
        methods=_THREE,
    ),
    Claim(
        id="nosratipour/lemma-3.1",
        source="Lemmas 2.3 and 3.1",
        words="α ≥ η₀, the smaller of (20) and (28)",
        inequality="alpha >= eta0",
        where=_STEP_BOUND,
        variants=_VARIANTS,
        lemma=_LEMMAS,
        waypoint=_FIRST_OR_SHRUNK,
        hypotheses=_ALGORITHM_1,
        methods=_THREE,
        reading="For AN2, (28) has (1 − δ)/L in place of 1/(L + δ). The bound holds for any trial "
        "step whose predecessor was rejected, so the search ends, as Lemma 2.3 says.",
    ),
    Claim(
        id="nosratipour/theorem-3.1",
        source="Theorem 3.1, extended in Section 4",
        words="‖d‖ ≥ c₀‖g‖ (30), each step gains γ₀‖g‖² (31), and Σ‖g‖² ≤ (f₀ − f_k)/γ₀; so "
        "‖g‖ → 0 if f is bounded below",
        inequality="norm(d_prev) >= c0*norm(g_prev) and f_prev - f >= gain*(g_prev@g_prev)",
        summed="gain*(g_prev@g_prev) <= f_prev - f",
        where=_STEP_BOUND,
        variants=_VARIANTS,
        lemma=_LEMMAS,
        waypoint=_FIRST_OR_SHRUNK,
        hypotheses=Hypotheses(
            searches=(*_SEARCHES, "gl"),
            search_ranges={"gl": _GL.ranges},
            restarts=(),
            true_lipschitz=True,
        ),
        methods=(*_THREE, "prp-gl"),
        reading="For AN1, c₀ = c and γ₀ = δη₀²c², as printed. The paper extends the theorem to the "
        "other searches without constants, so these are ours: γ₀ = δη₀c for AN2, the smaller of "
        "δη₀c and γη₀²c² for Max, and for GL c₀ = 2 − 1/c with c > 1/2, and (20) times c₀.",
    ),
    Claim(
        id="nosratipour/section-4-gl",
        source="Section 4, after (35)",
        words="Lemmas 2.1 and 2.2, with 2 − 1/c in place of c",
        inequality=_LEMMAS,
        where={"c0": "2 - 1/c"},
        hypotheses=_GL,
        methods=("prp-gl",),
        reading="The lemmas say that some constant exists. This one is ours; it needs c > 1/2, "
        "which the paper's 0.51 meets.",
    ),
    Claim(
        id="nosratipour/section-4-gl-same-c",
        source="Section 4, after (35), read strictly",
        words="Lemmas 2.1 and 2.2, with the algorithm's own c",
        inequality=_LEMMAS,
        where={"c0": "c"},
        hypotheses=_GL,
        methods=("prp-gl",),
        reading="A stricter reading than the paper's words demand. We keep to c > 1/2, where the "
        "milder reading holds.",
        erratum=Erratum(
            explanation="The paper does not say this outright. "
            "(35) lengthens the first step by the factor |g·d|/‖g‖², which can pass 1.",
            correction="The lemmas hold with 2 − 1/c in place of c: see nosratipour/section-4-gl.",
        ),
    ),
)
