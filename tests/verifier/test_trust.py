"""The verifier can fail a claim, and does so only when it should."""

import math

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cgtheory as cg
from cgtheory.verifier.proof.proof import Proof
from cgtheory.verifier.proof.prover import Prover


def judged(method, claim, **options):
    (outcome,) = cg.verify(method, claim, **{"examples": 15, **options})
    assert (outcome.verdict == "refuted") == bool(outcome.certificate)
    return outcome


@pytest.mark.parametrize(
    ("method", "constant", "settings"),
    [
        ("cd-dy", "1 - sigma/(1 + sigma*mu)", {}),
        ("cd", "1 - sigma", {}),
        ("dy", "1/(1 + sigma)", {}),
        ("hz", "7/8", {"line_search": "any"}),
        ("fr", "2/3", {"sigma": 0.25}),  # Only a long run comes this near.
        ("hs", "0.8", {"sigma": 0.2, "restart": "powell"}),
    ],
)
def test_a_tight_constant_is_proved_and_one_stricter_by_a_millionth_refuted(
    method, constant, settings
):
    assert judged(method, f"g@d <= -({constant})*(g@g)", **settings).verdict == "proved"
    stricter = judged(method, f"g@d <= -({constant} + 1e-6)*(g@g)", **settings)
    assert stricter.verdict == "refuted"
    assert cg.replay(stricter.certificate)


def test_the_search_alone_refutes_and_never_proves():
    lemma = "g@d <= -(1 - sigma/(1 + sigma*mu) + {})*(g@g)"
    assert judged("cd-dy", lemma.format("1e-6"), prove=False).verdict == "refuted"
    held = judged("cd-dy", lemma.format(0), prove=False)
    assert held.verdict == "held" and held.steps_checked > 0 and "Evidence only" in held.detail


@pytest.mark.parametrize(
    ("beta", "claim"),
    [
        ("-(g@y)/(d_prev@y)", "standard/linear-cg"),
        ("(g@g)/(g_prev@d_prev)", "standard/linear-cg"),
        ("(g@g)/(-0.5*(g@d_prev) - g_prev@d_prev)", "g@d <= -(1 - 0.1/1.05)*(g@g)"),
        ("(g@y + 2*(y@y)*(g@d_prev)/(d_prev@y))/(d_prev@y)", "g@d <= -7/8*(g@g)"),
    ],
)
def test_a_planted_sign_error_is_caught(beta, claim):
    assert judged(cg.TypedRule(beta), claim).verdict == "refuted"


@pytest.mark.parametrize("scale", ["1e-12", "1", "1e12"])
@pytest.mark.parametrize("f", ["x^2 + 1e8*y^2 + 3e4*z^2", "1e9 + x^2 + 7y^2 + cos(x + z)"])
@pytest.mark.parametrize("method", ["cd", "dy", "hz", "yhm", "cd-dy-new1"])
def test_true_claims_survive_bad_scaling(method, f, scale):
    problem = cg.typed_problem(f"{scale}*({f})", [1000, 0.001, 1])
    stop = cg.GradientNorm(gtol=1e-14, relative=True) | cg.MaxIterations(12)
    sigma = {} if method == "yhm" else {"sigma": 0.7}
    report = cg.verify(cg.Solver.from_name(method, stop=stop, **sigma), problem=problem)
    assert any(outcome.verdict == "held" for outcome in report)
    assert all(outcome.claim.erratum for outcome in report.refuted), str(report)


def test_rounding_is_no_refutation():
    """Both sides are equal in truth, and their floats differ at almost every step."""
    identity = "(g@g + 1e6*(y@y)) - 1e6*(y@y) == g@g"
    assert judged("fr", identity, prove=False).verdict in ("held", "inconclusive")
    assert judged("fr", identity).verdict == "proved"


def test_a_premise_that_never_holds_is_no_pass():
    claim = cg.Claim(premise="abs(g@d_prev) > abs(g_prev@d_prev)", inequality="1 < 0")
    proved, observed = judged("cd", claim), judged("cd", claim, prove=False, examples=8)
    assert (proved.verdict, proved.steps_checked, bool(proved.proof)) == ("vacuous", 0, True)
    assert (observed.verdict, observed.proof) == ("vacuous", None)
    assert "not proved" in observed.detail


