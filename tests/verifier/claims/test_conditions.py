"""A verdict is about the conditions that the user stated: none is lost, added or misread."""

import attrs
import pytest

import cgtheory as cg
from cgtheory.verifier import engine, recheck, request
from cgtheory.verifier.claims import spelling, standard
from cgtheory.verifier.claims.claim import CONVERGES
from cgtheory.verifier.claims.statement import Statement

BOWL = cg.typed_problem("x^2 + 3y^2", [1, 2])
DY = "(g@g)/(d_prev@y)"
UNIT = cg.Range(0, 1)


def judged(method, claim, **options):
    return cg.verify(method, claim, **{"examples": 3, **options})[0]


def setting_of(method, claim=None, **settings):
    subject = request.subject_of(method, settings)
    return engine.plan([(subject, request.claims_of(claim, subject))])[0].setting


@pytest.fixture
def file(tmp_path):
    def write(*lines):
        (path := tmp_path / "method.toml").write_text("\n".join(lines))
        return str(path)

    return write


def claim(text, *lines):
    return "\n".join(["[[claims]]", 'id = "mine"', f'claim = "{text}"', *lines])


def test_a_constant_that_only_a_condition_names_outlives_its_search(file):
    head = (f'beta = "w*{DY}"', 'search = "goldstein"', 'given = "0 < w < delta"')
    path = file(*head, claim("w < 1/2", 'search = "exact"'))
    assert judged(path, "mine").verdict == "proved"
    assert judged(path, "w < 1/2", line_search="armijo").verdict == "refuted"  # Its δ is in (0, 1).
    assert judged(path, "w < 1/2", line_search="fixed").verdict == "proved"


def test_the_question_of_linear_cg_keeps_the_ranges_of_the_search(file):
    path = file(f'beta = "sigma*{DY}"', 'search = "wolfe"')
    assert setting_of(path, "standard/linear-cg").free == {"sigma": UNIT}
    rule = cg.TypedRule(f"sigma*{DY}", values={"sigma": 0.1})
    kept = setting_of(rule, "standard/linear-cg", given="sigma < 3", delta=0.05)
    assert kept.free == {"sigma": cg.Range(0.05, 1, "[)")}


def test_a_tie_outlives_its_search(file):
    path = file('beta = "0"', 'search = "wolfe"', claim("sigma - delta >= 0", 'search = "fixed"'))
    assert judged(path, "mine").verdict == "proved"
    pinned = setting_of(path, line_search="fixed", delta=0.25)
    assert pinned.free["sigma"] == cg.Range(0.25, 1, "[)")


def test_a_claim_may_declare_the_constants_of_its_typed_search_anew(file):
    search = 'search = "f <= f_prev - delta*(s@s)"'
    assert setting_of(file('beta = "0"', claim("f < f_prev", search))).free == {"delta": UNIT}
    anew = file('beta = "0"', claim("f < f_prev", search, 'given = "delta > 2"'))
    assert setting_of(anew).free == {"delta": cg.Range(2)}


def abbreviating(name):
    return cg.TypedRule(DY, where={name: "-(g@g)"})


@pytest.mark.parametrize(
    ("name", "method", "stated", "settings"),
    [
        ("mu_raw", "cd-dy-new1", "g@d < 0", {"restart": "mu_raw > 1"}),
        ("w", abbreviating("w"), "g@d < 0", {"restart": "w < 0"}),
        ("w", abbreviating("w"), "g@d < 0", {"line_search": "alpha < -w"}),
        ("L", abbreviating("L"), "g@d > 0", {"given": "L < 0"}),
        ("L", cg.TypedRule(f"L*{DY}", values={"L": 0.5}), "g@d < 0", {"given": "L > 0"}),
        ("eta", abbreviating("eta"), "standard/descent", {"given": "eta < 0"}),
        ("w", "dy", cg.Claim(inequality="w < 1", where={"w": "4*sigma"}), {"given": "w < 1"}),
        ("floor", "prp-an1", "nosratipour/lemma-3.1", {"given": "floor > 1"}),
        ("c0", "prp-an1", "nosratipour/lemma-3.1", {"given": "c0 > 9", "problem": BOWL}),
        ("gamma", abbreviating("gamma"), "nosratipour/lemma-3.1", {"line_search": "max"}),
    ],
)
def test_a_name_has_one_meaning(name, method, stated, settings):
    with pytest.raises(cg.InputError, match=f"{name} has two meanings"):
        judged(method, stated, **settings)


def test_a_parameter_that_its_rule_also_notes_can_be_limited():
    assert "u" in setting_of("hassan-spectral", "standard/descent", given="u < 1/2").free


