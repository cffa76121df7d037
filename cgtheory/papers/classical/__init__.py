"""The classical methods: strong Wolfe steps with δ = 1e-4 and σ = 0.1, and no restart."""

from cgtheory import directions
from cgtheory.core.direction import Direction
from cgtheory.core.registry import Paper
from cgtheory.core.solver import Solver
from cgtheory.linesearch import StrongWolfeSearch
from cgtheory.papers.presets import register


def _preset(name: str, direction: Direction) -> Solver:
    return Solver(name=name, direction=direction, line_search=StrongWolfeSearch())


register(
    Paper(
        id="classical", authors="Classical results, cited second-hand", title="", package=__name__
    ),
    (_preset("sd", directions.SteepestDescent()), "Steepest descent", "Cauchy (1847)"),
    (_preset("fr", directions.FletcherReeves()), "Fletcher-Reeves", "Fletcher and Reeves (1964)"),
    (
        _preset("prp", directions.PolakRibiere()),
        "Polak-Ribière-Polyak",
        "Polak and Ribière (1969); Polyak (1969)",
        "β is not clipped. Some libraries give this name to prp+.",
    ),
    (
        _preset("prp+", directions.PolakRibierePlus()),
        "Polak-Ribière-Polyak, clipped at 0",
        "Powell (1986); Gilbert and Nocedal (1992)",
    ),
    (
        _preset("hs", directions.HestenesStiefel()),
        "Hestenes-Stiefel",
        "Hestenes and Stiefel (1952)",
    ),
    (_preset("cd", directions.ConjugateDescent()), "Conjugate descent", "Fletcher (1987)"),
    (_preset("ls", directions.LiuStorey()), "Liu-Storey", "Liu and Storey (1991)"),
    (_preset("dy", directions.DaiYuan()), "Dai-Yuan", "Dai and Yuan (1999)"),
    (
        _preset("hz", directions.HagerZhang()),
        "Hager-Zhang",
        "Hager and Zhang (2005)",
        "Their lower truncation and their search are options: --set truncation=0.01 and "
        "--line-search approximate-wolfe.",
    ),
    (_preset("dk", directions.DaiKou()), "Dai-Kou", "Dai and Kou (2013)"),
)
