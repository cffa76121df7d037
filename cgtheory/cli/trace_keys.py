"""`cgtheory trace --interactive`: one step for each key."""

from __future__ import annotations

import sys

import typer

from cgtheory.render.document.blocks import Paragraph
from cgtheory.render.document.terminal import console, show
from cgtheory.render.trace.report import TraceReport
from cgtheory.render.trace.worked.solution import WorkedSolution

_PROMPT = "[space] next step   [b] back   [e] to the end   [q] quit"
_BACK = ("b", "\x1b[D", "\x1b[A", "\x1b[5~")  # Also left, up and page up, as a clicker sends.


def _key() -> str:
    """One key from a terminal; from a pipe one line, and "e" when there are no more."""
    if not sys.stdin.isatty():
        line = sys.stdin.readline()
        return line.strip().lower() if line else "e"
    try:
        key = typer.getchar()
    except (KeyboardInterrupt, EOFError):
        return "q"
    return key.lower() if len(key) == 1 else key


def step_through(report: TraceReport) -> None:
    """Show the worked steps one by one, as the keys say."""
    solution, screen = WorkedSolution(report), console()
    show(list(solution.introduction()), screen)
    k = 0
    while k < len(report.trace):
        show(solution.step(k), screen)
        show([Paragraph(_PROMPT, "reverse")], screen)
        key = _key()
        if key == "q":
            return
        if key == "e":
            break
        k = max(k - 1, 0) if key in _BACK else k + 1
        show([Paragraph()], screen)
    show(solution.summary(), screen)
