"""Which runs a claim is checked on: the user's choices, set against its hypotheses."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.parameters import (
    Range,
    converted,
    ranges_of,
    shared_names,
    show_number,
    usual_names,
    values_of,
)
from cgtheory.core.registry import METHODS, Method
from cgtheory.core.solver import Solver
from cgtheory.directions.typed import SCALARS, VECTORS, TypedRestart
from cgtheory.linesearch import Wolfe
from cgtheory.maths.formula import Compare, Expr, Name, names, show
from cgtheory.maths.formula.kinds import names_in
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.formula.source import suggestion
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.claim import PROBLEM_CLASSES, Claim, ProblemClass
from cgtheory.verifier.claims.region import Region, conditions_in, conditions_of, holds, region_of
from cgtheory.verifier.claims.scope import is_about_another, preset_of
from cgtheory.verifier.claims.search_kinds import search_lipschitz, search_named, search_title
from cgtheory.verifier.claims.view import OF_PROBLEM
from cgtheory.verifier.claims.view import SCALARS as QUANTITIES

# Only the estimate of L reads it, and a claim never ranges over that.
_ESTIMATE_START = "L0"


def _estimate_start(solver: Solver) -> set[str]:
    """That name, if the search has such a start. Anywhere else it is an ordinary parameter."""
    others = values_of((solver.direction, *solver.restart)).keys() | shared_names(solver)
    return ({_ESTIMATE_START} & values_of(solver.line_search).keys()) - others


@attrs.frozen(kw_only=True)
class Subject:
    """A method to verify, as the user asked for it.

    `pinned` are the values that the user set. With `keeps_values`, the solver's other values are
    kept as well, except those that `given` or the user's own claim lets range. `method` is the
    preset or the file that the solver came from.
    """

    solver: Solver
    pinned: Mapping[str, Scalar] = attrs.field(factory=dict)
    search_pinned: bool = False
    keeps_values: bool = False
    conditions: tuple[str, ...] = ()
    method: Method | None = attrs.field(default=None, eq=False)

    @classmethod
    def named(cls, name: str, given: Iterable[str] = (), **settings: Any) -> Subject:
        """A preset or a method file. Only what `settings` names is pinned."""
        return cls.of(METHODS.get(name), given, **settings)

    @classmethod
    def of(cls, method: Method, given: Iterable[str] = (), **settings: Any) -> Subject:
        """As `named`, for a method that has been looked up."""
        solver = method.solver
        if method.allows_any_step:
            solver = attrs.evolve(solver, line_search=search_named("any"))
        return cls(solver=solver, conditions=(*method.given, *given), method=method)._with(settings)

    @classmethod
    def given(cls, solver: Solver, given: Iterable[str] = (), **settings: Any) -> Subject:
        """A solver that keeps its values, except those that `given` names."""
        subject = cls(solver=solver, search_pinned=True, keeps_values=True, conditions=(*given,))
        return subject._with(settings)

    def _with(self, settings: dict[str, Any]) -> Subject:
        parts = {k: settings.pop(k) for k in list(settings) if k in attrs.fields_dict(Solver)}
        if parts.get("line_search") == "any":
            parts["line_search"] = search_named("any")
        solver = self.solver.replace(**parts)
        search_pinned = self.search_pinned or "line_search" in parts
        # A claim may bring parameters of its own, or a Wolfe search whose constants these are.
        claims = self.method.claims if self.method else ()
        texts = (*self.conditions, *(text for claim in claims for text in claim.hypotheses.given))
        declared = {name for text in texts for part in conditions_in(text) for name in names(part)}
        of_wolfe = set() if search_pinned else values_of(Wolfe()).keys()
        settings = usual_names(settings, {*values_of(solver), *declared, *of_wolfe})
        held_back = (declared | of_wolfe) - values_of(solver).keys()
        solver = solver.replace(**{k: v for k, v in settings.items() if k not in held_back})
        Wolfe(**{k: v for k, v in settings.items() if k in held_back - declared})  # Validates them.
        return attrs.evolve(self, solver=solver, pinned=settings, search_pinned=search_pinned)


@attrs.frozen(kw_only=True)
class Setting:
    """A family of runs. The prover, the search, certificates and reports all read this value.

    The runs are those of `solver` on the `problems`, with its `free` parameters anywhere in their
    ranges where they also meet `given`. With `passes_lipschitz`, the search is given each
    problem's own L. `unmet` names the hypothesis that these runs break, if there is one.
    """

    solver: Solver
    free: Mapping[str, Range] = attrs.field(factory=dict)
    given: tuple[Expr, ...] = ()
    problems: ProblemClass = "smooth"
    passes_lipschitz: bool = False
    unmet: str | None = None
    # The parameters that have their value by default, and not because the user set it.
    defaults: frozenset[str] = attrs.field(default=frozenset(), eq=False)
    method: Method | None = attrs.field(default=None, eq=False, repr=False)

    @property
    def search(self) -> str:
        """The name of the condition on the steps."""
        return self.solver.line_search.condition.name

    @property
    def example(self) -> dict[str, Fraction]:
        """Allowed values of the free parameters: the solver's own, where those are allowed."""
        usual = _fractions(self.solver.parameters)
        region = region_of(self.free, [*conditions_of(self.free), *self.given], {}, usual)
        assert region is not None
        return region.example

    def allows(self, values: Mapping[str, Scalar]) -> bool:
        """Whether these values of the free parameters lie in their ranges and meet `given`."""
        in_range = all(values[name] in allowed for name, allowed in self.free.items())
        return in_range and all(holds(tie, values) for tie in self.given)

    def at(self, values: Mapping[str, Scalar], lipschitz: Scalar | None = None) -> Solver:
        """The solver at one point of the ranges, for a problem with this L."""
        passed = {"L": lipschitz} if self.passes_lipschitz else {}
        return converted(self.solver, lambda value: value, {**values, **passed})

    def describe(self, *, one_run: bool = False) -> str:
        """The hypotheses in words, with every constant."""
        condition, shown = self.solver.line_search.condition, self.shown_parameters()
        terms, ties = {name: self._term(name, value) for name, value in shown.items()}, []
        for tie in self.given:
            if chain := self._chain(tie):
                terms[chain[0]] = chain[1]
            else:
                ties.append(show(tie, "pretty"))
        parts = [condition.title, *terms.values(), *ties]
        if self.passes_lipschitz:
            parts.append("the true L")
        elif _estimate_start(self.solver) & terms.keys():
            parts.append("L estimated (the theory needs a true one: --set L=…)")
        elif not one_run and search_lipschitz(self.solver) is not None:
            parts.append("any f for which this L is valid")
        parts += map(self._restart, self.solver.restart)
        if self.problems != "smooth":
            parts.append(PROBLEM_CLASSES[self.problems])
        return ", ".join(parts)

    def _term(self, name: str, value: Scalar) -> str:
        symbol, free = pretty_name(name), self.free.get(name)
        return free.describe(symbol) if free else f"{symbol} = {show_number(value)}"

    def _chain(self, tie: Expr) -> tuple[str, str] | None:
        """δ ≤ σ reads best as δ's upper end, where it makes δ's own one needless: 0 < δ ≤ σ."""
        match tie:
            case Compare(("<" | "<=",), (Name(a), Name(b))) if (
                sum(a in names(other) for other in self.given) == 1
            ):
                lower, upper = self.free[a], self.free[b]
                same_top = (lower.high, lower.ends[1]) == (upper.high, upper.ends[1])
                if same_top and lower.low is not None:
                    return a, f"{lower.low} {'≤' if lower.ends[0] == '[' else '<'} {show(tie)}"
        return None

    def _restart(self, restart: Any) -> str:
        values = {name: v for name, v in values_of(restart).items() if v is not None}
        constants = ", ".join(self._term(name, value) for name, value in values.items())
        words = f"{restart.name.replace('powell', 'Powell')} restart"
        if isinstance(restart, TypedRestart):
            words = f"a restart where {show(restart.expr, 'pretty')}"
        return f"{words} ({constants})" if constants else words

    def shown_parameters(self) -> dict[str, Scalar]:
        """Those of the rule, the condition and the claim that are in use."""
        solver = self.solver
        values = values_of((solver.direction, solver.line_search.condition)) | dict(
            solver.constants
        )
        if _estimate_start(solver) and (self.passes_lipschitz or values.get("L") is not None):
            values.pop(_ESTIMATE_START, None)
        return {name: value for name, value in values.items() if value is not None}


