"""What Hassan states. g_min and g_max are γ and γ̄: the least and greatest ‖g‖ so far."""

from cgtheory.core.parameters import Range
from cgtheory.verifier.claims.claim import Claim, Erratum, Hypotheses

# MPR is the algorithm with u = 0.
_ALGORITHM = ("hassan-spectral", "mpr")
_STEP_0 = Hypotheses(
    searches=("strong-wolfe",), ranges={"sigma": Range(0, 0.5)}, restarts=(), delta_below_sigma=True
)
_TURN = "norm(d/norm(d) - d_prev/norm(d_prev)) <= 2*abs(theta)*norm(g)/norm(d)"
_TURN_WORDS = "‖d/‖d‖ − d_prev/‖d_prev‖‖ ≤ 2‖r‖, with r = −φg/‖d‖"
_GAMMAS = "γ and γ̄ are the least and greatest ‖g‖ of the run so far."

CLAIMS = (
    Claim(
        id="hassan/eq-29",
        source="(29)",
        words="φ ≥ 0",
        inequality="theta >= 0",
        hypotheses=Hypotheses(searches=("wolfe",), restarts=()),
        methods=(*_ALGORITHM, "mls"),
        reading="The argument needs only the weak Wolfe conditions, so we allow those.",
    ),
    Claim(
        id="hassan/theorem-3.1",
        source="Theorem 3.1",
        words="if g·y > 0: sufficient descent, so at least g·d < 0",
        premise="g@y > 0",
        inequality="g@d < 0",
        necessary_only=True,
        hypotheses=_STEP_0,
        methods=_ALGORITHM,
        erratum=Erratum(
            explanation="The step from (32) to (33) takes one term to outweigh the other, and they "
            "can cancel. No c > 0 serves.",
            correction="--restart descent restores descent, though not as the paper's method.",
        ),
    ),
    Claim(
        id="hassan/theorem-3.2",
        source="Theorem 3.2, (36)-(38)",
        words="α ≥ (1 − σ)|g·d|/(L‖d‖²) (36), the decrease (37), and its sum (38)",
        inequality="alpha >= -(1 - sigma)/L*(g_prev@d_prev)/(d_prev@d_prev) and f_prev - f >= gain",
        summed="gain <= f_prev - f",
        where={"gain": "delta*(1 - sigma)/L*(g_prev@d_prev)^2/(d_prev@d_prev)"},
        hypotheses=_STEP_0,
        methods=_ALGORITHM,
        reading="The proof takes descent from Theorem 3.1. We check the steps that do descend.",
    ),
    Claim(
        id="hassan/eq-42",
        source="(42)",
        inequality="abs(beta) <= 2*g_max/g_min^2",
        hypotheses=_STEP_0,
        methods=_ALGORITHM,
        reading=_GAMMAS,
        erratum=Erratum(
            explanation="As printed, the bound changes with the scale of f, and β does not.",
            correction="Most likely a misprint of 2γ̄²/γ²: see hassan/property-star.",
        ),
    ),
    Claim(
        id="hassan/property-star",
        source="Property (*), (40)-(41)",
        words="|β| ≤ b, and ‖s‖ ≤ λ gives |β| ≤ 1/(2b)",
        inequality="abs(beta) <= b and (norm(s) > lam or abs(beta) <= 1/(2*b))",
        where={"b": "2*g_max^2/g_min^2", "lam": "g_min^2/(2*L*g_max*b)"},
        hypotheses=_STEP_0,
        methods=_ALGORITHM,
        reading=f"With b = 2γ̄²/γ², which corrects (42), and λ = γ²/(2Lγ̄b). {_GAMMAS}",
    ),
    Claim(
        id="hassan/eq-49",
        source="(49), in the proof of Lemma 3.1",
        words=_TURN_WORDS,
        inequality=_TURN,
        hypotheses=_STEP_0,
        methods=_ALGORITHM,
        erratum=Erratum(
            explanation="The proof uses β ≥ 0, and says so. Lemma 3.1 lacks that premise, and the "
            "Polak-Ribière rule does not ensure it.",
            correction="It holds where β ≥ 0: see hassan/eq-49-nonnegative.",
        ),
    ),
    Claim(
        id="hassan/eq-49-nonnegative",
        source="(49), with the premise that its proof uses",
        words=f"if β ≥ 0: {_TURN_WORDS}",
        premise="beta >= 0",
        inequality=_TURN,
        hypotheses=_STEP_0,
        methods=_ALGORITHM,
    ),
    Claim(
        id="hassan/lemma-3.3",
        source="Lemmas 3.1 to 3.3",
        inequality="converges",
        words="liminf ‖g‖ = 0",
        assuming=("sufficient-descent", "beta >= 0"),
        hypotheses=_STEP_0,
        methods=_ALGORITHM,
        reading="Lemma 3.3 assumes β > 0 throughout, and cites its proof from elsewhere. "
        "Lemmas 3.1 and 3.2, which lead to it, use the (33) of Theorem 3.1, so we assume "
        "sufficient descent.",
    ),
)
