"""`cgtheory trace --interactive`: one step, or one page of it, for each key."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from functools import cache

import typer
from rich.console import Console

from cgtheory.render.document.blocks import Block, Paragraph
from cgtheory.render.document.terminal import console, show
from cgtheory.render.trace.report import TraceReport
from cgtheory.render.trace.worked.solution import WorkedSolution

_PROMPT = "[space] {}   [b] back   [e] to the end   [q] quit"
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


def _pages(blocks: Iterable[Block], screen: Console) -> list[str]:
    """The blocks as they will look, cut so that each page and the prompt fit on the screen."""
    room = max(screen.height - 2, 4) if screen.is_terminal else sys.maxsize
    pages: list[list[str]] = [[]]
    last_sentence = 0  # A page that must end does so before a sentence, if one is near.
    for block in blocks:
        with screen.capture() as captured:
            show([block], screen)
        if isinstance(block, Paragraph) and block.text:
            last_sentence = len(pages[-1])
        pages[-1] += captured.get().splitlines(keepends=True)
        while len(pages[-1]) > room:
            cut = last_sentence if room // 2 < last_sentence <= room else room
            pages[-1:], last_sentence = [pages[-1][:cut], pages[-1][cut:]], 0
    return [text for text in map("".join, pages) if text.strip()]


def step_through(report: TraceReport) -> None:
    """Show the worked steps page by page, as the keys say, and then the whole run."""
    solution, screen, end = WorkedSolution(report), console(), len(report.trace)

    @cache
    def pages(k: int) -> list[str]:
        blocks = solution.summary() if k == end else solution.step(k)
        return _pages([*solution.introduction(), *blocks] if k == 0 else blocks, screen)

    k = page = 0
    while True:
        sys.stdout.write(pages(k)[page])
        is_last = page + 1 == len(pages(k))
        if is_last and k == end:
            return
        show([Paragraph(_PROMPT.format("next step" if is_last else "more"), "reverse")], screen)
        if (key := _key()) == "q":
            return
        if key in _BACK:
            k, page = (k, page - 1) if page else (k - 1, len(pages(k - 1)) - 1) if k else (0, 0)
        elif key == "e" and k < end:
            k, page = end, 0
        else:
            k, page = (k + 1, 0) if is_last else (k, page + 1)
        show([Paragraph()], screen)