def _fractions(values: Mapping[str, Scalar]) -> dict[str, Fraction]:
    return {name: as_fraction(value) for name, value in values.items()}


def setting_for(claim: Claim, subject: Subject) -> Setting:
    """The runs that a claim is about. Contradictory conditions are an error."""
    hypotheses, solver = claim.hypotheses, subject.solver
    if not subject.search_pinned and hypotheses.searches:
        solver = _with_widest_search(solver, hypotheses.searches, subject.pinned)
    condition = solver.line_search.condition
    ranges = hypotheses.ranges_under(condition.name)
    users, claims = parameter_conditions(subject.conditions), parameter_conditions(hypotheses.given)
    # A published claim's ranges limit the parameters that range anyway. A user's make them range.
    declared = {name for part in (*users, *claims) for name in names(part)}
    declared |= set() if claim.is_registered else ranges.keys()
    solver = _with_constants(solver, declared, claim, [*users, *claims])
    free, fixed = _free_and_fixed(solver, subject, declared)
    # Proofs assume that L > 0, so any other value would prove everything.
    if "L" in values_of(condition) and fixed.get("L", 1) <= 0:
        raise InputError(
            f"L = {show_number(fixed['L'])}, but a Lipschitz constant must be positive"
        )

    parts = (solver.direction, condition, *solver.restart)
    own = [*conditions_of(ranges_of(parts)), *parameter_conditions(condition.ties)]
    require_consistent([*own, *users])
    require_consistent([*own, *claims])
    own, wanted = (
        [part for part in some if names(part) <= {*free, *fixed}]
        for some in (own, [*users, *claims, *conditions_of(ranges)])
    )
    usual = _fractions(solver.parameters)
    region, unmet = _widest_region(free, own, wanted, _fractions(fixed), usual)

    # A free parameter keeps its default as a stand-in, if it has one.
    chosen = {k: v for k, v in region.example.items() if k not in region.box or k not in usual}
    chosen |= {name: value for name, value in fixed.items() if name in subject.pinned}
    passes_lipschitz = "L" in values_of(condition) and "L" not in fixed
    setting = Setting(
        solver=converted(solver, lambda value: value, {"L": fixed.get("L"), **chosen}),
        free=region.box,
        given=region.ties,
        problems=hypotheses.problems,
        passes_lipschitz=passes_lipschitz and _estimate_start(solver).isdisjoint(subject.pinned),
        defaults=frozenset(fixed.keys() - subject.pinned.keys() if subject.keeps_values else ()),
        method=subject.method,
    )
    return attrs.evolve(setting, unmet=unmet_hypothesis(claim, setting) or unmet)


