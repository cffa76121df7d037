"""Runs the parts of a method again on worked numbers, to show how each result came about.

A user's code need not run on worked numbers. Each function then returns None.
"""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from cgtheory.classroom.working import Reconstruction
from cgtheory.core.direction import Restart
from cgtheory.core.runtime.working import WorkedStep, with_named_settings, work
from cgtheory.maths.formula.along_line import along_line
from cgtheory.maths.formula.nodes import Binary, Expr, Name
from cgtheory.maths.numbers.arithmetic import Scalar, rounded
from cgtheory.maths.symbolic.worked import Choice, Note, Sheet, Worked, WorkedVector


def rule_work(run: Reconstruction, k: int) -> Sheet | None:
    """The comparisons and quantities by which the rule reached its result at iterate k."""
    rule, here, sheet = run.solver.direction, run.trace[k], Sheet()
    with run.arithmetic.strictly():
        if not work(rule, run.step(k), sheet):
            return None
    found = {
        e.name: e.quantity.value
        for e in sheet.events
        if isinstance(e, Note) and e.quantity is not None
    }
    if rule.has_two_terms:
        again, recorded = found["beta"] if "theta" in found else None, here.proposed_beta
    else:
        again, recorded = found.get("d"), run.proposed_d(k)
    if again is None or recorded is None:
        return sheet if again is recorded else None
    # A rule that keeps state of its own may not give the same result twice.
    again, recorded = (np.array([*map(rounded, np.ravel(value))]) for value in (again, recorded))
    return sheet if abs(again - recorded).max() <= 1e-9 * abs(recorded).max() else None


def restart_work(run: Reconstruction, k: int, restart: Restart) -> list[Choice] | None:
    """The comparisons by which a restart decided. They call the rule's direction `d_rule`."""
    sheet, proposed = Sheet(), run.proposed_d(k)
    d = None if proposed is None else sheet.vector(Name("d_rule"), proposed)
    try:
        with run.arithmetic.strictly():
            acts = restart.acts(WorkedStep(sheet, run.step(k)), d)
    except Exception:
        return None
    return _tests(sheet) if acts == (restart is run.acting_restart(k)) else None


def descent_work(run: Reconstruction, k: int) -> Choice:
    """The comparison of g·d with 0."""
    sheet, g, d = _vectors(run, k)
    sheet.decide(g @ d, "<", sheet.lift(0))
    return sheet.choices[0]


def quadratic_step_work(run: Reconstruction, k: int) -> tuple[WorkedVector, Worked]:
    """Ad, and the exact step −(g·d)/(d·Ad) on a quadratic with the Hessian A."""
    sheet, g, d = _vectors(run, k)
    matrix = np.array([run.arithmetic.vector(row) for row in np.atleast_2d(run.problem.hessian)])
    bent = sheet.vector(Binary("*", Name("A"), Name("d")), matrix @ d.value)
    return bent, -((g @ d) / (d @ bent))


def polynomial_along(run: Reconstruction, k: int, f: Expr) -> list[Scalar] | None:
    """The coefficients of φ(α) = f(x + αd) at iterate k, if f is a polynomial."""
    here = run.trace[k]
    with run.arithmetic.leniently():
        return along_line(f, here.x, here.d, run.arithmetic.number)


def first_step_work(run: Reconstruction, k: int) -> tuple[list[Choice], Worked] | None:
    """The first trial of a backtracking search, after the comparisons that led to it."""
    sheet, g, d = _vectors(run, k)
    previous = WorkedStep(sheet, run.step(k)) if k else None
    ray = attrs.evolve(run.ray(k), g=g, d=d, slope=g @ d, previous=previous)
    search: Any = run.search and run.search.condition
    try:
        first = sheet.lift(with_named_settings(search, sheet).first_step(ray))
    except Exception:
        return None
    return _tests(sheet), first


def _vectors(run: Reconstruction, k: int) -> tuple[Sheet, WorkedVector, WorkedVector]:
    sheet, here = Sheet(), run.trace[k]
    return sheet, sheet.vector(Name("g"), here.g), sheet.vector(Name("d"), here.d)


def _tests(sheet: Sheet) -> list[Choice]:
    return [choice for choice in sheet.choices if not choice.guards]
