"""The sentence beside a verdict, with its hypotheses, is true by itself in every format."""

import attrs
import pytest

import cgtheory as cg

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
