"""Recomputes a certificate. Nothing in it is taken on trust."""

from __future__ import annotations

from fractions import Fraction

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.direction import Direction
from cgtheory.core.solver import Solver
from cgtheory.maths.formula import names, parse_number
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.interval import Interval
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.view import OF_PROBLEM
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


def replay_certificate(certificate: Certificate, method: Solver | Direction | None) -> Replayed:
    """Recompute a certificate. One for a rule in your own code needs that rule as `method`."""
    base = certificate.base_solver(method)
    try:
        claim = certificate.read_claim()
        solver = certificate.read_solver(claim, base)
        return _recompute(certificate, Statement(claim, solver), solver)
    except InputError as error:
        return Replayed(certificate, False, str(error))


def _recompute(certificate: Certificate, statement: Statement, solver: Solver) -> Replayed:
    def rejected(why: str) -> Replayed:
        return Replayed(certificate, False, why)

    # A condition can be tested only if all of its parameters have values.
    named = {name for part in statement.given for name in names(part)}
    if unset := named - solver.parameters.keys() - OF_PROBLEM:
        return rejected(f"it gives no value for {min(unset)}, which its conditions name")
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
    # A certificate may come from a release that did not spell out a user's hypotheses.
    states_all = certificate.claim != "custom" or certificate.given or certificate.problems
    met = "every hypothesis holds" if states_all else "every step is admissible"
    message = f"Replayed in {arithmetic} arithmetic: {met}, and the claim fails."
    if certificate.spells_claim:  # Its id is free text, which may resemble a published claim's.
        setting = Setting(solver=solver, problems=statement.claim.hypotheses.problems)
        message += f" The claim, as this file words it: {statement.wording()}."
        message += f" Under {setting.describe(one_run=True)}."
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
