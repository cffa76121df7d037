"""Random typed rules mean the same on floats, exact numbers and symbols, and proofs hold."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import cgtheory as cg
from cgtheory import strategies
from cgtheory.base.errors import UndecidedError
from cgtheory.core.direction import turn
from cgtheory.maths.numbers.arithmetic import FLOAT, RIGOROUS
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.symbolic import geometry, terms
from cgtheory.maths.symbolic.branches import paths
from cgtheory.maths.symbolic.symbols import lift
from cgtheory.verifier.claims.along import check_along
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.prover import NoProofError, Prover
from cgtheory.verifier.proof.step import SymbolicStep

VECTOR = st.sampled_from(["g", "g_prev", "d_prev", "s", "y", "(g - 2*d_prev)", "(y/alpha)"])
LEAF = st.one_of(
    st.builds("({}@{})".format, VECTOR, VECTOR),
    st.builds("norm({})".format, VECTOR),
    st.sampled_from(["alpha", "f", "f_prev", "0.2", "3"]),
)
FORMS = [
    *("({0} + {1})", "({0} - {1})", "({0}*{1})", "({0}/{1})", "({0})^2", "(-{0})", "abs({0})"),
    *("sqrt({0})", "min({0}, {1})", "max({0}, {1})", "({0} if {0} < {1} <= 3 else {1})"),
    "({0} if not {0} >= 1 or {1} > 0 else 0.5)",
]
RULES = st.recursive(
    LEAF, lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner), max_leaves=5
)


def step_in(arithmetic, numbers):
    g, g_prev, d_prev = (arithmetic.vector(numbers[i : i + 3]) for i in (0, 3, 6))
    alpha, f, f_prev = map(arithmetic.number, (abs(numbers[9]), *numbers[10:]))
    return cg.Step(g, g_prev, d_prev, alpha, f, f_prev)


def beta_in(arithmetic, rule, numbers):
    with arithmetic.strictly():
        return turn(rule, (), step_in(arithmetic, numbers)).beta


def value_of(term, values):
    return terms.value_of(term, values, Exact.of)


def symbolic_beta(rule, numbers):
    """Put the numbers into the one path whose conditions they meet."""
    step, state = (
        step_in(RIGOROUS, numbers),
        SymbolicStep(Setting(solver=cg.Solver(direction=rule))),
    )
    values = {"alpha": step.alpha, "f_prev": step.f_prev, "f_change": step.f - step.f_prev}
    for u in geometry.NAMES:
        values |= {f"{u}.{v}": getattr(step, u) @ getattr(step, v) for v in geometry.NAMES}
    found = paths(lambda: turn(rule, (), state.step()).beta)
    (taken,) = (path for path in found if all(value_of(c, values) for c in path.conditions))
    return None if taken.result is None else value_of(lift(taken.result).term, values)


@settings(max_examples=15 * settings().max_examples)
@given(RULES, st.integers(0, 10**6), st.booleans())
def test_float_exact_and_symbolic_values_agree(text, seed, with_ties):
    rng, rule = np.random.default_rng(seed), cg.TypedRule(text)
    # Small whole numbers give zero denominators and ties, where floats need not agree.
    drawn = rng.choice([-2, -1, 1, 2], 12) if with_ties else rng.integers(1, 10**4, 12) - 5000.5
    numbers = [Fraction(float(n)) / (1 if with_ties else 1000) for n in drawn]
    try:
        exact, symbolic = beta_in(RIGOROUS, rule, numbers), symbolic_beta(rule, numbers)
        assert (exact is None) == (symbolic is None)
        assert exact is None or exact == symbolic
    except UndecidedError:
        assume(False)
    if not with_ties and exact is not None:
        assert beta_in(FLOAT, rule, numbers) == pytest.approx(float(exact), rel=1e-8, abs=1e-8)


def test_no_run_violates_a_proved_claim():
    """The rules are clipped so that some of these claims are true, and some only just false."""
    claim, outcomes = cg.Claim(inequality="-1.5*(g@g) <= g@d <= -0.5*(g@g)"), []
    problems = st.lists(strategies.problems(3), min_size=4, max_size=4)

    @settings(max_examples=2 * settings().max_examples)
    @given(RULES, st.sampled_from([0.9, 1, 1.1]), problems, st.data())
    def check(text, limit, problems, data):
        rule = cg.TypedRule(f"max(-1, min({text}, {limit}))*(g@g)/(g_prev@d_prev)")
        solver = cg.Solver(direction=rule).replace(sigma=0.5)
        try:
            Prover(Setting(solver=solver), 0.3).prove(Statement(claim, solver))
        except NoProofError:
            outcomes.append("not proved")
            return
        outcomes.append("proved")
        for problem in problems:
            trace = data.draw(strategies.solvers(solver, max_steps=4)).solve(problem)
            assert not any(check.holds is False for check in check_along(claim, trace))

    check()
    assert set(outcomes) == {"proved", "not proved"}
