"""A family of runs: a method, the ranges of its parameters, and a class of functions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import attrs

from cgtheory.core.parameters import Range, converted, show_number, values_of
from cgtheory.core.registry import Method
from cgtheory.core.solver import Solver
from cgtheory.directions.typed import TypedRestart
from cgtheory.maths.formula import Compare, Expr, Name, names, show
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.rigorous import as_fraction
from cgtheory.verifier.claims.claim import PROBLEM_CLASSES, ProblemClass
from cgtheory.verifier.claims.region import conditions_in, conditions_of, holds, region_of
from cgtheory.verifier.claims.search_kinds import (
    ESTIMATE_START,
    can_estimate,
    estimate_start,
    search_lipschitz,
)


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
    _latest: dict[Any, Solver] = attrs.field(factory=dict, init=False, eq=False, repr=False)

    @property
    def search(self) -> str:
        """The name of the condition on the steps."""
        return self.solver.line_search.condition.name

    @property
    def estimates_lipschitz(self) -> bool:
        """Whether the search needs an L and is given none."""
        is_given = self.passes_lipschitz or search_lipschitz(self.solver) is not None
        return can_estimate(self.solver) and not is_given

    @property
    def example(self) -> dict[str, Fraction]:
        """Allowed values of the free parameters: the solver's own, where those are allowed."""
        usual = as_fractions(self.solver.parameters)
        region = region_of(self.free, [*conditions_of(self.free), *self.given], {}, usual)
        assert region is not None
        return region.example

    def allows(self, values: Mapping[str, Scalar]) -> bool:
        """Whether these values of the free parameters lie in their ranges and meet `given`."""
        in_range = all(values[name] in allowed for name, allowed in self.free.items())
        return in_range and all(holds(tie, values) for tie in self.given)

    def at(
        self,
        values: Mapping[str, Scalar],
        lipschitz: Scalar | None = None,
        number: Callable[[Scalar], Scalar] = lambda value: value,
    ) -> Solver:
        """The solver at one point of the ranges, for a problem with this L."""
        passed = {"L": lipschitz} if self.passes_lipschitz else {}
        return converted(self.solver, number, {**values, **passed})

    def in_floats(self, values: Mapping[str, Scalar], lipschitz: Scalar | None = None) -> Solver:
        """`at`, rounded. The search asks for one point many times in a row, so that is kept."""
        point = (*values, *map(float, values.values()), self.passes_lipschitz and lipschitz)
        if (solver := self._latest.get(point)) is None:
            self._latest.clear()
            solver = self._latest[point] = self.at(values, lipschitz, float)
        return solver

    def describe(self, *, one_run: bool = False) -> str:
        """The hypotheses in words, with every constant."""
        condition, shown = self.solver.line_search.condition, self.shown_parameters()
        terms, ties = {name: self._term(name, value) for name, value in shown.items()}, []
        for tie in self.given:
            if chain := self._chain(tie):
                terms[chain[0]] = chain[1]
            else:
                ties.append(show(tie, "pretty"))
        if self.passes_lipschitz:  # Proofs assume these, and no range above shows them.
            on_f = (part for text in condition.ties for part in conditions_in(text))
            ties += [show(part, "pretty") for part in on_f if "L" in names(part)]
        parts = [condition.title, *terms.values(), *ties]
        if self.passes_lipschitz:
            parts.append("the true L")
        elif self.estimates_lipschitz:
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
        is_given = self.passes_lipschitz or values.get("L") is not None
        if is_given and estimate_start(solver) - self.free.keys():
            values.pop(ESTIMATE_START, None)
        return {name: value for name, value in values.items() if value is not None}


def as_fractions(values: Mapping[str, Scalar]) -> dict[str, Fraction]:
    """Each value without rounding; a float is read as the decimal that it prints as."""
    return {name: as_fraction(value) for name, value in values.items()}
