"""The line search at one iterate: each trial, and the conditions that it met or failed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cgtheory.classroom.worked import first_step_work, quadratic_step_work
from cgtheory.core.records import Trial
from cgtheory.linesearch import Backtracking, ExactSearch
from cgtheory.maths.formula.nodes import Name
from cgtheory.maths.formula.show import show
from cgtheory.render.document.blocks import Block, Math, Paragraph
from cgtheory.render.trace.checks import condition_columns
from cgtheory.render.trace.layout import GAP, Column, mark
from cgtheory.render.trace.worked.board import Board, say


def search_lines(board: Board) -> Iterator[Block]:
    """How α came about."""
    here, run = board.here, board.run
    if not here.trials:
        return
    alpha = Name(f"alpha_{board.k}")
    if run.prescribed:
        yield say("The step is given:")
        yield Math((alpha, board.number(here.alpha)))
        if run.search:
            for test in run.tests_of_given_step(board.k):
                text = (
                    f"{test.name}, {test.formula}: {board.layout.relation(test)} {mark(test.holds)}"
                )
                yield Paragraph(text, "" if test.holds else "red", indent=4)
    elif isinstance(run.search, ExactSearch) and run.problem.hessian is not None:
        bent, step = quadratic_step_work(run, board.k)
        yield say("The exact step on a quadratic:")
        yield Math((board.symbol(bent.expr), board.number(bent.value)))
        yield from board.equation(alpha, step, here.alpha)
    else:
        x, direction = (show(board.symbol(name)) for name in "xd")
        yield say(f"The line search, on φ(α) = f({x} + α{direction}):")
        if isinstance(run.search, Backtracking):
            yield from _first_step(board, run.search)
        yield from _trials(board, here.trials)
        if here.alpha is not None:
            if isinstance(run.search, ExactSearch):
                yield say("The first local minimiser of φ, where φ′ = 0 up to rounding:")
            yield Math((alpha, board.number(here.alpha)))


def _first_step(board: Board, search: Backtracking) -> Iterator[Math]:
    if found := first_step_work(board.run, board.k, search):
        choices, first = found
        for choice in choices:
            yield from board.comparison(choice)
        yield from board.equation(Name("alpha_first"), first, board.here.trials[0].alpha)


def _trials(board: Board, trials: Sequence[Trial]) -> Iterator[Block]:
    layout = board.layout
    indices = layout.chosen(len(trials), first=5, last=4)
    rows = [None if index is None else trials[index] for index in indices]

    def column(title: str, field: str) -> Column:
        return Column(title, [layout.number(getattr(t, field)) if t else GAP for t in rows])

    columns = [Column("trial", [GAP if i is None else str(i + 1) for i in indices])]
    columns.append(column("α", "alpha"))
    if isinstance(board.run.search, ExactSearch):
        columns += [column("φ(α)", "f"), column("φ′(α)", "slope")]
    else:
        tests = [board.run.tests(board.k, t.alpha) if t else None for t in rows]
        columns += condition_columns(tests, layout)
        remarks = ["" if row is None or row else "f is not finite" for row in tests]
        columns.append(Column("", remarks, "l"))
    for table in layout.tables(columns):
        yield from (Paragraph(), table)
    yield Paragraph()
