"""Runs a rule, or a search's condition, on worked numbers."""

from __future__ import annotations

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, TypeVar

from cgtheory.core.direction import Direction, Turn
from cgtheory.core.linesearch import Condition
from cgtheory.core.parameters import converted, ranges_of, values_of
from cgtheory.core.step import Step
from cgtheory.maths.formula.nodes import Call, Expr, Name, Number
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.relation import Relation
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
        return self.sheet.vector(Name(name), self.step and getattr(self.step, name))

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
        quantity: Any
        named: Any
        if isinstance(value, WorkedVector):
            quantity, named = value, self.sheet.vector(Name(name), value.value)
        else:
            quantity = None if value is None else self.sheet.lift(value)
            named = None if quantity is None else self.sheet.known(Name(name), quantity.value)
        self.sheet.events.append(Note(name, quantity))
        self.notes[name] = named
        return named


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
    """Fill `sheet` with the rule's work, which ends in beta and theta, or in d, if it is defined.

    False if the code does something that worked numbers cannot follow, such as `math.exp`.
    """
    try:
        named, worked_step = with_named_settings(rule, sheet), WorkedStep(sheet, step)
        if rule.has_two_terms:
            sheet.events.append(Note("beta", sheet.lift(named.beta(worked_step)), is_result=True))
            sheet.events.append(Note("theta", sheet.lift(named.theta(worked_step)), is_result=True))
        else:
            d = named.direction(worked_step)
            sheet.events.append(Note("d", d, is_result=True))
            return isinstance(d, WorkedVector)
    except ArithmeticError:
        return True
    except Exception:
        # This is a user's code on a kind of number that it was not written for.
        return False
    return True


def worked_tests(condition: Condition, sheet: Sheet) -> Sequence[Relation]:
    """The condition's tests in terms of φ(α) = f(x + αd), on a sheet that has no values."""

    def at(alpha: Expr) -> dict[str, Worked]:
        return {
            "f": sheet.known(Call("φ", (alpha,)), None),
            "slope": sheet.known(Call("φ′", (alpha,)), None),
        }

    g, d, next_g, next_d = (sheet.vector(Name(name), None) for name in ("g", "d", "g⁺", "d⁺"))
    alpha, k = (sheet.known(Name(name), None) for name in ("alpha", "k"))
    step = WorkedStep(sheet, None)
    ray: Any = SimpleNamespace(**at(Number(0)), k=k, g=g, d=d, turn=lambda _: Turn(next_d))
    point: Any = SimpleNamespace(**at(Name("alpha")), alpha=alpha, g=next_g, step=lambda: step)
    return with_named_settings(condition, sheet).tests(ray, point)
