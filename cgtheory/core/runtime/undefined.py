"""The sentence for a rule that is undefined at some step."""

from __future__ import annotations

from cgtheory.core.direction import Direction
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import FLOAT


def why_undefined(rule: Direction, step: Step, error: ArithmeticError | None) -> str:
    """Names the denominator that is zero, by running the rule again on worked numbers."""
    # Imported here, because most runs never need them.
    from cgtheory.core.runtime.working import work
    from cgtheory.maths.formula.show import show
    from cgtheory.maths.symbolic.worked import Choice, Note, Sheet, symbols

    sheet, quantity, cause = Sheet(), "β" if rule.has_two_terms else "d", str(error)
    with FLOAT.strictly():
        followed = work(rule, step, sheet)
    last = sheet.events[-1] if sheet.events else None
    if followed and isinstance(last, Choice) and last.guards and last.outcome:
        cause = f"the denominator {show(symbols(last.left.expr))} is 0"
        if any(isinstance(event, Note) and event.is_result for event in sheet.events):
            quantity = "θ"
    return f"{quantity} is undefined at step {step.k}: {cause}. Try --restart descent."
