"""Convergence: what the literature proves is proved, and what it refutes never is."""

import json

import attrs
import pytest

import cgtheory as cg
from cgtheory.directions.typed import TypedDirection, TypedRestart
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.standard import CONVERGES, LINEAR_CG
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.judge import Options
from cgtheory.verifier.proof.convergence import arguments, limits, termination
from cgtheory.verifier.whole_runs import judge_limit

FR, PRP = "(g@g)/(g_prev@g_prev)", "(g@y)/(g_prev@g_prev)"
DECREASE = "f <= f_prev + 0.1*alpha*(g_prev@d_prev)"


def reasoning(method, assuming=(), **settings):
    claim = cg.Claim(inequality="converges", assuming=assuming)
    if isinstance(method, cg.Direction) or "(" in method or method == "0":
        rule = cg.TypedRule(method) if isinstance(method, str) else method
        subject = Subject.given(cg.Solver(direction=rule).replace(**settings))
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


EXACT, WOLFE = {"line_search": "exact"}, {"line_search": "wolfe"}
SHORT = {**EXACT, "assuming": "steps-vanish"}
DESCENDS = {"assuming": "descent"}
PRP_PLUS = f"max({PRP}, 0)"
# For each premise, methods that lack it.
EVERY_ARGUMENT = {
    "descent": (TypedDirection("g"), {}),
    "the decrease of f": ("0", {"line_search": "abs(g@d_prev) <= -0.1*(g_prev@d_prev)"}),
}
LACKING = {
    arguments.ZOUTENDIJK_V: [("0", {"line_search": DECREASE})],
    arguments.ZOUTENDIJK_D: [("0", {"line_search": DECREASE})],
    arguments.V_BELOW_D: [(PRP_PLUS, WOLFE | DESCENDS)],
    arguments.BOUNDED_V: [(FR, EXACT)],
    arguments.BOUNDED_D: [(FR, EXACT)],
    arguments.DAI_YUAN: [(f"2*{FR}", EXACT), (TypedDirection(f"-g + 2*{FR}*d_prev"), EXACT)],
    arguments.AL_BAALI: [(f"-2*{FR}", EXACT), (TypedDirection(f"-g + 2*{FR}*d_prev"), EXACT)],
    arguments.BOUNDED_SLOPE: [(TypedDirection("-k*g"), EXACT)],
    arguments.STEPS_VANISH: [(PRP, EXACT)],
    arguments.SHRINKS_V: [(f"2*{FR}", SHORT)],
    arguments.SHRINKS_D: [(f"2*{FR}", SHORT)],
    # β may be negative, β is not small, and r is not bounded.
    arguments.SMALL_BETA: [(PRP, EXACT), (FR, EXACT), (TypedDirection("-k*g"), EXACT)],
    arguments.RESTARTS_RECUR: [(PRP, {**EXACT, "restart": "powell"})],
}
# A method that each route proves, by the route's last premise.
PROVED_BY = {
    arguments.BOUNDED_V: ("0", EXACT),
    arguments.BOUNDED_D: ("0", EXACT),
    arguments.DAI_YUAN: ("dy", WOLFE),
    arguments.AL_BAALI: (FR, EXACT),
    arguments.SHRINKS_V: (PRP, SHORT),
    arguments.SHRINKS_D: (PRP, SHORT),
    arguments.SMALL_BETA: (PRP_PLUS, EXACT),
    arguments.RESTARTS_RECUR: (PRP, {**EXACT, "restart": "periodic"}),
}
BY_STRONG_WOLFE = arguments.STRONG_WOLFE_ROUTES[
    [route.requirements[-1] for route in arguments.STRONG_WOLFE_ROUTES].index(arguments.SMALL_BETA)
]


def only(monkeypatch, *routes):
    """Leave the prover these routes, and no time for lemmas that a method does not have."""
    monkeypatch.setattr(limits._Attempt, "_stages", lambda attempt: [routes])
    monkeypatch.setattr(limits._Attempt, "_obstacles", lambda attempt: [])


def named(route):
    return " + ".join(requirement.name for requirement in route.requirements)


