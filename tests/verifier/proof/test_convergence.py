"""Convergence: what the literature proves is proved, and what it refutes never is."""

import json

import attrs
import pytest

import cgtheory as cg
from cgtheory.directions.typed import TypedDirection, TypedRestart
from cgtheory.verifier.claims.setting import Subject, setting_for
from cgtheory.verifier.claims.standard import CONVERGES, LINEAR_CG
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.proof.convergence import arguments, limits

FR, PRP = "(g@g)/(g_prev@g_prev)", "(g@y)/(g_prev@g_prev)"
DECREASE = "f <= f_prev + 0.1*alpha*(g_prev@d_prev)"


def reasoning(method, assuming=(), **settings):
    claim = cg.Claim(inequality="converges", assuming=assuming)
    if "(" in method or method == "0":
        subject = Subject.given(cg.Solver(direction=cg.TypedRule(method)).replace(**settings))
    else:
        subject = Subject.named(method, settings.pop("given", ()), **settings)
    setting = setting_for(claim, subject)
    return limits.prove_convergence(Statement(claim, setting.solver), setting, 4)


NEVER = {
    "PRP, by Powell": ("prp", {"line_search": "exact"}),
    "HS, by Powell": ("hs", {"line_search": "exact"}),
    "CD, by Dai and Yuan": ("cd", {}),
    "cd-dy over all μ": ("cd-dy", {}),
    "steps that may vanish": ("sd", {"line_search": DECREASE}),
    "the same, with descent assumed": ("sd", {"line_search": DECREASE, "assuming": "g@d < 0"}),
    "twice FR": (f"2*{FR}", {"line_search": "exact"}),
}


@pytest.mark.parametrize("name", NEVER)
def test_what_is_false_is_never_proved(name):
    method, settings = NEVER[name]
    found = reasoning(method, **settings)
    assert found.proof is None and found.obstacles


