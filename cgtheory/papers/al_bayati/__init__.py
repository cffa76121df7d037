"""Al-Bayati and Al-Khayat's methods between conjugate descent and Dai-Yuan."""

from cgtheory.core.direction import Direction, Restart
from cgtheory.core.registry import Paper
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import GradientNorm, MaxEvaluations, MaxIterations, SmallDecrease
from cgtheory.directions import PowellRestart
from cgtheory.linesearch import StrongWolfeSearch
from cgtheory.papers.al_bayati.rules import CdDy, CdDyNew1, CdDyNew2, CdDyNew3
from cgtheory.papers.presets import register

__all__ = ["CdDy", "CdDyNew1", "CdDyNew2", "CdDyNew3"]

# (4.1), and the limits of Section 4.
_STOP = (
    GradientNorm(gtol=1e-5, infinity=True)
    | SmallDecrease(ftol=1e-10)
    | MaxIterations(1000)
    | MaxEvaluations(2000)
)
_READING = (
    "μ is clipped to [0, 1]. Where μ has a zero denominator, we record that and take CD. The "
    "preset has the experiments' σ = 0.1, though the theorems take 1/2 < σ < 1."
)


def _preset(name: str, direction: Direction, *restart: Restart) -> Solver:
    search = StrongWolfeSearch(delta=1e-4, sigma=0.1)
    return Solver(name=name, direction=direction, line_search=search, restart=restart, stop=_STOP)


register(
    Paper(
        id="al-bayati",
        authors="Al-Bayati and Al-Khayat",
        title="Optimal CD-DY Conjugate Gradient Methods with Sufficient Descent Directions",
        package=__name__,
    ),
    (
        _preset("cd-dy", CdDy()),
        "CD-DY with a fixed μ",
        "(2.1)-(2.2)",
        "The paper fixes no μ and gives this form no restart; μ = 1/2 is our default.",
    ),
    (
        _preset("cd-dy-new1", CdDyNew1(), PowellRestart()),
        "CD-DY, μ from descent",
        "(2.6b) and Section 2.3",
        "(2.6b) is printed as an inequality; like (2.7), we take equality. " + _READING,
    ),
    (
        _preset("cd-dy-new2", CdDyNew2(), PowellRestart()),
        "CD-DY, μ from conjugacy",
        "(2.12) and Section 2.5",
        _READING,
    ),
    (
        _preset("cd-dy-new3", CdDyNew3(), PowellRestart()),
        "CD-DY, μ from Newton's direction",
        "(2.17) and Section 2.7",
        "As printed, (2.18) ends in d_prev·y where (2.2) has d_prev·g_prev; we put (2.17) into "
        "(2.2). " + _READING,
    ),
)
