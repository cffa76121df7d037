"""The arguments for convergence, each with its premises. docs/convergence.md proves them.

All of them also need that the run goes on and that f never rises. In a premise that names K, that
is some constant of the run, V is ‖d‖²/(g·d)², and d = r + βd_prev.
"""

from __future__ import annotations

from typing import NamedTuple

from cgtheory.verifier.proof.convergence.reasoning import Argument


class Requirement(NamedTuple):
    """A premise as typed text. If the rule has a β, `for_two_terms` implies it and replaces it."""

    name: str
    text: str
    for_two_terms: str | None = None


class Route(NamedTuple):
    """One way to apply the `arguments`. The last of them reaches the contradiction."""

    arguments: tuple[Argument, ...]
    requirements: tuple[Requirement, ...]


LINEAR_GROWTH = Argument(
    "linear growth",
    "Al-Baali; Dai and Yuan",
    "By the last premise, W grows by at most a constant at each step, if at all. So the sum is at "
    "least a multiple of the harmonic series, which diverges.",
)
SHORT_STEPS = Argument(
    "short steps",
    "Powell",
    "The steps tend to 0, and after a short step W is bounded or does not grow. So W cannot tend "
    "to infinity.",
)
PROPERTY_STAR = Argument(
    "Property (*)",
    "Gilbert and Nocedal, in Hager and Zhang's form",
    "As ‖d‖ grows and β ≥ 0, the direction turns ever more slowly. The level set is bounded, so "
    "the steps must be short on average. Then β ≤ K‖s‖ keeps ‖d‖ from growing.",
)
STRONG_WOLFE = Argument(
    "the strong Wolfe lemma",
    "Dai, Han, Liu, Sun, Yin and Yuan",
    "The smaller of V and V_prev is at most a multiple of max(1, ‖d‖²). So the sum is finite for "
    "W = ‖d‖² as well, without sufficient descent.",
)
REGULAR_RESTARTS = Argument(
    "regular restarts",
    "Zoutendijk",
    "At each restart V = 1/‖g‖², which is bounded. So V cannot tend to infinity.",
)

ZOUTENDIJK_V = Requirement(
    "Zoutendijk's condition for W = V", "1 <= K*(f_prev - f) or 1/V_prev <= K*(f_prev - f)"
)
ZOUTENDIJK_D = Requirement(
    "Zoutendijk's condition for W = ‖d‖²",
    "1 <= K*(f_prev - f) or 1/(d_prev@d_prev) <= K*(f_prev - f)",
)
V_BELOW_D = Requirement(
    "V against ‖d‖²", "V <= K or V <= K*(d@d) or V_prev <= K or V_prev <= K*(d@d)"
)
BOUNDED_V = Requirement("bounded directions", "V <= K")
BOUNDED_D = Requirement("bounded directions", "d@d <= K")
DAI_YUAN = Requirement(
    "Dai and Yuan's recursion",
    "(d@d)/(g@d)^2 <= (d_prev@d_prev)/(g_prev@d_prev)^2 + 1/(g@g)",
    "abs(beta*(g_prev@d_prev)) <= -(g@d)",
)
AL_BAALI = Requirement(
    "Al-Baali's recursion",
    "(d@d)/(g@g)^2 <= (d_prev@d_prev)/(g_prev@g_prev)^2 + (g@d)^2/(g@g)^3",
    "abs(beta) <= (g@g)/(g_prev@g_prev)",
)
BOUNDED_SLOPE = Requirement("bounded slopes", "abs(g@d) <= K")
STEPS_VANISH = Requirement("vanishing steps", "s@s <= K*(f_prev - f)")
SHRINKS_V = Requirement(
    "the effect of a short step", "1 <= K*norm(s) or V <= K or V <= K*norm(s)*V_prev"
)
SHRINKS_D = Requirement(
    "the effect of a short step",
    "1 <= K*norm(s) or d@d <= K or d@d <= K*norm(s)*(d_prev@d_prev)",
)
SMALL_BETA = Requirement(
    "Property (*) with β ≥ 0", "norm(d) <= K or (norm(r) <= K and 0 <= beta and beta <= K*norm(s))"
)
# Nothing is typed: this is read from the method's restarts.
RESTARTS_RECUR = Requirement("restarts without end", "")

QUICK_ROUTES = (
    Route((LINEAR_GROWTH,), (ZOUTENDIJK_D, BOUNDED_D)),
    Route((LINEAR_GROWTH,), (ZOUTENDIJK_V, BOUNDED_V)),
    Route((SHORT_STEPS,), (ZOUTENDIJK_D, STEPS_VANISH, SHRINKS_D)),
    Route((SHORT_STEPS,), (ZOUTENDIJK_V, STEPS_VANISH, SHRINKS_V)),
    Route((PROPERTY_STAR,), (ZOUTENDIJK_D, SMALL_BETA)),
    Route((REGULAR_RESTARTS,), (ZOUTENDIJK_V, RESTARTS_RECUR)),
)
# The recursions have exact constants, so they need the prover.
ROUTES: tuple[Route, ...] = (
    *QUICK_ROUTES,
    Route((LINEAR_GROWTH,), (ZOUTENDIJK_D, BOUNDED_SLOPE, AL_BAALI)),
    Route((LINEAR_GROWTH,), (ZOUTENDIJK_V, DAI_YUAN)),
)
STRONG_WOLFE_ROUTES = tuple(
    Route((STRONG_WOLFE, *arguments), (ZOUTENDIJK_V, V_BELOW_D, *others))
    for arguments, (first, *others) in ROUTES
    if first is ZOUTENDIJK_D
)
