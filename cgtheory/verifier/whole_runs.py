"""Claims about a whole run, which no single step settles: limits, and finite termination."""

from __future__ import annotations

from collections import Counter

import attrs

from cgtheory.core.records import Status
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.problems.ridge import float_problem
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify.evidence import Evidence
from cgtheory.verifier.falsify.example import Example
from cgtheory.verifier.falsify.refuter import Refuter
from cgtheory.verifier.falsify.ridge_runs import RidgeScenario, small_problem
from cgtheory.verifier.falsify.stress import draw, examples_of
from cgtheory.verifier.judge import Options, outcome
from cgtheory.verifier.proof.smt import Budget
from cgtheory.verifier.replay.counterexample import Counterexample
from cgtheory.verifier.replay.witness import WitnessStatus
from cgtheory.verifier.report import Outcome, Verdict

_STEPS = 200
_STOP = GradientNorm(gtol=1e-6, relative=True) | MaxIterations(_STEPS)
NO_FINITE_RUN = "No finite run settles a limit."


def judge_limit(statement: Statement, setting: Setting, options: Options) -> Outcome:
    """The evidence is how the method's own search fares on drawn problems."""
    endings: Counter[Status] = Counter()
    steps = 0

    def observe(example: Example) -> None:
        nonlocal steps
        assert isinstance(example.scenario, RidgeScenario)
        problem = float_problem(example.scenario.ridges, example.scenario.x0)
        solver = attrs.evolve(setting.at(example.values, problem.lipschitz), stop=_STOP)
        trace = solver.solve(problem, record="nothing")
        endings[trace.status] += 1
        steps += trace.nit

    runs_seen = ""
    if setting.search != "any":
        strategy = examples_of(setting, adversarial=False)
        for example in draw(strategy, max(options.examples // 4, 1), options.seed):
            observe(example)
        runs, converged = endings.total(), endings.pop(Status.CONVERGED, 0)
        others = ", ".join(f"{count} {status}" for status, count in endings.most_common())
        runs_seen = f" In {converged} of {runs} runs, ‖g‖ fell a millionfold within {_STEPS} steps"
        runs_seen += f" (the rest: {others})." if others else "."
    verdict = Verdict.NOT_APPLICABLE if setting.unmet else Verdict.INCONCLUSIVE
    detail = (f"It {setting.unmet}." if setting.unmet else NO_FINITE_RUN) + runs_seen
    return outcome(statement, setting, verdict, detail=detail, steps_checked=steps)


def needs_exact_runs(statement: Statement, setting: Setting) -> bool:
    """Rounding soon destroys conjugacy, so floats cannot test it."""
    return "conjugacy" in statement.names and (setting.search, setting.problems, setting.unmet) == (
        "exact",
        "quadratic",
        None,
    )


def judge_in_exact_runs(statement: Statement, setting: Setting, options: Options) -> Outcome:
    evidence = Evidence(statement, setting)
    refuter = Refuter(evidence, options.seed, Budget(options.seconds))
    found: list[Counterexample] = []
    doubts: list[str] = []
    checked = past_the_start = 0

    def observe(example: Example) -> None:
        nonlocal checked, past_the_start
        assert isinstance(example.scenario, RidgeScenario)
        if found:
            return
        witness = example.scenario.witness(
            setting, example.values, [None] * len(example.scenario.x0)
        )
        if violation := refuter.certified([witness]):
            checked += violation.certificate.k + 1
            evidence.add(example)
            found.append(refuter.examine_suspects() or violation)
        else:
            steps = [check.k for check in refuter.last.checks if check.holds]
            checked, past_the_start = checked + len(steps), past_the_start + any(steps)
            doubts.extend([refuter.last.why] * (refuter.last.status is WitnessStatus.UNSETTLED))

    # Small numbers first: they make the best counterexamples.
    usual = setting.example
    for _ in range(4):
        observe(Example(usual, small_problem(refuter.random, 2)))
    examples = max(options.examples // 2, 1)
    for example in draw(examples_of(setting, max_n=4), examples, options.seed):
        observe(example)
    if found:
        return outcome(
            statement, setting, Verdict.REFUTED, steps_checked=checked, counterexample=found[0]
        )
    verdict, detail = Verdict.HELD, "Evidence only, from exact runs with n ≤ 4."
    # Now and then a run outgrows the fractions. Its steps up to there still count.
    if len(doubts) >= past_the_start:
        why = doubts[0] if doubts else "each was over in one step"
        verdict, detail = Verdict.INCONCLUSIVE, f"Too few runs could be checked exactly: {why}."
    return outcome(statement, setting, verdict, detail=detail, steps_checked=checked)
