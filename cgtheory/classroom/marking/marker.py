"""Marks one row from the row before it, with the solver's own rule, restarts and search."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial
from typing import Any

import attrs
import numpy as np

from cgtheory.classroom.marking import steps
from cgtheory.classroom.marking.recovery import along, split
from cgtheory.classroom.marking.rounding import AS_WRITTEN, Rounding, Values
from cgtheory.classroom.marking.rows import Row, Slip
from cgtheory.core.direction import Direction, Turn, turn
from cgtheory.core.linesearch import LineSearch, Ray
from cgtheory.core.parameters import converted
from cgtheory.core.problem import Problem
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.numbers.arithmetic import Scalar

# Later work normally follows from each entry as written. A *doubt* says that it did not: it is
# the name of a quantity that was only miscopied, or one of these.
OWN_DIRECTION = "own direction"  # The table has no d, and x moved along another one.
TRUE_LINE = "true line"  # After a slip in f or g, the step was found from the function itself.
# The table leaves α or β out, and its author rounded them as coarsely as the numbers that it has.
TO_PLACES, TO_DIGITS = "to places", "to digits"

_MOST_KNOWN = 200_000  # Components of points at which f and g are remembered.


@attrs.frozen
class _GivenWeights(Direction):
    """The two-term direction with someone's own β."""

    weights: tuple[Scalar, Scalar]

    def beta(self, step: Step) -> Scalar:
        return self.weights[0]

    def theta(self, step: Step) -> Scalar:
        return self.weights[1]