def _free_and_fixed(
    solver: Solver, subject: Subject, declared: set[str]
) -> tuple[list[str], dict[str, Scalar]]:
    """The parameters that range, and the values of the others."""
    rule_and_condition = (solver.direction, solver.line_search.condition)
    parts = (*rule_and_condition, *solver.restart)
    values = {**values_of(parts), **solver.constants}
    for name in (declared & values.keys()) - ranges_of(parts).keys() - solver.constants.keys():
        raise InputError(f"{name} cannot range over values: it is not made by cgtheory.parameter")
    ranging = declared | {name for name in shared_names(parts) if values[name] is None}
    if not subject.keeps_values:
        ranging |= {name for name in ranges_of(rule_and_condition) if values[name] is not None}
        ranging |= shared_names(parts)
        values.pop("L", None)  # A file's L is for a run. A claim takes each problem's own.
    ranging -= {"L", *_estimate_start(solver), *subject.pinned}
    values |= {k: v for k, v in subject.pinned.items() if k in values_of(solver)}
    fixed = {name: v for name, v in values.items() if name not in ranging and v is not None}
    return [name for name in values if name in ranging], fixed


def parameter_conditions(texts: Iterable[str]) -> list[Expr]:
    """The parts of typed conditions on parameters."""
    found = [part for text in texts for part in conditions_in(text)]
    for part in found:
        for name in names(part) & (SCALARS | VECTORS | {"d"}):
            raise _no_parameter(name)
    return found


def _no_parameter(name: str) -> InputError:
    return InputError(
        f"a given condition is about parameters, and {name} is not one. A condition on the "
        "step goes in `assuming`"
    )


def require_consistent(conditions: Sequence[Expr]) -> dict[str, Fraction]:
    """Values that meet all the conditions. If there are none, the error names the culprits."""

    def solved(some: Sequence[Expr]) -> Region | None:
        return region_of(sorted({name for part in some for name in names(part)}), some, {}, {})

    if region := solved(conditions):
        return region.example
    culprits = list(dict.fromkeys(conditions))
    for part in list(culprits):
        if not solved(others := [other for other in culprits if other != part]):
            culprits = others
    listed = " and ".join(show(part, "pretty") for part in culprits)
    raise InputError(f"the conditions contradict each other: no values meet {listed}")


def _tied_to(used: Iterable[str], given: Sequence[Expr]) -> set[str]:
    """These names, and all that the conditions link to them."""
    tied = set(used)
    for part in [*given] * len(given):
        tied |= names(part) if names(part) & tied else set()
    return tied


def require_used(text: str, used: set[str], given: Sequence[Expr]) -> None:
    """A condition on a name that nothing uses is likely misspelt, and would then be lost."""
    for name in sorted(names_in(text) - _tied_to(used, given)):
        raise InputError(f"nothing uses the {name} of “{text}”. {suggestion(name, used)}")


