"""The classical rules for β, and restarts."""

from cgtheory.core.registry import RESTARTS
from cgtheory.directions.classical import (
    ConjugateDescent,
    DaiKou,
    DaiYuan,
    FletcherReeves,
    HagerZhang,
    HestenesStiefel,
    LiuStorey,
    PolakRibiere,
    PolakRibierePlus,
    SteepestDescent,
)
from cgtheory.directions.restarts import (
    DescentRestart,
    NonquadraticRestart,
    PeriodicRestart,
    PowellRestart,
)

__all__ = [
    "ConjugateDescent",
    "DaiKou",
    "DaiYuan",
    "DescentRestart",
    "FletcherReeves",
    "HagerZhang",
    "HestenesStiefel",
    "LiuStorey",
    "NonquadraticRestart",
    "PeriodicRestart",
    "PolakRibiere",
    "PolakRibierePlus",
    "PowellRestart",
    "SteepestDescent",
]

RESTARTS.add("none", None)
for _restart in (PowellRestart(), DescentRestart(), PeriodicRestart(), NonquadraticRestart()):
    RESTARTS.add(_restart.name, _restart)
