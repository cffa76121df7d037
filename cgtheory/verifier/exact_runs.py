"""Judges finite termination on quadratics, which only exact runs can test."""

from __future__ import annotations

from cgtheory.base.budget import Budget
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify.evidence import Evidence
from cgtheory.verifier.falsify.example import Example
from cgtheory.verifier.falsify.refuter import Refuter
from cgtheory.verifier.falsify.ridge_runs import RidgeScenario, small_problem
from cgtheory.verifier.falsify.stress import examples_of
from cgtheory.verifier.judge import Options, contradiction, outcome
from cgtheory.verifier.proof.convergence.termination import prove_termination
from cgtheory.verifier.replay.counterexample import Counterexample
from cgtheory.verifier.replay.witness import WitnessStatus
from cgtheory.verifier.report import Outcome, Verdict


def needs_exact_runs(statement: Statement, setting: Setting) -> bool:
    """Rounding soon destroys conjugacy, so floats cannot test it."""
    return "conjugacy" in statement.names and (setting.search, setting.problems, setting.unmet) == (
        "exact",
        "quadratic",
        None,
    )


def judge_in_exact_runs(statement: Statement, setting: Setting, options: Options) -> Outcome:
    """Hestenes and Stiefel's induction proves the claim, or a run in fractions refutes it."""
    reasoning = (
        prove_termination(statement, setting, options.seconds / 4) if options.prove else None
    )
    proof = reasoning.proof if reasoning else None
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
    examples = max(options.examples // (8 if proof else 2), 1)
    for example in examples_of(setting, examples, options.seed, max_n=4):
        observe(example)
    if found and proof:
        raise contradiction(
            statement, f"both proved and refuted, by {found[0].certificate.to_dict()}"
        )
    if statement.claim.necessary_only and not found:
        shown = "is proved" if proof else "was never seen to fail"
        detail = f"The inequality {shown}, but the claim says more than that."
        return outcome(
            statement, setting, Verdict.INCONCLUSIVE, detail=detail, steps_checked=checked
        )
    if proof:
        return outcome(
            statement,
            setting,
            Verdict.PROVED,
            proof=proof,
            reasoning=reasoning,
            steps_checked=checked,
        )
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
