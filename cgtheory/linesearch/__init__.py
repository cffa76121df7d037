"""Conditions on a step, and searches that meet them."""

from cgtheory.core.linesearch import Condition, Probe, Ray, SearchError
from cgtheory.core.registry import LINE_SEARCHES
from cgtheory.linesearch.approximate import ApproximateWolfe, ApproximateWolfeSearch
from cgtheory.linesearch.backtracking import Backtracking
from cgtheory.linesearch.conditions import AnyStep, FirstMinimiser, StrongWolfe, Wolfe, armijo
from cgtheory.linesearch.exact import ExactSearch
from cgtheory.linesearch.first_trial import (
    FixedTrial,
    ProbedTrial,
    SameDecrease,
    SameLength,
)
from cgtheory.linesearch.general import ConditionSearch
from cgtheory.linesearch.prescribed import PrescribedSteps
from cgtheory.linesearch.textbook import ArmijoSearch, FixedStep, GeneralisedWolfe, Goldstein
from cgtheory.linesearch.wolfe import StrongWolfeSearch, WolfeSearch
from cgtheory.maths.numbers.relation import Relation

__all__ = [
    "AnyStep",
    "ApproximateWolfe",
    "ApproximateWolfeSearch",
    "ArmijoSearch",
    "Backtracking",
    "Condition",
    "ConditionSearch",
    "ExactSearch",
    "FirstMinimiser",
    "FixedStep",
    "FixedTrial",
    "GeneralisedWolfe",
    "Goldstein",
    "PrescribedSteps",
    "Probe",
    "ProbedTrial",
    "Ray",
    "Relation",
    "SameDecrease",
    "SameLength",
    "SearchError",
    "StrongWolfe",
    "StrongWolfeSearch",
    "Wolfe",
    "WolfeSearch",
    "armijo",
]

for _search in (
    StrongWolfeSearch(),
    WolfeSearch(),
    ApproximateWolfeSearch(),
    ExactSearch(),
    ArmijoSearch(),
    ConditionSearch(Goldstein()),
    ConditionSearch(GeneralisedWolfe()),
    FixedStep(),
):
    LINE_SEARCHES.add(_search.name, _search)