@pytest.mark.parametrize(
    ("stated", "given"),
    [
        ("standard/descent", ["sigma < 1/4"]),
        ("sigma < 1/4", ["sigma < a", "a < b", "4*b < 1"]),
        (
            cg.Claim(
                inequality="sigma < 1/4",
                hypotheses=cg.Hypotheses(given="sigma < a", ranges={"a": cg.Range(0, 0.25)}),
            ),
            [],
        ),
    ],
)
def test_one_run_must_meet_the_conditions(stated, given):
    verdicts = [
        judged("dy", stated, given=given, problem=BOWL, sigma=s).verdict for s in (0.2, 0.3)
    ]
    assert verdicts == ["held", "not-applicable"]


def test_a_trace_says_that_it_breaks_the_conditions_of_a_files_claim(cli, file):
    path = file(f'beta = "w*{DY}"', 'given = "0 < w < 1"', claim("w < 1"))
    shown = cli(f"trace --method {path} --set w=3 --f x^4 --x0 2 --max-iter 2 --claim mine")
    assert "needs w < 1, but w = 3" in " ".join(shown.stdout.split())


def test_a_copy_that_is_changed_to_converges_loses_its_words():
    solver = cg.Solver.from_name("sd")
    copy = attrs.evolve(standard.DEFINED, id="mine", inequality="converges")
    assert Statement(copy, solver).wording() == CONVERGES
    own = cg.Claim(inequality="converges", words="liminf ‖g‖ = 0")
    assert Statement(own, solver).wording() == own.words


def test_what_a_backtracking_factor_says_of_f_is_listed():
    search = '{ first = "1", factor = "2/L", until = "f <= f_prev" }'
    outcome = judged("sd", "L > 2", line_search=search)
    assert outcome.verdict == "proved" and "2/L < 1" in outcome.hypotheses
    with pytest.raises(cg.InputError, match="contradict"):
        judged("sd", "g@d > 0", line_search=search.replace("2/L", "-L"))


@pytest.mark.parametrize("given", [(), "period == 5/2"])
def test_a_typed_parameter_cannot_make_a_period_fractional(given):
    with pytest.raises(cg.InputError, match="period cannot range"):
        judged("prp", "converges", restart=["periodic", "f < period"], given=given)


class Level(cg.Direction):
    def beta(self, step):
        return 0


class TwoFaced(cg.Direction):
    def beta(self, step):
        return 9 if isinstance(step.alpha, float) else 0


def test_a_saved_proof_is_not_about_code_that_differs_on_symbols():
    saved = judged(Level(), "g@d < 0", explain=True).saved_proof
    assert cg.replay(saved, Level()).confirmed
    assert "other results on symbols" in cg.replay(saved, TwoFaced()).message


def test_replay_reads_its_file_once(tmp_path, monkeypatch):
    judged("cd", "beta < 0").certificate.save(path := tmp_path / "run.json")
    reads, read = [], recheck.read_json
    for module in (recheck, spelling):
        monkeypatch.setattr(module, "read_json", lambda *args: reads.append(args) or read(*args))
    assert cg.replay(path).confirmed and len(reads) == 1


def test_a_condition_on_one_side_of_a_tie_still_limits_the_other(file):
    head = (f'beta = "delta*{DY}"', 'search = "wolfe"', 'given = "sigma < 1/2"')
    path = file(*head, claim("delta < 1/2", 'search = "exact"'))
    assert judged(path, "mine").verdict == "proved"


def test_one_run_under_another_search_keeps_the_old_ranges(file):
    head = (f'beta = "w*{DY}"', 'search = "goldstein"', 'given = "0 < w < delta"')
    path, options = file(*head, claim("w < 1/2")), {"problem": BOWL, "line_search": "exact"}
    assert judged(path, "mine", w=0.9, **options).verdict == "not-applicable"
    assert judged(path, "mine", w=0.4, **options).verdict == "held"


def test_a_constant_that_only_the_old_search_ties_to_l_is_refused(file):
    search = 'search = { first = "1", factor = "c/L", until = "f <= f_prev" }'
    head = ('beta = "0"', search, "values = { c = 1, L = 2 }")
    with pytest.raises(cg.InputError, match="c cannot be used under another"):
        judged(file(*head, claim("g@d < c*(g@g)", 'search = "exact"')), "mine")
    assert judged(file(*head, claim("g@d < 0", 'search = "exact"')), "mine").verdict == "proved"


def test_one_run_is_not_vacuous_for_want_of_a_value():
    outcome = judged("dy", "g@d > 0", given=["sigma < c", "c < L"], problem=BOWL)
    assert outcome.verdict == "not-applicable" and "no value of c" in outcome.detail


