"""Drawn steps and parameters meet whatever conditions are set, and reach their edges."""

from fractions import Fraction
from itertools import pairwise
from random import Random

import attrs
import pytest

import cgtheory as cg
from cgtheory.core.linesearch import Condition
from cgtheory.maths.numbers.relation import Relation
from cgtheory.verifier import request
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.falsify import parameters
from cgtheory.verifier.falsify.adversary import Adversary
from cgtheory.verifier.falsify.ridge_runs import RidgeScenario
from cgtheory.verifier.falsify.stress import examples_of

ANYTHING = cg.Claim(inequality="g@d < 0")


@attrs.frozen
class Window(Condition):
    """Only steps that stop well short of the minimiser."""

    def tests(self, ray, point):
        return (
            Relation(point.slope, ">=", 0.6 * ray.slope),
            Relation(point.slope, "<=", 0.59 * ray.slope),
        )


@attrs.frozen
class OnlyAdmits(Window):
    def tests(self, ray, point):
        return ()

    def admits(self, ray, point):
        return point.slope / ray.slope >= 0.2


def slope_ratio(old, new):
    return (new.g @ old.d) / old.slope


def share_of_decrease(old, new):
    return (new.f - old.f) / (old.alpha * old.slope)


GOLDSTEIN = "f_prev + 0.75*alpha*(g_prev@d_prev) <= f <= f_prev + 0.25*alpha*(g_prev@d_prev)"


@pytest.mark.parametrize("kind", [RidgeScenario, Adversary])
@pytest.mark.parametrize(
    ("condition", "measure", "ends"),
    [(Window(), slope_ratio, (0.59, 0.6)), (GOLDSTEIN, share_of_decrease, (0.25, 0.75))],
)
def test_first_steps_fill_the_admissible_set(condition, measure, ends, kind):
    setting = setting_for(ANYTHING, request.subject_of("sd", {"line_search": condition}))
    examples = [e for e in examples_of(setting, 80, 0) if isinstance(e.scenario, kind)]
    runs = [scenario.cut_at(1).run(setting, values).iterates for values, scenario in examples]
    seen = [measure(*pair) for run in runs for pair in pairwise(run)]
    assert len(seen) > 0.7 * len(examples)
    assert (min(seen), max(seen)) == pytest.approx(ends, rel=1e-6)


def test_a_condition_that_only_says_yes_or_no_is_searched_to_its_edge():
    claim = "g@d_prev <= {}*(g_prev@d_prev)"
    options = {"line_search": OnlyAdmits(), "prove": False, "examples": 8}
    assert cg.verify("sd", claim.format(0.2001), **options)[0].verdict == "refuted"
    assert cg.verify("sd", claim.format(0.1999), **options)[0].verdict == "held"


def method_file(folder, claim, beta="(g@g)/(g_prev@g_prev)", search='"strong-wolfe"', given=()):
    path = folder / "method.toml"
    head = f'given = {[*given]}\nbeta = "{beta}"\nsearch = {search}\n'
    path.write_text(f'{head}[[claims]]\nid = "planted"\nclaim = "{claim}"\n')
    return path


TIES = {
    "a + b == 1 and a >= 0 and b >= 0": lambda a, b: a + b == 1 and min(a, b) >= 0,
    "a*b == 2 and a < 0": lambda a, b: a * b == 2 and a < 0,
    "a^2 + b^2 <= 1": lambda a, b: a * a + b * b <= 1,
    "a < b < a + 1/1000": lambda a, b: a < b < a + Fraction(1, 1000),
    "a <= -3 or a >= 3 and b > 0": lambda a, b: a <= -3 or (a >= 3 and b > 0),
}


@pytest.mark.parametrize("given", TIES)
def test_drawn_and_moved_parameters_meet_their_conditions(given, tmp_path):
    subject = request.subject_of(method_file(tmp_path, "0 < 1", "a + b", '"any"', [given]), {})
    setting, random = setting_for(ANYTHING, subject), Random(0)
    drawn = [values for values, _ in examples_of(setting, 40, seed=0)]
    moved = [parameters.moved(setting, values, random, 0.3) for values in drawn]
    assert all(TIES[given](**values) for values in drawn + moved)
    assert len({values["a"] for values in drawn}) > 10
    assert sum(old != new for old, new in zip(drawn, moved, strict=True)) > 10


def test_drawn_parameters_reach_a_closed_edge_that_ties_them(tmp_path):
    path = method_file(tmp_path, "0 < 1", "a*b", '"any"', ["a > 0", "b > 0", "a + 2*b <= 1"])
    setting = setting_for(ANYTHING, request.subject_of(path, {}))
    sums = [v["a"] + 2 * v["b"] for v, _ in examples_of(setting, 40, seed=0)]
    assert min(sums) < 0.5
    assert max(sums) == 1


ARMIJO = '{ first = "1", factor = "1/2", until = "f <= f_prev + 0.1*alpha*(g_prev@d_prev)" }'
PRP = "(g@y)/(g_prev@g_prev)"
NPRP = "(g@g - norm(g)/norm(g_prev)*abs(g@g_prev))/(g_prev@g_prev)"
FALSE = {
    "exact steps": {"claim": "beta >= 0", "beta": PRP, "search": '"exact"'},
    "exact steps, and a rule with roots": {
        "claim": "beta >= 0.9*(g@g)/(g_prev@g_prev)",
        "beta": NPRP,
        "search": '"exact"',
    },
    "backtracking": {"claim": "alpha >= 0.1 or g@d < 0", "search": ARMIJO},
    "a typed equality": {"claim": "g@d < 0", "search": '"alpha == 1/3"'},
    "the end of a range": {
        "claim": "g@d < 0",
        "beta": "(g@y - t*(y@y)*(g@d_prev)/(d_prev@y))/(d_prev@y)",
        "search": '"wolfe"',
        "given": ["t >= 0.24"],
    },
    "three steps with roots": {"claim": "g@d < 0", "beta": NPRP, "given": ["sigma == 0.6"]},
}


@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_gets_a_short_certificate_without_z3(name, tmp_path):
    (outcome,) = cg.verify(method_file(tmp_path, **FALSE[name]), prove=False)
    assert outcome.verdict == "refuted"
    assert cg.replay(outcome.certificate).confirmed
    assert len(outcome.certificate.objective) < 650


def test_the_search_finds_a_narrow_corner_that_a_disjunction_leaves():
    # CD reaches g·d = −(1 − σ)‖g‖², so this fails just for 0.9 < σ ≤ 0.901.
    (outcome,) = cg.verify("cd", "sigma > 0.901 or g@d <= -0.1*(g@g)", prove=False)
    assert outcome.verdict == "refuted"
    assert 0.9 < outcome.counterexample.certificate.parameters["sigma"] <= 0.901
