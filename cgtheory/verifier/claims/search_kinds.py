"""Line searches as claims name them, and which one implies which."""

from __future__ import annotations

from cgtheory.core.linesearch import LineSearch
from cgtheory.core.parameters import values_of
from cgtheory.core.registry import LINE_SEARCHES
from cgtheory.core.solver import Solver
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.numbers.arithmetic import Scalar

SEARCH_TITLES = {
    "any": "any steps",
    "exact": "exact steps",
    "wolfe": "Wolfe steps",
    "strong-wolfe": "strong Wolfe steps",
}


def search_named(name: str) -> LineSearch:
    """Like the registry, but it also knows "any", for which no search exists."""
    return PrescribedSteps(()) if name == "any" else LINE_SEARCHES.get(name)


def search_name(solver: Solver) -> str:
    """A subclass that only inherits a condition's name does not inherit its theorems."""
    kind = type(solver.line_search.condition)
    return kind.name if "name" in vars(kind) else kind.__name__


def search_lipschitz(solver: Solver) -> Scalar | None:
    """The L that the search was given, if it takes one."""
    return values_of(solver.line_search).get("L")


def search_title(name: str) -> str:
    return SEARCH_TITLES.get(name, f"the {name} search")


def meets(search: str, required: tuple[str, ...]) -> bool:
    """Whether every step of `search` is one that a claim for `required` covers."""
    implied = {search, "any", *(["wolfe"] if search == "strong-wolfe" else [])}
    return not required or not implied.isdisjoint(required)
