"""One package a paper: its rules, presets, claims and experiment. Importing one registers it."""

# isort: off
from cgtheory.papers import classical, al_bayati, nosratipour, hassan, hassan_esmaeel, yhm

__all__ = ["al_bayati", "classical", "hassan", "hassan_esmaeel", "nosratipour", "yhm"]
