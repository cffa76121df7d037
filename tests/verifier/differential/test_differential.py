"""Random methods and claims: a referee that shares no code attacks each proof, and replays each
refutation. The long profile tries 1,000 combinations.
"""

import json
import re
import runpy
from fractions import Fraction
from pathlib import Path
from random import Random

import attrs
import pytest

import cgtheory as cg

referee = runpy.run_path(str(Path(__file__).with_name("referee.py")))
Case = referee["Case"]

TOPS = [
    *("g@g", "g@g", "g@y", "g@y", "g@y - t*(g@s)", "g@g - abs(g@g_prev)*norm(g)/norm(g_prev)"),
    *("g@y - 2*(y@y)*(g@d_prev)/(d_prev@y)", "max(g@y, 0)", "min(g@g, abs(g@y))"),
]
BOTTOMS = [
    *("g_prev@g_prev", "d_prev@y", "-(g_prev@d_prev)", "d_prev@d_prev"),
    *("t*abs(g@d_prev) + g_prev@g_prev", "max(d_prev@y, -(g_prev@d_prev))"),
]
BETAS = ["{0}", "{0}", "{0}", "({0})/2", "max({0}, 0)", "-({0})", "{0} if f < f_prev else 0"]
DIRECTIONS = [
    "-g + ((g@y)*d_prev - (g@d_prev)*y)/({1})",
    "-g + ({0})*(d_prev - (g@d_prev)/(g@g)*g)",
    "-g + ({0})*d_prev - t*(g@d_prev)/({1})*g",
    "-t*g + ({0})*d_prev + (g@s)/({1})*y",
]
DECREASE = "f <= f_prev + delta*alpha*(g_prev@d_prev)"
CURVATURE = "sigma*(g_prev@d_prev) <= g@d_prev"
WOLFE = ("0 < delta", "delta <= sigma", "sigma < 1")
# Each search's tests, and the conditions on its constants.
SEARCHES = {
    "strong-wolfe": ((DECREASE, "abs(g@d_prev) <= -sigma*(g_prev@d_prev)"), WOLFE),
    "wolfe": ((DECREASE, CURVATURE), WOLFE),
    "exact": (("f < f_prev", "g@d_prev == 0"), ()),
    "any": ((), ()),
    "goldstein": (
        (DECREASE, "f_prev + (1 - delta)*alpha*(g_prev@d_prev) <= f"),
        ("0 < delta", "delta < 1/2"),
    ),
    "typed": ((DECREASE, CURVATURE, "g@d_prev <= 0"), WOLFE),
    "typed, either": ((DECREASE, CURVATURE, "g@d_prev <= 0 or y@y <= g@g"), WOLFE),
    "typed, next direction": ((DECREASE, "g@d <= -delta*(g@g)"), ("0 < delta", "delta < 1/2")),
    "backtracking": ((DECREASE,), ("0 < delta", "delta < 1/2", "1/10 <= rho", "rho <= 3/5")),
}
RESTARTS = [
    *(None, None, None, None, "g@g/5 <= abs(g@g_prev)", "-(g@g)/10 < g@d", "4*norm(g) < norm(d)"),
    *("nu*(g@g) <= abs(g@g_prev)", "-nu*(g@g) < g@d", "g@y < 0 or 0 < g@d_prev"),
]
CLAIMS = [
    *("g@d < 0", "g@d < 0", "g@d <= -{c}*(g@g)", "-(g@g)/{c} <= g@d", "g@d == -(g@g)"),
    *("norm(d) <= norm(g)/{c}", "{c}*norm(g) <= norm(d)", "0 < d_prev@y", "f < f_prev"),
    *("{c}*(g_prev@d_prev)^2/(L*(d_prev@d_prev)) <= f_prev - f", "eta*(s@s) <= {c}*(y@s)"),
    *("norm(d) <= (1 + L/eta)*norm(g)", "converges", "converges"),
]
OF_BETA = ["0 <= beta", "abs(beta) <= (g@g)/(g_prev@g_prev)/{c}"]
OF_SIGMA = ["g@d <= -(1 - sigma)*(g@g)", "g@d <= -(g@g)/(1 + sigma)", "-(g@g)/(1 - sigma) <= g@d"]
PREMISES = [None, None, None, "0 <= g@y", "g@d_prev <= 0", "k <= 1"]


def drawn_case(random):
    pick = random.choice
    bottom = pick(BOTTOMS)
    ratio = f"({pick(TOPS)})/({bottom})"
    direction = pick(DIRECTIONS).format(ratio, bottom) if random.random() < 0.25 else None
    beta = None if direction else pick(BETAS).format(ratio)
    search = pick([*SEARCHES, "strong-wolfe", "strong-wolfe", "wolfe"])
    steps, given = SEARCHES[search]
    has_sigma = given == WOLFE
    given += (pick(["sigma < 1/2", "sigma <= 1/4", "sigma == 1/10", "0 < sigma"]),) * has_sigma
    if "t*" in (beta or direction):
        given += pick([("1 < t",), ("0 <= t", "t <= 1"), ("t == 2",)])
        given += pick([(), ("t*sigma < 1/2",)]) * has_sigma
    restart = pick(RESTARTS)
    if "nu*" in (restart or ""):
        given += pick([("0 < nu", "nu < 1"), ("nu == 1/4",), ("nu == 1/10 or nu == 3/5",)])
    claim = pick(CLAIMS + OF_BETA * bool(beta) + OF_SIGMA * has_sigma)
    claim = claim.format(c=pick(["(1/100)", "(1/2)", "(7/8)", "1"]))
    premise = None if claim == "converges" else pick(PREMISES)
    return Case(beta, direction, search, steps, restart, given, claim, premise)