@pytest.mark.parametrize("route", [*arguments.ROUTES, BY_STRONG_WOLFE], ids=named)
def test_an_argument_needs_each_of_its_premises(monkeypatch, route):
    for routes in ("QUICK_ROUTES", "ROUTES", "STRONG_WOLFE_ROUTES"):
        monkeypatch.setattr(arguments, routes, (route,))
    last = route.requirements[-1]
    method, settings = (PRP_PLUS, DESCENDS) if route is BY_STRONG_WOLFE else PROVED_BY[last]
    assert reasoning(method, **settings).arguments == route.arguments
    only(monkeypatch, route)
    lacking = [each for requirement in route.requirements for each in LACKING[requirement]]
    assert [(other, more) for other, more in lacking if reasoning(other, **more).proof] == []


@pytest.mark.parametrize("requirement", LACKING, ids=lambda requirement: requirement.name)
def test_a_premise_fails_by_itself_for_a_method_that_lacks_it(monkeypatch, requirement):
    only(monkeypatch, arguments.Route((arguments.LINEAR_GROWTH,), (requirement,)))
    for method, settings in LACKING[requirement]:
        found = reasoning(method, **settings)
        assert not (found.proof or found.obstacles)  # So descent and the decrease of f stood.


@pytest.mark.parametrize("name", EVERY_ARGUMENT)
def test_every_argument_needs(name):
    method, settings = EVERY_ARGUMENT[name]
    assert [each.premise.name for each in reasoning(method, **settings).obstacles] == [name]


NOT_LINEAR_CG = {
    "exact steps": (FR, {"line_search": "strong-wolfe"}, {}),
    "a quadratic": (FR, EXACT, {"problems": "uniformly-convex"}),
    "the same β": (f"{FR} + max(k - 5, 0)", EXACT, {}),
    "a defined β": (f"{FR} + 0/(alpha - 1)", EXACT, {}),
    "no early restart": (FR, {**EXACT, "restart": cg.directions.PeriodicRestart(period=5)}, {}),
}


@pytest.mark.parametrize("name", [*NOT_LINEAR_CG, None])
def test_termination_needs_each_of_its_premises(name):
    beta, settings, changes = NOT_LINEAR_CG.get(name, (FR, EXACT, {}))
    solver = cg.Solver(direction=cg.TypedRule(beta)).replace(**settings)
    setting = attrs.evolve(setting_for(LINEAR_CG, Subject.given(solver)), **changes)
    found = termination.prove_termination(Statement(LINEAR_CG, setting.solver), setting, 2)
    assert bool(found and found.proof) == (name is None)


@pytest.mark.parametrize(("given", "proved"), [("0 < a < 2/L", True), ("0 < a <= 2/L", False)])
def test_steepest_descent_needs_a_fixed_step_below_two_over_l(given, proved):
    claim = cg.Claim(inequality="converges", hypotheses=cg.Hypotheses(given=given))
    setting = setting_for(claim, Subject.named("sd", [given], line_search="alpha == a"))
    found = limits.prove_convergence(Statement(claim, setting.solver), setting, 2)
    assert bool(found.proof) == proved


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
        # Later steps could meet these, but no run gets that far.
        (cg.TypedRule(PRP_PLUS), "k >= 1"),
        (cg.TypedRule(PRP_PLUS), "k != 1"),
        (TypedDirection("-g/4"), "g@d > -(g@g)/2"),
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


def test_a_sample_run_is_cut_short_and_left_out_once_time_is_up(monkeypatch):
    traces, solve = [], cg.Solver.solve

    def watched(*arguments, **options):
        traces.append(solve(*arguments, **options))
        return traces[-1]

    monkeypatch.setattr(cg.Solver, "solve", watched)
    setting = setting_for(CONVERGES, Subject.named("sd", line_search="alpha == 1/(100*k^2)"))
    options = Options(seconds=0, prove=False)
    outcome = judge_limit(Statement(CONVERGES, setting.solver), setting, options)
    assert [trace.nit for trace in traces] == [0]
    assert outcome.detail == "No finite run settles a limit. No sample run was completed."
