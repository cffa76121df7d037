"""The rule's work at one iterate: inner products, the branch taken, β, restarts and d."""

from __future__ import annotations

from collections.abc import Iterator

from cgtheory.classroom.worked import restart_work, rule_work
from cgtheory.core.direction import Restart
from cgtheory.core.runtime.formulas import two_term_direction
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.formula.nodes import Name, Negate, Number, names, substitute
from cgtheory.maths.symbolic.worked import Choice
from cgtheory.render.document.blocks import Block, Math
from cgtheory.render.trace.worked.board import Board, say


def direction_lines(board: Board) -> Iterator[Block]:
    """How d came about."""
    here, solver = board.here, board.run.solver
    steepest = Math((board.symbol("d"), Negate(board.symbol("g")), board.number(-here.g)))
    if board.step is None:
        yield from (say("The first direction is the steepest one:"), steepest)
        return
    yield from _rule_lines(board)
    for restart in solver.restart:
        yield from _restart_lines(board, restart)
        if restart is board.run.acting_restart(board.k):
            if solver.direction.has_two_terms:
                yield Math((board.symbol("beta"), Number(0)))
            yield steepest
            return
    if here.d is not None and solver.direction.has_two_terms:
        formula = two_term_direction(spectral=not (type(here.theta) is int and here.theta == 1))
        values = {"theta": here.theta, "g": here.g, "beta": here.beta, "d_prev": board.step.d_prev}
        filled = substitute(formula, {name: board.number(v) for name, v in values.items()})
        yield say("The direction:")
        yield Math((board.symbol("d"), board.symbol(formula), filled, board.number(here.d)))


def _rule_lines(board: Board) -> Iterator[Block]:
    here, sheet = board.here, rule_work(board.run, board.k)
    if sheet is None:
        yield say("The rule's code cannot be shown as a formula. It gave:")
        results = {**here.notes, "beta": here.proposed_beta}
        if not board.run.solver.direction.has_two_terms:
            results["d"] = board.run.proposed_d(board.k)
        elif not (here.restart or here.theta == 1):
            results["theta"] = here.theta
        for name, value in results.items():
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
            yield say(f"So {pretty_name(event.name)} is undefined, and the rule takes:")
            branching = False
        elif not (event.name == "theta" and event.quantity.expr == Number(1)):
            if branching:
                yield say("On that branch:")
            branching = False
            yield from board.equation(
                board.symbol(event.name), event.quantity, event.quantity.value
            )


def _restart_lines(board: Board, restart: Restart) -> Iterator[Block]:
    choices = restart_work(board.run, board.k, restart) or []
    acts = restart is board.run.acting_restart(board.k)
    yield say(f"The {restart.name} restart {'acts' if acts else 'does not act'}:", "yellow" * acts)
    if any("d_rule" in names(choice.test) for choice in choices):
        yield Math((Name("d_rule"), board.number(board.run.proposed_d(board.k))))
    for choice in choices:
        yield from board.comparison(choice)
    if acts:
        yield say("So the rule's direction is dropped:")
