"""Checks claims along the one run that a method takes on the user's problem."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import attrs
import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.core.parameters import values_of
from cgtheory.core.problem import Problem
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import MaxIterations, length
from cgtheory.core.trace import Trace
from cgtheory.maths.formula import show
from cgtheory.maths.formula.kinds import names_in
from cgtheory.maths.numbers.arithmetic import FLOAT, rounded
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.along import check_along, unmet_by
from cgtheory.verifier.claims.carried import carried_over
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.constants import with_curvature
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.search_kinds import search_lipschitz
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import LOST_IN_ROUNDING, Check, Statement
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.claims.view import OF_PROBLEM
from cgtheory.verifier.falsify.ridge_runs import recovered
from cgtheory.verifier.judge import how_often, outcome
from cgtheory.verifier.replay.certificate import certify
from cgtheory.verifier.replay.counterexample import Sides, counterexample
from cgtheory.verifier.replay.witness import Witness, WitnessStatus, replay_witness
from cgtheory.verifier.report import Outcome, Verdict
from cgtheory.verifier.whole_runs import NO_FINITE_RUN

MAX_STEPS = 2000
_MAX_REPLAYED_STEPS = 60


def judge_run(claims: Sequence[Claim], subject: Subject, problem: Problem) -> list[Outcome]:
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem, as from problems.get(name), not {problem!r}")
    problem = with_curvature(problem)
    solver = _runnable(subject, problem)
    trace = solver.replace(stop=solver.stop | MaxIterations(MAX_STEPS)).solve(problem)
    if trace.nit == 0 and trace.status.broke_down:
        raise InputError(f"the run on {problem.name} took no step. {trace.message}")
    # The run needs no value for a constant that only `given` declares, but its name is taken.
    declared = frozenset().union(*map(names_in, subject.conditions)) - OF_PROBLEM
    constants = {**dict.fromkeys(sorted(declared - values_of(solver).keys())), **solver.constants}
    statements = [Statement(c, attrs.evolve(solver, constants=constants)) for c in claims]
    return [_judge(statement, solver, trace, subject) for statement in statements]


def _runnable(subject: Subject, problem: Problem) -> Solver:
    solver = subject.solver
    if subject.method and subject.method.allows_any_step and not subject.search_pinned:
        solver = solver.replace(line_search=subject.method.solver.line_search)
    if solver.line_search.condition.name == "any":
        raise InputError("one run needs a real line search, not 'any'")
    # σ and δ are held back where the preset's search lacks them. Here that is an error.
    held_back = {k: v for k, v in subject.pinned.items() if k not in solver.parameters}
    solver = solver.replace(**held_back)
    wants_lipschitz = setting_for(Claim(inequality="0 < 1"), subject).passes_lipschitz
    if wants_lipschitz and problem.lipschitz:
        return solver.replace(L=problem.lipschitz)
    return solver


def _judge(statement: Statement, solver: Solver, trace: Trace, subject: Subject) -> Outcome:
    assert trace.problem is not None
    carried = carried_over(statement.claim, subject, solver.line_search).conditions
    given = [*subject.conditions, *(show(part, "typed") for part in carried)]
    every = check_along(statement.claim, trace)
    checks = [check for check in every if check.holds is not None]
    hidden = [check for check in every if check.reason == LOST_IN_ROUNDING]
    failed = [check for check in checks if not check.holds]

    def result(verdict: Verdict, detail: str, **fields: object) -> Outcome:
        setting = Setting(solver=solver)
        made = outcome(
            statement, setting, verdict, detail=detail, steps_checked=len(checks), **fields
        )
        run = f"one run on {trace.problem and trace.problem.name}"
        ending = f"{trace.status} at k = {trace.nit}"
        return attrs.evolve(made, hypotheses=f"{setting.describe(one_run=True)}; {run} ({ending})")

    evidence = trace.message if statement.claim.is_limit else how_often(len(failed), len(checks))
    unmet = unmet_by(statement, solver, trace.problem, given) or _false_lipschitz(solver, trace)
    if unmet:
        return result(Verdict.NOT_APPLICABLE, f"It {unmet}. {evidence}", steps_failed=len(failed))
    if statement.claim.is_limit and not failed:
        return result(Verdict.INCONCLUSIVE, f"{NO_FINITE_RUN} {evidence}")
    if not checks and not hidden:
        return result(Verdict.VACUOUS, "Observed, not proved: no step of this run met the premise.")
    left_out = ""
    if doubtful := sorted(check.k for check in (*failed, *hidden)):
        witness = _witness(solver, trace, min(doubtful[-1], _MAX_REPLAYED_STEPS))
        replay = replay_witness(statement, witness) if witness else None
        if witness and replay and replay.status is WitnessStatus.VIOLATED:
            found = counterexample(certify(statement, witness, replay), replay, solver)
            return result(Verdict.REFUTED, "", counterexample=found, steps_failed=len(failed))
        cleared = replay and replay.status is WitnessStatus.NOT_VIOLATED
        settled = cleared and doubtful[-1] <= _MAX_REPLAYED_STEPS
        if hidden and not settled:
            left_out = f" Steps left out: {len(hidden)}, since {LOST_IN_ROUNDING}."
        if failed and not (cleared and failed[-1].k <= _MAX_REPLAYED_STEPS):
            why = "f has no typed form" if replay is None else "" if cleared else replay.why
            detail = (
                f"In floats it fails at {len(failed)} of {len(checks)} steps, first at "
                f"k = {failed[0].k}. That cannot be certified: {why or 'the run is too long'}."
            )
            sides = _sides(failed[0], trace)
            return result(Verdict.INCONCLUSIVE, detail, sides=sides, steps_failed=len(failed))
    if statement.claim.is_limit or not checks:
        return result(Verdict.INCONCLUSIVE, f"No step of this run settles it.{left_out}")
    if statement.claim.necessary_only:
        return result(
            Verdict.INCONCLUSIVE, "The inequality held, but the claim says more than that."
        )
    tightest = min(checks, key=lambda check: (not check.holds, check.margin))
    margin, sides = max(tightest.margin or 0, 0), _sides(tightest, trace)
    return result(Verdict.HELD, f"Evidence only: one run.{left_out}", margin=margin, sides=sides)


def _false_lipschitz(solver: Solver, trace: Trace) -> str | None:
    """What the claim needs, if the Hessian or a step shows that the search's L is too small."""
    if (given := search_lipschitz(solver)) is None:
        return None
    rates: list[float] = []
    if trace.problem and trace.problem.hessian is not None:
        rates.append(float(np.linalg.norm(np.atleast_2d(trace.problem.hessian).astype(float), 2)))
    for a, b in pairwise(trace):
        # Over a very short step, the change in g is mostly rounding.
        if a.x is not None and b.x is not None and length(b.x - a.x) > 1e-6 * (1 + length(a.x)):
            rates.append(length(b.g - a.g) / length(b.x - a.x))
    if (rate := max(rates, default=0)) <= 1.0001 * rounded(given):
        return None
    return f"needs a valid L, and this f needs about {rate:.4g} or more, not {rounded(given):g}"


def _sides(check: Check, trace: Trace) -> Sides | None:
    return Sides.at(check.relation, trace[check.k]) if check.relation else None


def _witness(solver: Solver, trace: Trace, k: int) -> Witness | None:
    problem = trace.problem
    if problem is None or problem.objective is None:
        return None
    steps = tuple(recovered(FLOAT.number(iterate.alpha)) for iterate in trace.iterates[:k])
    return Witness(
        solver=solver,
        objective=problem.objective,
        x0=problem.exact_x0 or tuple(map(as_fraction, problem.x0)),
        steps=None if solver.line_search.fixes_steps else steps,
        k=k,
    )