# For each argument: a method that it proves, and for each premise a method that lacks it.
EXACT, NO_GAIN = {"line_search": "exact"}, {"line_search": DECREASE}
RISES = {"line_search": "abs(g@d_prev) <= -0.1*(g_prev@d_prev)"}
EVERY = {"the decrease of f": ("0", RISES), "Zoutendijk": ("0", NO_GAIN)}
GL = {"line_search": "exact", "assuming": "steps-vanish"}
ARGUMENTS = {
    "Dai and Yuan": (
        (arguments.ZOUTENDIJK_V, arguments.DAI_YUAN),
        ("dy", {"line_search": "wolfe"}),
        {**EVERY, "recursion": (f"2*{FR}", EXACT), "descent": (FR, {"sigma": 0.9})},
    ),
    "Al-Baali": (
        (arguments.ZOUTENDIJK_D, arguments.BOUNDED_SLOPE, arguments.AL_BAALI),
        (FR, {"sigma": 0.4}),
        {**EVERY, "recursion": (PRP, EXACT), "slopes": ("dy", {"line_search": "wolfe"})},
    ),
    "short steps": (
        (arguments.ZOUTENDIJK_D, arguments.STEPS_VANISH, arguments.SHRINKS_D),
        (PRP, GL),
        {**EVERY, "vanishing steps": (PRP, EXACT), "small β": (f"2*{FR}", GL)},
    ),
    "Property (*)": (
        (arguments.ZOUTENDIJK_D, arguments.SMALL_BETA),
        (f"max({PRP}, 0)", EXACT),
        {**EVERY, "β ≥ 0": (PRP, EXACT), "small β": (FR, EXACT)},
    ),
    "restarts": (
        (arguments.ZOUTENDIJK_V, arguments.RESTARTS_RECUR),
        (PRP, {**EXACT, "restart": "periodic"}),
        {**EVERY, "restarts": (PRP, EXACT)},
    ),
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_an_argument_needs_each_of_its_premises(monkeypatch, name):
    requirements, (method, settings), lacking = ARGUMENTS[name]
    only = tuple(route for route in arguments.ROUTES if route.requirements == requirements)
    for routes, kept in (("QUICK_ROUTES", only), ("ROUTES", only), ("STRONG_WOLFE_ROUTES", ())):
        monkeypatch.setattr(arguments, routes, kept)
    assert reasoning(method, **settings).arguments == only[0].arguments
    proved = [lack for lack, (other, more) in lacking.items() if reasoning(other, **more).proof]
    assert proved == []


def test_the_report_names_the_argument_and_each_premise(cli):
    command = "verify --method dy --line-search wolfe --claim converges --format json"
    (entry,) = json.loads(cli(command).stdout)["claims"]
    assert entry["verdict"] == "proved" and "level set" in entry["statement"]
    assert "Dai and Yuan" in entry["reasoning"]["arguments"][0]["authors"]
    assert {premise["status"] for premise in entry["reasoning"]["premises"]} == {"proved"}
    assert entry["reasoning"]["finite_bound"] and entry["steps_checked"]


def test_a_missing_premise_gets_a_witness():
    (outcome,) = cg.verify("prp", "converges", line_search="exact")
    assert outcome.verdict == "inconclusive"
    runs = outcome.broken_premises.values()
    assert any(run.numbers["beta"] < 0 for run in runs)
    assert all(cg.replay(run.certificate) for run in runs)
    # Any finite run meets a premise that may choose its K.
    with_k = {o.premise.label for o in outcome.reasoning.obstacles if o.premise.is_by_orders}
    assert with_k and with_k.isdisjoint(outcome.broken_premises)


def test_a_breakdown_refutes_unless_descent_is_assumed():
    (outcome,) = cg.verify("prp+", "converges")
    assert outcome.verdict == "refuted" and cg.replay(outcome.certificate)
    assumed = cg.Claim(inequality="converges", assuming="sufficient-descent")
    (outcome,) = cg.verify("prp+", assumed)
    assert outcome.verdict == "proved" and "assuming that" in outcome.statement


def test_words_alone_are_never_settled():
    claim = cg.Claim(words="converges superlinearly")
    assert [cg.verify(method, claim)[0].verdict for method in ("sd", "prp")] == ["inconclusive"] * 2


@pytest.mark.parametrize("claim", ["converges", "g@d < 0"])
def test_a_search_that_no_step_meets_yields_no_proof(claim):
    try:
        verdict = cg.verify("fr", claim, line_search="alpha > 1 and alpha < 1/2")[0].verdict
    except cg.InputError:
        verdict = "refused"
    assert verdict in ("refused", "vacuous")


@pytest.mark.parametrize(("beta", "verdict"), [(PRP, "proved"), (f"1.01*{FR}", "refuted")])
def test_finite_termination(beta, verdict):
    assert cg.verify(cg.TypedRule(beta), "standard/linear-cg")[0].verdict == verdict


class Fading(cg.Direction):
    """Under Armijo's search its steps have a finite sum, so it stalls on x² from afar."""

    def beta(self, step):
        return 0

    def theta(self, step):
        return 1 / ((step.k + 1) * (step.k + 1))


def test_a_gap_that_may_tend_to_zero_gives_no_constant():
    solver = cg.Solver(direction=Fading()).replace(line_search="armijo", max_iter=300)
    assert not solver.solve(cg.typed_problem("x^2/100", [100])).success
    claim = attrs.evolve(CONVERGES, premise="(g@d)/(g@g) < 0")
    setting = setting_for(claim, Subject.given(solver))
    assert limits.prove_convergence(Statement(claim, setting.solver), setting, 4).proof is None


def test_a_condition_on_the_steps_is_an_assumption_that_the_sentence_shows():
    claim = attrs.evolve(CONVERGES, premise="beta >= 0")
    (outcome,) = cg.verify("prp", claim, line_search="exact")
    assert outcome.verdict == "proved" and "β ≥ 0 at every step" in outcome.statement
    with pytest.raises(cg.InputError, match="goes in `assuming`"):
        cg.verify(Fading(), "converges", line_search="armijo", given="theta*L > 0")


NEVER_DEFINED = cg.TypedRule("1/(g@d_prev)")  # After an exact step.


def test_a_certain_breakdown_is_not_vacuous():
    claim = cg.Claim(inequality="converges", assuming="alpha > 0")
    assert cg.verify(NEVER_DEFINED, claim, **EXACT)[0].verdict == "refuted"


@pytest.mark.parametrize(
    ("rule", "assuming"),
    [
        (NEVER_DEFINED, "descent"),
        (TypedDirection("g"), "descent"),
        (TypedDirection("g"), "sufficient-descent"),
        (cg.TypedRule(PRP), "g@d > 0"),
    ],
)
def test_assumptions_that_no_run_meets_prove_nothing(rule, assuming):
    claim = cg.Claim(inequality="converges", assuming=assuming)
    assert cg.verify(rule, claim, **EXACT)[0].verdict == "vacuous"


@pytest.mark.parametrize("claim", [CONVERGES, LINEAR_CG], ids=["converges", "linear CG"])
def test_a_claim_that_says_more_than_its_formula_is_not_proved(claim):
    more = attrs.evolve(claim, id="mine", words="ends in one step", necessary_only=True)
    (outcome,) = cg.verify("fr", more, **EXACT)
    assert outcome.verdict == "inconclusive" and "says more" in outcome.detail


def test_a_parameter_may_be_called_k():
    restart = TypedRestart("g@d > -K*(g@g)", values={"K": 0.5})
    found = reasoning(f"max({PRP}, 0)", line_search="wolfe", restart=restart)
    bounds = [premise for premise in found.premises if premise.name == "a bound on the direction"]
    assert bounds and not any(premise.is_by_orders for premise in bounds)
