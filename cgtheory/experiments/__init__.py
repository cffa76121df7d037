"""Runs many methods on many problems: tables of counts, and performance profiles."""

from cgtheory.experiments.profiles import Profile, profile
from cgtheory.experiments.results import Case, Results
from cgtheory.experiments.runner import run_table

__all__ = ["Case", "Profile", "Results", "profile", "run_table"]
