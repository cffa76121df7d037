"""Checks claims about methods: stress, proof and certified refutation.

This module loads nothing heavy, so that importing the package stays quick.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cgtheory.base.files import StrPath
    from cgtheory.core.direction import Direction
    from cgtheory.core.problem import Problem
    from cgtheory.core.solver import Solver
    from cgtheory.verifier.claims.claim import Claim
    from cgtheory.verifier.report import Report
    from cgtheory.verifier.sharpening import Sharpness


def verify(
    method: StrPath | Solver | Direction | type[Direction],
    claims: Iterable[str | Claim] | str | Claim | None = None,
    *,
    problem: Problem | None = None,
    examples: int = 40,
    seed: int = 0,
    prove: bool = True,
    explain: bool = False,
    jobs: int | None = 1,
    given: Iterable[str] | str = (),
    **settings: Any,
) -> Report:
    """Check claims about a method: by default its paper's, or else the standard questions.

    A name or a method file ranges over all the parameter values that each claim allows, except
    those pinned by `settings` (as in `Solver.replace`). A `Solver` or a bare rule keeps its values,
    except those that `given` names: the claims are about every value that meets those typed
    conditions. A claim is an id, a typed inequality, "converges" or a `Claim`. With `problem`,
    only the method's one run on it is checked. With `explain`, the report shows its proofs.

    >>> import cgtheory as cg
    >>> print(cg.verify("fr", "g@d < 0", given="sigma < 1/2")[0].verdict)
    proved
    """
    from cgtheory.verifier import engine, given_run, request
    from cgtheory.verifier.judge import Options
    from cgtheory.verifier.report import Report

    subject = request.subject_of(method, {**settings, "given": given})
    chosen = request.claims_of(claims, subject)
    if problem is not None:
        return Report(tuple(given_run.judge_run(chosen, subject, problem)))
    options = Options(examples=examples, seed=seed, prove=prove, explain=explain)
    return engine.run(engine.plan([(subject, chosen)]), options, jobs)


def sharpen(
    method: StrPath | Solver | Direction | type[Direction],
    *,
    seed: int = 0,
    given: Iterable[str] | str = (),
    **settings: Any,
) -> Sharpness:
    """The largest provable c in g·d ≤ −c‖g‖² at the method's own values, and the worst run.

    With `given`, c holds for every value of the parameters that those conditions name.

    >>> import cgtheory as cg
    >>> print(cg.sharpen("cd", sigma=0.25).proved)
    3/4
    """
    from cgtheory.verifier import request
    from cgtheory.verifier.judge import Options
    from cgtheory.verifier.sharpening import sharpen_subject

    subject = request.subject_of(method, {**settings, "given": given}, at_values=True)
    return sharpen_subject(subject, Options(seed=seed))
