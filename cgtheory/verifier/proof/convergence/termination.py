"""Proves that a method is linear CG on quadratics, by Hestenes and Stiefel's induction."""

from __future__ import annotations

import attrs

from cgtheory.directions import PeriodicRestart
from cgtheory.maths.formula import Expr
from cgtheory.maths.formula.logic import conjuncts
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.standard import LINEAR_CG
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.convergence.knowledge import Knowledge
from cgtheory.verifier.proof.convergence.reasoning import Argument, Obstacle, Reasoning

CONJUGATE_DIRECTIONS = Argument(
    "induction on the run",
    "Hestenes and Stiefel",
    "The conditions of the premise hold after the first exact step, and after every later step of "
    "linear CG. So the whole run is linear CG. Its directions are conjugate and its gradients are "
    "orthogonal, so at most n of the gradients are not zero.",
)
# The premise reads "the step differs from one of linear CG, or the direction is linear CG's".
_DIFFERS = (
    "g@d_prev != 0 or g@g_prev != 0 or g_prev@d_prev != -(g_prev@g_prev)"
    " or 2*(f - f_prev) != alpha*(g_prev@d_prev)"
    # These add nothing, since g·y = ‖g‖² and d_prev·y = ‖g_prev‖² otherwise. They shorten proofs.
    " or g@y <= 0 or d_prev@y <= 0 or abs(g@g_prev) > 0"
)
_WORDS = (
    "if g·d_prev = 0, g·g_prev = 0, g_prev·d_prev = −‖g_prev‖² and "
    "f − f_prev = α(g_prev·d_prev)/2, then d = −g + (‖g‖²/‖g_prev‖²)d_prev"
)
_ERROR = "(d + g - (g@g)/(g_prev@g_prev)*d_prev)"
_SAME_DIRECTION = f"{_ERROR}@{_ERROR} == 0"


def prove_termination(statement: Statement, setting: Setting, seconds: float) -> Reasoning | None:
    """None if the argument is not about this claim, these steps or these functions."""
    solver = setting.solver
    # A restart every n steps cannot act before linear CG has ended.
    restarts = tuple(restart for restart in solver.restart if restart != PeriodicRestart())
    knowledge = Knowledge(
        statement, attrs.evolve(setting, solver=attrs.evolve(solver, restart=restarts)), seconds
    )
    conclusions = _parts(knowledge.parse(LINEAR_CG.inequality or ""))
    applies = (
        solver.line_search.condition.fixes == "first-minimiser"
        and setting.problems == "quadratic"
        and not (statement.premise or statement.summed or "n" in solver.parameters)
        and statement.inequality is not None
        and _parts(statement.inequality.expr) <= conclusions
    )
    if not applies:
        return None
    name = "the step of linear CG"
    premise = knowledge.exactly(name, knowledge.parse(f"{_DIFFERS} or {_SAME_DIRECTION}"))
    premise = attrs.evolve(premise, words=_WORDS)
    if not premise.stands:
        return Reasoning(obstacles=(Obstacle(CONJUGATE_DIRECTIONS, premise),))
    return Reasoning(arguments=(CONJUGATE_DIRECTIONS,), premises=(premise,))


def _parts(condition: Expr) -> set[Expr]:
    return set(conjuncts(condition))
