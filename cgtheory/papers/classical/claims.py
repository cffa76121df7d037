"""Classical theorems, and two common beliefs. All sources here are cited second-hand."""

from cgtheory.core.parameters import Range
from cgtheory.verifier.claims.claim import Claim, Erratum, Hypotheses
from cgtheory.verifier.claims.standard import LINEAR_CG, ZOUTENDIJK

_STRONG = ("strong-wolfe",)
_LINEAR_CG_RULES = (
    *("fr", "prp", "prp+", "hs", "cd", "ls", "dy", "hz", "dk"),
    *("cd-dy", "cd-dy-new1", "cd-dy-new2", "cd-dy-new3"),
    *("prp-an1", "prp-an2", "prp-max", "prp-gl", "prp-grippo-lucidi", "prp-dai"),
    *("hassan-spectral", "mpr", "mls", "sg", "yhm", "wyl"),
)

CLAIMS = (
    Claim(
        id="classical/zoutendijk",
        source="Zoutendijk (1970); Wolfe (1969)",
        words=ZOUTENDIJK.words,
        summed=ZOUTENDIJK.summed,
        hypotheses=ZOUTENDIJK.hypotheses,
        reading="The finite form of Zoutendijk's condition, for any method while it descends.",
    ),
    Claim(
        id="classical/quadratic-termination",
        source="Hestenes and Stiefel (1952)",
        words=LINEAR_CG.words,
        inequality=LINEAR_CG.inequality,
        hypotheses=LINEAR_CG.hypotheses,
        methods=_LINEAR_CG_RULES,
        reading="For the rules that reduce to linear CG. While g ≠ 0, d must be conjugate to every "
        "earlier direction, and k must be below n. It is checked in exact arithmetic.",
    ),
    Claim(
        id="classical/al-baali",
        source="Al-Baali (1985)",
        inequality="-1/(1 - sigma) <= (g@d)/(g@g) <= (2*sigma - 1)/(1 - sigma)",
        hypotheses=Hypotheses(searches=_STRONG, ranges={"sigma": Range(0, 0.5)}),
        methods=("fr",),
    ),
    Claim(
        id="classical/cd-descent",
        source="Fletcher (1987)",
        inequality="-(1 + sigma) <= (g@d)/(g@g) <= -(1 - sigma)",
        hypotheses=Hypotheses(searches=_STRONG),
        methods=("cd",),
    ),
    Claim(
        id="classical/dy-descent",
        source="Dai and Yuan (1999)",
        inequality="g@d < 0",
        hypotheses=Hypotheses(searches=("wolfe",)),
        methods=("dy",),
    ),
    Claim(
        id="classical/hz-descent",
        source="Hager and Zhang (2005)",
        inequality="g@d <= -7/8*(g@g)",
        hypotheses=Hypotheses(searches=("any",)),
        methods=("hz",),
        reading="For any step with d_prev·y ≠ 0, which is where β is defined.",
    ),
    Claim(
        id="classical/dk-descent",
        source="Dai and Kou (2013)",
        inequality="g@d <= -3/4*(g@g)",
        hypotheses=Hypotheses(searches=("any",)),
        methods=("dk",),
        reading="For any step with d_prev·y ≠ 0, which is where β is defined.",
    ),
    Claim(
        id="classical/wyl-descent",
        source="Huang, Wei and Yao (2007)",
        inequality="g@d <= -(1 - 4*sigma)/(1 - 2*sigma)*(g@g)",
        hypotheses=Hypotheses(searches=_STRONG, ranges={"sigma": Range(0, 0.25)}),
        methods=("wyl",),
    ),
    Claim(
        id="classical/prp-descent",
        source="a common belief",
        inequality="g@d < 0",
        hypotheses=Hypotheses(searches=_STRONG, restarts=()),
        methods=("prp", "prp+"),
        erratum=Erratum(
            explanation="A step just past the minimiser of a parabola turns PRP uphill, however "
            "small σ is. β is positive there, so clipping does not help.",
            correction="Descent needs a restart, or a search made for it, as in prp-an1.",
        ),
    ),
    Claim(
        id="classical/fr-large-sigma",
        source="a common belief",
        inequality="g@d < 0",
        hypotheses=Hypotheses(searches=_STRONG, restarts=()),
        methods=("fr",),
        erratum=Erratum(
            explanation="With σ > 1/2, short steps let d grow until one long step turns it uphill.",
            correction="FR descends for σ < 1/2: see classical/al-baali.",
        ),
    ),
)
