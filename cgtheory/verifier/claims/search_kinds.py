"""Line searches as claims name them."""

from __future__ import annotations

from cgtheory.base.errors import InputError
from cgtheory.core.linesearch import LineSearch
from cgtheory.core.parameters import shared_names, values_of
from cgtheory.core.solver import Solver, as_search
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.numbers.arithmetic import Scalar

# Only the estimate of L reads it, and it ranges only where a condition names it.
ESTIMATE_START = "L0"


def search_named(name: str) -> LineSearch:
    """A named or a typed search. It also knows "any", for which no search exists."""
    return PrescribedSteps(()) if name == "any" else as_search(name)


def search_title(name: str) -> str:
    """How a sentence refers to the steps of this search. A user's own has only its name."""
    try:
        return search_named(name).condition.title
    except InputError:
        return f"the {name} search"


def search_lipschitz(solver: Solver) -> Scalar | None:
    """The L that the search was given, if it takes one."""
    return values_of(solver.line_search).get("L")


def can_estimate(solver: Solver) -> bool:
    """Whether the search estimates L where it is given none. A typed search never does."""
    return ESTIMATE_START in values_of(solver.line_search).keys() - shared_names(solver.line_search)


def estimate_start(solver: Solver) -> set[str]:
    """`ESTIMATE_START`, if only the search has it. Anywhere else it is an ordinary parameter."""
    others = values_of((solver.direction, *solver.restart)).keys() | shared_names(solver)
    return ({ESTIMATE_START} & values_of(solver.line_search).keys()) - others
