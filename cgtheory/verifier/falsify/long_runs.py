"""Builds long runs with z3, one step at a time, toward the states from which a claim fails.

A rule remembers its past only through d_prev, and most bounds are tight where the last
t = −g·d/‖g‖² was extreme. So each step drives t further, and after each z3 tries to finish.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from cgtheory.core.records import Iterate
from cgtheory.maths.numbers.arithmetic import FLOAT
from cgtheory.maths.numbers.simple import significant
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify.dictated import DataPoint, following
from cgtheory.verifier.falsify.example import MAX_STEPS
from cgtheory.verifier.falsify.hints import next_points, paths_to
from cgtheory.verifier.falsify.interpolation import interpolate
from cgtheory.verifier.proof.band import Band
from cgtheory.verifier.proof.prover import Prover
from cgtheory.verifier.replay.witness import Witness

_START = DataPoint(0, Fraction(-1), (Fraction(1), Fraction(0), Fraction(0)))
# The share of its distance from the bound that t may keep in one step: boldest first.
_KEPT = (0.02, 0.12, 0.3, 0.5, 0.75, 0.95)
# A turn well away from −g, without which some states are out of reach.
_TURNS = ("2*(g@g) < d@d < 9*(g@g)", "1.01*(g@g) < d@d", "10000*(g@g) < d@d")
# Keeping d off the line of g, where possible, leaves the next step the most freedom.
_ASKEW = "2*(g@d)^2 < (g@g)*(d@d) < 50*(g@d)^2"


def finish(prover: Prover, statement: Statement, data: Sequence[DataPoint]) -> Iterator[Witness]:
    """`data` and one more step that should break the claim. The setting must be pinned."""
    if (last := _last(prover, data)) is not None:
        failing = paths_to(prover, statement)
        for point in next_points(prover, failing, data, last.d):
            yield from interpolate(prover.setting.solver, [*data, point])


def turning_runs(prover: Prover) -> Iterator[list[DataPoint]]:
    """First steps after which d points well away from −g."""
    for wish in _TURNS:
        if data := _extended(prover, [_START], f"g@d < 0 and {wish}"):
            yield data


def extreme_runs(prover: Prover, band: Band) -> Iterator[list[DataPoint]]:
    """Ever longer runs: first with t rising toward its bound, then with t falling."""
    for bound, op in ((band.most, "<"), (band.least or 0, ">")):
        data, t = [_START], 1.0
        while len(data) < MAX_STEPS and prover.z3.budget.left() > 0:
            if bound is not None and abs(t - bound) < 1e-10:
                break
            goals = [t / kept if bound is None else bound + kept * (t - bound) for kept in _KEPT]
            wishes = [f"g@d {op} -{significant(goal, 13)}*(g@g) and g@d < 0" for goal in goals]
            tries = (text for wish in wishes for text in (f"{wish} and {_ASKEW}", wish))
            longer = next(filter(None, (_extended(prover, data, wish) for wish in tries)), None)
            if longer is None or (last := _last(prover, longer)) is None:
                break
            data, t = longer, float(-(last.g @ last.d) / last.g_norm2)
            yield data


def _extended(prover: Prover, data: list[DataPoint], wish: str) -> list[DataPoint] | None:
    if (last := _last(prover, data)) is None:
        return None
    # Gradients of like size keep the run within what floats can follow.
    claim = Claim(inequality=f"{wish} and 1e-6*(g_prev@g_prev) < g@g < 1e6*(g_prev@g_prev)")
    found = paths_to(prover, Statement(claim, prover.setting.solver), holding=True)
    point = next(next_points(prover, found, data, last.d), None)
    return None if point is None else [*data, point]


def _last(prover: Prover, data: Sequence[DataPoint]) -> Iterate | None:
    """The last iterate of the data, if the run can go on from it."""
    run = list(following(prover.setting.solver, data, FLOAT))
    return run[-1] if len(run) == len(data) and (run[-1].slope or 0) < 0 else None
