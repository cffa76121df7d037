"""Names the likely cause of a slip, by making the common mistakes and seeing which one fits."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import attrs
import numpy as np

from cgtheory.base.errors import NotExactError
from cgtheory.classroom.marking.marker import Marker
from cgtheory.classroom.marking.recovery import along, split
from cgtheory.classroom.marking.rounding import AS_WRITTEN, Values, reach
from cgtheory.classroom.marking.rows import Row, Slip
from cgtheory.core.parameters import converted
from cgtheory.core.registry import METHODS
from cgtheory.maths.numbers.arithmetic import norm

Guesses = Iterator[tuple[str, Values | None]]

_CONDITIONS = {"decrease": "sufficient decrease", "forward": "α > 0", "domain": "finite f"}


def with_cause(slip: Slip, marker: Marker, row: Row, before: Row | None) -> Slip:
    """The slip with a phrase for its cause, if a common mistake gives just its numbers."""
    if slip.failed:
        names = " and the ".join(_CONDITIONS.get(t.name, t.name) for t in slip.failed)
        return attrs.evolve(slip, cause=f"the step fails the {names} condition")
    if slip.cause or slip.given is None:
        return slip
    # A guess that cannot be worked out exactly is not what a table of fractions holds.
    with marker.arithmetic.leniently(), suppress(NotExactError):
        for cause, values in _guesses(slip, marker, row, before):
            if values is not None and not marker.rounding.wrong(slip.given, values):
                return attrs.evolve(slip, cause=cause)
    return slip


def _guesses(slip: Slip, marker: Marker, row: Row, before: Row | None) -> Guesses:
    right = np.array([slip.right])
    flipped = right.copy()
    flipped[:, slip.components] *= -1
    yield "the sign is wrong", flipped
    if slip.quantity == "beta":
        yield from _wrong_betas(marker, row)
    elif slip.quantity == "d":
        yield from _wrong_directions(row, before)
    elif slip.quantity == "x" and before:
        yield from _wrong_points(marker, row, before)
    elif slip.quantity == "alpha" and before:
        yield from _wrong_steps(marker, before)
    elif slip.quantity == "g" and before:
        yield "this is the gradient at the previous point", before.g
    if right.shape[1] == 2:
        yield "the components have changed places", right[:, ::-1]
    for cause, factor in (("twice", 2), ("half", 0.5), ("ten times", 10), ("a tenth of", 0.1)):
        scaled = right.copy()
        scaled[:, slip.components] *= factor
        yield f"it is {cause} the right number", scaled
    if marker.arithmetic.rounds and slip.given:
        yield "the last digit was cut off, not rounded", right - np.sign(right) * slip.given.radius


def _wrong_betas(marker: Marker, row: Row) -> Guesses:
    if row.turns and (restart := row.turns[AS_WRITTEN].restart):
        proposed = marker.each(lambda chosen: chosen.proposed_beta, row.turns)
        yield f"the {restart} restart acts here, and makes β zero", proposed
    yield from _other_rules(marker, row)

    def guess(formula: Any) -> Values | None:
        return marker.each(formula, row.steps)

    yield "the norms are not squared", guess(lambda s: norm(s.g) / norm(s.g_prev))
    for numerator in (lambda s: s.g @ s.g, lambda s: s.g @ s.y):
        unsquared = guess(lambda s, top=numerator: top(s) / norm(s.g_prev))
        yield "the norm in the denominator is not squared", unsquared
    yield "the fraction is upside down", marker.each(lambda t: t.beta and 1 / t.beta, row.turns)


def _other_rules(marker: Marker, row: Row) -> Guesses:
    """The β of each classical rule. Rules that agree here are named together."""
    found: list[tuple[list[str], Values]] = []
    for method in METHODS.values():
        if method.paper != "classical":
            continue
        solver = converted(method.solver, marker.arithmetic.number)
        values = marker.each(lambda step, s=solver: marker.turn(s, step).beta, row.steps)  # type: ignore[misc]
        if values is None:
            continue
        for names, known in found:
            if abs(known[0, 0] - values[0, 0]) <= 1e-9 * abs(values[0, 0]):
                names.append(method.name)
                break
        else:
            found.append(([method.name], values))
    for (first, *others), values in found:
        also = f", and here also that of {', '.join(others)}" if others else ""
        yield f"this is the β of {first} ({METHODS.get(first).title}){also}", values


def _wrong_directions(row: Row, before: Row | None) -> Guesses:
    g = row.g
    if row.turns and (restart := row.turns[AS_WRITTEN].restart):
        proposed = row.turns[AS_WRITTEN].proposed_d
        cause = f"the {restart} restart acts here, and makes d equal to −g"
        yield cause, None if proposed is None else np.array([proposed])
    if before and row.beta is not None and row.d_prev is not None:
        yield "the term βd_prev is missing", -g
        yield "the sign of βd_prev is wrong", -g - row.beta * row.d_prev
        yield "the sign of g is wrong", g + row.beta * row.d_prev
        yield "−g_prev stands in place of d_prev", -g - row.beta * before.g


def _wrong_points(marker: Marker, row: Row, before: Row) -> Guesses:
    x, alpha, d = before.x, row.alpha_prev, before.d
    given = marker.rounding.given[row.k, "x"]
    if x is None or alpha is None or d is None or before.g is None:
        return
    yield "the step was subtracted, not added", x - alpha * d
    yield "d was not multiplied by α", x + d
    if before.beta is not None and before.beta[AS_WRITTEN, 0] != 0:
        yield "the step goes along −g, not along d", x - alpha * before.g
    if not given.present.all():
        return
    move = marker.rounding.about(given, (row.k, "x")) - x
    if (length := along(move, d)) is not None and len(given.value) > 1:
        yield f"it is on the right line, but at α = {length[AS_WRITTEN, 0]:.4g}", x + length * d
    if before.steps and (before.k, "beta") not in marker.rounding.given:
        weights = split(move, before.g, before.d_prev)
        if weights and (weights[0] > 0).all():
            (low,), (high,) = reach(weights[1] / weights[0])
            for cause, values in _wrong_betas(marker, before):
                if values is not None and values.min() <= high and low <= values.max():
                    point = x + weights[1] * before.d_prev - weights[0] * before.g
                    yield f"the move implies β = {values[AS_WRITTEN, 0]:.4g}, and {cause}", point


def _wrong_steps(marker: Marker, before: Row) -> Guesses:
    condition, hessian = marker.solver.line_search.condition, marker.evaluator.problem.hessian
    if condition.fixes == "first-minimiser" and hessian is not None:
        a = np.array([marker.arithmetic.vector(line) for line in np.atleast_2d(hessian)])
        steepest = marker.each(lambda g: (g @ g) / (g @ a @ g), before.g)
        yield "this is the exact step along −g, not along d", steepest
