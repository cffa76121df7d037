"""The plane in which runs of one or two variables are drawn, in the units of an SVG."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

import numpy as np
from contourpy import contour_generator

from cgtheory.classroom.pictures import landscape
from cgtheory.classroom.pictures.floats import Floats, drawable
from cgtheory.core.problem import Problem
from cgtheory.core.records import Iterate
from cgtheory.core.trace import Trace

WIDTH, HEIGHT = 640, 480
_ARROW = 120  # The length of the longest of a step's arrows.
_FAR = 10_000


class Arrow(NamedTuple):
    """An arrow with a head, as an SVG path, and the place of its label."""

    label: str
    path: str
    at: list[float]
    is_part: bool


def points(rows: Floats) -> str:
    """The `points` of a polyline. What cannot be drawn is left out."""
    kept = np.clip(rows[np.isfinite(rows).all(axis=1)], -_FAR, _FAR)
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in kept)


class Scene:
    """The contours of f around some runs, or for one variable its graph."""

    def __init__(self, problem: Problem, traces: Sequence[Trace]) -> None:
        self.has_contours, self.names = problem.n == 2, landscape.variables_of(traces[0])
        visited = landscape.points_of(traces)
        if self.has_contours:
            box = landscape.box_about(visited, WIDTH / HEIGHT)
            box = box._replace(half=1.15 * box.half)
            self.low, self.high = box.low, box.high
            grid = landscape.contours_in(problem, box)
            lines = contour_generator(grid.xs, grid.ys, grid.values, line_type="Separate").lines
            self._curves = [np.asarray(curve) for level in grid.levels for curve in lines(level)]
        else:
            graph = landscape.graph_about(problem, visited)
            bottom, top = graph.window or (np.nanmin(graph.values), np.nanmax(graph.values))
            margin = 0.1 * (top - bottom) or 1.0
            self.low = np.array([graph.xs[0], bottom - margin])
            self.high = np.array([graph.xs[-1], top + margin])
            self._curves = [np.column_stack([graph.xs, graph.values])]

    @classmethod
    def of(cls, traces: Sequence[Trace]) -> Scene | None:
        """None with more than two variables, or with no point to draw."""
        problem = traces[0].problem
        if problem is None or problem.n > 2 or not len(landscape.points_of(traces)):
            return None
        return cls(problem, traces)

    def placed(self, rows: Floats) -> Floats:
        """Points of the plane as points of the picture."""
        shares = (rows - self.low) / (self.high - self.low)
        return np.asarray(shares * (WIDTH, -HEIGHT) + (0, HEIGHT), dtype=float)

    def backdrop(self) -> str:
        """The curves, and the range of each axis."""
        kind = "contour" if self.has_contours else "curve"
        lines = (
            f'<polyline class="{kind}" points="{points(self.placed(c))}"/>' for c in self._curves
        )
        across, up = (escape(name) for name in (*self.names, "f")[:2])
        ranges = [f"{low:.3g} to {high:.3g}" for low, high in zip(self.low, self.high, strict=True)]
        return (
            f'{"".join(lines)}<text x="8" y="24">{up} from {ranges[1]}</text>'
            f'<text x="{WIDTH - 8}" y="{HEIGHT - 10}" text-anchor="end">'
            f"{across} from {ranges[0]}</text>"
        )

    def arrows(self, here: Iterate, before: Iterate | None) -> list[Arrow]:
        """−g, then βd_prev from its tip, and their sum d. They share one scale."""
        if not self.has_contours or here.x is None or here.d is None:
            return []
        theta = 1.0 if here.theta is None else drawable([here.theta])[0]
        x = drawable(here.x)
        scale = np.array([WIDTH, -HEIGHT]) / (self.high - self.low)
        downhill, d = -theta * drawable(here.g) * scale, drawable(here.d) * scale
        longest = max(np.hypot(*downhill), np.hypot(*d))
        if not (0 < longest < np.inf and np.isfinite(x).all()):
            return []
        foot = self.placed(x)
        for length in (_ARROW, _ARROW / 1.5, _ARROW / 2):  # The longest that stays in the picture.
            turn, tip = ends = foot + np.array([downhill, d]) * length / longest
            if ((ends > 10) & (ends < (WIDTH - 10, HEIGHT - 10))).all():
                break
        if before is None or np.hypot(*(tip - turn)) < 1e-6:
            return [_arrow("d = −g" if theta == 1 else "d", foot, tip, turn, is_part=False)]
        return [
            _arrow("−g" if theta == 1 else "−θg", foot, turn, tip, is_part=True),
            _arrow("d + g" if here.beta is None else "βd_prev", turn, tip, foot, is_part=True),
            _arrow("d", foot, tip, turn, is_part=False),
        ]


def _arrow(label: str, foot: Floats, tip: Floats, avoid: Floats, *, is_part: bool) -> Arrow:
    """The label stands beside the arrow's middle, on the side away from the point `avoid`."""
    along = (tip - foot) / (np.hypot(*(tip - foot)) or 1.0)
    across = np.array([-along[1], along[0]])
    barbs = np.array([tip - 11 * along + 5 * across, tip, tip - 11 * along - 5 * across])
    side = -1 if across @ (avoid - foot) > 0 else 1
    at = (foot + tip) / 2 + side * across * (12 + 6 * len(label), 20) + (0, 5)
    path = f"M{points(np.array([foot, tip]))}M{points(barbs)}"
    return Arrow(label, path, np.round(at, 1).tolist(), is_part)
