"""From the flags of `cgtheory trace` to a finished run."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import or_
from typing import Any

import attrs

from cgtheory.base.errors import InputError
from cgtheory.base.loading import place_in_user_code
from cgtheory.classroom.bounds import ClaimOnRun
from cgtheory.classroom.working import TypedSteps, with_last_direction
from cgtheory.cli import build
from cgtheory.core.parameters import values_of
from cgtheory.core.problem import Problem
from cgtheory.core.registry import METHODS, is_method_file
from cgtheory.core.runtime.recording import TraceLimitWarning
from cgtheory.core.solver import Exactness, Solver
from cgtheory.core.stopping import GradientNorm, MaxIterations, Stop
from cgtheory.core.trace import Trace
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.formula import parse_number, parse_numbers
from cgtheory.maths.formula.numbers import roundings
from cgtheory.render.document.output import warn
from cgtheory.render.document.terminal import console, encodable
from cgtheory.render.trace.layout import Layout
from cgtheory.render.trace.report import TraceReport
from cgtheory.verifier.claims import along
from cgtheory.verifier.claims.statement import Statement


def solvers(
    methods: Sequence[str],
    betas: Sequence[str],
    directions: Sequence[str],
    settings: Mapping[str, Any],
    given: Sequence[str] | None,
) -> list[tuple[Solver, dict[str, Any]]]:
    """Each method as it was named or typed, with those of the settings that apply to it."""
    flags: list[tuple[str | None, str | None, str | None]] = [(m, None, None) for m in methods]
    flags += [(None, b, None) for b in betas] + [(None, None, d) for d in directions]
    found = [build.base_solver(*one, settings, given) for one in flags or [(None, None, None)]]
    if len(found) == 1:
        return [(found[0], build.for_one_run(found[0], settings, given))]
    # A parameter goes to the methods that have it. One that none has is an error in each.
    parts = {k: v for k, v in settings.items() if k in ("line_search", "restart") and v != "any"}
    owned = [values_of(solver.replace(**parts)).keys() for solver in found]
    chosen = []
    for solver, own in zip(found, owned, strict=True):
        of_others = set().union(*owned) - own
        applying = {name: value for name, value in settings.items() if name not in of_others}
        chosen.append((solver, build.for_one_run(solver, applying, given)))
    return chosen


def with_steps(solver: Solver, settings: Mapping[str, Any], steps: str | None) -> Solver:
    """The solver with the user's settings, and the given steps in place of its search."""
    any_step = settings.get("line_search") == "any"
    if steps is None:
        if any_step:
            raise InputError("--line-search any finds no step by itself: give them with --steps")
        return solver.replace(**settings)
    given = parse_numbers(steps)
    if any_step:
        return solver.replace(**{**settings, "line_search": PrescribedSteps(given)})
    solver = solver.replace(**settings)
    search = TypedSteps(given, instead_of=solver.line_search, roundings=roundings(steps))
    return solver.replace(line_search=search)


def with_stop(
    solver: Solver, settings: Mapping[str, Any], gtol: str | None, max_iter: int | None, exact: bool
) -> Solver:
    """The method's own stopping rule with the user's limits.

    Given steps, and an exact run of a given length, end only by what the user asked for.
    """
    own, search = solver.stop.rules(), solver.line_search
    chosen: list[Stop] = []
    if gtol is not None:
        test = next((rule for rule in own if isinstance(rule, GradientNorm)), GradientNorm())
        chosen.append(attrs.evolve(test, gtol=parse_number(gtol)))
    if max_iter is not None:
        chosen.append(MaxIterations(max_iter))
    kept = [rule for rule in own if not any(type(rule) is type(new) for new in chosen)]
    if isinstance(search, PrescribedSteps) or (exact and max_iter is not None):
        kept = [rule for rule in kept if not settings.keys().isdisjoint(values_of(rule))]
    if isinstance(search, PrescribedSteps) and not chosen + kept:
        chosen.append(MaxIterations(len(search.steps) + 1))
    # Convergence is tested first, so that a run that converges on its last step says so.
    rules = sorted(chosen + kept, key=lambda rule: not isinstance(rule, GradientNorm))
    return solver.replace(stop=reduce(or_, rules))


def layout(everything: bool, on_screen: bool, handout: bool) -> Layout:
    """The layout for the screen, for a file, or for a handout."""
    if handout:
        return Layout(everything=everything, width=100, hint="")
    if not on_screen:
        return Layout(everything=everything)
    screen = console()
    return Layout(everything=everything, width=screen.width, ascii=encodable("α", screen) != "α")


def report(
    solver: Solver,
    problem: Problem,
    claim: str | None,
    assuming: str | None,
    exact: Exactness,
    layout: Layout,
) -> TraceReport:
    """Run the solver, and check the claim along the run."""
    file = METHODS.get(solver.name) if is_method_file(solver.name) else None
    stated = None if claim is None else along.resolve_claim(claim, assuming, file)
    if stated and Statement(stated, solver).lacks_constants:
        unmet = along.outside(stated, solver, problem)
        raise InputError(f"{stated.id} cannot be checked on this run: it {unmet}")
    trace = _solved(solver, problem, exact)
    if trace.scalars_from is not None:
        warn(f"This run is too large to keep whole: from step {trace.scalars_from}, only scalars.")
    if stated or isinstance(solver.line_search, PrescribedSteps):
        trace = with_last_direction(trace)
    if stated and trace.scalars_from is not None:
        raise InputError("this run is too large to keep for --claim. Lower --max-iter or --n")
    return TraceReport(
        trace, layout, ClaimOnRun(stated, trace) if stated and trace.iterates else None
    )


def _solved(solver: Solver, problem: Problem, exact: Exactness) -> Trace:
    """After Ctrl-C or an error in the user's code, the run so far, whose ending says so."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", TraceLimitWarning)
            return solver.solve(problem, exact=exact)
    except InputError:
        raise
    except (Exception, KeyboardInterrupt) as error:
        so_far = getattr(error, "trace", None)
        if not isinstance(so_far, Trace):
            raise
        if isinstance(error, Exception) and (place := place_in_user_code(error)):
            return attrs.evolve(so_far, message=f"{so_far.message} It came from {place}.")
        return so_far
