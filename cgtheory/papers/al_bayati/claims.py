"""What Al-Bayati and Al-Khayat state, and three observations of ours."""

from cgtheory.core.parameters import Range
from cgtheory.verifier.claims.claim import Claim, Erratum, Hypotheses

_NEW = ("cd-dy-new1", "cd-dy-new2", "cd-dy-new3")
_ALL = ("cd-dy", *_NEW)
_STRONG = Hypotheses(searches=("strong-wolfe",), restarts="preset")
_THEOREMS = Hypotheses(
    searches=("strong-wolfe",),
    ranges={"delta": Range(0, 0.5), "sigma": Range(0.5, 1)},
    restarts="preset",
)
_UNCLIPPED = "0 < mu_raw < 1"
_CORRECTED = "The theorem stands with c = 1 − min(σ, 1.2σ/(1 + σ)): see al-bayati/theorem-3.2."
_OURS = "our observation, not the paper's"

CLAIMS = (
    Claim(
        id="al-bayati/lemma-2.1",
        source="Lemma 2.1",
        inequality="g@d <= -(1 - sigma/(1 + sigma*mu))*(g@g)",
        hypotheses=_THEOREMS,
        methods=_ALL,
        reading="μ is the value after clipping, at steps where no restart acts.",
    ),
    Claim(
        id="al-bayati/theorem-3.1",
        source="Theorem 3.1",
        premise=_UNCLIPPED,
        inequality="g@d < 0",
        hypotheses=_THEOREMS,
        methods=("cd-dy-new1",),
        reading="μ₁ = 1 − 1/r, with r = g·d_prev/|g_prev·d_prev|. It lies in (0, 1) only if r > 1, "
        "which strong Wolfe steps rule out. Were it there, this μ would give g·d = 0.",
    ),
    Claim(
        id="al-bayati/theorem-3.2",
        source="Theorem 3.2",
        premise=_UNCLIPPED,
        inequality="g@d <= -(1 - min(sigma, 1.2*sigma/(1 + sigma)))*(g@g)",
        hypotheses=_THEOREMS,
        methods=("cd-dy-new2", "cd-dy-new3"),
        reading="The theorem says that some c > 0 serves. This c is ours; the constants that its "
        "proof prints are claims of their own.",
    ),
    Claim(
        id="al-bayati/theorem-3.2-c1",
        source="proof of Theorem 3.2, case I",
        premise=_UNCLIPPED,
        inequality="g@d <= -(1 + 0.2*sigma)/(1 + sigma)*(g@g)",
        hypotheses=_THEOREMS,
        methods=("cd-dy-new2",),
        erratum=Erratum(
            explanation="The proof of c₁ takes g·g_prev at +0.2‖g‖², but Powell's test also lets "
            "it approach −0.2‖g‖².",
            correction=_CORRECTED,
        ),
    ),
    Claim(
        id="al-bayati/theorem-3.2-c2",
        source="proof of Theorem 3.2, case II",
        premise=_UNCLIPPED,
        inequality="g@d <= -(1 - 0.2*alpha*sigma + 0.2*sigma)/(1 + sigma)*(g@g)",
        hypotheses=_THEOREMS,
        methods=("cd-dy-new3",),
        reading="The α of c₂ is the step just taken.",
        erratum=Erratum(
            explanation="The proof of c₂ takes g·g_prev at +0.2‖g‖², the wrong end of Powell's "
            "interval when α < 1. It also puts α g·g_prev for −g·s, which needs d_prev = −g_prev.",
            correction=_CORRECTED,
        ),
    ),
    Claim(
        id="al-bayati/eq-3.8",
        source="(3.8), in the proof of Theorem 3.3",
        inequality="beta <= (g@d)/(g_prev@d_prev)",
        hypotheses=_THEOREMS,
        methods=_ALL,
        erratum=Erratum(
            explanation="As printed, (3.8) fails whenever (1 − μ) g·d_prev > 0.",
            correction="It holds where μ = 1 or g·d_prev ≤ 0. This leaves a gap in the proof of "
            "Theorem 3.3, which stands by another argument for New1, New2 and New3.",
        ),
    ),
    Claim(
        id="al-bayati/theorem-3.3",
        source="Theorem 3.3",
        inequality="converges",
        words="liminf ‖g‖ = 0",
        hypotheses=_THEOREMS,
        methods=_ALL,
        reading="Its printed proof rests on (3.8), which is al-bayati/eq-3.8.",
    ),
    Claim(
        id="al-bayati/exact-is-cd",
        source="remark after (2.2)",
        inequality="beta == -(g@g)/(g_prev@d_prev)",
        hypotheses=Hypotheses(searches=("exact",), restarts="preset"),
        methods=_ALL,
    ),
    Claim(
        id="al-bayati/any-step",
        source="Section 5",
        words="sufficient descent whatever the search, so at least g·d < 0",
        inequality="g@d < 0",
        necessary_only=True,
        hypotheses=Hypotheses(searches=("any",), restarts="preset"),
        methods=_NEW,
        reading="The conclusions say this of the three new methods, “in general”.",
        erratum=Erratum(
            explanation="The paper says “in general”, which we read as “always”. Lemma 2.1 rests "
            "on the bound that strong Wolfe steps put on g·d_prev.",
            correction="Under those it holds: see al-bayati/lemma-2.1.",
        ),
    ),
    Claim(
        id="al-bayati/new1-is-max",
        source=_OURS,
        words="β = max(β_CD, β_DY)",
        inequality="beta == max(-(g@g)/(g_prev@d_prev), (g@g)/(d_prev@y))",
        hypotheses=_STRONG,
        methods=("cd-dy-new1",),
    ),
    Claim(
        id="al-bayati/new2-is-hs",
        source=_OURS,
        premise=_UNCLIPPED,
        inequality="beta == (g@y)/(d_prev@y)",
        hypotheses=_STRONG,
        methods=("cd-dy-new2",),
        reading="Where μ is not clipped, New2 is the rule of Hestenes and Stiefel.",
    ),
    Claim(
        id="al-bayati/new3-is-dl",
        source=_OURS,
        premise=_UNCLIPPED,
        inequality="beta == (g@y - g@s)/(d_prev@y)",
        hypotheses=_STRONG,
        methods=("cd-dy-new3",),
        reading="Where μ is not clipped, New3 is the rule of Dai and Liao with t = 1.",
    ),
)
