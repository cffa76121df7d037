"""The Armijo-type searches against values worked out from their printed formulas.

On f = (x² + 4y²)/2 at (3, 1), g = (3, 4). Along d = (−12, −5), with ‖d‖² = 169,

    φ(α) = 13/2 − 56α + 122α²,    g⁺ = (3 − 12α, 4 − 20α).

So (32) holds up to α = 56/(122 + 169δ), and (33) up to α = 56(1 − δ)/122.
"""

from fractions import Fraction as F
from functools import partial

import pytest

import cgtheory as cg
from cgtheory.core.direction import turn
from cgtheory.core.linesearch import Ray
from cgtheory.core.parameters import converted
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.directions import PolakRibiere
from cgtheory.linesearch.typed import backtracking_text
from cgtheory.maths.numbers.arithmetic import EXACT
from cgtheory.problems.typed import parse_objective

HALF, QUARTER = F(1, 2), F(1, 4)
# It led to (3, 1) with s = (0, −1/2) and y = (0, −2), so (36) compares L₀ with 4.
LAST_STEP = cg.Step(*map(EXACT.vector, [(3, 4), (3, 6), (0, -1)]), HALF, F(13, 2), 9)


def search(name, **settings):
    return converted(cg.Solver.from_name(f"prp-{name}", **settings).line_search, EXACT.number)


def ray(previous=None):
    evaluator = Evaluator(parse_objective("(x^2 + 4y^2)/2").problem([3, 1]), EXACT)
    x, g, d = map(EXACT.vector, [(3, 1), (3, 4), (-12, -5)])
    return Ray(1, x, F(13, 2), g, d, -56, evaluator, previous, partial(turn, PolakRibiere(), ()))


def failed(search, alpha):
    along = ray()
    return [test.name for test in search.tests(along, along.at(alpha)) if not test.holds]


@pytest.mark.parametrize(
    ("name", "settings", "previous", "first"),
    [
        ("an1", {}, None, F(49, 2028)),  # (0.49/3)·25/169
        ("an2", {}, None, F(49, 2028)),
        ("max", {}, None, F(49, 2028)),
        ("gl", {}, None, F(686, 12675)),  # (0.49/3)·56/169
        ("an1", {}, LAST_STEP, F(49, 2704)),  # L = 4
        ("an1", {"L0": 5}, LAST_STEP, F(49, 3380)),  # L = 5
        ("an1", {"L": 2, "c": QUARTER}, LAST_STEP, F(75, 1352)),
        ("gl", {"c": QUARTER}, LAST_STEP, F(21, 338)),
        ("grippo-lucidi", {"tau": 2}, None, F(112, 169)),
        ("dai", {}, None, 1),
    ],
)
def test_first_step(name, settings, previous, first):
    assert search(name, **settings).first_step(ray(previous)) == first


@pytest.mark.parametrize(
    ("name", "settings", "longest"),
    [
        ("an1", {}, F(224, 657)),
        ("gl", {}, F(224, 657)),
        ("an2", {}, F(21, 61)),
        ("max", {"gamma": HALF}, F(21, 61)),  # (33) is the milder,
        ("max", {"delta": HALF}, F(224, 657)),  # and here (32), with γ for δ.
        ("grippo-lucidi", {"delta": 10}, F(14, 453)),
        ("dai", {"delta": F(9, 10)}, F(14, 305)),
    ],
)
def test_decrease_holds_up_to_the_edge_and_no_further(name, settings, longest):
    assert failed(search(name, **settings), longest) == []
    assert failed(search(name, **settings), longest + F(1, 10**30)) == ["decrease"]


@pytest.mark.parametrize(
    ("name", "settings", "alpha", "failures"),
    [
        # g⁺ = (12/5, 3) and β = −111/625, so g⁺·d⁺ = −(2424/5125)‖g⁺‖².
        ("grippo-lucidi", {"c1": F(2424, 5125)}, F(1, 20), []),
        ("grippo-lucidi", {"c1": F(2425, 5125)}, F(1, 20), ["next descent"]),
        # g⁺ = (9/25, −2/5) and β = 506/15625, so g⁺·d⁺ = −(142473/113125)‖g⁺‖² ≈ −0.591‖d⁺‖².
        ("grippo-lucidi", {"c2": F(142473, 113125)}, F(11, 50), []),
        ("grippo-lucidi", {"c2": F(142472, 113125)}, F(11, 50), ["next bound"]),
        ("dai", {"c1": F(59, 100)}, F(11, 50), []),
        ("dai", {"c1": F(60, 100)}, F(11, 50), ["next descent"]),
        # g⁺ = (0, −1) and β = 1/5, so g⁺·d⁺ = 0.
        ("dai", {}, QUARTER, ["next slope", "next descent"]),
    ],
)
def test_conditions_on_the_next_direction(name, settings, alpha, failures):
    assert failed(search(name, **settings), alpha) == failures


def test_the_first_trial_that_passes_is_taken():
    # s = 4.9·25/169 ≈ 0.725, and (32) holds up to 224/657 ≈ 0.341.
    along = ray()
    taken = search("an1", L=F(1, 10), rho=F(2, 3)).search(along)
    assert [trial.alpha for trial in along.trials()] == [F(245, 338), F(245, 507), F(490, 1521)]
    assert taken.alpha == F(490, 1521)


@pytest.mark.parametrize(
    ("first", "why"),
    [("1/(f_prev - 1)", "undefined"), ("sqrt(-f_prev)", "undefined"), ("1" * 400, "too large")],
    ids=["quotient", "root", "overflow"],
)
def test_a_first_step_with_no_value_is_a_failed_search(first, why):
    search = f'{{ first = "{first}", factor = "1/2", until = "f < f_prev" }}'
    solver = cg.Solver.from_name("sd", line_search=search)
    trace = solver.solve(cg.typed_problem("x^2", [1]))
    assert trace.status == "search-failed" and trace.message.endswith(f"is {why}.")
    assert not cg.verify(solver, "f < f_prev", examples=4).refuted


def backtracking(first, factor):
    return backtracking_text(first, factor, "f <= f_prev + (g_prev@s)/4")


def test_a_factor_with_no_value_is_a_failed_search():
    search = backtracking("1", "1/sqrt(L - 1)")
    trace = cg.Solver.from_name("sd", line_search=search, L=1).solve(cg.typed_problem("x^2", [1]))
    assert trace.status == "search-failed" and trace.message.endswith("is undefined.")
    assert cg.verify("sd", "f < f_prev", line_search=search, examples=10)[0].verdict == "proved"


@pytest.mark.parametrize(("first", "factor"), [("10^200*10^200", "1/2"), ("1", "1e-300*1e-300")])
def test_a_search_beyond_the_range_of_floats_still_gets_a_verdict(first, factor):
    outcome = cg.verify("prp", "g@d < 0", line_search=backtracking(first, factor), examples=2)[0]
    assert outcome.verdict != "proved"


@pytest.mark.parametrize("factor", ["min(t, 1/2)", "1/L"])
def test_convergence_gets_a_verdict_where_the_factor_branches_or_rules_out_some_problems(factor):
    search = backtracking("1", factor)
    outcome = cg.verify("sd", "converges", line_search=search, examples=8)[0]
    assert outcome.verdict in ("proved", "inconclusive")


def test_sample_runs_leave_out_a_problem_that_the_factor_rules_out():
    # Without the prover the claim stays open, so the sample runs are made.
    search = backtracking("1", "1/L")
    outcome = cg.verify("sd", "converges", line_search=search, examples=4, prove=False)[0]
    assert outcome.verdict == "inconclusive"
