"""Every true claim, on drawn problems, parameters and steps."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cgtheory.core.registry import METHODS
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.scope import claims_for
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.exact_runs import needs_exact_runs
from cgtheory.verifier.falsify import strategies
from cgtheory.verifier.falsify.evidence import Evidence
from cgtheory.verifier.falsify.example import Example
from cgtheory.verifier.falsify.stress import ridge_scenario
from cgtheory.verifier.replay.witness import WitnessStatus, replay_witness

FUNCTIONS = {
    "convex": strategies.quadratic_functions(4) | strategies.convex_functions(4),
    "nonconvex": strategies.nonconvex_functions(4),
    "quadratic": strategies.quadratic_functions(3),
}
KINDS = {
    "smooth": ("convex", "nonconvex"),
    "uniformly-convex": ("convex",),
    "quadratic": ("quadratic",),
}


def true_claims():
    """By method and setting, so that claims share their runs."""
    for name in METHODS:
        subject, groups = Subject.named(name), {}
        for claim in claims_for(subject.solver):
            if not (claim.erratum or claim.is_limit):
                setting = setting_for(claim, subject)
                groups.setdefault(setting.describe(), (setting, []))[1].append(claim)
        for setting, claims in groups.values():
            for kind in KINDS[setting.problems]:
                yield pytest.param(setting, claims, kind, id=f"{name}-{claims[0].id}-{kind}")


@pytest.mark.parametrize(("setting", "claims", "kind"), list(true_claims()))
def test_no_run_breaks_a_true_claim(setting, claims, kind):
    gathered = [Evidence(Statement(claim, setting.solver), setting) for claim in claims]
    places = st.lists(strategies.PLACE, min_size=3, max_size=6)
    # In one variable, an exact step ends the run.
    functions = FUNCTIONS[kind].filter(lambda f: setting.search != "exact" or len(f[1]) > 1)
    lengths = []

    @given(strategies.free_values(setting), st.builds(ridge_scenario, functions, places))
    def check(values, scenario):
        run = scenario.run(setting, values)
        lengths.append(len(run.iterates))
        for evidence in gathered:
            if needs_exact_runs(evidence.statement, setting):
                suspects = [scenario.witness(setting, values, [None] * len(scenario.x0))]
            else:
                seen = evidence.add(Example(values, scenario), run)
                suspects = scenario.witnesses(setting, values, seen.run) if seen.is_suspect else ()
                assert seen.score > -1e-3, seen
            for witness in suspects:
                assert (
                    replay_witness(evidence.statement, witness).status is not WitnessStatus.VIOLATED
                )

    check()
    assert max(lengths) > 1
