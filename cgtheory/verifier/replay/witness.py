"""A run given by a function, a start and its steps, and its replay without rounding error."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum, auto
from fractions import Fraction
from typing import ClassVar, NamedTuple

import attrs

from cgtheory.base.errors import NotExactError
from cgtheory.core.linesearch import Condition, LineSearch, Probe, Ray, SearchError
from cgtheory.core.problem import Problem
from cgtheory.core.records import NO_NOTES, Iterate, Status
from cgtheory.core.runtime.formulas import with_formulas
from cgtheory.core.runtime.run import Run
from cgtheory.core.solver import Solver
from cgtheory.core.stopping import AnyOf
from cgtheory.maths.numbers.arithmetic import RIGOROUS, Scalar
from cgtheory.maths.numbers.interval import Interval
from cgtheory.maths.numbers.rigorous import as_fraction, watching_floats
from cgtheory.problems.typed import parse_objective
from cgtheory.verifier.claims import fidelity
from cgtheory.verifier.claims.along import unmet_by
from cgtheory.verifier.claims.constants import constants_of, with_curvature
from cgtheory.verifier.claims.search_kinds import search_lipschitz
from cgtheory.verifier.claims.statement import TOO_CLOSE, Check, Statement
from cgtheory.verifier.claims.view import OF_PROBLEM

NEVER = AnyOf(())


def takes_own_steps(search: LineSearch) -> bool:
    """Whether only one step is admissible. Others may pass its tests, so the search must run."""
    return search.fixes_steps or search.condition.fixes is not None


@attrs.frozen(kw_only=True)
class Witness:
    """`k` steps of `solver`. `steps` is None where its own search fixes them."""

    solver: Solver
    objective: str
    x0: tuple[Fraction, ...]
    steps: tuple[Fraction, ...] | None
    k: int

    def problem(self) -> Problem:
        """The problem, read afresh from its text."""
        return parse_objective(self.objective).problem(self.x0)

    def cut_at(self, k: int) -> Witness:
        """The first `k` steps alone."""
        return attrs.evolve(self, k=k, steps=self.steps and self.steps[:k])


class WitnessStatus(Enum):
    """Whether a witness breaks the claim. Only VIOLATED leads to a refutation."""

    VIOLATED = auto()
    NOT_VIOLATED = auto()
    INADMISSIBLE = auto()
    UNSETTLED = auto()


class WitnessRun(NamedTuple):
    """What a rigorous run of a witness shows. `checks` has one entry for each iterate reached."""

    status: WitnessStatus
    why: str = ""
    iterates: tuple[Iterate, ...] = ()
    checks: tuple[Check, ...] = ()
    constants: Mapping[str, Scalar] = NO_NOTES  # Those of the problem that the claim names.

    @property
    def violation(self) -> Check:
        """The first check that failed."""
        return next(check for check in self.checks if check.holds is False)

    @property
    def is_exact(self) -> bool:
        """False if an interval had to stand in for some number on the way to the violation."""
        check = self.violation
        run = self.iterates[: check.k + 1]
        numbers = [n for i in run for n in (i.f, i.g_norm2, i.slope, *i.x, *(check.relation or ()))]
        return not any(isinstance(number, Interval) for number in numbers)


@attrs.frozen
class _Audited(LineSearch):
    """Takes `count` steps, and refuses any that `search`'s condition does not admit."""

    name: ClassVar[str] = "audited"
    inner: LineSearch = attrs.field(metadata={"part": True})
    steps: tuple[Fraction, ...] | None
    count: int

    @property
    def condition(self) -> Condition:
        return self.inner.condition

    def search(self, ray: Ray) -> Probe:
        if ray.k >= self.count:
            raise SearchError(Status.STEPS_DONE, "done")
        if self.steps is None:
            return self.inner.search(ray)
        point = ray.at(RIGOROUS.number(self.steps[ray.k]))
        failed = ["α > 0"] if not point.alpha > 0 else []
        if broken := [test for test in self.condition.tests(ray, point) if not test.holds]:
            failed += [test.formula for test in with_formulas(self.condition, broken)]
        if not (failed or self.condition.admits(ray, point)):
            failed.append("the search's condition")
        if failed:
            raise SearchError(Status.SEARCH_FAILED, f"step {ray.k} breaks {failed[0]}")
        return point


def replay_witness(statement: Statement, witness: Witness) -> WitnessRun:
    """Check every hypothesis, every step and the claim, in exact or interval arithmetic."""
    solver, problem = witness.solver, witness.problem()
    claim = statement.claim
    given = search_lipschitz(solver)
    names_constants = claim.hypotheses.true_lipschitz or statement.names & OF_PROBLEM
    if given is not None or names_constants or claim.hypotheses.problems != "smooth":
        problem = with_curvature(problem)
    if unmet := unmet_by(statement, solver, problem):
        return WitnessRun(WitnessStatus.UNSETTLED, f"the claim {unmet}")
    if given is not None and not (problem.lipschitz and problem.lipschitz <= as_fraction(given)):
        return WitnessRun(WitnessStatus.UNSETTLED, f"L = {given} cannot be shown valid for this f")
    if takes_own_steps(solver.line_search) != (witness.steps is None):
        listed = "must be" if witness.steps is None else "must not be"
        return WitnessRun(
            WitnessStatus.INADMISSIBLE, f"with this search, the steps {listed} listed"
        )
    if not fidelity.same_when_exact(solver):
        return WitnessRun(WitnessStatus.UNSETTLED, fidelity.DIFFERS.format("exact numbers"))

    with watching_floats() as floats:
        run = _replayed(statement, witness, problem)
    if doubt := fidelity.doubt_about_floats(solver, floats):
        return run._replace(status=WitnessStatus.UNSETTLED, why=doubt)
    return run


def _replayed(statement: Statement, witness: Witness, problem: Problem) -> WitnessRun:
    solver = witness.solver
    search = _Audited(solver.line_search, witness.steps, witness.k)
    iterates: list[Iterate] = []
    trouble = ""
    try:
        iterates.extend(
            Run(attrs.evolve(solver, line_search=search, stop=NEVER), problem, RIGOROUS)
        )
    except (NotExactError, TypeError, AttributeError) as error:  # Some of NumPy has no exact form.
        trouble = str(error).partition(". ")[0]  # The rest is advice for a trace.
    constants = constants_of(solver, problem, RIGOROUS)
    try:
        checks = tuple(statement.checks(iterates, constants, RIGOROUS))
    except NotExactError as error:
        return WitnessRun(WitnessStatus.UNSETTLED, str(error))

    named = sorted((statement.names & OF_PROBLEM) - solver.parameters.keys())
    run = (tuple(iterates), checks, {name: constants[name] for name in named})
    if any(check.holds is False for check in checks):
        return WitnessRun(WitnessStatus.VIOLATED, "", *run)
    if trouble:
        return WitnessRun(WitnessStatus.UNSETTLED, trouble, *run)
    last = iterates[-1]
    if last.k < witness.k and last.ending:
        return WitnessRun(WitnessStatus.INADMISSIBLE, last.ending.message.rstrip("."), *run)
    if checks[-1].reason == TOO_CLOSE:
        return WitnessRun(
            WitnessStatus.NOT_VIOLATED, "its two sides agree to the intervals' precision", *run
        )
    return WitnessRun(
        WitnessStatus.NOT_VIOLATED, checks[-1].reason or "the claim holds there", *run
    )
