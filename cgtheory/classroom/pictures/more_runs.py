"""Runs that are made only to be drawn: from other starts, and along a counterexample."""

from __future__ import annotations

import attrs

from cgtheory.classroom.pictures.floats import Floats
from cgtheory.classroom.pictures.landscape import path_of
from cgtheory.classroom.working import with_last_direction
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.core.trace import Trace
from cgtheory.linesearch import PrescribedSteps
from cgtheory.problems.typed import parse_objective
from cgtheory.verifier.replay.counterexample import Counterexample

_STEPS = 40


def path_from(trace: Trace, start: Floats) -> Floats | None:
    """The first steps of the same method from another start. None if it cannot start there."""
    solver, problem = trace.solver, trace.problem
    if solver is None or problem is None or isinstance(solver.line_search, PrescribedSteps):
        return None
    brief = solver.replace(stop=GradientNorm(gtol=1e-4, relative=True) | MaxIterations(_STEPS))
    try:
        other = brief.solve(attrs.evolve(problem, x0=start, exact_x0=None))
    except Exception:  # The user's f need not be defined all over the picture.
        return None
    return path_of(other) if other.iterates else None


def run_of(found: Counterexample) -> Trace:
    """A counterexample's run in floats, up to the step that breaks the claim."""
    certificate = found.certificate
    solver = found.solver.replace(stop=MaxIterations(certificate.k))
    if certificate.steps is not None:
        solver = solver.replace(line_search=PrescribedSteps(certificate.steps))
    problem = parse_objective(certificate.objective).problem(certificate.x0)
    return with_last_direction(solver.solve(problem))
