"""One run as a picture that needs no script, for a report or a notebook."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cgtheory.classroom.pictures.floats import Floats
from cgtheory.classroom.pictures.history import History
from cgtheory.classroom.pictures.landscape import path_of
from cgtheory.core.trace import Trace
from cgtheory.render.page.scene import HEIGHT, WIDTH, Scene, points

_MOST_DOTS = 60


def still(trace: Trace) -> str:
    """The path with the last direction; or, with more than two variables, the descent ratio."""
    if scene := Scene.of([trace]):
        parts = [scene.backdrop(), *_path(scene.placed(path_of(trace)))]
        for arrow in scene.arrows(trace[-1], trace[-2] if len(trace) > 1 else None):
            x, y = arrow.at
            parts.append(f'<path class="arrow{" part" * arrow.is_part}" d="{arrow.path}"/>')
            parts.append(f'<text x="{x}" y="{y}" text-anchor="middle">{arrow.label}</text>')
        caption = f"The run on the {'contours' if scene.has_contours else 'graph'} of f."
    else:
        parts, caption = [*_ratios(History(trace))], "The ratio g·d/‖g‖² at each step."
    opening = f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{caption}">'
    svg = f"{opening}{''.join(parts)}</svg>"
    return f'<figure class="still">{svg}<figcaption>{caption}</figcaption></figure>' * bool(parts)


def _path(rows: Floats) -> Iterator[str]:
    yield f'<polyline class="path" points="{points(rows)}"/>'
    for x, y in rows[np.isfinite(rows).all(axis=1)][:_MOST_DOTS]:
        yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" fill="#0072b2"/>'


def _ratios(history: History) -> Iterator[str]:
    ratios = history.ratios
    if not np.isfinite(ratios).any():
        return
    low, high = min(np.nanmin(ratios), -1), max(np.nanmax(ratios), 0)

    def height(ratio: Floats | float) -> Floats:
        return np.asarray(40 + (HEIGHT - 80) * (high - ratio) / (high - low))

    for level, label in ((0, "0: no descent"), (-1, "−1: as steep as −g")):
        y = float(height(level))
        yield f'<line class="edge" x1="0" x2="{WIDTH}" y1="{y:.1f}" y2="{y:.1f}"/>'
        yield f'<text x="8" y="{y - 8:.1f}">{label}</text>'
    yield from _path(np.column_stack([np.linspace(40, WIDTH - 40, len(ratios)), height(ratios)]))