def search_text(case):
    tests = " and ".join(f"({test})" for test in case.steps)
    if case.search == "backtracking":
        return f'{{ first = "1", factor = "rho", until = "{tests}" }}'
    return tests if case.search.startswith("typed") else case.search


def as_file(case, folder):
    search = search_text(case)
    method = {"beta": case.beta, "direction": case.direction, "restart": case.restart}
    lines = [f"{k} = {json.dumps(v)}" for k, v in {**method, "given": case.given}.items() if v]
    lines += [f"search = {search if search[0] == '{' else json.dumps(search)}", "[[claims]]"]
    claim = {"id": "drawn", "claim": case.claim, "assuming": case.premise}
    lines += [f"{key} = {json.dumps(text)}" for key, text in claim.items() if text]
    (folder / "drawn.toml").write_text("\n".join(lines))
    return folder / "drawn.toml"


def in_python(case):
    """The rule and the restart as a user would write them, in classes of their own."""

    def run(text, step, **more):
        names = {n: getattr(step, n) for n in ("g", "g_prev", "d_prev", "s", "y", "f", "f_prev")}
        return eval(text, {"norm": cg.norm}, names | more)

    def formula(self, step):
        return run(case.beta or case.direction, step, t=self.t)

    @attrs.frozen
    class Restart(cg.Restart):
        name = "drawn"
        nu: float = cg.parameter(0.25, cg.Range(None))

        def acts(self, step, d):
            if d is None and ("(d)" in case.restart or "@d" in case.restart):
                return False
            return run(case.restart, step, d=d, nu=self.nu)

    body = {"beta" if case.beta else "direction": formula}
    field = {"t": cg.parameter(1, cg.Range(None))}
    rule = attrs.make_class("Drawn", field, (cg.Direction,), class_body=body, frozen=True)
    return cg.Solver(direction=rule(), restart=[Restart()] if case.restart else [])


def verdict_on(case, as_python, folder):
    if not as_python:
        return cg.verify(as_file(case, folder), examples=5)[0], None
    claim, solver = cg.Claim(inequality=case.claim, premise=case.premise), in_python(case)
    settings = {"line_search": search_text(case), "given": case.given, "examples": 5}
    return cg.verify(solver, claim, **settings)[0], solver


def pytest_generate_tests(metafunc):
    is_long = metafunc.config.getoption("hypothesis_profile") == "long"
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(1000 if is_long else 12))


def test_the_referee_agrees(seed, tmp_path, record_property):
    random = Random(seed)
    case = drawn_case(random)
    outcome, rule = verdict_on(case, random.random() < 0.3, tmp_path)
    record_property("verdict", str(outcome.verdict))
    if outcome.verdict == "refuted":
        named = outcome.counterexample.numbers
        constants = {name: Fraction(str(named[name])) for name in ("L", "eta") if name in named}
        assert referee["replay"](case, outcome.certificate.to_dict(), constants) is None, case
        assert cg.replay(outcome.certificate, rule).confirmed, case
    elif outcome.verdict == "proved":
        broken, checked = referee["attack"](case, random, runs=30)
        assert broken is None and checked >= 30, case
    elif outcome.proof:  # It is proved vacuous, so even a false conclusion must hold.
        denied = case._replace(claim=f"0*({re.split(' <=? | == ', case.claim)[0]}) < 0")
        assert referee["attack"](denied, random, runs=30)[0] is None, case


class TestTheRefereeItself:
    STEPS = SEARCHES["strong-wolfe"][0]
    FR = Case("(g@g)/(g_prev@g_prev)", None, "strong-wolfe", STEPS, None, WOLFE, "g@d < 0", None)

    def test_it_breaks_a_false_claim(self):
        assert referee["attack"](self.FR, Random(0), runs=30)[0] is not None

    @pytest.mark.parametrize(
        ("last", "fault"),
        [("1", None), ("1/2", "the claim holds"), ("2", "step 1 is not admissible")],
    )
    def test_it_replays_by_hand(self, last, fault):
        # x₁ = 0.9 and d₁ = −1.71. The step 1 gives x₂ = −0.81, β = 0.81 and d₂ = −0.5751: uphill.
        run = {"objective": "x1^2/2", "x0": ["1"], "steps": ["1/10", last], "k": 2}
        run["parameters"] = {"delta": "1/10000", "sigma": "9/10"}
        assert referee["replay"](self.FR, run, {}) == fault

    def test_it_sees_that_two_gradients_are_equal(self):
        # g = 1 at both points, so y = 0 and HS is undefined.
        hs = Case("(g@y)/(d_prev@y)", None, "any", (), None, (), "converges", None)
        run = {"objective": "x1 + (x1*(x1 + 1))^2*exp(x1)", "x0": ["0"], "steps": ["1"], "k": 1}
        assert referee["replay"](hs, run | {"parameters": {}}, {}) is None
