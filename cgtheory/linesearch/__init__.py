"""Conditions on a step, and searches that meet them."""

from cgtheory.core.registry import LINE_SEARCHES
from cgtheory.linesearch.backtracking import Backtracking
from cgtheory.linesearch.conditions import AnyStep, FirstMinimiser, StrongWolfe, Wolfe, armijo
from cgtheory.linesearch.exact import EXACT_TOLERANCE, ExactSearch
from cgtheory.linesearch.first_trial import FirstTrial, FixedTrial, SameDecrease, SameLength
from cgtheory.linesearch.prescribed import PrescribedSteps
from cgtheory.linesearch.wolfe import StrongWolfeSearch, WolfeSearch

__all__ = [
    "EXACT_TOLERANCE",
    "AnyStep",
    "Backtracking",
    "ExactSearch",
    "FirstMinimiser",
    "FirstTrial",
    "FixedTrial",
    "PrescribedSteps",
    "SameDecrease",
    "SameLength",
    "StrongWolfe",
    "StrongWolfeSearch",
    "Wolfe",
    "WolfeSearch",
    "armijo",
]

for _search in (StrongWolfeSearch(), WolfeSearch(), ExactSearch()):
    LINE_SEARCHES.add(_search.name, _search)
