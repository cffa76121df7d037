"""What the theory of a method says at each step of a run: its claims, and a bound on g·d/‖g‖².

The bound is read from the claims. The prover could find one for any rule, but takes seconds.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

import attrs

from cgtheory.classroom.working import can_replay
from cgtheory.core.trace import Trace
from cgtheory.maths.formula import Binary, Compare, Expr, Name, show
from cgtheory.maths.formula.logic import stated_comparisons
from cgtheory.verifier.claims.along import check_along, checkable_claims, outside
from cgtheory.verifier.claims.claim import Claim, Hypotheses
from cgtheory.verifier.claims.constants import with_curvature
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
    for left, op, right in stated_comparisons(condition):
        if left in (_SLOPE, _RATIO) and op in ("<", "<=", "=="):
            bound = right if left == _RATIO else Binary("/", right, _SIZE)
            yield Compare((op,), (_RATIO, bound))


class ClaimOnRun:
    """A claim, checked at whichever iterates of a run are asked for.

    `unmet` is a hypothesis of the claim that the run breaks.
    """

    def __init__(self, claim: Claim, trace: Trace) -> None:
        self.claim, self.trace, self.unmet = claim, trace, why_outside(claim, trace)
        self._checks: Sequence[Check] = ()

    def at(self, k: int) -> Check:
        """The check at iterate k."""
        if k >= len(self._checks):
            # A check may read all the earlier iterates, so go only as far as is needed.
            start = attrs.evolve(self.trace, iterates=self.trace.iterates[: max(2 * k, _STRETCH)])
            self._checks = check_along(self.claim, start)
        return self._checks[k]

    @cached_property
    def checks(self) -> Sequence[Check]:
        """The check at every iterate."""
        self._checks = check_along(self.claim, self.trace)
        return self._checks

    @property
    def failures(self) -> list[int]:
        """The iterates at which the claim fails."""
        return [check.k for check in self.checks if check.holds is not None and not check.holds]


def relevant_claims(trace: Trace) -> list[ClaimOnRun]:
    """The method's claims that are about this kind of run."""
    claims = checkable_claims(trace.solver) if trace.solver else ()
    if trace.problem:  # Found once here, not for each claim.
        trace = attrs.evolve(trace, problem=with_curvature(trace.problem))
    return [ClaimOnRun(claim, trace) for claim in claims if is_relevant(claim, trace)]


class DescentBound:
    """An upper bound on g·d/‖g‖² along a run, from the claim `source`."""

    def __init__(self, source: ClaimOnRun, bound: Expr) -> None:
        self.source, self._claim = source, Claim(inequality=show(bound, "typed"))
        self._checks: dict[int, Check] = {}

    def at(self, k: int) -> Check:
        """The comparison of the ratio with its bound at iterate k."""
        if k not in self._checks:
            # A table shows few rows of a long run, and the bound looks back one step at most.
            trace = self.source.trace
            stretch = attrs.evolve(trace, iterates=trace.iterates[max(k - 1, 0) : k + _STRETCH])
            self._checks |= {c.k: c for c in check_along(self._claim, stretch) if c.k >= k}
        return self._checks[k]


def descent_bound(trace: Trace) -> DescentBound | None:
    """From a claim with no premise and no erratum: the first that covers this run, if any does."""
    if trace.solver is None or not can_replay(trace):
        return None
    found = []
    for source in relevant_claims(trace):
        claim = source.claim
        if claim.premise or claim.erratum or claim.hypotheses.problems == "quadratic":
            continue
        inequality = Statement(claim, trace.solver).inequality
        if inequality and (bound := next(_upper_bounds(inequality.expr), None)):
            found.append(DescentBound(source, bound))
    return min(found, key=lambda bound: bound.source.unmet is not None, default=None)
