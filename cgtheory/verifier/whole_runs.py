"""Judges a limit: an argument proves it, a breakdown refutes it, or a premise is missing."""

from __future__ import annotations

from collections import Counter
from typing import Any

import attrs

from cgtheory.base.budget import Budget
from cgtheory.base.errors import InputError
from cgtheory.core.records import Ending, Status
from cgtheory.core.stopping import GradientNorm, MaxIterations, Progress, Stop
from cgtheory.maths.formula import show
from cgtheory.problems.ridge import float_problem
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import GOES_ON, Statement
from cgtheory.verifier.falsify.refuter import Refuter
from cgtheory.verifier.falsify.ridge_runs import RidgeScenario
from cgtheory.verifier.falsify.stress import examples_of, gather
from cgtheory.verifier.judge import Judge, Options, contradiction, outcome
from cgtheory.verifier.proof.convergence.limits import prove_convergence
from cgtheory.verifier.proof.convergence.reasoning import Reasoning
from cgtheory.verifier.replay.counterexample import Counterexample
from cgtheory.verifier.report import Outcome, Verdict

_STEPS = 200
_STOP = GradientNorm(gtol=1e-6, relative=True) | MaxIterations(_STEPS)
NO_FINITE_RUN = "No finite run settles a limit."


def judge_limit(statement: Statement, setting: Setting, options: Options) -> Outcome:
    """The verdict on a claim about the limit of every run."""
    budget = Budget(options.seconds)
    if setting.unmet or not statement.claim.converges:
        verdict = Verdict.NOT_APPLICABLE if setting.unmet else Verdict.INCONCLUSIVE
        detail = f"It {setting.unmet}." if setting.unmet else NO_FINITE_RUN
        return _with_runs(outcome(statement, setting, verdict, detail=detail), options, budget)
    statement = _of_the_whole_run(statement, setting)
    reasoning = Reasoning()
    if options.prove:
        reasoning = prove_convergence(statement, setting, options.seconds / 2)
    if reasoning.is_vacuous:
        detail = "Proved: no run meets the assumptions for more than one step."
        return outcome(statement, setting, Verdict.VACUOUS, detail=detail)
    if reasoning.proof:
        steps = _stress(statement, reasoning, setting, options)
        if statement.claim.necessary_only:
            detail = "Convergence is proved, but the claim says more than that."
            verdict = Verdict.INCONCLUSIVE
            return outcome(statement, setting, verdict, detail=detail, steps_checked=steps)
        fields = {"proof": reasoning.proof, "reasoning": reasoning, "steps_checked": steps}
        return outcome(statement, setting, Verdict.PROVED, **fields)

    def refuted(claimed: Statement, share: float) -> Counterexample | None:
        brief = attrs.evolve(options, seconds=share * max(budget.left(), 0))
        return Judge.of(claimed, setting, brief).refutation() if brief.seconds else None

    premises = [obstacle.premise for obstacle in reasoning.obstacles]
    may_break_down = not premises or any(premise.refutable == GOES_ON for premise in premises)
    if (
        may_break_down
        and not statement.claim.assumes_descent
        and (found := refuted(statement, 0.8))
    ):
        steps = found.certificate.k + 1
        fields = {"detail": "The run breaks down.", "counterexample": found, "steps_checked": steps}
        return outcome(statement, setting, Verdict.REFUTED, **fields)
    broken = {}
    # A run that breaks a premise need not meet the claim's assumptions, and then shows nothing.
    for premise in () if statement.claim.assuming else premises:
        if (text := premise.refutable) not in (None, GOES_ON):
            broken[premise.label] = refuted(_beside(statement, setting, inequality=text), 0.4)
    fields = {
        "detail": NO_FINITE_RUN,
        "reasoning": reasoning,
        "broken_premises": {label: run for label, run in broken.items() if run},
    }
    return _with_runs(outcome(statement, setting, Verdict.INCONCLUSIVE, **fields), options, budget)


def _of_the_whole_run(limit: Statement, setting: Setting) -> Statement:
    """The limit, with each condition on the steps among its assumptions.

    As a premise, the prover would take it of every step, and the refuter of the last one alone.
    """
    if limit.claim.premise:
        limit = Statement(attrs.evolve(limit.claim, inequality="converges"), setting.solver)
    return limit


def _beside(limit: Statement, setting: Setting, **formula: Any) -> Statement:
    """A finite claim under the hypotheses of the limit."""
    return Statement(Claim(**formula, hypotheses=limit.claim.hypotheses), setting.solver)


def _stress(limit: Statement, reasoning: Reasoning, setting: Setting, options: Options) -> int:
    """Try to break what a finite run can show of a proved limit. Returns the steps checked."""
    statements = [limit]
    if not (limit.assumptions or limit.premise):  # Otherwise its proof may have used them.
        statements.append(_beside(limit, setting, inequality="f <= f_prev"))
    if reasoning.finite_bound:
        statements.append(_beside(limit, setting, summed=show(reasoning.finite_bound, "typed")))
    examples = max(options.examples // 4, 1)
    gathered = gather(statements, setting, examples=examples, seed=options.seed)
    for evidence in gathered:
        refuter = Refuter(evidence, options.seed, Budget(options.seconds / 8))
        if found := refuter.examine_suspects(expect_noise=True):
            raise contradiction(
                limit, f"proved, but this run breaks it: {found.certificate.to_dict()}"
            )
    return max(evidence.checked for evidence in gathered)


@attrs.frozen
class _Deadline(Stop):
    """Cuts a run short. A typed search may need hundreds of trials for each step."""

    budget: Budget

    def check(self, progress: Progress) -> Ending | None:
        return None if self.budget.left() > 0 else Ending(Status.STEPS_DONE, "Out of time.")


def _with_runs(unsettled: Outcome, options: Options, budget: Budget) -> Outcome:
    """Adds how the method's own search fares on drawn problems, in the time that is left."""
    setting, endings, steps = unsettled.setting, Counter[Status](), 0
    if setting.search == "any":
        return unsettled
    deadline = _Deadline(Budget(max(budget.left(), options.seconds / 5)))
    stop = _STOP | deadline
    count = max(options.examples // 4, 1)
    for example in examples_of(setting, count, options.seed, adversarial=False):
        assert isinstance(example.scenario, RidgeScenario)
        problem = float_problem(example.scenario.ridges, example.scenario.x0)
        solver = attrs.evolve(setting.at(example.values, problem.lipschitz), stop=stop)
        try:
            trace = solver.solve(problem, record="nothing")
        except InputError:  # The search refuses this problem's L, as a factor 1/L does for L ≤ 1.
            continue
        if deadline.budget.left() <= 0:  # An unfinished run is evidence of nothing.
            break
        endings[trace.status] += 1
        steps += trace.nit
    if not endings:
        return attrs.evolve(unsettled, detail=f"{unsettled.detail} No sample run was completed.")
    runs, converged = endings.total(), endings.pop(Status.CONVERGED, 0)
    others = ", ".join(f"{count} {status}" for status, count in endings.most_common())
    seen = f" In {converged} of {runs} runs, ‖g‖ fell a millionfold within {_STEPS} steps"
    seen += f" (the rest: {others})." if others else "."
    if unsettled.claim.assuming or Statement(unsettled.claim, setting.solver).premise:
        seen += " They need not meet the assumptions."
    return attrs.evolve(unsettled, detail=unsettled.detail + seen, steps_checked=steps)
