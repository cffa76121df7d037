"""Why a search found no step."""

from __future__ import annotations

from cgtheory.core.linesearch import Ray, SearchError
from cgtheory.core.records import Status


def unbounded(ray: Ray) -> SearchError:
    return SearchError(
        Status.UNBOUNDED,
        f"At step {ray.k}, f keeps falling along the direction: f may be unbounded below.",
    )


def stuck(ray: Ray, low: float, high: float) -> SearchError:
    return SearchError(
        Status.BRACKET_COLLAPSED,
        f"At step {ray.k}, the bracket collapsed to [{low:.6g}, {high:.6g}] with no acceptable step.",
    )
