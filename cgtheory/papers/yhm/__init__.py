"""The hybrid of the PRP and WYL rules, under exact steps."""

from cgtheory.core.direction import Direction
from cgtheory.core.registry import Paper
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.linesearch import ExactSearch
from cgtheory.papers.presets import register
from cgtheory.papers.yhm.rules import Hrm, WeiYaoLiu, Yhm

__all__ = ["Hrm", "WeiYaoLiu", "Yhm"]


def _preset(name: str, direction: Direction) -> Solver:
    stop = GradientNorm(gtol=1e-6) | MaxIterations()
    return Solver(name=name, direction=direction, line_search=ExactSearch(), stop=stop)


register(
    Paper(
        id="yhm",
        authors="The YHM paper, on a hybrid of PRP and WYL (our copy lacks its title and authors)",
        title="",
        package=__name__,
    ),
    (
        _preset("yhm", Yhm()),
        "Hybrid of PRP and WYL (reconstructed)",
        "(5) and Algorithm 2.1",
        "Our copy has lost its formulas, so this one is reconstructed from the proof of Theorem 2. "
        "The letters stand for Yasir, Hamoda and Mamat. The exponent of its tolerance is "
        "illegible; we take 1e-6. Where (3) asks for the minimiser along the ray, we take the "
        "first local one.",
    ),
    (_preset("wyl", WeiYaoLiu()), "Wei-Yao-Liu", "its reference [21], cited second-hand"),
    (
        _preset("hrm", Hrm()),
        "HRM (recalled, unconfirmed)",
        "not printed in our copy",
        "This formula is recalled and unconfirmed. It may differ from the paper's “HRM3”.",
    ),
)
