"""Plans and runs a verification: claims with one setting share their stress runs and prover."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import attrs

from cgtheory.base.errors import InputError
from cgtheory.base.forks import Notify, can_fork, in_forks
from cgtheory.base.workers import in_parallel
from cgtheory.verifier.claims import standard
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.no_step import NO_STEP, may_admit_no_step, no_step_message
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.exact_runs import judge_in_exact_runs, needs_exact_runs
from cgtheory.verifier.falsify.stress import gather
from cgtheory.verifier.judge import Judge, Options, whole_number
from cgtheory.verifier.proof.band import proved_band
from cgtheory.verifier.proof.prover import NoProofError, Prover
from cgtheory.verifier.report import Outcome, Report
from cgtheory.verifier.whole_runs import judge_limit


class Task(NamedTuple):
    """Claims with one setting. `places` are their positions in the report."""

    setting: Setting
    claims: list[Claim]
    places: list[int]


def plan(work: Sequence[tuple[Subject, Sequence[Claim]]]) -> list[Task]:
    """Group the claims by their setting. A limit shares no runs, so it is a task of its own."""
    tasks: list[Task] = []
    pairs = ((subject, claim) for subject, claims in work for claim in claims)
    for place, (subject, claim) in enumerate(pairs):
        if claim == standard.LINEAR_CG:  # A question about the rule, whatever its search.
            subject = attrs.evolve(subject, search_pinned=False)
        setting = setting_for(claim, subject)
        statement = Statement(claim, setting.solver)  # Typed text fails here, before any work.
        if (
            "eta" in statement.names - setting.solver.parameters.keys()
            and setting.problems == "smooth"
        ):
            setting = attrs.evolve(setting, problems="uniformly-convex")
        shared = (t for t in tasks if t.setting == setting and not t.claims[0].is_limit)
        task = None if claim.is_limit else next(shared, None)
        if task is None:
            tasks.append(task := Task(setting, [], []))
        task.claims.append(claim)
        task.places.append(place)
    return tasks


def _ignore(_claim: str) -> None:
    """Stands in for `on_claim` where nobody is listening."""


def run(
    tasks: Sequence[Task],
    options: Options,
    jobs: int | None = 1,
    on_task: Callable[[], object] = lambda: None,
    *,
    on_claim: Notify = _ignore,
    fork: bool = False,
) -> Report:
    """The report on all the tasks. Each is seeded alike, whichever process takes it.

    `jobs=None` uses every core. With `fork`, the workers are copies of this process where that is
    safe. `on_claim` gets the id of each claim as work on it begins, except from joblib's workers.
    """
    cores = os.cpu_count() or 1
    jobs = min(cores if jobs is None else whole_number("jobs", jobs, 1), len(tasks), 4 * cores)
    # Claims about whole runs take longest, so they start first.
    tasks = sorted(tasks, key=lambda task: not task.claims[0].is_limit)
    work = [partial(_perform, task, options) for task in tasks]
    if jobs <= 1:
        results: Iterator[dict[int, Outcome]] = (perform(on_claim) for perform in work)
    elif fork and can_fork():
        results = in_forks(work, jobs, on_claim)
    else:
        from joblib import delayed

        results = in_parallel((delayed(perform)(_ignore) for perform in work), jobs)
    placed: dict[int, Outcome] = {}
    for outcomes in results:
        placed |= outcomes
        on_task()
    return Report(tuple(placed[place] for place in sorted(placed)), options.explain)


def _perform(task: Task, options: Options, on_claim: Notify) -> dict[int, Outcome]:
    outcomes = judge_all(task.claims, task.setting, options, on_claim)
    if task.setting.passes_lipschitz and not task.setting.unmet:
        outcomes = _with_estimate(outcomes, task.setting, options)
    if options.explain:
        from cgtheory.verifier.shorten.explain import explained  # Its algebra is slow to import.

        outcomes = [*map(explained, outcomes)]
    return dict(zip(task.places, outcomes, strict=True))


def judge_all(
    claims: Sequence[Claim], setting: Setting, options: Options, on_claim: Notify = _ignore
) -> list[Outcome]:
    """The outcome of each claim in one setting."""
    on_claim(claims[0].id)
    if options.prove:
        _require_some_step(setting)
    statements = [Statement(_definite(claim, setting, options), setting.solver) for claim in claims]
    stepwise = [s for s in statements if not (s.claim.is_limit or needs_exact_runs(s, setting))]
    gathered = gather(stepwise, setting, examples=options.examples, seed=options.seed)
    evidence = dict(zip(stepwise, gathered, strict=True))
    prover = Prover(setting, 0) if stepwise and options.prove else None

    def judge(statement: Statement) -> Outcome:
        on_claim(statement.claim.id)
        if statement in evidence:
            return Judge(evidence[statement], options, prover).decide()
        whole = judge_limit if statement.claim.is_limit else judge_in_exact_runs
        return whole(statement, setting, options)

    return [judge(statement) for statement in statements]


def _require_some_step(setting: Setting) -> None:
    """Refuse a search that z3 shows to admit no step."""
    if not may_admit_no_step(setting):
        return
    try:
        proof = Prover(setting, 1).prove(NO_STEP)
    except NoProofError:
        return
    if not proof.excused:
        raise InputError(no_step_message(setting))


def _definite(claim: Claim, setting: Setting, options: Options) -> Claim:
    """For "some c > 0", take the largest c that can be proved, if there is one."""
    if claim == standard.SUFFICIENT_DESCENT and options.prove:
        band = proved_band(setting)
        if band.least is not None:
            return Claim(id=claim.id, inequality=f"g@d <= -{band.least}*(g@g)", lemma=band.text())
    return claim


def _with_estimate(outcomes: list[Outcome], setting: Setting, options: Options) -> list[Outcome]:
    """How the same conclusions fare as the method is run in practice, with L estimated."""
    if not any(outcome.claim.hypotheses.true_lipschitz for outcome in outcomes):
        return outcomes
    unmet = "needs the true L, but the search estimates it"
    practice = attrs.evolve(setting, free={}, passes_lipschitz=False, unmet=unmet)
    others = judge_all([outcome.claim for outcome in outcomes], practice, options)
    return [attrs.evolve(a, under_estimate=b) for a, b in zip(outcomes, others, strict=True)]
