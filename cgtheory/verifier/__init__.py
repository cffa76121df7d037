"""Checks claims about methods: stress, proof and certified refutation.

This module loads nothing heavy. Its `verify` is the package's, and takes this module's name there.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cgtheory.core.direction import Direction
    from cgtheory.core.problem import Problem
    from cgtheory.core.solver import Solver
    from cgtheory.verifier.claims.claim import Claim
    from cgtheory.verifier.report import Report
    from cgtheory.verifier.sharpening import Sharpness


def verify(
    method: str | Solver | Direction | type[Direction],
    claims: Iterable[str | Claim] | str | Claim | None = None,
    *,
    problem: Problem | None = None,
    examples: int = 40,
    seed: int = 0,
    prove: bool = True,
    jobs: int | None = 1,
    **settings: Any,
) -> Report:
    """Check claims about a method: by default its paper's, or else the standard questions.

    A name ranges over all the parameter values that each claim allows, except those pinned by
    `settings` (as in `Solver.replace`). A `Solver` keeps its values, and a bare rule gets the
    default ones. A claim is an id, a typed inequality or a `Claim`. With `problem`, only the
    method's one run on it is checked.
    """
    from cgtheory.verifier import engine, given_run, request
    from cgtheory.verifier.judge import Options
    from cgtheory.verifier.report import Report

    subject = request.subject_of(method, settings)
    chosen = request.claims_of(claims, subject)
    if problem is not None:
        return Report(tuple(given_run.judge_run(chosen, subject, problem)))
    options = Options(examples=examples, seed=seed, prove=prove)
    return engine.run(engine.plan([(subject, chosen)]), options, jobs)


def sharpen(
    method: str | Solver | Direction | type[Direction], *, seed: int = 0, **settings: Any
) -> Sharpness:
    """The largest provable c in g·d ≤ −c‖g‖² at the method's own values, and the worst run."""
    from cgtheory.verifier import request
    from cgtheory.verifier.judge import Options
    from cgtheory.verifier.sharpening import sharpen_subject

    subject = request.subject_of(method, settings)
    return sharpen_subject(subject, Options(seed=seed))
