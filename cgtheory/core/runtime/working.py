"""Runs a rule on worked numbers."""

from __future__ import annotations

from typing import Any, TypeVar

from cgtheory.core.direction import Direction
from cgtheory.core.parameters import converted, ranges_of, values_of
from cgtheory.core.step import Step
from cgtheory.maths.formula.nodes import Name
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.symbolic.worked import Note, Sheet, Worked, WorkedVector

Part = TypeVar("Part")


class WorkedStep(Step):
    """A step whose quantities carry their names. Without a real `step`, they have no values."""

    def __init__(self, sheet: Sheet, step: Step | None) -> None:
        self.sheet, self.step = sheet, step
        vectors = (self._vector(name) for name in ("g", "g_prev", "d_prev"))
        scalars = (self._scalar(name) for name in ("alpha", "f", "f_prev", "k"))
        super().__init__(*vectors, *scalars)

    def _vector(self, name: str) -> WorkedVector:
        return WorkedVector(self.sheet, Name(name), self.step and getattr(self.step, name))

    def _scalar(self, name: str) -> Worked:
        return self.sheet.known(Name(name), self.step and getattr(self.step, name))

    @property
    def y(self) -> WorkedVector:
        return self._vector("y")

    @property
    def s(self) -> WorkedVector:
        return self._vector("s")

    @property
    def n(self) -> Worked:
        return self._scalar("n")

    def note(self, name: str, value: Scalar | None) -> Scalar:
        quantity = None if value is None else self.sheet.lift(value)
        self.sheet.events.append(Note(name, quantity))
        self.notes[name] = (
            None if quantity is None else self.sheet.known(Name(name), quantity.value)
        )
        return self.notes[name]


def with_named_settings(part: Part, sheet: Sheet) -> Part:
    """A copy whose real settings show as μ or σ in a formula. Counts stay plain numbers."""
    ranges = ranges_of(part)
    named: dict[str, Any] = {
        name: sheet.known(Name(name), value)
        for name, value in values_of(part).items()
        if value is not None and (name in ranges or not isinstance(value, int))
    }
    return converted(part, lambda value: value, named)


def work(rule: Direction, step: Step | None, sheet: Sheet) -> bool:
    """Fill `sheet` with the rule's work, which ends in the notes beta and theta if it is defined.

    False if the code does something that worked numbers cannot follow, such as `math.exp`.
    """
    try:
        named, worked_step = with_named_settings(rule, sheet), WorkedStep(sheet, step)
        for name in ("beta", "theta"):
            sheet.events.append(Note(name, sheet.lift(getattr(named, name)(worked_step))))
    except ArithmeticError:
        return True
    except Exception:
        # This is a user's code on a kind of number that it was not written for.
        return False
    return True
