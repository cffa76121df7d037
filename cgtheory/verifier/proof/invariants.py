"""Finds bounds on d that hold at every step, for proofs that need them of the step before.

The candidates are only guesses. The prover shows each one again in any proof that uses it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from cgtheory.base.errors import InputError
from cgtheory.directions.typed import TypedRestart
from cgtheory.linesearch.typed import TypedCondition
from cgtheory.maths.formula import Compare, Expr, Not, names
from cgtheory.maths.formula.logic import conjuncts
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.scope import claims_for
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.proof.prover import NoProofError, Prover

# The bounds that the classical rules have: SD's, CD's, Al-Baali's for FR, and DY's.
_CLASSICAL = (
    *("g@d == -(g@g)", "d@d == g@g"),
    *("g@d <= -(1 - sigma)*(g@g)", "g@d >= -(1 + sigma)*(g@g)"),
    *("(1 - sigma)*(g@d) > -(g@g)", "(1 - sigma)*(g@d) <= -(1 - 2*sigma)*(g@g)"),
    *("(1 + sigma)*(g@d) <= -(g@g)", "g@d >= -2*(g@g)"),
)
_WEAK = {"<": "<=", ">": ">="}


def proved_invariants(prover: Prover) -> list[Inequality]:
    """The largest set of the candidates that induction proves together."""
    standing = candidates(prover)
    while True:
        before = len(standing)
        for candidate in list(standing):
            if not prover.is_inductive(standing, only=candidate):
                standing.remove(candidate)
        if len(standing) == before:
            return standing


def candidates(prover: Prover) -> list[Inequality]:
    """What the method's safeguards ensure, its lemmas, and the classical bounds."""
    return list({each.expr: each for each in _guesses(prover)}.values())


def _guesses(prover: Prover) -> Iterator[Inequality]:
    solver, method = prover.setting.solver, prover.setting.method
    ensured: list[Expr] = [
        Not(each.expr) for each in solver.restart if isinstance(each, TypedRestart)
    ]
    if isinstance(condition := solver.line_search.condition, TypedCondition):
        ensured.append(condition.expr)
    for part in (part for test in ensured for part in conjuncts(test)):
        if isinstance(part, Compare) and names(part) - solver.parameters.keys() == {"g", "d"}:
            # The direction −g, at the start or a restart, may meet the bound with equality.
            weak = tuple(_WEAK.get(op, op) for op in part.operators)
            yield Inequality(Compare(weak, part.operands))
    stated = method.claims if method and method.claims else claims_for(solver)
    lemmas = [claim for claim in stated if claim.inequality and not claim.erratum]
    for claim in (*lemmas, *map(_claim, _CLASSICAL)):
        with suppress(InputError):  # It names a parameter that this setting lacks.
            statement = Statement(claim, solver)
            if not statement.lacks_constants and (invariant := prover.as_invariant(statement)):
                yield invariant


def _claim(text: str) -> Claim:
    return Claim(inequality=text)


def prove_with_fewest(
    prover: Prover,
    claim: Statement | Inequality,
    invariants: Sequence[Inequality],
    *,
    briefly: bool = False,
) -> Proof:
    """A proof from as few of the invariants as brief attempts allow. Raises `NoProofError`."""
    kept, proof = list(invariants), prover.prove(claim, invariants, briefly=briefly)
    for invariant in reversed(invariants):
        others = [other for other in kept if other is not invariant]
        with suppress(NoProofError):
            proof, kept = prover.prove(claim, others, briefly=True), others
    return proof
