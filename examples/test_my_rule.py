"""Your own rule under your own tests. Copy this file, change `beta`, and run pytest on it."""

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
def test_beta_never_exceeds_that_of_conjugate_descent(problem, solver):
    """The steps come from anywhere in the admissible set, not just from a good search."""
    trace = solver.solve(problem)
    for before, here in zip(trace, trace.iterates[1:], strict=False):
        if here.beta is not None:
            assert 0 <= here.beta <= (1 + 1e-9) * here.g_norm2 / -before.slope
