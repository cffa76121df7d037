"""Method files: what they mean, and what a mistake in one is told."""

import codecs
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import cgtheory as cg
from cgtheory.verifier import request
from cgtheory.verifier.claims.resolve import setting_for

LITERATURE = Path(__file__).parents[2] / "examples" / "literature"
FR = 'beta = "(g@g)/(g_prev@g_prev)"\n'
CLAIM = '[[claims]]\nid = "a"\nclaim = "g@d < 0"\n'


@pytest.fixture
def write(tmp_path):
    def written(content):
        path = tmp_path / "paper.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return written


def hypotheses(path, **settings):
    subject = request.subject_of(path, settings)
    return [setting_for(claim, subject) for claim in request.claims_of(None, subject)]


def test_a_three_term_file_takes_the_step_that_a_hand_calculation_gives():
    # f = x²/2 + y², so g₀ = (2, 2). The step 1/2 is accepted, and gives g = (1, 0), y = (−1, −2).
    # Then g·y/‖g₀‖² = −1/8 and g·d₀/‖g₀‖² = −1/4, so d = −g − d₀/8 + y/4 = (−1, −1/4).
    search = '{ first = "1/2", factor = "1/2", until = "f < f_prev" }'
    solver = cg.Solver.from_name(LITERATURE / "three-term-prp.toml", line_search=search)
    trace = solver.replace(stop=cg.MaxIterations(2)).solve(
        cg.typed_problem("x^2/2 + y^2", [2, 1]), exact=True
    )
    assert list(trace[1].d) == [-1, Fraction(-1, 4)]


def test_a_typed_rule_runs_as_its_twin_in_python():
    problem = cg.problems.get("rosenbrock")
    typed = cg.Solver.from_name(LITERATURE / "dy-family.toml", lam=0).solve(problem)
    twin = cg.Solver.from_name("dy").solve(problem)
    assert np.allclose([i.x for i in typed.iterates[:8]], [i.x for i in twin.iterates[:8]])


def test_a_file_for_any_step_still_runs():
    assert (
        cg.Solver.from_name(LITERATURE / "yu-guan-li.toml").solve(cg.problems.get("booth")).success
    )
    assert hypotheses(LITERATURE / "yu-guan-li.toml")[0].describe() == "any steps, C > 1/4"


def test_values_never_narrow_a_claim_but_settings_do():
    path = LITERATURE / "dprp.toml"
    assert hypotheses(path)[0].free == {"mu": cg.Range(1)}
    assert hypotheses(path, mu=3)[0].describe() == "any steps, μ = 3"
    assert hypotheses(path, mu=0.5)[0].unmet == "needs μ > 1, but μ = 0.5"


def test_a_constant_of_the_search_keeps_its_range_under_a_claims_own(write):
    path = write('beta = "sigma*(g@g)/(d_prev@y)"\nsearch = "wolfe"\n' + CLAIM + 'search = "exact"')
    assert hypotheses(path)[0].free == {"sigma": cg.Range(0, 1)}


def test_an_undefined_abbreviation_matters_only_where_it_is_used(write):
    path = write(
        'where = { w = "1/(g@d_prev)" }\nbeta = "0 if g@d_prev == 0 else w"\nsearch = "exact"'
    )
    solver = cg.Solver.from_name(path, stop=cg.MaxIterations(2))
    step = solver.solve(cg.typed_problem("x^2 + 3y^2", [1, 1]), exact=True)[1]
    assert (step.beta, dict(step.notes)) == (0, {"w": None})


MISTAKES = {
    FR + 'serch = "wolfe"': (2, "unknown key 'serch'. Did you mean search?"),
    FR + 'search = "strong-wolf"': (2, "Did you mean strong-wolfe"),
    'title = "T"\nbeta = "(g@g)/(g_prv@g_prev)"': (2, "Did you mean g_prev"),
    "title = 'T'\nbeta = (g@g)/2": (2, "in quotes"),
    FR + 'direction = "-g"': (2, "but not both"),
    'title = "T"': (1, "give either beta or direction"),
    'direction = "g@g"': (1, "A direction combines vectors"),
    'beta = "1/L"': (1, "a rule cannot use L"),
    'where = { q = "1/L" }\nbeta = "q"': (2, "a rule cannot use q"),
    '[where]\na = "g@g"\nb = "a*c"\n': (3, "unknown name 'c'"),
    FR + 'where = { s = "g - g_prev" }': (2, "s already has a meaning"),
    FR + 'given = [\n  "sigma < 1/2",\n  "sigm > 0",\n]': (4, "nothing uses the sigm"),
    FR + 'given = ["sigma > 2"]': (2, "contradict each other: no values meet σ < 1 and σ > 2"),
    'beta = "a*b"\ngiven = ["a*b > 1", "0 < a < 1", "0 < b < 1"]': (2, "contradict"),
    FR + 'given = ["alpha < 1"]': (2, "alpha is not one"),
    FR + 'given = ["sigma < 1/2"]\n' + CLAIM + 'given = ["sigma > 1/2"]': (6, "contradict"),
    'given = ["t > 1"]\nvalues = { t = 0.5 }\nbeta = "t"': (2, "needs t > 1"),
    FR + "values = { sigm = 0.5 }": (2, "Did you mean sigma?"),
    FR + 'search = { first = "1", factor = "1/2" }': (2, "give until"),
    FR + 'search = { first = "1/norm(d)", factor = "1/2", until = "f < f_prev" }': (2, "d_prev"),
    FR + 'search = { first = "1", factor = "2", until = "f < f_prev" }': (2, "contradict"),
    FR + CLAIM + 'restart = "powell"': (5, "above the first [[claims]]"),
    FR + CLAIM + CLAIM: (6, "another claim already has the id 'a'"),
    FR + CLAIM + '[[claims]]\nid = "b"\nclaim = "g@d < c"': (7, "unknown name 'c'"),
    FR + CLAIM + 'problems = "convex"': (5, "uniformly-convex"),
    FR + CLAIM + 'assuming = "descent"': (5, "for the claim `converges`"),
    FR + CLAIM.replace("g@d < 0", "converge"): (4, '"converges"'),
    FR + CLAIM.replace("g@d < 0", "converges") + 'assuming = "decent"': (5, "Did you mean descent"),
    FR + '[[claims]]\nclaim = "g@d < 0"': (2, "needs both"),
    'direction = "-g"\n' + CLAIM.replace("g@d", "beta"): (4, "has no beta"),
}


@pytest.mark.parametrize("text", MISTAKES)
def test_a_mistake_gets_its_line_and_its_cause(text, write):
    line, cause = MISTAKES[text]
    with pytest.raises(cg.InputError) as error:
        cg.Solver.from_name(write(text))
    assert f"paper.toml, line {line}: " in str(error.value) and cause in str(error.value)


def test_abbreviations_cannot_fill_the_memory(write):
    doubling = "".join(f'a{i + 1} = "a{i} + a{i}*a{i}"\n' for i in range(60))
    with pytest.raises(cg.InputError, match="written out"):
        cg.Solver.from_name(write('beta = "a60"\n[where]\na0 = "g@g"\n' + doubling))


SAVED_AS = {
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "no-break spaces": lambda text: text.replace(" = ", "\u00a0=\u00a0"),
    "curly quotes": lambda text: text.replace('= "', "= “").replace('"\n', "”\n"),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_opens_as_people_save_it(way, write):
    text = (LITERATURE / "dprp.toml").read_text("utf-8")
    assert hypotheses(write(text)) == hypotheses(write(SAVED_AS[way](text)))
