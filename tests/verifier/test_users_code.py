"""Code that users write in good faith must not earn a wrong verdict."""

import attrs
import numpy as np
import pytest

import cgtheory as cg
from cgtheory.directions import FletcherReeves, PolakRibiere
from cgtheory.linesearch import Wolfe, WolfeSearch

BOWL = cg.typed_problem("x^2 + 5y^2", [1, 1])
FR, PRP = FletcherReeves().beta, PolakRibiere().beta


def judged(method, claim, **options):
    return cg.verify(method, claim, **{"examples": 6, **options})[0]


@attrs.frozen
class PlainField(cg.Direction):
    mu: float = 0.9

    def beta(self, step):
        return FR(step)


def test_a_plain_field_is_a_parameter_to_the_prover():
    assert judged(PlainField(), "g@d <= -mu*(g@g)").verdict != "proved"
    outcome = judged(PlainField(0.88), "g@d <= -mu*(g@g)")
    assert (outcome.verdict, outcome.proof.caveat) == ("proved", "")


@attrs.frozen
class OwnSigma(cg.Direction):
    sigma: float = 0.5

    def beta(self, step):
        return min(FR(step), self.sigma)


def test_parts_share_a_parameter_only_if_they_agree(cli, tmp_path):
    with pytest.raises(cg.InputError, match="OwnSigma has a parameter sigma"):
        judged(OwnSigma(), "beta <= sigma")
    with pytest.raises(cg.InputError, match="OwnSigma has a parameter sigma"):
        judged(OwnSigma(), "beta <= 0.1", problem=cg.problems.get("rosenbrock"))
    assert judged(OwnSigma(), "beta <= sigma", sigma=0.3).verdict == "proved"
    shown = cli(f"trace --method {__file__}:OwnSigma --f x^4 --x0 1.5 --max-iter 2 --explain")
    assert "min(" in shown.stdout


class NotesTheta(cg.Direction):
    def beta(self, step):
        return step.note("theta", (step.g @ step.g_prev) / (step.g @ step.g))


def test_a_name_with_two_meanings_is_refused():
    with pytest.raises(cg.InputError, match="theta has two meanings"):
        judged(NotesTheta(), "0 <= theta <= 1")
    with pytest.raises(cg.InputError, match="hides the method theta"):
        attrs.make_class("Hider", {"theta": attrs.field(default=0.5)}, (NotesTheta,))()


class Guarded(cg.Direction):
    def beta(self, step):
        try:
            return PRP(step) if np.isfinite(PRP(step)) else 0.0
        except Exception:
            return 0.0


class Rounded(cg.Direction):
    def beta(self, step):
        try:
            return float(FR(step))
        except Exception:
            return 0.0


def test_a_broad_except_cannot_swap_the_rule():
    assert judged(Guarded(), "g@d < 0").verdict == "inconclusive"
    assert "Floats suggest" in judged(Guarded(), "standard/sufficient-descent").detail
    assert "broad `except`" in judged(Guarded(), "beta == 0").detail
    assert judged(Rounded(), "beta > 0").verdict == "held"
    assert judged(Rounded(), "standard/linear-cg").verdict == "inconclusive"


class Remembers(cg.Direction):
    seen = (0,)

    def beta(self, step):
        Remembers.seen = (Remembers.seen[0] + 1,)
        return FR(step) / Remembers.seen[0]


def test_a_rule_with_state_is_not_proved():
    assert judged(Remembers(), "beta >= 0").verdict == "held"


class EditsY(cg.Direction):
    def beta(self, step):
        z = step.y
        z += step.s
        return (step.g @ z) / (step.d_prev @ step.y)


def test_a_rule_cannot_edit_y():
    with pytest.raises(ValueError, match="read-only"):
        judged(EditsY(), "beta >= 0")


@pytest.mark.parametrize(
    ("beta", "advice"), [(lambda _, step: None, "`return`"), (lambda _, s: s.g * s.y, "Write @")]
)
def test_a_rule_must_return_a_number(beta, advice):
    rule = type("Slip", (cg.Direction,), {"beta": beta})()
    for use in (cg.verify, cg.sharpen, lambda r: cg.Solver(direction=r).solve(BOWL)):
        with pytest.raises(cg.InputError, match=advice):
            use(rule)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: cg.Hypotheses(ranges={"sigma": (0, 0.5)}),
        lambda: cg.verify("fr", "g@d < 0", problem="rosenbrock"),
        lambda: cg.verify("fr", lambda step: True),
        lambda: cg.Claim(inequality=len),
    ],
)
def test_a_value_of_the_wrong_kind_is_bad_input(mistake):
    with pytest.raises(cg.InputError):
        mistake()


class Noting(cg.Direction):
    def beta(self, step):
        return step.note("b", PRP(step))


class OnNote(cg.Restart):
    name = "on-note"

    def acts(self, step, d):
        return "b" not in step.notes


def test_a_restart_may_read_the_rules_notes():
    solver = cg.Solver(direction=Noting(), restart=OnNote())
    assert judged(solver, "beta >= 0", examples=15).verdict == "refuted"


def test_a_users_rule_is_proved_under_a_periodic_restart():
    assert judged(Noting(), "beta == b", restart="periodic").verdict == "proved"


class Loose(Wolfe):
    def tests(self, ray, point):
        return super().tests(ray, point)[:1]


class LooseSearch(WolfeSearch):
    @property
    def condition(self):
        return Loose()


def test_a_subclass_of_a_condition_does_not_inherit_its_theorems():
    outcome = judged("dy", "classical/dy-descent", line_search=LooseSearch())
    assert outcome.verdict == "not-applicable"


def test_help_for_the_prover_cannot_hide_a_violation():
    claim = cg.Claim(inequality="g@g <= 1e12*(g_prev@g_prev)", waypoint="g@d < 0")
    assert judged("fr", claim).verdict == "refuted"
    with pytest.raises(cg.InputError, match="only g, d, k and constants"):
        judged("fr", cg.Claim(inequality="g@d < 0", lemma="g@y > 0"))


def test_a_sum_that_lacks_a_term_refutes_nothing():
    claim = cg.Claim(inequality="beta >= 0", summed="(100000 if k == 1 else -1) >= 0")
    assert judged("fr", claim, restart="powell", prove=False).verdict == "held"


def test_a_verdict_states_what_it_leaves_out():
    assert "where no restart acts" in judged("fr", "beta > 0", restart="powell").statement
    assert "this L is valid" in judged("prp-an1", "g@d < 0", L=1).hypotheses


def test_approximate_wolfe_keeps_its_constants_in_order():
    assert judged("hz", "sigma >= delta", line_search="approximate-wolfe").verdict == "proved"
