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
    DriftRestart,
    NonquadraticRestart,
    PeriodicRestart,
    PowellRestart,
)

__all__ = [
    "ConjugateDescent",
    "DaiKou",
    "DaiYuan",
    "DescentRestart",
    "DriftRestart",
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
for _restart in (
    PowellRestart(),
    DescentRestart(),
    PeriodicRestart(),
    NonquadraticRestart(),
    DriftRestart(),
):
    RESTARTS.add(_restart.name, _restart)
