"""The sentence beside a verdict, with its hypotheses, is true by itself in every format."""

import attrs
import pytest

import cgtheory as cg
from cgtheory.verifier.claims.standard import DEFINED, SUFFICIENT_DESCENT

FR = "(g@g)/(g_prev@g_prev)"
FORMATS = ["table", "json", "csv", "markdown"]


def flat(result):
    return " ".join(result.stdout.encode().decode().replace("\\u03c3", "σ").split())


@pytest.mark.parametrize("form", FORMATS)
def test_a_proof_at_one_value_says_so(cli, form):
    command = f'verify --beta "{FR}" --claim "g@d < 0" --assuming "sigma < 1" --examples 2'
    shown = flat(cli(f"{command} --format {form}"))
    assert "at σ = 1/10 alone" in shown and "--given" in shown


def test_given_frees_the_parameter_that_it_names():
    rule = cg.TypedRule(FR)
    assert cg.verify(rule, "g@d < 0", given="sigma < 1/2", examples=5)[0].verdict == "proved"
    assert cg.verify(rule, "g@d < 0", given="sigma < 1")[0].certificate.parameters["sigma"] > 0.5
    with pytest.raises(cg.InputError, match="Did you mean sigma"):
        cg.verify(rule, "g@d < 0", given="sigm < 1/2")
    with pytest.raises(cg.InputError, match="contradict"):
        cg.verify(rule, "g@d > 0", given=["sigma < 1/4", "sigma > 1/2"])


@attrs.frozen
class YuGuanLi(cg.Direction):
    C: cg.Scalar = cg.parameter(1, cg.Range(0))

    def beta(self, step):
        size = step.g_prev @ step.g_prev
        return (step.g @ step.y) / size - self.C * (step.y @ step.y) * (
            step.g @ step.d_prev
        ) / size**2


def test_a_users_claim_is_checked_over_the_range_that_it_states():
    claim = cg.Claim(inequality="g@d < 0", hypotheses=cg.Hypotheses(ranges={"C": cg.Range(0)}))
    certificate = cg.verify(YuGuanLi(), claim)[0].certificate
    assert certificate.parameters["C"] <= 0.25 and cg.replay(certificate, YuGuanLi()).confirmed
    outside = attrs.evolve(certificate, given=["C > 1/4"])
    assert not cg.replay(outside, YuGuanLi()).confirmed


def test_a_theorem_about_another_preset_is_not_refuted():
    (outcome,) = cg.verify("prp", "classical/al-baali", examples=2)
    assert outcome.verdict == "not-applicable" and "is about fr" in outcome.detail
    (asked,) = cg.verify(cg.TypedRule(FR), "classical/al-baali", examples=2)
    assert asked.verdict == "proved" and "asked here of your rule" in asked.statement


def test_a_restarts_constants_are_among_the_hypotheses():
    (outcome,) = cg.verify("prp", "f < f_prev", restart="powell", threshold=0.01, examples=2)
    assert "Powell restart (threshold = 0.01)" in outcome.hypotheses


@pytest.mark.parametrize("form", FORMATS)
def test_the_caveat_stands_in_every_format(cli, form):
    verified = cli(f"verify --method hz --claim classical/hz-descent --examples 2 --format {form}")
    assert "is defined" in flat(verified)


def test_a_restart_that_covers_a_zero_is_named():
    rule = cg.TypedRule("(g@g)/(g@d_prev)")
    (outcome,) = cg.verify(rule, "standard/defined", restart="descent", examples=2)
    assert outcome.verdict == "proved" and "from a restart" in outcome.statement


@pytest.mark.parametrize("constant", ["", " + 1", " + 1e9"])
def test_a_constant_in_f_hides_no_violation(constant):
    problem = cg.typed_problem(f"x^2 + 4y^2{constant}", [1, 1])
    (outcome,) = cg.verify("fr", "f_prev - f >= 1e-6", problem=problem)
    assert outcome.verdict == "refuted" or "left out" in outcome.detail
    assert outcome.verdict == "refuted" or constant == " + 1e9"


def test_methods_and_constants_answer_to_their_textbook_names():
    assert cg.Solver.from_name("Fletcher-Reeves") == cg.Solver.from_name("fr")
    assert cg.Solver.from_name("Polak-Ribière+").name == "prp+"
    assert cg.Solver.from_name("fr", c1=0.1, c2=0.4).parameters == {"delta": 0.1, "sigma": 0.4}
    assert cg.Solver.from_name("prp-dai", c1=0.3).parameters["delta"] == 1e-4