@pytest.mark.parametrize(
    "claim",
    [
        "k > 0",  # Only the start breaks it.
        "g@g < 1e6",  # Not free of scale.
        "alpha < 1000",
        "g@d != -(g@g)",
        "n <= 4",
    ],
)
def test_the_prover_misses_no_case(claim):
    assert judged("cd", claim).verdict == "refuted"


def test_a_restart_is_a_case_of_its_own():
    claim = "k == 0 or g@d_prev == 0 or g@d != -(g@g)"
    assert judged("cd", claim).verdict == "proved"
    assert judged("cd", claim, restart="powell").verdict == "refuted"


def test_a_zero_denominator_is_reported_not_assumed_away():
    assert judged("hz", "classical/hz-descent").proof.caveat == "wherever β is defined"
    assert judged("hs", "standard/defined", line_search="any").verdict == "refuted"


def test_a_state_that_no_run_reaches_is_no_refutation():
    """For sd, d_prev = −g_prev in every run, which the prover does not know."""
    assert judged("sd", "d_prev@d_prev == g_prev@g_prev").verdict in ("held", "proved")


@pytest.mark.parametrize(
    ("settings", "why"),
    [({"sigma": 0.9}, "σ < 1/2"), ({"line_search": "wolfe"}, "strong Wolfe")],
)
def test_settings_outside_the_hypotheses_refute_nothing(settings, why):
    outcome = judged("fr", "classical/al-baali", **settings)
    assert outcome.verdict == "not-applicable" and why in outcome.detail
    assert outcome.steps_checked > 0


def test_a_name_ranges_and_a_solver_keeps_its_values():
    claim = "g@d <= -0.9*(g@g)"
    assert judged("cd", claim).verdict == "refuted"
    assert judged(cg.Solver.from_name("cd"), claim).verdict == "proved"


@attrs.frozen
class Opaque(cg.Direction):
    def beta(self, step):
        return math.tanh(step.g @ step.g / (step.g_prev @ step.g_prev))


def test_code_that_only_floats_can_run_is_neither_proved_nor_refuted():
    held = judged(Opaque(), "beta >= 0", examples=4)
    assert held.verdict == "held" and "cannot follow" in held.detail
    assert judged(Opaque(), "beta < 0.001", examples=4).verdict == "inconclusive"


def test_a_violation_on_a_python_function_is_not_certified():
    problem = cg.Problem(f=lambda x: np.sum(x**4), grad=lambda x: 4 * x**3, x0=[1, 2])
    assert judged("fr", "beta < 0", problem=problem).verdict == "inconclusive"
    typed = cg.typed_problem("x^4 + y^4", [1, 2])
    assert judged("fr", "beta < 0", problem=typed).verdict == "refuted"


def test_a_claim_both_proved_and_refuted_is_a_loud_error(monkeypatch, cli):
    monkeypatch.setattr(Prover, "prove", lambda *_, **__: Proof(cases=()))
    result = cli('verify --method prp --claim "beta < 0"', status=3)
    assert "INTERNAL ERROR" in result.stderr and not result.stdout


@settings(max_examples=2)
@given(st.integers(0, 100))
def test_verify_runs_inside_a_users_own_property_test(seed):
    assert judged("cd", "beta < 0", seed=seed, examples=5, prove=False).verdict == "refuted"


@pytest.mark.parametrize(
    ("beta", "settings", "constant"),
    [
        ("(g@g)/(g_prev@g_prev)", {"sigma": 0.3}, (1 - 2 * 0.3) / (1 - 0.3)),
        ("-(g@g)/(g_prev@d_prev)", {"sigma": 0.3}, 1 - 0.3),
        ("(g@g)/(d_prev@y)", {"sigma": 0.7}, 1 / (1 + 0.7)),
        ("(g@y - 2*(y@y)*(g@d_prev)/(d_prev@y))/(d_prev@y)", {"line_search": "any"}, 7 / 8),
    ],
)
def test_sharpen_finds_the_known_constants(beta, settings, constant):
    found = cg.sharpen(cg.TypedRule(beta), **settings)
    assert constant - 1e-6 <= float(found.proved) <= constant + 1e-15
    assert constant - 1e-15 <= found.attained <= constant + 1e-6


def test_sharpen_finds_that_prp_has_no_constant():
    found = cg.sharpen(cg.TypedRule("(g@y)/(g_prev@g_prev)"))
    assert found.proved is None and found.none_exists and found.attained <= 0
    assert cg.replay(found.witness.certificate)