def test_a_pinned_constant_of_the_old_search_stays_pinned_in_a_saved_proof(file):
    lemma = claim("g@d <= -sigma*(g@g)", 'search = "exact"')
    outcome = judged(file('beta = "0"', 'search = "wolfe"', lemma), "mine", sigma=0.5, explain=True)
    assert "σ = 0.5" in cg.replay(outcome.saved_proof).message


def test_a_typed_restart_may_read_a_parameter_that_the_rule_notes():
    @attrs.frozen
    class Noting(cg.Direction):
        t: cg.Scalar = cg.parameter(0.5, UNIT)

        def beta(self, step):
            return step.note("t", self.t) * (step.g @ step.g) / (step.d_prev @ step.y)

    assert judged(Noting(), "g@d < 0", restart="g@g_prev > t*(g@g)").verdict == "proved"


def test_a_later_part_that_holds_by_rounding_does_not_spoil_a_true_disjunction():
    outcome = judged("sd", "beta == 0 or norm(g)*norm(g) > g@g", problem=BOWL)
    assert (outcome.verdict, outcome.steps_failed) == ("held", 0)


def test_a_premise_may_be_checked_for_a_rule_that_only_floats_can_run():
    class Clipped(cg.Direction):
        def beta(self, step):
            return ((step.g @ step.y) / (step.g_prev @ step.g_prev)).clip(0)

    assert judged(Clipped(), cg.Claim(inequality="beta >= 0", premise="g@y > 0")).verdict == "held"


def test_a_claim_may_name_a_constant_that_it_declares_anew(file):
    lemma = claim("alpha*delta < 1", 'search = "alpha <= delta"', 'given = "delta > 0"')
    assert judged(file('beta = "0"', lemma), "mine").verdict == "refuted"
    assert judged(file('beta = "0*delta"', lemma), "mine").verdict == "proved"


def test_a_range_on_one_side_of_a_tie_still_limits_the_other(file):
    hypotheses = cg.Hypotheses(searches="exact", ranges={"sigma": cg.Range(0, 0.5)})
    lemma = cg.Claim(inequality="delta < 1/2", hypotheses=hypotheses)
    assert judged(file(f'beta = "delta*{DY}"', 'search = "wolfe"'), lemma).verdict == "proved"


def test_a_tie_is_kept_where_a_rule_has_conditions_on_both_its_sides():
    rule = cg.TypedRule(f"{DY}*(1 if delta < 1/5 else 2)", values={"delta": 0.01})
    outcome = judged(rule, "standard/linear-cg", given=["delta > 0", "sigma < 1/5"])
    assert outcome.verdict == "proved"


def test_a_constant_that_is_tied_to_one_that_the_new_search_takes_is_refused(file):
    search = 'search = { first = "1", factor = "c*rho", until = "f <= f_prev" }'
    head = ('beta = "0"', search, 'given = "rho > 0"', "values = { c = 0.5 }")
    with pytest.raises(cg.InputError, match="c cannot be used under another"):
        judged(file(*head, claim("c > 0", 'search = "armijo"')), "mine")
    assert judged(file(*head, claim("c > 0", 'search = "exact"')), "mine").verdict == "proved"


def test_a_condition_is_not_lost_for_naming_a_setting_of_the_stopping_rule():
    given = ["sigma < gtol", "gtol < 1/2"]
    with pytest.raises(cg.InputError, match="gtol cannot range"):
        judged("fr", "standard/descent", given=given)
    assert judged("fr", "standard/descent", given=given, gtol=0.25).verdict == "proved"


def test_repeating_a_claims_condition_does_not_undo_its_declaration(file):
    lemma = claim("alpha < 1", 'search = "alpha <= delta"', 'given = "delta > 0"')
    assert judged(file('beta = "0"', lemma), "mine", given="delta > 0").verdict == "refuted"
    assert judged(file('beta = "0"', 'given = "delta > 0"', lemma), "mine").verdict == "refuted"
    inheriting = claim("alpha < 1", 'search = "alpha <= delta"')
    assert judged(file('beta = "0"', 'given = "delta > 0"', inheriting), "mine").verdict == "proved"


def test_a_saved_proof_covers_a_parameter_that_nothing_limits(file):
    path = file('beta = "0*t"', "values = { t = 1 }", claim("g@d <= t*t - g@g"))
    replayed = cg.replay(judged(path, "mine", explain=True).saved_proof)
    assert replayed.confirmed and "any t" in replayed.message


def test_a_claim_without_a_search_of_its_own_only_narrows_a_constant(file):
    path = file('beta = "0"', 'search = "wolfe"', claim("f < f_prev", 'given = "delta < 1/2"'))
    search = "f <= f_prev + delta*alpha*(g_prev@d_prev)"
    assert judged(path, "mine", line_search=search).verdict == "proved"


