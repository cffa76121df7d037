"""A name must mean the same to the prover as it does to the reader of a verdict."""

import attrs
import pytest

import cgtheory as cg
from cgtheory.directions.typed import TypedRule
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.proof.prover import NoProofError, Prover

DESCENT = cg.Claim(inequality="g@d < 0")


def outcome(method, claim, **settings):
    return cg.verify(method, claim, examples=2, **settings)[0]


@pytest.mark.parametrize("name", ["c", "L0"])
def test_a_parameter_that_only_bounds_the_lipschitz_constant_ranges(name):
    # Any f can be scaled until L < 1/2, and at k = 0 every method descends.
    assert outcome("sd", "g@d > 0", given=[f"L < {name}", f"{name} > 1000"]).verdict == "refuted"


def test_a_rules_parameter_is_stated_even_if_it_is_called_l0():
    rule = TypedRule("L0", values={"L0": 0})
    for search in ("alpha*L <= 1", "strong-wolfe"):
        stated = outcome(rule, "g@d < 0", line_search=search).hypotheses
        assert "L₀ = 0" in stated and "estimated" not in stated


def test_a_condition_on_f_is_stated_beside_a_claim_in_words():
    claim = cg.Claim(inequality="L < 2000", premise="k >= 0", words="if k ≥ 0: L is below 2000")
    proved = outcome("sd", claim, given="L < 1000")
    assert proved.verdict == "proved" and proved.statement.startswith("if L < 1000: if k ≥ 0")


@pytest.mark.parametrize("name", ["g.g", "norm.g", "g_prev.g_prev", "a|b"])
def test_a_note_is_never_one_of_the_provers_own_variables(name):
    class Noting(cg.Direction):
        def beta(self, step):
            step.note(name, -1 + 0 * step.alpha)
            return (step.g @ step.y) / (step.g_prev @ step.g_prev)

    prover = Prover(setting_for(DESCENT, Subject.given(cg.Solver(direction=Noting()))), 5)
    with pytest.raises(NoProofError):  # It is PRP, which can go uphill.
        prover.prove(Statement(DESCENT, prover.setting.solver), briefly=True)


def test_a_parameter_is_never_the_remainder_of_a_periodic_restart():
    @attrs.frozen
    class Constant(cg.Direction):
        mod_k_n: float = cg.parameter(0, cg.Range(0, 1, "[]"))

        def beta(self, step):
            return 1

    # Where this parameter is 0, the restart still does not act at every step.
    claim = cg.Claim(inequality="g@d < 0", premise="mod_k_n == 0")
    subject = Subject.given(cg.Solver(direction=Constant(), restart="periodic"), ["mod_k_n < 1"])
    prover = Prover(setting_for(claim, subject), 5)
    with pytest.raises(NoProofError):
        prover.prove(Statement(claim, prover.setting.solver), briefly=True)


@pytest.mark.parametrize(
    "part", [{"restart": "beta < 0"}, {"restart": "g_min < 1"}, {"line_search": "alpha < g_max"}]
)
def test_a_quantity_that_a_typed_part_cannot_read_is_not_taken_for_a_parameter(part):
    # True if the restart acts where PRP's β is negative, and false for a parameter called beta.
    with pytest.raises(cg.InputError, match="cannot read"):
        outcome("prp", "g@y >= 0 or norm(d) == norm(g)", **part)


def test_a_claim_about_quadratics_says_that_they_are_strictly_convex():
    # On the convex quadratic x1 + x2², from x2 = 0, y is 0.
    claim = cg.Claim(inequality="y@s > 0", hypotheses=cg.Hypotheses(problems="quadratic"))
    proved = outcome("sd", claim, line_search="any")
    assert proved.verdict == "proved" and "strictly convex quadratic" in proved.hypotheses


@pytest.mark.parametrize("name", ["true", "distinct"])
def test_a_parameter_may_have_a_name_that_smt_lib_reserves(name):
    assert outcome("sd", f"g@d < {name}*(g@g)", given=f"{name} > 0").verdict == "proved"


@pytest.mark.parametrize("name", ["beta", "theta", "g_min", "undefined"])
def test_a_given_condition_cannot_make_a_parameter_of_a_quantity_of_the_step(name):
    with pytest.raises(cg.InputError, match=f"{name} is not one"):
        cg.verify("fr", "g@d < 0", given=f"sigma < {name} < 3/4")


class NotesMu(cg.Direction):
    def beta(self, step):
        return step.note("mu", (step.g @ step.g) / (step.g_prev @ step.g_prev))


@pytest.mark.parametrize("rule", [NotesMu(), cg.TypedRule("mu", where={"mu": "g@g"})])
def test_a_given_condition_cannot_make_a_parameter_of_a_quantity_of_the_rule(rule):
    with pytest.raises(cg.InputError, match="mu has two meanings"):
        cg.verify(rule, "g@d < 0", given="sigma < mu < 3/4")
