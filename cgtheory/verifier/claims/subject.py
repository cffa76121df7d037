"""The method that the user asks about, and which of its values they have pinned."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from cgtheory.core.parameters import usual_names, values_of
from cgtheory.core.registry import METHODS, Method
from cgtheory.core.solver import Solver
from cgtheory.linesearch import Wolfe
from cgtheory.maths.formula import names
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.verifier.claims.region import conditions_in
from cgtheory.verifier.claims.search_kinds import search_named
from cgtheory.verifier.claims.view import OF_PROBLEM


@attrs.frozen(kw_only=True)
class Subject:
    """A method to verify, as the user asked for it.

    `pinned` are the values that the user set. With `keeps_values`, the solver's other values are
    kept as well, except those that `given` or the user's own claim lets range. `method` is the
    preset or the file that the solver came from. With `keeps_estimate`, a search that estimates L
    is not given each problem's own. If that is None, it depends on whether L0 is set or limited.
    """

    solver: Solver
    pinned: Mapping[str, Scalar] = attrs.field(factory=dict)
    search_pinned: bool = False
    keeps_values: bool = False
    keeps_estimate: bool | None = None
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
        """A solver that keeps its values, except those that `given` names.

        If its search estimates L, it goes on doing so, as it does when the user sets L0.
        """
        subject = cls(solver=solver, search_pinned=True, keeps_values=True, conditions=(*given,))
        return attrs.evolve(subject._with(settings), keeps_estimate=True)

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
        if self.method:  # Under another search, a file's claims may still name its constants.
            named = {name for claim in claims for name in claim.names} - OF_PROBLEM
            declared |= named & values_of(self.method.solver.line_search).keys()
        of_wolfe = set() if search_pinned else values_of(Wolfe()).keys()
        settings = usual_names(settings, {*values_of(solver), *declared, *of_wolfe})
        held_back = (declared | of_wolfe) - values_of(solver).keys()
        solver = solver.replace(**{k: v for k, v in settings.items() if k not in held_back})
        Wolfe(**{k: v for k, v in settings.items() if k in held_back - declared})  # Validates them.
        return attrs.evolve(self, solver=solver, pinned=settings, search_pinned=search_pinned)