def test_a_premise_is_reached_though_nothing_limits_a_parameter(file):
    lemma = claim("f < f_prev", 'assuming = "alpha == 1/1234"')
    assert judged(file(f'beta = "t*{DY}"', "values = { t = 1 }", lemma), "mine").verdict == "proved"


def test_a_claim_about_any_step_only_narrows_a_constant_of_the_users_search(file):
    lemma = claim("f < f_prev", 'search = "any"', 'given = "delta < 1/2"')
    search = "f <= f_prev + delta*alpha*(g_prev@d_prev)"
    assert judged(file('beta = "0"', lemma), "mine", line_search=search).verdict == "proved"


def test_an_abbreviation_that_only_claims_use_does_not_undo_a_declaration(file):
    where = 'where = { b = "alpha*delta" }'
    lemma = claim("b < 1", 'search = "alpha <= delta"', 'given = "delta > 0"')
    refuted = judged(file('beta = "0"', where, lemma), "mine")
    assert refuted.verdict == "refuted" and cg.replay(refuted.certificate).confirmed
    assert judged(file('beta = "0*b"', where, lemma), "mine").verdict == "proved"


def test_a_range_declares_a_constant_anew_as_a_condition_does():
    hypotheses = cg.Hypotheses(searches="alpha <= delta", ranges={"delta": cg.Range(0)})
    lemma = cg.Claim(inequality="alpha < 1", hypotheses=hypotheses)
    assert judged("sd", lemma).verdict == "refuted"


@pytest.mark.parametrize(("factor", "given"), [("c*rho", "0 < rho < 1/2"), ("c/L", "L > 1")])
def test_a_tie_that_the_new_search_repeats_is_not_lost(file, factor, given):
    def search(until):
        return f'search = {{ first = "1", factor = "{factor}", until = "{until}" }}'

    lemma = claim("c > 0", search("f <= f_prev"), f'given = "{given}"')
    path = file('beta = "0"', search("f < f_prev"), "values = { c = 0.5 }", lemma)
    assert judged(path, "mine").verdict == "proved"


@pytest.mark.parametrize("method", ["prp-an1", cg.Solver.from_name("prp-an1")])
def test_a_condition_lets_the_first_estimate_range(method):
    refuted = judged(method, "L0 > 2", given="L0 > 0")
    assert refuted.verdict == "refuted" and cg.replay(refuted.certificate).confirmed
    proved = judged(method, "L0 > 2", given="L0 > 4", explain=True)
    replayed = cg.replay(proved.saved_proof)
    assert replayed.confirmed and "L₀ > 4" in replayed.message
    assert "L estimated" in replayed.message


@pytest.mark.parametrize("settings", [{"L0": 0.01}, {"given": "L0 == 1/100"}], ids=str)
@pytest.mark.parametrize("restart", [(), "L0 < 0"], ids=["alone", "read by a restart"])
def test_a_search_estimates_once_the_user_says_where_from(settings, restart):
    # On 10x² from 1, with ρ = c = 0.1, the step 0.09 gives g = −16 and d = −64/5.
    outcome = judged("prp-an1", "g@d < 0", restart=restart, **settings)
    assert outcome.verdict == "refuted" and "L estimated" in outcome.hypotheses


def test_a_range_for_the_start_of_the_estimate_asks_for_it_too():
    small = cg.Hypotheses(ranges={"L0": cg.Range(0, 0.01)})
    assert judged("prp-an1", cg.Claim(inequality="g@d < 0", hypotheses=small)).verdict == "refuted"


def test_a_saved_proof_alone_says_whether_the_search_estimates():
    proof = judged("prp-an1", "f < f_prev", given="L0 > 4", explain=True).saved_proof
    assert "L estimated" in cg.replay(proof).message
    assert "the true L" in cg.replay(attrs.evolve(proof, keeps_estimate=None)).message


def test_a_presets_search_does_not_narrow_the_conditions_on_a_typed_one():
    # On x² from 1, with σ = 1, the step 1 gives β = 1 and d = 0.
    search = "abs(g@d_prev) <= -sigma*(g_prev@d_prev)"
    assert judged("cd", "g@d < 0", line_search=search, given="0 <= sigma <= 1").verdict == "refuted"


def test_a_search_keeps_its_estimate_though_the_rule_reads_the_start_of_it():
    rule = cg.TypedRule("(g@y)/(g_prev@g_prev) + 0*L0", values={"L0": 3})
    outcome = judged(rule, "g@d < 0", line_search="an1")
    assert outcome.verdict == "refuted" and "L estimated" in outcome.hypotheses
