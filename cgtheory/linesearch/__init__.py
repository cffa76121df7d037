"""Conditions on a step, and searches that meet them."""

from cgtheory.core.registry import LINE_SEARCHES
from cgtheory.linesearch.approximate import ApproximateWolfe, ApproximateWolfeSearch
from cgtheory.linesearch.backtracking import Backtracking
from cgtheory.linesearch.conditions import AnyStep, FirstMinimiser, StrongWolfe, Wolfe, armijo
from cgtheory.linesearch.exact import EXACT_TOLERANCE, ExactSearch
from cgtheory.linesearch.first_trial import (
    FirstTrial,
    FixedTrial,
    ProbedTrial,
    SameDecrease,
    SameLength,
)
from cgtheory.linesearch.prescribed import PrescribedSteps
from cgtheory.linesearch.wolfe import StrongWolfeSearch, WolfeSearch

__all__ = [
    "EXACT_TOLERANCE",
    "AnyStep",
    "ApproximateWolfe",
    "ApproximateWolfeSearch",
    "Backtracking",
    "ExactSearch",
    "FirstMinimiser",
    "FirstTrial",
    "FixedTrial",
    "PrescribedSteps",
    "ProbedTrial",
    "SameDecrease",
    "SameLength",
    "StrongWolfe",
    "StrongWolfeSearch",
    "Wolfe",
    "WolfeSearch",
    "armijo",
]

for _search in (StrongWolfeSearch(), WolfeSearch(), ApproximateWolfeSearch(), ExactSearch()):
    LINE_SEARCHES.add(_search.name, _search)