class Marker:
    """Works through a table beside its author. Without `judge_steps`, any step is right."""

    def __init__(
        self,
        rounding: Rounding,
        solver: Solver,
        problem: Problem,
        *,
        own_start: bool = False,
        judge_steps: bool = True,
    ) -> None:
        self.rounding, self.arithmetic = rounding, rounding.arithmetic
        self.solver = converted(solver, self.arithmetic.number)
        self.evaluator = Evaluator(problem, self.arithmetic)
        self.own_start, self.judge_steps = own_start, judge_steps
        # Values of f and g by point. Markers that try many methods on one table share them.
        self.known: dict[tuple[str, bytes], Any] = {}

    def row(self, k: int, before: Row | None, doubts: Collection[str] = ()) -> Row:
        """Mark α_{k−1}, and then x, f, g, β and d of iterate k. `before` is row k − 1, if known."""
        row = Row(k, [{} for _ in range(self.rounding.count)])
        x = self._start() if k == 0 else None
        if before:
            row.after_slip, row.d_prev = before.after_slip or bool(before.slips), before.d
            if OWN_DIRECTION in doubts:
                row.d_prev = self._own_direction(before)
            row.alpha_prev = self._step(row, before, doubts)
            if _known(before.x, before.d, row.alpha_prev):
                x = before.x + row.alpha_prev * before.d  # type: ignore[operator]
        row.x = self._settle(row, "x", x, doubts)
        row.f = self._settle(row, "f", self.each(partial(self._at, "f"), row.x), doubts)
        row.g = self._settle(row, "g", self.each(partial(self._at, "grad"), row.x), doubts)
        if k == 0:
            row.d = self._settle(row, "d", None if row.g is None else -row.g, doubts)
        else:
            row.steps = _steps(row, before) if before else None
            self._turn(row, doubts)
        return row

    def _at(self, function: str, x: Any) -> Any:
        if not self.arithmetic.rounds:
            return getattr(self.evaluator, function)(x)
        if (key := (function, x.tobytes())) not in self.known:
            if len(self.known) * len(x) > _MOST_KNOWN:
                self.known.clear()
            self.known[key] = getattr(self.evaluator, function)(x)
        return self.known[key]

    def each(self, function: Callable[[Any], Any], workings: Iterable[Any] | None) -> Values | None:
        """The function's result in each working, or None if it has no value in one of them."""
        try:
            results = [] if workings is None else [function(working) for working in workings]
        except ArithmeticError:
            return None
        if not results or any(result is None for result in results):
            return None
        values = np.array([self.arithmetic.vector(np.ravel(result)) for result in results])
        return values if not self.arithmetic.rounds or np.isfinite(values).all() else None

    def _settle(
        self, row: Row, name: str, computed: Values | None, doubts: Collection[str]
    ) -> Values | None:
        """Mark one quantity against its computed values, and return those to go on from."""
        key = (row.k - (name == "alpha"), name)
        given, rounding = self.rounding.given.get(key), self.rounding
        if computed is None:
            row.unchecked += given is not None
            return rounding.about(given, key) if given and given.present.all() else None
        row.checked += given is not None
        if given is None and name in ("alpha", "beta") and {TO_PLACES, TO_DIGITS} & {*doubts}:
            computed = rounding.like_the_table(computed, places=TO_PLACES in doubts)
        if given and (wrong := rounding.wrong(given, computed)):
            slip = Slip(
                k=key[0],
                quantity=name,
                given=given,
                value=given.value,
                right=computed[AS_WRITTEN],
                components=wrong,
            )
            row.slips.append(slip)
            if name in doubts:
                present = given.present.copy()
                present[wrong] = False
                given = given._replace(present=present)
        return rounding.carried(given, computed, key)

    def _start(self) -> Values:
        x0 = self.evaluator.problem.start(self.arithmetic)
        given = self.rounding.given.get((0, "x"))
        if self.own_start and given:
            rounded = [bool(given.numeral(index).digits) for index in range(len(x0))]
            radius = np.minimum(given.radius, self.rounding.unseen_error(given.value)) * rounded
            return self.rounding.about(given, (0, "x"), radius)
        return np.tile(x0, (self.rounding.count, 1))

    def _turn(self, row: Row, doubts: Collection[str]) -> None:
        """Mark β and d. Where the table has its own β, d follows from that."""
        turns = row.turns = [self.turn(self.solver, step) for step in row.steps or ()] or None
        if turns and all(chosen.d is None for chosen in turns) and (row.g != 0).any():  # type: ignore[union-attr]
            self._went_on(row, row.k, "beta", "the rule is undefined here, so the run ends")
        beta = self.each(lambda chosen: chosen.beta, turns)
        d = self.each(lambda chosen: chosen.d, turns)
        given = self.rounding.given.get((row.k, "beta"))
        if given and turns and turns[AS_WRITTEN].restart and (row.k, "d") in self.rounding.given:
            # The rule's own β is right too, if d shows that the restart then set it aside.
            proposed = self.each(lambda chosen: chosen.proposed_beta, turns)
            if proposed is not None and not self.rounding.wrong(given, proposed):
                self._settle(row, "beta", proposed, doubts)
                row.beta, row.d = beta, self._settle(row, "d", d, doubts)
                return
        row.beta = self._settle(row, "beta", beta, doubts)
        if turns and row.steps and beta is not None:
            workings = zip(row.beta, turns, row.steps, strict=True)  # type: ignore[arg-type]
            d = self.each(lambda w: _GivenWeights((w[0][0], w[1].theta)).direction(w[2]), workings)
        row.d = self._settle(row, "d", d, doubts)

    def turn(self, solver: Solver, step: Step) -> Turn:
        """The solver's choice of direction after this step."""
        try:
            with self.arithmetic.strictly():
                return turn(solver.direction, solver.restart, step)
        except ArithmeticError as error:
            return Turn(None, error=error)

    def _step(self, row: Row, before: Row, doubts: Collection[str]) -> Values | None:
        """Mark the step from `before`: the search's own, or any that meets its conditions."""
        key, search = (before.k, "alpha"), steps.search_at(self.solver, before.k)
        given = self.rounding.given.get(key)
        rays = steps.rays_from(before, row.d_prev, self.solver, self.evaluator)
        if rays is None:
            return self._settle(row, "alpha", None, doubts)
        rays = [steps.afresh(ray) for ray in rays] if TRUE_LINE in doubts else rays
        row.memories = [ray.memory for ray in rays]
        move = self._move(before)
        implied = None if move is None else along(move, row.d_prev)
        fixed = steps.leaves_no_choice(search)
        if search and fixed and (self.judge_steps or (given is None and implied is None)):
            own = self.each(lambda ray: steps.own_step(search, ray), rays)
            if own is not None:
                return self._settle(row, "alpha", own, doubts)
        if given is None:
            alpha = candidates = implied
        elif "alpha" in doubts and implied is not None:
            alpha = candidates = self._settle(row, "alpha", implied, doubts)
            if row.slips:
                row.slips[0] = attrs.evolve(row.slips[0], cause="x moves by another step")
                return alpha
        else:
            # A chosen step such as 0.5 is taken at its word, unless a doubt says otherwise.
            close = np.minimum(given.radius, self.rounding.unseen_error(given.value))
            alpha = self.rounding.about(given, key, None if move is None else close)
            candidates = self.rounding.spanning(given)
            row.checked += 1
        if alpha is not None and search and self.judge_steps:
            self._judge(row, search, rays, candidates)
        return alpha

    def _judge(self, row: Row, search: LineSearch, rays: Sequence[Ray], alphas: Values) -> None:
        k, given = row.k - 1, self.rounding.given.get((row.k - 1, "alpha"))
        if isinstance(search, PrescribedSteps):
            return
        if all(ray.slope >= 0 and any(ray.d) for ray in rays):
            self._went_on(
                row, k, "alpha", "the direction does not descend, so the run ends", alphas
            )
        elif steps.leaves_no_choice(search) or not all(ray.slope < 0 for ray in rays):
            row.checked, row.unchecked = 0, row.checked
        elif (given or self._stays_on_line(row.k, rays, alphas)) and (
            failed := steps.failed_tests(search, rays, alphas)
        ):
            own = steps.own_step(search, rays[AS_WRITTEN])
            value, right = alphas[AS_WRITTEN], None if own is None else [own]
            slip = Slip(k=k, quantity="alpha", given=given, value=value, right=right, failed=failed)
            row.slips.append(slip)

    def _stays_on_line(self, k: int, rays: Sequence[Ray], alphas: Values) -> bool:
        points = np.array([ray.point(alpha) for ray, (alpha,) in zip(rays, alphas, strict=True)])
        return not self.rounding.wrong(self.rounding.given[k, "x"], points)

    def _went_on(self, row: Row, k: int, name: str, cause: str, values: Values = None) -> None:
        """The table goes on where the method ends. After a slip, that is no new mistake."""
        given = self.rounding.given.get((k, name))
        value = given.value if given else None if values is None else values[AS_WRITTEN]
        if value is not None and not (row.after_slip or row.slips):
            slip = Slip(k=k, quantity=name, given=given, value=value, right=None, cause=cause)
            row.slips.append(slip)

    def _move(self, before: Row) -> Values | None:
        """x_{k+1} − x_k, if the table gives the next point."""
        key = (before.k + 1, "x")
        given = self.rounding.given.get(key)
        if given is None or before.x is None or not given.present.all():
            return None
        return self.rounding.about(given, key) - before.x

    def _own_direction(self, before: Row) -> Values | None:
        """The direction along which x did move."""
        key, move = (before.k, "alpha"), self._move(before)
        if move is None or before.g is None:
            return before.d
        if given := self.rounding.given.get(key):
            alpha = self.rounding.about(given, key)
        else:
            alpha, _ = split(move, before.g, before.d_prev) or (None, None)
        return move / alpha if alpha is not None and (alpha > 0).all() else before.d


def _known(*quantities: Values | None) -> bool:
    return all(values is not None for values in quantities)


def _steps(row: Row, before: Row) -> list[Step] | None:
    parts: tuple[Any, ...] = (row.g, before.g, row.d_prev, row.alpha_prev, row.f, before.f)
    if not _known(*parts):
        return None
    return [
        Step(g, g_prev, d_prev, alpha, f, f_prev, row.k)
        for g, g_prev, d_prev, (alpha,), (f,), (f_prev,) in zip(*parts, strict=True)
    ]
