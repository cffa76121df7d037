"""Which proved bounds apply to one run, and where one does not, why."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import NamedTuple

from cgtheory.classroom.working import Reconstruction, all_met, can_replay
from cgtheory.core.parameters import values_of
from cgtheory.core.trace import Trace
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.numbers.arithmetic import rounded
from cgtheory.verifier.claims.constants import with_curvature
from cgtheory.verifier.claims.search_kinds import search_lipschitz
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.proof.band import proved_band

RatioBounds = tuple[float | None, float | None]  # (low, high), with None for an open side.


class Guarantee(NamedTuple):
    """Proved bounds on g·d/‖g‖². `doubt` names a hypothesis that the run is not known to meet."""

    low: float
    high: float
    doubt: str

    @property
    def edges(self) -> list[float]:
        """The sides that are bounded."""
        return [edge for edge in (self.low, self.high) if math.isfinite(edge)]

    @property
    def label(self) -> str:
        """The bounds in words. They are rounded outward, so that the words stay true."""
        low, high = _short(self.low, ROUND_FLOOR), _short(self.high, ROUND_CEILING)
        if len(self.edges) < 2:
            words = f"at least {low}" if math.isfinite(self.low) else f"at most {high}"
        else:
            words = f"exactly {low}" if self.low == self.high else f"{low} to {high}"
        return words if self.doubt else f"proved: {words}"

    @property
    def caveat(self) -> str:
        """A sentence that says why the run has no guarantee. Empty if it has one."""
        if not self.edges:
            return "No proved band is at hand for this method."
        return self.doubt and f"Not guaranteed here: {self.doubt}."


def _short(value: float, rounding: str) -> str:
    short = Context(prec=4, rounding=rounding).create_decimal(str(value + 0.0))
    return f"{float(short):g}".replace("-", "−")


def descent_band(trace: Trace, known: RatioBounds | None = None) -> Guarantee:
    """The narrowest band that the prover finds for the run's method, unless one is `known`."""
    low, high = known or (None, None)
    if known is None and trace.solver:
        band = proved_band(Setting(solver=trace.solver), precision=1e-4)
        low, high = (None if c is None else -float(c) for c in (band.most, band.least))
    doubt = _doubt_about_steps(trace) or _doubt_about_lipschitz(trace)
    return Guarantee(-math.inf if low is None else low, math.inf if high is None else high, doubt)


def _doubt_about_steps(trace: Trace) -> str:
    """Empty if every step meets the search's conditions, as the search's own steps do."""
    search = trace.solver and trace.solver.line_search
    if not (isinstance(search, PrescribedSteps) and search.instead_of):
        return ""
    if not can_replay(trace):
        return "the given steps were not recorded in full"
    replay = Reconstruction(trace)
    for k in range(trace.nit):
        if not all_met(replay.tests_of_given_step(k)):
            return f"step {k} fails the {search.condition.name} conditions"
    return ""


def _doubt_about_lipschitz(trace: Trace) -> str:
    """A proof takes an L given to the search on trust. Empty if there is none, or it is valid."""
    given = trace.solver and search_lipschitz(trace.solver)
    if given is None:
        return ""
    known = _lipschitz(trace)
    if known is not None and known <= rounded(given):
        return ""
    return f"L = {rounded(given):.4g} is not known to be valid for this f"


def zoutendijk_bound(trace: Trace) -> tuple[float | None, str]:
    """C in Σ(g·d)²/‖d‖² ≤ C(f₀ − f_k) and the bound in words; or None, and why."""
    if trace.solver is None:
        return None, "a loaded trace has no problem to take L from"
    condition, lipschitz = trace.solver.line_search.condition, _lipschitz(trace)
    is_exact = condition.fixes == "first-minimiser"
    if not (is_exact or condition.meets("wolfe")):
        return None, "it needs Wolfe or exact steps"
    if doubt := _doubt_about_steps(trace):
        return None, doubt
    if lipschitz is None:
        return None, "no Lipschitz constant is known for this f"
    where = f"L = {lipschitz:.4g}"
    if is_exact:
        return 2 * lipschitz, f"2L(f₀ − f), {where}"
    constants = values_of(condition)
    share = rounded(constants["delta"]) * (1 - rounded(constants["sigma"]))
    return lipschitz / share, f"L(f₀ − f)/(δ(1 − σ)), {where}"


def _lipschitz(trace: Trace) -> float | None:
    lipschitz = trace.problem and with_curvature(trace.problem).lipschitz
    return None if lipschitz is None else rounded(lipschitz)
