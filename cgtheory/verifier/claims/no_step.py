"""A user's conditions on the step may contradict each other, and then anything would follow."""

from __future__ import annotations

from cgtheory.core.registry import LINE_SEARCHES
from cgtheory.maths.formula import parse_condition
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.setting import Setting

# This holds of every run just where no step is admissible.
NO_STEP = Inequality(parse_condition("k < 1", {"k"}, ()))


def may_admit_no_step(setting: Setting) -> bool:
    """Whether the search is the user's own, so that nothing is known to meet it."""
    return setting.search not in (*LINE_SEARCHES, "any")


def no_step_message(setting: Setting) -> str:
    """Why the setting is refused, once `NO_STEP` is proved."""
    return f"no step can meet the search's conditions: {setting.describe()}"
