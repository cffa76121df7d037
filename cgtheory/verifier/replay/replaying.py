"""Recomputes a certificate. Nothing in it is taken on trust."""

from __future__ import annotations

from fractions import Fraction

import attrs

from cgtheory.base.errors import InputError
from cgtheory.base.files import StrPath
from cgtheory.core.direction import Direction
from cgtheory.core.registry import RESTARTS
from cgtheory.core.solver import Solver
from cgtheory.directions.typed import TypedRule
from cgtheory.maths.formula import parse_number
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.interval import Interval
from cgtheory.verifier.claims.along import find_claim
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.search_kinds import search_name, search_named
from cgtheory.verifier.claims.setting import Subject, setting_for
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.replay.certificate import Certificate
from cgtheory.verifier.replay.counterexample import Counterexample, counterexample
from cgtheory.verifier.replay.witness import Witness, WitnessStatus, replay_witness

# An interval's midpoint is stored to 20 digits.
_AGREEMENT = Fraction(1, 10**18)


@attrs.frozen
class Replayed:
    """`confirmed` if the run meets every hypothesis and breaks the claim just as recorded."""

    certificate: Certificate
    confirmed: bool
    message: str
    counterexample: Counterexample | None = None

    def __bool__(self) -> bool:
        return self.confirmed


def replay(
    certificate: Certificate | StrPath, method: Solver | Direction | None = None
) -> Replayed:
    """Recompute a certificate. One for a rule in your own code needs that rule as `method`."""
    if not isinstance(certificate, Certificate):
        certificate = Certificate.load(certificate)
    base = _base_solver(certificate, method)
    try:
        claim = _claim(certificate)
        solver = _solver(certificate, claim, base)
        return _recompute(certificate, Statement(claim, solver), solver)
    except InputError as error:
        return Replayed(certificate, False, str(error))


def _base_solver(certificate: Certificate, method: Solver | Direction | None) -> Solver:
    if method is not None and certificate.beta is None:
        given = method if isinstance(method, Solver) else Solver(direction=method)
        if certificate.needs_users_rule:
            return given
        if type(given.direction) is type(Solver.from_name(certificate.method).direction):
            return given.replace(name=certificate.method)
    if method is not None:
        raise InputError(f"this certificate is for {certificate.method}, so it takes no other rule")
    if certificate.beta is not None:
        return Solver(direction=TypedRule(certificate.beta), name="typed")
    if certificate.needs_users_rule:
        raise InputError(
            f"this certificate is for {certificate.method!r}, which is not built in. Loading never "
            "runs code that a file names, so name the rule again: --method file.py:name"
        )
    return Solver.from_name(certificate.method)


def _claim(certificate: Certificate) -> Claim:
    spelled = (certificate.inequality, certificate.premise, certificate.summed)
    if certificate.claim == "custom":
        return Claim(inequality=spelled[0], premise=spelled[1], summed=spelled[2])
    if any(spelled):
        raise InputError(f"it rewords {certificate.claim}")
    claim = find_claim(certificate.claim)
    if claim.is_limit:
        raise InputError(f"{claim.id} is about a limit, which no finite run refutes")
    return claim


def _solver(certificate: Certificate, claim: Claim, base: Solver) -> Solver:
    if certificate.beta is not None and certificate.method != "typed":
        raise InputError(f"it gives a typed rule under the name {certificate.method}")
    search = base.line_search
    if certificate.line_search is None:
        search = setting_for(
            claim, Subject(solver=base, pinned={}, search_pinned=False)
        ).solver.line_search
    elif certificate.line_search != search_name(base):
        search = search_named(certificate.line_search)
    restarts = base.restart
    if certificate.restart is not None:
        own = {restart.name: restart for restart in base.restart}
        found = (own.get(name) or RESTARTS.get(name) for name in certificate.restart)
        restarts = tuple(filter(None, found))
    if not certificate.parameters.keys().isdisjoint(attrs.fields_dict(Solver)):
        raise InputError("it has a parameter with the name of a part")
    return attrs.evolve(base, line_search=search, restart=restarts).replace(
        **certificate.parameters
    )


def _recompute(certificate: Certificate, statement: Statement, solver: Solver) -> Replayed:
    def rejected(why: str) -> Replayed:
        return Replayed(certificate, False, why)

    k, steps = certificate.k, certificate.steps
    if steps is not None and len(steps) != k:
        return rejected(f"it lists {len(steps)} steps, but k = {k}")
    witness = Witness(
        solver=solver, objective=certificate.objective, x0=certificate.x0, steps=steps, k=k
    )
    result = replay_witness(statement, witness)
    if result.status is not WitnessStatus.VIOLATED:
        held = result.status is WitnessStatus.NOT_VIOLATED
        return rejected(f"no violation at k = {k}: {result.why}" if held else result.why)
    if len(result.checks) <= k or result.checks[k].holds is not False:
        return rejected(f"the claim fails at k = {result.violation.k}, not at k = {k}")
    result = result._replace(checks=result.checks[k : k + 1])
    relation = result.violation.relation
    assert relation is not None
    for side, recorded, value in (
        ("lhs", certificate.lhs, relation.lhs),
        ("rhs", certificate.rhs, relation.rhs),
        ("op", certificate.op or relation.op, relation.op),
    ):
        if not _agrees(recorded, value):
            return rejected(f"it records {side} = {recorded}, but the replay gives {value}")
    arithmetic = "exact" if result.is_exact else "interval"
    if certificate.arithmetic not in (None, "interval", arithmetic):
        return rejected(f"it records {certificate.arithmetic} arithmetic, not {arithmetic}")
    # Of a claim that is not registered, a certificate holds the formulas but no hypotheses.
    met = "every step is admissible" if certificate.claim == "custom" else "every hypothesis holds"
    message = f"Replayed in {arithmetic} arithmetic: {met}, and the claim fails."
    return Replayed(certificate, True, message, counterexample(certificate, result, solver))


def _agrees(recorded: str, value: Scalar) -> bool:
    if recorded == str(value):
        return True
    try:
        number, computed = parse_number(recorded), parse_number(str(value))
    except InputError:
        return False
    slack = _AGREEMENT * abs(computed) if isinstance(value, Interval) else 0
    return abs(number - computed) <= slack