def test_several_typed_claims_are_told_apart():
    report = cg.verify("sd", ["g@d < 0", "g@d > 0", "beta == 0"], examples=2)
    assert [outcome.id for outcome in report] == ["custom", "custom-2", "custom-3"]
    assert "Counterexample to custom-2" in str(report)


def test_an_upper_constant_does_not_pass_for_a_lower_one(cli):
    command = 'verify --method sd --claim "g@d >= -2*(g@g)" --examples 2'
    assert "≤ 2 1" in flat(cli(command))
    assert '"side": "upper"' in cli(f"{command} --format json").stdout


@pytest.mark.parametrize("form", ["csv", "json"])
def test_sharpen_gives_its_hypotheses_and_caveat_as_data(cli, form):
    rule = "0*(g@g)/(g@d_prev)"
    shown = flat(cli(f'sharpen --beta "{rule}" --format {form}'))
    assert "strong Wolfe steps" in shown and "is defined" in shown


@pytest.mark.parametrize("f", ["x^2 + 50y^2", "x^4 + 50y^2"])
def test_an_l_that_is_too_small_is_outside_the_hypotheses(cli, f):
    command = f'verify --method prp-an1 --set L=1 --f "{f}" --x0 1,1 --claim standard/descent'
    assert "not-applicable" in flat(cli(command))


def test_steps_at_which_beta_is_undefined_are_not_called_absent(cli):
    rule = '--beta "(g@g)/(g@d_prev)" --line-search exact --examples 2'
    assert "β is undefined" in flat(cli(f'verify {rule} --claim "g@d < 0" --assuming "k >= 1"'))


@pytest.mark.parametrize(
    ("flags", "verdict"),
    [
        ('fr --claim "g_min > 0"', "refuted"),
        ('fr --line-search exact --claim "d@d <= (g@g)^2*(k+1)/g_min^2"', "proved"),
        ('prp --sigma 0.1 --claim "g@d_prev == -(g@g_prev)" --assuming "k == 1"', "proved"),
        ('sd --claim "g@d_prev == -(g@g_prev)"', "proved"),
        ('prp-grippo-lucidi --claim "g@d <= -c1*(g@g)"', "proved"),
        ('prp --line-search exact --claim "beta >= 0"', "refuted"),
    ],
)
def test_claims_about_the_ends_of_a_run_and_a_searchs_own_tests_are_settled(cli, flags, verdict):
    assert f"1 {verdict}." in cli(f"verify --method {flags} --examples 5", None).stdout


def test_a_note_on_a_rare_branch_is_known():
    class Noting(cg.Direction):
        def beta(self, step):
            if step.g @ step.g > 1e4:
                step.note("big", step.g @ step.g)
            return 0

    assert cg.verify(Noting(), "big > 0", examples=2)[0].verdict != "refuted"


def test_a_python_rule_that_rounds_earns_no_wrong_verdict():
    class Blend(cg.Direction):
        def beta(self, step):
            w = 1 / (step.k + 1)
            return (w * (step.g @ step.g) + (1 - w) * (step.g @ step.y)) / (
                step.g_prev @ step.g_prev
            )

    assert cg.verify(Blend(), "standard/linear-cg", examples=5)[0].verdict != "refuted"


def test_each_side_of_a_band_is_shown():
    band = "-2*(g@g) <= g@d <= -0.1*(g@g)"
    (outcome,) = cg.verify("hs", band, restart="powell", sigma=0.2)
    assert (outcome.sides.claimed, outcome.upper_sides.claimed) == pytest.approx((0.1, 2))
    assert 0.1 < outcome.sides.observed < 1 < outcome.upper_sides.observed < 2


def test_a_limit_takes_no_sum():
    with pytest.raises(cg.InputError, match="no sum"):
        cg.Claim(inequality="converges", summed="f <= f_prev")


@pytest.mark.parametrize(
    ("change", "sentence"),
    [({"premise": "k == 0"}, "if k = 0: undefined = 0"), ({"inequality": "k >= 0"}, "k ≥ 0")],
)
def test_a_copy_with_another_formula_loses_the_words_of_the_original(change, sentence):
    # Under Armijo's search, HS has no direction after a step along which g stays the same.
    copy = attrs.evolve(DEFINED, **change)
    (outcome,) = cg.verify("hs", copy, line_search="armijo", examples=4)
    assert (outcome.verdict, outcome.statement) == ("proved", sentence)


def test_a_copy_that_says_only_its_formula_is_worded_so():
    copy = attrs.evolve(SUFFICIENT_DESCENT, necessary_only=False)
    assert cg.verify("sd", copy, examples=4)[0].statement == "g·d < 0"