def _with_constants(solver: Solver, declared: set[str], claim: Claim, given: list[Expr]) -> Solver:
    """Adds the declared parameters that no part has, if the claim or a part depends on them."""
    # A condition on L or eta is a premise of the claim, so its other names are needed too.
    needed = _tied_to({*values_of(solver), *claim.names, *OF_PROBLEM}, given)
    extra = sorted((declared & needed) - values_of(solver).keys() - OF_PROBLEM)
    for name in sorted(QUANTITIES.intersection(extra)):  # A reader would take it for the step's.
        raise _no_parameter(name)
    return attrs.evolve(solver, constants={**solver.constants, **dict.fromkeys(extra)})


def _widest_region(
    free: list[str],
    own: list[Expr],
    wanted: list[Expr],
    fixed: dict[str, Fraction],
    usual: dict[str, Fraction],
) -> tuple[Region, str | None]:
    """The region of the `wanted` conditions, less those that cannot be met, and the first such."""
    if region := region_of(free, [*own, *wanted], fixed, usual):
        return region, None
    kept, unmet = list(own), list[Expr]()
    for part in wanted:
        (kept if region_of(free, [*kept, part], fixed, usual) else unmet).append(part)
    region = region_of(free, kept, fixed, usual)
    if region is None:
        listed = ", ".join(f"{name} = {show_number(value)}" for name, value in fixed.items())
        raise InputError(f"{listed} is not allowed by the method's own conditions")
    named = sorted(names(unmet[0]) & fixed.keys())
    but = " and ".join(f"{pretty_name(name)} = {show_number(fixed[name])}" for name in named)
    return region, f"needs {show(unmet[0])}, but {but or 'that is ruled out here'}"


def _with_widest_search(
    solver: Solver, searches: tuple[str, ...], pinned: Mapping[str, Scalar]
) -> Solver:
    if solver.line_search.condition.name in searches:
        return solver
    search = search_named(searches[0])
    shared = {name: value for name, value in pinned.items() if name in values_of(search)}
    if "delta" in shared and "sigma" not in shared and "sigma" in values_of(search):
        shared["sigma"] = shared["delta"]  # Only a stand-in that validates: σ will range.
    return solver.replace(line_search=search, **shared)


def unmet_hypothesis(claim: Claim, setting: Setting) -> str | None:
    """The first hypothesis that the setting breaks, in words. The problem is judged apart."""
    hypotheses, solver = claim.hypotheses, setting.solver
    condition = solver.line_search.condition
    if is_about_another(claim, solver):
        return f"is about {', '.join(claim.methods)}, and not about this method"
    if hypotheses.searches and not condition.meets(*hypotheses.searches):
        wanted = " or ".join(map(search_title, hypotheses.searches))
        return f"needs {wanted}, not {condition.title}"
    values = {name: v for name, v in solver.parameters.items() if name not in setting.free}
    for name, allowed in hypotheses.ranges_under(setting.search).items():
        if name in values and values[name] not in allowed:
            symbol = pretty_name(name)
            return f"needs {allowed.describe(symbol)}, but {symbol} = {show_number(values[name])}"
    exact = _fractions(values)
    for part in parameter_conditions(hypotheses.given):
        if names(part) <= values.keys() and not holds(part, exact):
            shown = (f"{pretty_name(n)} = {show_number(values[n])}" for n in sorted(names(part)))
            return f"needs {show(part)}, but {' and '.join(shown)}"
    if hypotheses.delta_below_sigma and exact.get("delta", 0) == exact.get("sigma", 1):
        return "needs δ < σ, but they are equal"
    if hypotheses.true_lipschitz and not setting.passes_lipschitz and "L" not in solver.parameters:
        return "needs the true L, but the search estimates it"
    return _unmet_restarts(hypotheses.restarts, solver)


def _unmet_restarts(wanted: Any, solver: Solver) -> str | None:
    if wanted == "idle":
        idle = all(restart.idle_in_linear_cg for restart in solver.restart)
        return None if idle else "needs no restart that can act within the first n steps"
    if wanted == "preset":
        preset = preset_of(solver)
        wanted = METHODS.get(preset).solver.restart if preset else None
    if wanted is None or _exactly(wanted) == _exactly(solver.restart):
        return None
    listed = " and ".join(restart.name for restart in wanted)
    return f"needs the {listed} restart as printed, and no other" if listed else "needs no restart"


def _exactly(restarts: Any) -> set[Any]:
    return {converted(restart, as_fraction) for restart in restarts}
