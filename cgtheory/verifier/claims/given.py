"""Conditions on parameters, as `given` states them, and the mistakes that users make in them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from cgtheory.base.errors import InputError
from cgtheory.directions.typed import SCALARS, VECTORS
from cgtheory.maths.formula import Expr, names, show
from cgtheory.maths.formula.kinds import names_in
from cgtheory.maths.formula.source import suggestion
from cgtheory.verifier.claims.region import Region, conditions_in, region_of


def parameter_conditions(texts: Iterable[str]) -> list[Expr]:
    """The parts of typed conditions on parameters."""
    found = [part for text in texts for part in conditions_in(text)]
    for part in found:
        for name in names(part) & (SCALARS | VECTORS | {"d"}):
            raise no_parameter(name)
    return found


def no_parameter(name: str) -> InputError:
    """The error for a condition on a quantity of the step."""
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
    culprits = culprits_among([*dict.fromkeys(conditions)], solved)
    listed = " and ".join(show(part, "pretty") for part in culprits)
    raise InputError(f"the conditions contradict each other: no values meet {listed}")


def culprits_among(conditions: list[Expr], can_meet: Callable[[list[Expr]], object]) -> list[Expr]:
    """Of conditions that cannot all be met, some that still cannot, with none to spare."""
    culprits = conditions
    for part in conditions:
        if not can_meet(others := [other for other in culprits if other != part]):
            culprits = others
    return culprits


def tied_to(used: Iterable[str], given: Sequence[Expr]) -> set[str]:
    """These names, and all that the conditions link to them."""
    tied = set(used)
    for part in [*given] * len(given):
        tied |= names(part) if names(part) & tied else set()
    return tied


def require_used(text: str, used: set[str], given: Sequence[Expr]) -> None:
    """A condition on a name that nothing uses is likely misspelt, and would then be lost."""
    for name in sorted(names_in(text) - tied_to(used, given)):
        raise InputError(f"nothing uses the {name} of “{text}”. {suggestion(name, used)}")
