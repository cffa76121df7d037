"""Which proved bounds apply to one run, and where one does not, why."""

from __future__ import annotations

from cgtheory.classroom.working import Replay, all_met, can_replay
from cgtheory.core.solver import Solver
from cgtheory.core.trace import Trace
from cgtheory.linesearch import FirstMinimiser, PrescribedSteps, StrongWolfe, Wolfe
from cgtheory.maths.numbers.arithmetic import rounded
from cgtheory.verifier.claims.constants import with_curvature
from cgtheory.verifier.claims.search_kinds import search_lipschitz
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.proof.band import proved_band

Band = tuple[float | None, float | None]
NO_BAND: Band = (None, None)


def doubt_about_steps(trace: Trace) -> str:
    """Empty if every step meets the search's conditions, as the search's own steps do."""
    search = trace.solver and trace.solver.line_search
    if not (isinstance(search, PrescribedSteps) and search.instead_of):
        return ""
    if not can_replay(trace):
        return "the given steps were not recorded in full"
    replay = Replay(trace)
    for k in range(trace.nit):
        if not all_met(replay.tests_of_given_step(k)):
            return f"step {k} fails the {search.condition.name} conditions"
    return ""


def doubt_about_lipschitz(trace: Trace) -> str:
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
    if not isinstance(condition, (Wolfe, StrongWolfe, FirstMinimiser)):
        return None, "it needs Wolfe or exact steps"
    if doubt := doubt_about_steps(trace):
        return None, doubt
    if lipschitz is None:
        return None, "no Lipschitz constant is known for this f"
    where = f"L = {lipschitz:.4g}"
    if isinstance(condition, FirstMinimiser):
        return 2 * lipschitz, f"2L(f₀ − f), {where}"
    share = rounded(condition.delta) * (1 - rounded(condition.sigma))
    return lipschitz / share, f"L(f₀ − f)/(δ(1 − σ)), {where}"


def _lipschitz(trace: Trace) -> float | None:
    lipschitz = trace.problem and with_curvature(trace.problem).lipschitz
    return None if lipschitz is None else rounded(lipschitz)


def descent_band(solver: Solver) -> tuple[float | None, float | None]:
    """Proved bounds (low, high) on g·d/‖g‖² for this solver; None where none was proved."""
    band = proved_band(Setting(solver=solver), precision=1e-4)
    low, high = (None if c is None else -float(c) for c in (band.most, band.least))
    return low, high
