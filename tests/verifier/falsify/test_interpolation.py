"""Functions that are built to follow a run's data."""

from fractions import Fraction

import cgtheory as cg
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify.dictated import DataPoint
from cgtheory.verifier.falsify.interpolation import interpolate
from cgtheory.verifier.replay.witness import WitnessStatus, replay_witness


def test_data_that_is_no_run_gets_a_replay_that_says_why():
    # The slope doubles over the first step, so d₁ = 2 + 4(−1) goes uphill and no step follows.
    rows = [(0, 0, 1), (1, -1, -2), (1, -1, 1)]
    data = [DataPoint(Fraction(alpha), Fraction(df), [Fraction(g)]) for alpha, df, g in rows]
    solver = cg.Solver.from_name("fr")
    (witness,) = interpolate(solver, data)
    replay = replay_witness(Statement(cg.Claim(inequality="g@d < 0"), solver), witness)
    assert replay.status is WitnessStatus.INADMISSIBLE and "step 0 breaks" in replay.why
