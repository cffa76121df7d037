"""Which runs a claim is checked on: the user's choices, set against its hypotheses."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import attrs

from cgtheory.core.direction import Restart
from cgtheory.core.parameters import UNIT, Range, converted, ranges_of, show_number, values_of
from cgtheory.core.registry import METHODS
from cgtheory.core.solver import Solver
from cgtheory.directions import DescentRestart, NonquadraticRestart, PeriodicRestart, PowellRestart
from cgtheory.linesearch import Wolfe
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.claim import PROBLEM_CLASSES, Claim, ProblemClass
from cgtheory.verifier.claims.scope import preset_of
from cgtheory.verifier.claims.search_kinds import (
    meets,
    search_lipschitz,
    search_name,
    search_named,
    search_title,
)

GREEK = {"sigma": "σ", "delta": "δ", "rho": "ρ", "gamma": "γ", "mu": "μ", "tau": "τ"}
# Only the estimate of L reads it, and a claim never ranges over that.
_ESTIMATE_START = "L0"


@attrs.frozen(kw_only=True)
class Subject:
    """A method to verify, and what the user has pinned. The rest may range."""

    solver: Solver
    pinned: Mapping[str, Scalar]
    search_pinned: bool

    @classmethod
    def named(cls, name: str, **settings: Any) -> Subject:
        """A preset. Only what `settings` names is pinned."""
        return cls._of(Solver.from_name(name), settings, keep_values=False)

    @classmethod
    def given(cls, solver: Solver, **settings: Any) -> Subject:
        """A solver with all of its values pinned."""
        return cls._of(solver, settings, keep_values=True)

    @classmethod
    def _of(cls, solver: Solver, settings: dict[str, Any], *, keep_values: bool) -> Subject:
        parts = {k: settings.pop(k) for k in list(settings) if k in attrs.fields_dict(Solver)}
        if parts.get("line_search") == "any":
            parts["line_search"] = search_named("any")
        solver = solver.replace(**parts)
        search_pinned = keep_values or "line_search" in parts
        # A claim may bring a Wolfe search of its own, whose constants the preset lacks.
        foreign = {"sigma", "delta"} - values_of(solver).keys() if not search_pinned else set()
        solver = solver.replace(**{k: v for k, v in settings.items() if k not in foreign})
        Wolfe(**{k: v for k, v in settings.items() if k in foreign})  # Validates them.
        pinned = {**solver.parameters, **settings} if keep_values else settings
        return cls(solver=solver, pinned=pinned, search_pinned=search_pinned)


@attrs.frozen(kw_only=True)
class Setting:
    """A family of runs: `solver`, with each `free` parameter anywhere in its range.

    With `passes_lipschitz`, the search is given each problem's own L. `unmet` names the
    hypothesis that these runs break, if there is one.
    """

    solver: Solver
    free: Mapping[str, Range] = attrs.field(factory=dict)
    problems: ProblemClass = "smooth"
    passes_lipschitz: bool = False
    unmet: str | None = None

    @property
    def search(self) -> str:
        return search_name(self.solver)

    @property
    def orders_constants(self) -> bool:
        """True where δ ≤ σ is part of the condition."""
        return self.search in ("wolfe", "strong-wolfe", "approximate-wolfe")

    def allows(self, values: Mapping[str, Scalar]) -> bool:
        if not all(values[name] in allowed for name, allowed in self.free.items()):
            return False
        merged = {**self.solver.parameters, **values}
        return not self.orders_constants or bool(merged["delta"] <= merged["sigma"])

    def at(self, values: Mapping[str, Scalar], lipschitz: Scalar | None = None) -> Solver:
        """The solver at one point of the ranges, for a problem with this L."""
        passed = {"L": lipschitz} if self.passes_lipschitz else {}
        return converted(self.solver, lambda value: value, {**values, **passed})

    def describe(self, *, one_run: bool = False) -> str:
        terms = {}
        for name, value in self.shown_parameters().items():
            symbol, free = GREEK.get(name, name), self.free.get(name)
            terms[name] = free.describe(symbol) if free else f"{symbol} = {show_number(value)}"
        if self.orders_constants:
            if self.free.get("delta") == UNIT and "sigma" in self.free:
                terms["delta"] = "0 < δ ≤ σ"
            elif not self.free.keys().isdisjoint({"delta", "sigma"}) and not self._ordered():
                terms["order"] = "δ ≤ σ"
        parts = [search_title(self.search), *terms.values()]
        if self.passes_lipschitz:
            parts.append("the true L")
        elif _ESTIMATE_START in terms:
            parts.append("L estimated (the theory needs a true one: --set L=…)")
        elif not one_run and search_lipschitz(self.solver) is not None:
            parts.append("any f for which this L is valid")
        parts += [f"{r.name.replace('powell', 'Powell')} restart" for r in self.solver.restart]
        if self.problems != "smooth":
            parts.append(PROBLEM_CLASSES[self.problems])
        return ", ".join(parts)

    def _ordered(self) -> bool:
        """Whether the ranges alone put δ below σ."""
        values, free = self.solver.parameters, self.free
        most = free["delta"].high if "delta" in free else values["delta"]
        least = free["sigma"].low if "sigma" in free else values["sigma"]
        return most is not None and bool(most <= least)

    def shown_parameters(self) -> dict[str, Scalar]:
        """Those of the rule and the condition that are in use."""
        values = values_of(self.solver.direction) | values_of(self.solver.line_search.condition)
        if self.passes_lipschitz or values.get("L") is not None:
            values.pop(_ESTIMATE_START, None)
        return {name: value for name, value in values.items() if value is not None}


def setting_for(claim: Claim, subject: Subject) -> Setting:
    hypotheses, solver = claim.hypotheses, subject.solver
    if not subject.search_pinned and hypotheses.searches:
        solver = _with_widest_search(solver, hypotheses.searches, subject.pinned)
    condition = solver.line_search.condition
    values = values_of(solver.direction) | values_of(condition)
    ranges = ranges_of(solver.direction) | ranges_of(condition)
    free = {
        name: hypotheses.ranges_under(condition.name).get(name, allowed)
        for name, allowed in ranges.items()
        if name not in subject.pinned and values[name] is not None and name != _ESTIMATE_START
    }
    setting = Setting(
        solver=solver,
        free=free,
        problems=hypotheses.problems,
        passes_lipschitz=values_of(condition).get("L", 0) is None
        and _ESTIMATE_START not in subject.pinned,
    )
    unmet = unmet_hypothesis(claim, setting)
    if "sigma" in free and "delta" not in free and values["delta"] >= (free["sigma"].high or 1):
        # The pinned δ leaves no room for a σ of the claim's range.
        unmet = unmet or f"needs δ ≤ σ and {free['sigma'].describe('σ')}"
        setting = attrs.evolve(setting, free={**free, "sigma": ranges["sigma"]})
    return attrs.evolve(setting, unmet=unmet)


def _with_widest_search(
    solver: Solver, searches: tuple[str, ...], pinned: Mapping[str, Scalar]
) -> Solver:
    if search_name(solver) in searches:
        return solver
    search = search_named(searches[0])
    shared = {name: value for name, value in pinned.items() if name in values_of(search)}
    if "delta" in shared and "sigma" not in shared and "sigma" in values_of(search):
        shared["sigma"] = shared["delta"]  # Only a stand-in that validates: σ will range.
    return attrs.evolve(solver, line_search=search).replace(**shared)


def unmet_hypothesis(claim: Claim, setting: Setting) -> str | None:
    """The first hypothesis that the setting breaks, in words. The problem is judged apart."""
    hypotheses, solver = claim.hypotheses, setting.solver
    if not meets(setting.search, hypotheses.searches):
        wanted = " or ".join(map(search_title, hypotheses.searches))
        return f"needs {wanted}, not {search_title(setting.search)}"
    values = solver.parameters
    for name, allowed in hypotheses.ranges_under(setting.search).items():
        if name in values and name not in setting.free and values[name] not in allowed:
            symbol = GREEK.get(name, name)
            return f"needs {allowed.describe(symbol)}, but {symbol} = {show_number(values[name])}"
    both_pinned = setting.orders_constants and setting.free.keys().isdisjoint({"delta", "sigma"})
    if hypotheses.delta_below_sigma and both_pinned and values["delta"] == values["sigma"]:
        return "needs δ < σ, but they are equal"
    if hypotheses.true_lipschitz and not setting.passes_lipschitz and "L" not in values:
        return "needs the true L, but the search estimates it"
    restarts = hypotheses.restarts
    if restarts == "idle":
        idle = all(_is_idle_in_linear_cg(restart) for restart in solver.restart)
        return None if idle else "needs no restart that can act within the first n steps"
    if restarts == "preset":
        preset = preset_of(solver)
        restarts = METHODS.get(preset).solver.restart if preset else None
    if restarts is not None and _exactly(restarts) != _exactly(solver.restart):
        names = " and ".join(restart.name for restart in restarts)
        return (
            f"needs the {names} restart as printed, and no other" if names else "needs no restart"
        )
    return None


def _is_idle_in_linear_cg(restart: Restart) -> bool:
    never = (PowellRestart, DescentRestart, NonquadraticRestart)
    return type(restart) in never or restart == PeriodicRestart()


def _exactly(restarts: Any) -> set[Any]:
    return {converted(restart, as_fraction) for restart in restarts}
