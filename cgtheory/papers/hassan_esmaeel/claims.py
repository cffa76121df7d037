"""What Hassan and Esmaeel state."""

import attrs

from cgtheory.verifier.claims.claim import Claim, Erratum, Hypotheses

_METHOD = ("hassan-esmaeel",)
_WOLFE = Hypotheses(searches=("wolfe",), restarts="preset", delta_below_sigma=True)
_CONVEX = attrs.evolve(_WOLFE, problems="uniformly-convex")
_REVERSED = "(28) multiplies an inequality by 1 − μ, which reverses it when μ > 1."

CLAIMS = (
    Claim(
        id="hassan-esmaeel/eq-33",
        source="(32)-(33)",
        premise="mu >= 1",
        inequality="g@d <= -(1 + mu)/2*(g@g)",
        hypotheses=_WOLFE,
        methods=_METHOD,
        erratum=Erratum(explanation=_REVERSED),
    ),
    Claim(
        id="hassan-esmaeel/theorem-3.1",
        source="Theorem 3.1",
        words="if μ ≥ 1: sufficient descent, so at least g·d < 0",
        premise="mu >= 1",
        inequality="g@d < 0",
        necessary_only=True,
        hypotheses=_WOLFE,
        methods=_METHOD,
        erratum=Erratum(
            explanation=f"{_REVERSED} No c > 0 serves.",
            correction="--restart powell --restart descent restores descent, though not as the "
            "paper's method.",
        ),
    ),
    Claim(
        id="hassan-esmaeel/eq-41",
        source="(41), in the proof of Theorem 4.1",
        inequality="norm(d) <= (1 + (1 - mu)*L/eta)*norm(g)",
        hypotheses=_CONVEX,
        methods=_METHOD,
        erratum=Erratum(
            explanation="As printed, the triangle inequality keeps the sign of 1 − μ.",
            correction="It holds with |1 − μ|: see hassan-esmaeel/eq-41-corrected.",
        ),
    ),
    Claim(
        id="hassan-esmaeel/eq-41-corrected",
        source="our correction of (41)",
        inequality="norm(d) <= (1 + abs(1 - mu)*L/eta)*norm(g)",
        hypotheses=_CONVEX,
        methods=_METHOD,
    ),
    Claim(
        id="hassan-esmaeel/theorem-4.1",
        source="Theorem 4.1",
        inequality="converges",
        words="liminf ‖g‖ = 0",
        assuming="descent",
        hypotheses=_CONVEX,
        methods=_METHOD,
        reading="Its printed proof rests on (41), which is hassan-esmaeel/eq-41.",
    ),
)
