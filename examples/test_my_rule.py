"""Your own rule under your own tests. Copy this file, change `beta` and its c, and run pytest."""

from hypothesis import given, settings

import cgtheory as cg
from cgtheory import strategies


class Damped(cg.Direction):
    def beta(self, step):
        miss = abs(step.g @ step.d_prev)
        return (step.g @ step.g) / (2 * miss - step.g_prev @ step.d_prev)


def expect(verdict, claim):
    report = cg.verify(Damped(), claims=[claim], sigma=0.5, examples=20)
    assert report[0].verdict == verdict, str(report)  # The report shows any counterexample.


def test_sufficient_descent():
    expect("proved", "g@d <= -3/4*(g@g)")


def test_a_larger_constant_is_false():
    expect("refuted", "g@d <= -0.76*(g@g)")


@settings(max_examples=25, deadline=None, database=None, derandomize=True)
@given(strategies.problems(max_n=4), strategies.solvers(cg.Solver(direction=Damped())))
def test_every_direction_descends(problem, solver):
    """The steps come from anywhere in the admissible set, not just from a good search."""
    for here in solver.solve(problem):
        if here.slope is not None:
            assert here.slope < 0, f"g@d = {here.slope} at k = {here.k}"
