"""The sentence for a rule that is undefined at some step."""

from __future__ import annotations

from cgtheory.core.direction import Direction
from cgtheory.core.step import Step


def why_undefined(rule: Direction, step: Step, error: ArithmeticError | None) -> str:
    return f"β is undefined at step {step.k}: {error}. Try --restart descent."
