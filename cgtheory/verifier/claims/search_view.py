"""What a search's condition sees of one step, rebuilt from that step alone."""

from __future__ import annotations

import copy
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any

from cgtheory.core.direction import turn
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.symbolic.branches import Unsupported


class StandIn(SimpleNamespace):
    """A ray or a trial point of which only some parts are known."""

    def __getattr__(self, name: str) -> Any:
        raise Unsupported(f"the search reads {name}")


def ray_and_point(solver: Solver, step: Step, number: Callable[[Any], Scalar]) -> tuple[Any, Any]:
    """The ray along d_prev, and the point on it that was accepted."""
    ray = StandIn(
        k=step.k - 1,
        f=step.f_prev,
        g=step.g_prev,
        d=step.d_prev,
        slope=step.slope_prev,
        turn=partial(turn, solver.direction, solver.restart),
        evaluator=StandIn(arithmetic=StandIn(number=number)),
    )

    def fresh_step() -> Step:
        twin = copy.copy(step)
        twin.notes = {}
        return twin

    return ray, StandIn(alpha=step.alpha, f=step.f, g=step.g, slope=step.slope, step=fresh_step)
