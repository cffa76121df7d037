"""Claims along one recorded run, for traces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from cgtheory.base.errors import InputError, unknown
from cgtheory.core.problem import Problem
from cgtheory.core.registry import CLAIMS, QUESTIONS, Method, is_condition
from cgtheory.core.solver import Solver
from cgtheory.core.trace import Trace
from cgtheory.maths.formula import names
from cgtheory.maths.numbers.arithmetic import FLOAT, RIGOROUS, Scalar
from cgtheory.verifier.claims.claim import ASSUMPTIONS, PROBLEM_CLASSES, Claim
from cgtheory.verifier.claims.constants import constants_of, with_curvature
from cgtheory.verifier.claims.scope import claims_for
from cgtheory.verifier.claims.search_kinds import search_lipschitz
from cgtheory.verifier.claims.standard import CONVERGES
from cgtheory.verifier.claims.statement import Check, Statement
from cgtheory.verifier.claims.unmet import unmet_in_run


def known_claims() -> dict[str, Claim]:
    """The papers' claims and the standard questions, by id."""
    return {claim.id: claim for claim in (*CLAIMS.values(), *QUESTIONS.values())}


def find_claim(name: str) -> Claim:
    known = known_claims()
    if name not in known:
        raise unknown("claim", name, known)
    return known[name]


def claim_from(text: str, assuming: Sequence[str] = (), **fields: Any) -> Claim:
    """A typed inequality under these premises, or `converges` under these assumptions."""
    if text == "converges":
        return Claim(inequality=text, assuming=assuming, **fields)
    for name in set(assuming) & ASSUMPTIONS.keys():
        raise InputError(
            f"{name} can be assumed for the claim `converges`. An inequality takes a typed "
            'premise, such as "g@y >= 0"'
        )
    parts = assuming if len(assuming) == 1 else [f"({part})" for part in assuming]
    return Claim(inequality=text, premise=" and ".join(parts) if parts else None, **fields)


def resolve_claim(
    text: str, assuming: str | Sequence[str] | None = None, method: Method | None = None
) -> Claim:
    """The claim with this id, in the method's file or among ours, or else the typed one."""
    assumed = [assuming] if isinstance(assuming, str) else list(assuming or ())
    own = {claim.id: claim for claim in method.claims} if method else {}
    known = {**known_claims(), "converges": CONVERGES, **own}
    if assumed and text in ("converges", CONVERGES.id):
        return claim_from("converges", assumed, id="converges")
    if text not in known:
        if is_condition(text):
            return claim_from(text, assumed)
        raise unknown("claim", text, reversed(known))
    if assumed:
        raise InputError(f"--assuming goes with a typed claim; {text} has its own premise")
    return known[text].under(method.given) if method and text in own else known[text]


def checkable_claims(solver: Solver) -> list[Claim]:
    """The claims about a method, less those whose names mean nothing, or two things, for it."""
    found = []
    for claim in claims_for(solver):
        with suppress(InputError):
            Statement(claim, solver)
            found.append(claim)
    return found


def check_along(claim: Claim, trace: Trace) -> list[Check]:
    """One check for each iterate of a trace that was recorded in full."""
    if trace.solver is None or trace.problem is None:
        raise InputError("a loaded trace has no solver and problem to check a claim with")
    arithmetic = FLOAT if trace.arithmetic == "float" else RIGOROUS
    statement = Statement(claim, trace.solver)
    constants = constants_of(trace.solver, with_curvature(trace.problem), arithmetic)
    if missing := _missing_constant(statement, constants):
        return [Check(iterate.k, None, reason=missing) for iterate in trace]
    checks = statement.checks(trace.iterates, constants, arithmetic)
    if claim.is_limit:  # A step can break a limit, by breaking down, but no step bears one out.
        return [c if c.holds is False else Check(c.k, None, reason="a limit") for c in checks]
    return list(checks)


def _missing_constant(statement: Statement, constants: Mapping[str, Scalar]) -> str:
    for name, meaning in (("L", "Lipschitz constant"), ("eta", "convexity modulus")):
        if name in statement.names and name not in constants:
            return f"no {meaning} is known"
    # A condition such as c < L is a premise, which no step can be tested for without c.
    unset = {name for part in statement.given for name in names(part)} - constants.keys()
    return next((f"no value of {name} is known" for name in sorted(unset & statement.names)), "")


def outside(claim: Claim, solver: Solver, problem: Problem) -> str | None:
    """The first of the claim's hypotheses that this solver and problem are not known to meet."""
    return unmet_by(Statement(claim, solver), solver, with_curvature(problem))


def unmet_by(
    statement: Statement, solver: Solver, problem: Problem, conditions: Sequence[str] = ()
) -> str | None:
    """As `outside`. `conditions` are the user's, which a registered claim does not carry."""
    claim = statement.claim
    if unmet := unmet_in_run(claim, solver, conditions):
        return unmet
    wanted = claim.hypotheses.problems
    if wanted != "smooth" and (
        problem.convexity is None or (wanted == "quadratic" and problem.hessian is None)
    ):
        return f"needs {PROBLEM_CLASSES[wanted]}, and this f is not known to be one"
    given = search_lipschitz(solver)
    if claim.hypotheses.true_lipschitz and (problem.lipschitz or 0) > (given or 0):
        return f"needs a valid L, and the least known for this f is {problem.lipschitz}"
    constants = constants_of(solver, problem, FLOAT)
    missing = _missing_constant(statement, constants)
    return f"needs a constant, but {missing} for this f" if missing else None
