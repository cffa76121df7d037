"""Runs as one page that moves. Every number is worked out here: the script only draws."""

from __future__ import annotations

import base64
import gzip
import json
from collections.abc import Sequence
from html import escape
from string import Template
from typing import Any

import numpy as np

from cgtheory.classroom.pictures.floats import Floats, drawable
from cgtheory.classroom.pictures.history import History
from cgtheory.classroom.pictures.landscape import path_of
from cgtheory.classroom.pictures.more_runs import path_from
from cgtheory.classroom.pictures.runs import names_of
from cgtheory.classroom.pictures.section import Section, section
from cgtheory.classroom.working import Reconstruction, can_replay
from cgtheory.maths.formula.show import listed, plain
from cgtheory.render.document.html import asset, to_html, to_page
from cgtheory.render.document.text import number
from cgtheory.render.page.scene import HEIGHT, WIDTH, Scene, points
from cgtheory.render.trace.report import TraceReport
from cgtheory.render.trace.worked.solution import WorkedSolution
from cgtheory.storage.setup import setup_of

MOST_STEPS = 400  # Of a longer run, the page has the first of these and the last step.
_STARTS = (7, 5)
_SAMPLES = 50


def trace_page(reports: Sequence[TraceReport]) -> str:
    """One page, which needs no server, network or Python."""
    names = names_of([report.trace for report in reports])
    named = [(name, r) for name, r in zip(names, reports, strict=True) if r.trace.iterates]
    if not named:
        return to_page("No steps", to_html([block for r in reports for block in r.blocks()]))
    scene = Scene.of([report.trace for _, report in named])
    starts = _starts(scene)
    data = {
        "runs": [_run(name, report, scene, starts) for name, report in named],
        "starts": _numbers(scene.placed(starts)) if scene else [],
        "worked": _packed([_worked(report) for _, report in named]),
    }
    setup = setup_of(named[0][1].trace)
    titles = [setup_of(report.trace).title or name for name, report in named]
    title = plain(listed(titles if len({*titles}) == len(named) <= 2 else [n for n, _ in named]))
    body = Template(asset(__package__, "trace.html")).substitute(
        title=escape(title),
        problem=escape(setup.description[:300]),
        size=f"0 0 {WIDTH} {HEIGHT}",
        backdrop=scene.backdrop() if scene else "",
        # No text can end the script element, since it has no "<".
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    )
    script = asset(__package__, "draw.js") + asset(__package__, "trace.js")
    return to_page(title, body, asset(__package__, "trace.css"), script)


def _shown(report: TraceReport) -> list[int]:
    count = len(report.trace)
    return sorted({*range(min(count, MOST_STEPS + 1)), count - 1})


def _starts(scene: Scene | None) -> Floats:
    if scene is None or not scene.has_contours:
        return np.empty((0, 2))
    shares = [(np.arange(count) + 0.5) / count for count in _STARTS]
    grid = np.stack(np.meshgrid(*shares), axis=-1).reshape(-1, 2)
    return np.asarray(scene.low + grid * (scene.high - scene.low))


def _numbers(values: Any) -> Any:
    """Floats to five digits, nested as they were. What cannot be drawn becomes null."""
    if np.ndim(values):
        return [_numbers(value) for value in values]
    return float(f"{values:.5g}") if values is not None and np.isfinite(values) else None


def _run(name: str, report: TraceReport, scene: Scene | None, starts: Floats) -> dict[str, Any]:
    trace, history = report.trace, History(report.trace)
    replay = Reconstruction(history.floats) if can_replay(trace) else None
    places = scene.placed(path_of(trace)) if scene else None

    def step(k: int) -> dict[str, Any]:
        here = trace[k]
        values = {"f": here.f, "norm": history.norms[k], "beta": here.beta, "alpha": here.alpha}
        ratio = _numbers(history.ratios[k])
        return {
            "k": here.k,
            "shown": {
                "x": report.layout.vector(here.x),
                **{key: number(value, 6) for key, value in values.items()},
                "ratio": number(None if ratio is None else history.ratios[k], 6),
            },
            "ratio": ratio,
            "place": None if places is None else _numbers(places[k]),
            "arrows": [a._asdict() for a in scene.arrows(here, trace[k - 1] if k else None)]
            if scene
            else [],
            "search": _search(section(replay, k, _SAMPLES)) if replay and here.trials else None,
        }

    others = (path_from(trace, start) for start in starts)
    return {
        "name": name,
        "ending": trace.message,
        "brokeDown": trace.status.broke_down,
        "band": _numbers([history.band.low, history.band.high]),
        "bandWords": history.band.caveat or f"The band is {history.band.label}.",
        "steps": [*map(step, _shown(report))],
        "others": ["" if p is None or not scene else points(scene.placed(p)) for p in others],
    }


def _search(found: Section) -> dict[str, Any] | None:
    """The picture of one search, as shares of its width and height: late steps change f little."""
    seen = np.concatenate([found.values, found.trials[-1:, 1]])
    if not np.isfinite(seen).any():
        return None
    low, high = found.window or (np.nanmin(seen), np.nanmax(seen))
    width, height = found.alphas[-1], (high - low) or 1.0

    def shares(alphas: Floats, values: Floats) -> Any:
        rows = np.column_stack([alphas / width, (values - low) / height])
        return _numbers(np.round(np.clip(rows, -9, 9), 3))

    return {
        "curve": shares(found.alphas, found.values),
        "decrease": shares(*found.decrease.T),
        "trials": shares(*found.trials.T) if found.minimiser is None else [],
        "taken": shares(*found.trials[-1:].T)[0] if found.succeeded else None,
        "admitted": _numbers(drawable(np.ravel(found.admitted)).reshape(-1, 2) / width),
        "words": found.admitted_as if found.minimiser is None else "",
        "width": number(width, 3),
    }


def _worked(report: TraceReport) -> dict[str, Any]:
    solution = WorkedSolution(report)
    steps = [to_html(solution.step(k)) for k in _shown(report)]
    return {"introduction": to_html([*solution.introduction()]), "steps": steps}


def _packed(worked: Any) -> str:
    """MathML is long and repeats itself, so it is stored compressed."""
    return base64.b64encode(gzip.compress(json.dumps(worked).encode(), mtime=0)).decode()
