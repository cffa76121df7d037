"""The bound on g·d/‖g‖² that the theory of a method gives at each step of a run.

It is read from the method's claims. The prover could find one for any rule, but takes seconds.
"""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from cgtheory.classroom.working import can_replay
from cgtheory.core.trace import Trace
from cgtheory.maths.formula import Binary, Compare, Expr, Logic, Name, show
from cgtheory.verifier.claims.along import check_along, checkable_claims, outside
from cgtheory.verifier.claims.claim import Claim, Hypotheses
from cgtheory.verifier.claims.statement import Check, Statement

_SLOPE, _SIZE = Binary("@", Name("g"), Name("d")), Binary("@", Name("g"), Name("g"))
_RATIO = Binary("/", _SLOPE, _SIZE)
_STRETCH = 32


def why_outside(claim: Claim, trace: Trace) -> str | None:
    """A hypothesis of the claim that this run does not meet."""
    solver, problem = trace.solver, trace.problem
    assert solver is not None and problem is not None
    return outside(claim, solver, problem)


def is_relevant(claim: Claim, trace: Trace) -> bool:
    """Whether the claim is about this kind of search and function, whatever the constants.

    A paper's experiments often leave its theorems' ranges, and a class should still see them.
    """
    kinds = Hypotheses(searches=claim.hypotheses.searches, problems=claim.hypotheses.problems)
    return not claim.is_limit and why_outside(attrs.evolve(claim, hypotheses=kinds), trace) is None


def _upper_bounds(condition: Expr) -> Iterator[Expr]:
    """The parts of a condition that bound g·d from above, as bounds on g·d/‖g‖²."""
    match condition:
        case Logic("and", operands):
            for operand in operands:
                yield from _upper_bounds(operand)
        case Compare(operators, operands):
            for left, op, right in zip(operands, operators, operands[1:], strict=False):
                if left in (_SLOPE, _RATIO) and op in ("<", "<=", "=="):
                    bound = right if left == _RATIO else Binary("/", right, _SIZE)
                    yield Compare((op,), (_RATIO, bound))


class DescentBound:
    """`source` is the id of the claim that gives the bound, and `unmet` a hypothesis of it that
    the run breaks."""

    def __init__(self, trace: Trace, claim: Claim, bound: Expr) -> None:
        self.trace, self.source, self.unmet = trace, claim.id, why_outside(claim, trace)
        self._claim = Claim(inequality=show(bound, "typed"))
        self._checks: dict[int, Check] = {}

    def at(self, k: int) -> Check:
        if k not in self._checks:
            # A table shows few rows of a long run, and the bound looks back one step at most.
            iterates = self.trace.iterates[max(k - 1, 0) : k + _STRETCH]
            checks = check_along(self._claim, attrs.evolve(self.trace, iterates=iterates))
            self._checks |= {check.k: check for check in checks if check.k >= k}
        return self._checks[k]


def descent_bound(trace: Trace) -> DescentBound | None:
    """From a claim with no premise and no erratum: the first that covers this run, if any does."""
    if trace.solver is None or not can_replay(trace):
        return None
    found = []
    for claim in checkable_claims(trace.solver):
        is_special = claim.premise or claim.erratum or claim.hypotheses.problems == "quadratic"
        if is_special or not is_relevant(claim, trace):
            continue
        inequality = Statement(claim, trace.solver).inequality
        if inequality and (bound := next(_upper_bounds(inequality.expr), None)):
            found.append(DescentBound(trace, claim, bound))
    return min(found, key=lambda bound: bound.unmet is not None, default=None)
