"""The line search at one iterate: each trial, and the conditions that it met or failed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from cgtheory.core.records import Trial
from cgtheory.core.runtime.working import WorkedStep, with_named_settings
from cgtheory.linesearch import Backtracking, ExactSearch
from cgtheory.maths.formula.nodes import Binary, Name
from cgtheory.maths.symbolic.worked import Sheet, WorkedVector
from cgtheory.render.document.output import Block, Paragraph
from cgtheory.render.trace.checks import condition_columns
from cgtheory.render.trace.view import GAP, Column, mark
from cgtheory.render.trace.worked.board import Board, say
from cgtheory.render.trace.worked.math import Line, Math, as_text


def search_lines(board: Board) -> Iterator[Line]:
    here, replay, sheet = board.here, board.replay, Sheet()
    g, d = WorkedVector(sheet, Name("g"), here.g), WorkedVector(sheet, Name("d"), here.d)
    if not here.trials:
        return
    alpha = Name(f"alpha_{board.k}")
    if replay.prescribed:
        yield say("The step is given:")
        yield Math((alpha, board.number(here.alpha)))
        if replay.search:
            for test in replay.tests_of_given_step(board.k):
                text = (
                    f"{test.name}, {test.formula}: {board.view.relation(test)} {mark(test.holds)}"
                )
                yield Paragraph(text, "" if test.holds else "red", indent=4)
    elif isinstance(replay.search, ExactSearch) and replay.problem.hessian is not None:
        matrix = [replay.arithmetic.vector(row) for row in np.atleast_2d(replay.problem.hessian)]
        bent = WorkedVector(sheet, Binary("*", Name("A"), Name("d")), np.array(matrix) @ here.d)
        yield say("The exact step on a quadratic:")
        yield Math((board.symbol(bent.symbol), board.number(bent.value)))
        yield from board.equation(alpha, -((g @ d) / (d @ bent)), here.alpha)
    else:
        x, direction = (as_text(board.symbol(name)) for name in "xd")
        yield say(f"The line search, on φ(α) = f({x} + α{direction}):")
        if isinstance(replay.search, Backtracking):
            yield from _first_step(board, replay.search)
        yield from _trials(board, here.trials)
        if here.alpha is not None:
            if isinstance(replay.search, ExactSearch):
                yield say("The first local minimiser of φ, where φ′ = 0 up to rounding:")
            yield Math((alpha, board.number(here.alpha)))


def _first_step(board: Board, search: Backtracking) -> list[Math]:
    sheet, ray = Sheet(), board.replay.ray(board.k)
    g, d = WorkedVector(sheet, Name("g"), ray.g), WorkedVector(sheet, Name("d"), ray.d)
    previous = board.step and WorkedStep(sheet, board.step)
    worked_ray = attrs.evolve(ray, g=g, d=d, slope=g @ d, previous=previous)
    try:
        first = sheet.lift(with_named_settings(search, sheet).first_step(worked_ray))
    except Exception:  # A user's search need not run on worked numbers; its trials still show.
        return []
    facts = [line for c in sheet.choices if not c.guards for line in board.comparison(c)]
    return [*facts, *board.equation(Name("alpha_first"), first, board.here.trials[0].alpha)]


def _trials(board: Board, trials: Sequence[Trial]) -> Iterator[Block]:
    view = board.view
    indices = view.chosen(len(trials), first=5, last=4)
    rows = [None if index is None else trials[index] for index in indices]

    def column(title: str, field: str) -> Column:
        return Column(title, [view.number(getattr(t, field)) if t else GAP for t in rows])

    columns = [Column("trial", [GAP if i is None else str(i + 1) for i in indices])]
    columns.append(column("α", "alpha"))
    if isinstance(board.replay.search, ExactSearch):
        columns += [column("φ(α)", "f"), column("φ′(α)", "slope")]
    else:
        tests = [board.replay.tests(board.k, t.alpha) if t else None for t in rows]
        columns += condition_columns(tests, view)
        remarks = ["" if row is None or row else "f is not finite" for row in tests]
        columns.append(Column("", remarks, "l"))
    for table in view.tables(columns):
        yield from (Paragraph(), table)
    yield Paragraph()
