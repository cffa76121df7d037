"""The rule's work at one iterate: inner products, the branch taken, β, restarts and d."""

from __future__ import annotations

import math
from collections.abc import Iterator

from cgtheory.core.direction import Restart
from cgtheory.core.runtime.working import WorkedStep, work
from cgtheory.core.step import Step
from cgtheory.maths.formula.nodes import Binary, Expr, Name, Negate, Number, names
from cgtheory.maths.numbers.arithmetic import Scalar, rounded
from cgtheory.maths.symbolic.worked import Choice, Note, Sheet, WorkedVector, symbols
from cgtheory.render.trace.worked.board import Board, say
from cgtheory.render.trace.worked.math import Line, Math, as_text


def direction_lines(board: Board) -> Iterator[Line]:
    here = board.here
    minus_g = Negate(board.symbol("g"))
    if board.step is None:
        yield say("The first direction is the steepest one:")
        yield Math((board.symbol("d"), minus_g, board.number(here.d)))
        return
    yield from _rule_lines(board, board.step)
    for restart in board.replay.solver.restart:
        yield from _restart_lines(board, board.step, restart)
        if restart.name == here.restart:
            yield Math((board.symbol("beta"), Number(0)))
            yield Math((board.symbol("d"), minus_g, board.number(here.d)))
            return
    if here.d is None:
        return

    def combination(theta: Expr, g: Expr, beta: Expr, d_prev: Expr) -> Expr:
        first = g if type(here.theta) is int and here.theta == 1 else Binary("*", theta, g)
        return Binary("+", Negate(first), Binary("*", beta, d_prev))

    formula = combination(*map(board.symbol, ("theta", "g", "beta", "d_prev")))
    filled = combination(*map(board.number, (here.theta, here.g, here.beta, board.step.d_prev)))
    yield say("The direction:")
    yield Math((board.symbol("d"), formula, filled, board.number(here.d)))


def _agrees(sheet: Sheet, recorded: Scalar | None) -> bool:
    """A rule that keeps state of its own may not give the same β twice."""
    found = {
        e.name: e.quantity for e in sheet.events if isinstance(e, Note) and e.quantity is not None
    }
    if recorded is None or "theta" not in found:
        return recorded is None and "theta" not in found
    return math.isclose(rounded(found["beta"].value), rounded(recorded), rel_tol=1e-9)


def _rule_lines(board: Board, step: Step) -> Iterator[Line]:
    here, sheet = board.here, Sheet()
    with board.replay.arithmetic.strictly():
        followed = work(board.replay.solver.direction, step, sheet)
    if not (followed and _agrees(sheet, here.proposed_beta)):
        yield say("The rule's code cannot be shown as a formula. It gave:")
        spectral = {} if here.restart or here.theta == 1 else {"theta": here.theta}
        for name, value in {**here.notes, "beta": here.proposed_beta, **spectral}.items():
            if value is not None:
                yield Math((board.symbol(name), board.number(value)))
        return
    yield say("The rule:")
    branching = False
    for event in sheet.events:
        if isinstance(event, Choice):
            if event.guards and not event.outcome:
                continue
            *ingredients, fact = board.comparison(event)
            yield from ingredients
            if not branching:
                yield say("A denominator is zero:" if event.guards else "Which branch applies:")
            branching = True
            yield fact
        elif event.quantity is None:
            yield say(f"So {as_text(Name(event.name))} is undefined, and the rule takes:")
            branching = False
        elif not (event.name == "theta" and event.quantity.expr == Number(1)):
            if branching:
                yield say("On that branch:")
            branching = False
            yield from board.equation(
                board.symbol(event.name), event.quantity, event.quantity.value
            )


def _restart_lines(board: Board, step: Step, restart: Restart) -> Iterator[Line]:
    here, sheet = board.here, Sheet()
    acts = restart.name == here.restart
    proposed = here.proposed_d if here.restart else here.d
    d = None if proposed is None else WorkedVector(sheet, Name("d_rule"), proposed)
    try:
        with board.replay.arithmetic.strictly():
            followed = restart.acts(WorkedStep(sheet, step), d) == acts
    except Exception:  # A user's restart need not run on worked numbers.
        followed = False
    yield say(f"The {restart.name} restart {'acts' if acts else 'does not act'}:", "yellow" * acts)
    choices = [choice for choice in sheet.choices if followed and not choice.guards]
    if any("d_rule" in names(symbols(side.expr)) for c in choices for side in (c.left, c.right)):
        yield Math((Name("d_rule"), board.number(proposed)))
    for choice in choices:
        yield from board.comparison(choice)
    if acts:
        yield say("So the rule's direction is dropped:")
