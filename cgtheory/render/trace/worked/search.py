"""The line search at one iterate: each trial, and the conditions that it met or failed."""

from __future__ import annotations

from collections.abc import Iterator

from cgtheory.classroom.worked import first_step_work
from cgtheory.maths.formula.nodes import Expr, Name
from cgtheory.maths.formula.show import show
from cgtheory.render.document.blocks import Block, Math, Paragraph
from cgtheory.render.trace.checks import condition_columns
from cgtheory.render.trace.layout import Column, mark
from cgtheory.render.trace.worked.board import Board, say
from cgtheory.render.trace.worked.exact_step import quadratic_step, stationary_step


def search_lines(board: Board, f: Expr | None) -> Iterator[Block]:
    """How α came about. `f` is the function's formula, if it has one."""
    here, fixes = board.here, board.run.solver.line_search.condition.fixes
    if not here.trials:
        return
    result = (
        [] if here.alpha is None else [Math((Name(f"alpha_{board.k}"), board.number(here.alpha)))]
    )
    if board.run.prescribed:
        yield say("The step is given:")
        yield from result
        yield from _tests_of_given_step(board)
    elif fixes == "fixed":
        yield say("The step is fixed:")
        yield from result
    elif fixes == "first-minimiser" and board.run.problem.hessian is not None and result:
        yield from quadratic_step(board)
    elif fixes == "first-minimiser" and f is not None and result:
        yield from stationary_step(board, f)
        if board.layout.everything and board.run.arithmetic.rounds:
            yield from _trials(board, by_slope=True)
        yield say("Its first positive root at which φ has a minimum:")
        yield from result
    else:
        x, direction = (show(board.symbol(name)) for name in "xd")
        yield say(f"The line search, on φ(α) = f({x} + α{direction}):")
        if fixes == "backtracking":
            yield from _first_step(board)
        yield from _trials(board, by_slope=fixes == "first-minimiser")
        if fixes == "first-minimiser" and result:
            yield say("The first local minimiser of φ, where φ′ = 0 up to rounding:")
        yield from result


def _tests_of_given_step(board: Board) -> Iterator[Paragraph]:
    for test in board.run.tests_of_given_step(board.k) if board.run.search else ():
        text = f"{test.name}, {test.formula}: {board.layout.relation(test)} {mark(test.holds)}"
        yield Paragraph(text, "" if test.holds else "red", indent=4)


def _first_step(board: Board) -> Iterator[Math]:
    if found := first_step_work(board.run, board.k):
        choices, first = found
        for choice in choices:
            yield from board.comparison(choice)
        yield from board.equation(Name("alpha_first"), first, board.here.trials[0].alpha)


def _trials(board: Board, by_slope: bool) -> Iterator[Block]:
    layout, trials = board.layout, board.here.trials
    indices = layout.chosen(len(trials), first=5, last=4)
    rows = [None if index is None else trials[index] for index in indices]

    def column(title: str, field: str) -> Column:
        return Column.of(title, rows, lambda trial: layout.number(getattr(trial, field)))

    columns = [Column.of("trial", indices, lambda i: str(i + 1)), column("α", "alpha")]
    if by_slope:
        columns += [column("φ(α)", "f"), column("φ′(α)", "slope")]
    else:
        tests = [board.run.tests(board.k, t.alpha) if t else None for t in rows]
        columns += condition_columns(tests, layout)
        remarks = ["" if row is None or row else "f is not finite" for row in tests]
        columns.append(Column("", remarks, "l"))
    for table in layout.tables(columns):
        yield from (Paragraph(), table)
    yield Paragraph()
