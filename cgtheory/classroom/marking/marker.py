"""Marks one row from the row before it, with the solver's own rule, restarts and search."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

import attrs
import numpy as np

from cgtheory.classroom.marking import steps
from cgtheory.classroom.marking.recovery import along, split
from cgtheory.classroom.marking.rounding import AS_WRITTEN, Rounding, Values
from cgtheory.classroom.marking.rows import Row, Slip
from cgtheory.core.direction import Turn, turn
from cgtheory.core.linesearch import LineSearch, Ray
from cgtheory.core.parameters import converted
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.linesearch import PrescribedSteps

# Later work normally follows from each entry as written. A *doubt* says that it did not: it is
# the name of a quantity that was only miscopied, or one of these.
OWN_DIRECTION = "own direction"  # The table has no d, and x moved along another one.
TRUE_LINE = "true line"  # After a slip in f or g, the step was found from the function itself.
# The table leaves α or β out, and its author rounded them as coarsely as the numbers that it has.
TO_PLACES, TO_DIGITS = "to places", "to digits"


class Marker:
    """Works through a table beside its author. Without `judge_steps`, any step is right."""

    def __init__(
        self,
        rounding: Rounding,
        solver: Solver,
        evaluator: Evaluator,
        *,
        own_start: bool = False,
        judge_steps: bool = True,
    ) -> None:
        self.rounding, self.arithmetic = rounding, rounding.arithmetic
        self.solver = converted(solver, self.arithmetic.number)
        self.evaluator = evaluator
        self.own_start, self.judge_steps = own_start, judge_steps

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
                x = before.x + row.alpha_prev * before.d
        row.x = self._settle(row, "x", x, doubts)
        row.f = self._settle(row, "f", self.each(self.evaluator.f, row.x), doubts)
        row.g = self._settle(row, "g", self.each(self.evaluator.grad, row.x), doubts)
        if k == 0:
            row.d = self._settle(row, "d", None if row.g is None else -row.g, doubts)
        else:
            row.steps = _steps(row, before) if before else []
            self._turn(row, doubts)
        return row

    def each(self, function: Callable[[Any], Any], workings: Iterable[Any] | None) -> Values | None:
        """The function's result in each working, or None if it has no value in one of them."""
        results = []
        for working in () if workings is None else workings:
            try:
                results.append(function(working))
            except ArithmeticError:
                return None
            if results[-1] is None:  # Stop at once: a search that fails is slow to do so.
                return None
        return self._stacked(results) if results else None

    def _stacked(self, results: Sequence[Any]) -> Values | None:
        """A number or a vector from each working as one array, if all are finite."""
        values = self.arithmetic.vector(np.ravel(results)).reshape(len(results), -1)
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
            if name in doubts:  # Only miscopied: go on as if those components were left out.
                present = given.present.copy()
                present[wrong] = False
                given = given._replace(present=present)
        return rounding.carried(given, computed, key)

    def _start(self) -> Values:
        """x₀. A table's own start may have been rounded, where it is written as a decimal."""
        x0 = self.evaluator.problem.start(self.arithmetic)
        given = self.rounding.given.get((0, "x"))
        if self.own_start and given:
            rounded = [bool(given.numeral(index).digits) for index in range(len(x0))]
            radius = np.minimum(given.radius, self.rounding.unseen_error(given.value)) * rounded
            return self.rounding.about(given, (0, "x"), radius)
        return np.tile(x0, (self.rounding.count, 1))

    def _turn(self, row: Row, doubts: Collection[str]) -> None:
        """Mark β and d. Where the table has its own β, d follows from that."""
        turns = row.turns = [self.turn(self.solver, step) for step in row.steps]
        if turns and all(chosen.d is None for chosen in turns) and (row.g != 0).any():
            self._went_on(row, row.k, "beta", "the rule is undefined here, so the run ends")
        beta = self.each(lambda chosen: chosen.beta, turns)
        if (set_aside := self._beta_set_aside(row)) is not None:
            self._settle(row, "beta", set_aside, doubts)
            row.beta = beta
        else:
            row.beta = self._settle(row, "beta", beta, doubts)
        theta = self.each(lambda chosen: chosen.theta, turns)
        if set_aside is None and _known(beta, theta):
            d = self._stacked(row.beta * row.d_prev - theta * row.g)
        else:
            d = self.each(lambda chosen: chosen.d, turns)
        row.d = self._settle(row, "d", d, doubts)

    def _beta_set_aside(self, row: Row) -> Values | None:
        """The rule's β, if the table gives it where a restart acts. That is right if d is given."""
        given = self.rounding.given.get((row.k, "beta"))
        restarted = row.turns and row.turns[AS_WRITTEN].restart
        if not (given and restarted and (row.k, "d") in self.rounding.given):
            return None
        proposed = self.each(lambda chosen: chosen.proposed_beta, row.turns)
        return None if proposed is None or self.rounding.wrong(given, proposed) else proposed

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
        implied = None if move is None else along(move, row.d_prev)  # The step that x shows.
        is_hidden = given is None and implied is None
        if search and steps.leaves_no_choice(search) and (self.judge_steps or is_hidden):
            own = self.each(lambda ray: steps.own_step(search, ray), rays)
            if own is not None:
                return self._settle(row, "alpha", own, doubts)
        # The author chose the step. Work goes on from `alpha`, and is right if one of
        # `candidates` meets the conditions.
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
        """Add a slip if the step into `row` breaks the search's conditions, however rounded."""
        if isinstance(search, PrescribedSteps):
            return
        k = row.k - 1
        if all(ray.slope >= 0 and any(ray.d) for ray in rays):
            cause = "the direction does not descend, so the run ends"
            self._went_on(row, k, "alpha", cause, alphas)
            return
        if steps.leaves_no_choice(search) or not all(ray.slope < 0 for ray in rays):
            # The search found no step to compare with, or rounding hides the slope's sign.
            # α is the first entry of a row, so it is all that has been counted.
            row.checked, row.unchecked = 0, row.checked
            return
        given = self.rounding.given.get((k, "alpha"))
        if not (given or self._stays_on_line(row.k, rays, alphas)):
            return  # The slip is in x, and is found there.
        if failed := steps.failed_tests(search, rays, alphas):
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
        if row.after_slip or row.slips or (given is None and values is None):
            return
        value = given.value if given else values[AS_WRITTEN]
        row.slips.append(
            Slip(k=k, quantity=name, given=given, value=value, right=None, cause=cause)
        )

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


def _steps(row: Row, before: Row) -> list[Step]:
    """What the rule sees in each working. Empty if the table does not determine it."""
    parts = (row.g, before.g, row.d_prev, row.alpha_prev, row.f, before.f)
    if not _known(*parts):
        return []
    return [
        Step(g, g_prev, d_prev, alpha, f, f_prev, row.k)
        for g, g_prev, d_prev, (alpha,), (f,), (f_prev,) in zip(*parts, strict=True)
    ]
