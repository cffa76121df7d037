"""The conjugate gradient loop. Every run, replay and counterexample goes through it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cgtheory.core.runtime.run import Run
    from cgtheory.core.stopping import Progress


def conjugate_gradients(run: Run, here: Progress) -> Iterator[Progress]:
    """Descend from `here`, which holds x₀ with its f and g, and yield each new iterate.

    `run` calls the method's parts, checks their answers and keeps the records. It raises a
    breakdown, such as an uphill direction or a failed search, and catches that outside this loop.
    """
    d = -here.g
    while not run.stops_at(here):
        if here.step:
            d = run.new_direction(here.step)  # −g + βd by the rule, or −g after a restart.
        alpha = run.line_search(here, d)
        here = run.move_to(here.x + alpha * d)
        yield here
