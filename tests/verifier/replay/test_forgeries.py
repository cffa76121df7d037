"""Files that were written by hand to get something false confirmed."""

import json

import pytest

import cgtheory as cg

METHOD = {"format_version": 1, "claim": "custom", "line_search": "strong-wolfe", "restart": []}
# Steepest descent descends, and that needs no argument.
PROOF = METHOD | {"kind": "proof", "method": "typed", "beta": "0", "parameters": {}}
PROOF |= {"inequality": "g@d < 0", "arguments": []}
# x₁ = 0.9, d₁ = −1.71, x₂ = −0.81 and d₂ = −0.5751, which is uphill.
RUN = METHOD | {"method": "fr", "parameters": {"delta": "1/10000", "sigma": "9/10"}}
RUN |= {"inequality": "g@d < 0", "objective": "x1^2/2", "x0": ["1"], "steps": ["1/10", "1"]}
RUN |= {"k": 2, "lhs": "0.465831", "rhs": "0"}


@pytest.fixture
def answer(tmp_path):
    """What `replay` says of a document, after "Confirmed: " or "Rejected: "."""

    def replayed(document):
        (tmp_path / "forged.json").write_text(json.dumps(document))
        try:
            result = cg.replay(tmp_path / "forged.json")
        except cg.InputError as error:
            return f"Rejected: {error}"
        return f"{'Confirmed' if result else 'Rejected'}: {result.message}"

    return replayed


@pytest.mark.parametrize("document", [PROOF, RUN])
def test_the_honest_files_are_confirmed(answer, document):
    assert answer(document).startswith("Confirmed")


def test_a_proof_of_descent_does_not_confirm_sufficient_descent(answer):
    # −g·d/‖g‖² = 1/k tends to 0.
    fading = PROOF | {"beta": None, "direction": "-g/k"}
    fading["arguments"] = [{"steps": [{"shows": "k > 0", "gap": "(k - 1) + 1"}]}]
    assert answer(fading).startswith("Confirmed")
    named = fading | {"claim": "standard/sufficient-descent", "inequality": None}
    assert answer(named) == "Rejected: it claims more than a short proof can show"


def test_a_condition_cannot_be_dropped_by_giving_its_parameter_no_value(answer):
    # Al-Baali: FR descends if σ < 1/2. The run has σ = 0.9.
    tied = RUN | {"given": ["sigma < c", "c < 1/2"]}
    assert answer(tied) == "Rejected: it gives no value for c, which its conditions name"
    for c in ("1/4", "1"):
        assert answer(tied | {"parameters": RUN["parameters"] | {"c": c}}).startswith("Rejected")


@pytest.mark.parametrize("value", ["0", "-1"])
def test_nothing_follows_from_a_lipschitz_constant_that_is_not_positive(answer, value):
    uphill = {"inequality": "g@d > 0", "line_search": "alpha*L <= 1", "parameters": {"L": value}}
    assert "a Lipschitz constant must be positive" in answer(PROOF | uphill)


@pytest.mark.parametrize("name", ["k", "n", "L", "sigma", "beta", "g_min", "undefined"])
def test_an_abbreviation_cannot_redefine_a_name_in_the_claim(answer, name):
    assert "two meanings" in answer(PROOF | {"where": {name: "7"}, "inequality": f"{name} == 7"})


def test_an_abbreviation_cannot_make_steepest_descent_break_down(answer):
    rule = {"method": "typed", "beta": "0", "where": {"undefined": "1"}}
    failure = {"inequality": "converges", "steps": [], "k": 0, "lhs": "1"}
    assert "two meanings" in answer(RUN | rule | failure)


@pytest.mark.parametrize("name", ["k", "n", "alpha", "f"])
def test_a_parameter_cannot_replace_a_quantity_of_the_step(answer, name):
    assert "no parameter" in answer(PROOF | {"beta": name, "parameters": {name: "0"}})


def test_a_parameter_cannot_stand_in_for_a_quantity_in_the_conditions(answer):
    # In the run, β is 0.81.
    forged = {"given": ["beta < 0"], "parameters": RUN["parameters"] | {"beta": "-1"}}
    assert "beta is not a parameter" in answer(RUN | forged)


def test_a_certificate_says_what_it_refutes_whatever_its_id(answer):
    said = answer(RUN | {"claim": "classical/al-baali "})
    assert "as this file words it: g·d < 0. Under strong Wolfe steps, δ = 0.0001, σ = 0.9." in said


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"parameters": {"self": "1"}}, "the name of a part"),
        ({"where": {f"w{i}": "g@y" for i in range(201)}}, "more than 200 entries"),
        ({"invariants": ["g@d < 0"] * 51}, "more than 50 invariants"),
        ({"arguments": [{}] * 501}, "more than 500 steps"),
    ],
)
def test_a_damaged_or_oversized_proof_is_refused(answer, change, why):
    assert why in answer(PROOF | change)


def test_a_check_that_runs_out_of_time_says_so(answer, monkeypatch):
    monkeypatch.setattr("cgtheory.verifier.proof.checker.saved.MAX_SECONDS", -1)
    assert answer(PROOF).startswith("Rejected: it cannot be checked in")


def test_the_headline_does_not_repeat_an_id_that_the_file_chose(cli, tmp_path):
    (tmp_path / "run.json").write_text(json.dumps(RUN | {"claim": "classical/al-baali "}))
    said = cli(f"replay {(tmp_path / 'run.json').as_posix()}").stdout
    assert said.startswith("Confirmed: the counterexample to this file's own claim for fr")
    assert "al-baali" not in said


@pytest.mark.parametrize("search", ["alpha < 0", "alpha < 1 and alpha >= 1"])
def test_nothing_follows_from_a_search_that_no_step_meets(answer, search):
    false = PROOF | {"inequality": "f > f_prev + 1", "line_search": search}
    assert answer(false).startswith("Rejected: no step can meet the search's conditions")


def test_a_contradiction_that_the_proof_derives_is_seen_too(answer):
    step = {"shows": "1 - alpha < 0", "gap": "(alpha - 2) + 1"}
    false = PROOF | {"inequality": "f > f_prev + 1", "line_search": "alpha < 1 and alpha > 2"}
    assert "no step can meet" in answer(false | {"arguments": [{"steps": [step]}]})


@pytest.mark.parametrize(
    ("search", "doubted"),
    [("alpha < 1 and alpha > 2", True), ("1 < alpha < 2", False), ("alpha == 1/L", False)],
)
def test_a_proof_says_so_if_no_step_of_its_search_is_found(answer, search, doubted):
    said = answer(PROOF | {"line_search": search})
    assert said.startswith("Confirmed") and ("may be vacuous" in said) == doubted
