"""Short proofs: they are found, shown, saved and checked, and a spoilt one is rejected."""

import copy
import json
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cgtheory as cg
from cgtheory.verifier.proof.checker.saved import SavedProof

ROOT = Path(__file__).parents[3]
FIXTURE = ROOT / "tests" / "fixtures" / "proof-1.json"
CLASSICS = {
    "lemma": ("cd-dy-new2", "al-bayati/lemma-2.1", "‖g‖²(σb − a)/((1 + σμ)(μa + b))"),
    "al-baali": ("fr", "classical/al-baali", "the induction hypothesis"),
    "zoutendijk": ("fr", "classical/zoutendijk", "the Lipschitz condition"),
    "hager-zhang": (ROOT / "examples/literature/hager-zhang.toml", "descent", "Cauchy-Schwarz"),
}


@pytest.fixture(scope="module")
def reports():
    return {name: cg.verify(m, claim, explain=True) for name, (m, claim, _) in CLASSICS.items()}


@pytest.fixture(scope="module")
def confirmed(tmp_path_factory):
    path = tmp_path_factory.mktemp("proofs") / "changed.proof.json"

    def check(document):
        path.write_text(json.dumps(document))
        try:
            return cg.replay(path).confirmed
        except cg.InputError:
            return False

    return check


@pytest.mark.parametrize("name", CLASSICS)
def test_the_classics_have_short_proofs_that_check_from_their_files(reports, confirmed, name):
    report = reports[name]
    proof = " ".join(str(report).partition("Proof of")[2].split())
    assert CLASSICS[name][2] in proof and "without z3" in proof
    assert confirmed(report[0].saved_proof.to_dict())


def test_the_stored_format_checks_without_z3():
    code = "import sys; sys.modules['z3'] = None; from cgtheory.cli import main; main()"
    command = [sys.executable, "-c", code, "replay", str(FIXTURE)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0 and done.stdout.startswith("Confirmed"), done.stderr


def steps_of(argument):
    yield from argument.get("steps", ())
    for part in argument.get("parts", ()):
        yield from steps_of(part)


@settings(max_examples=3 * settings.default.max_examples)
@given(name=st.sampled_from([*CLASSICS]), seed=st.integers(0, 10**6))
def test_a_changed_weight_or_fact_is_rejected(reports, confirmed, name, seed):
    """A step's gap is an identity, so to scale it, to shift it or to turn its sign breaks it."""
    document, choose = reports[name][0].saved_proof.to_dict(), random.Random(seed).choice
    document = copy.deepcopy(document)
    step = choose([s for a in document["arguments"] for s in steps_of(a) if s["gap"] != "0"])
    if seed % 3:
        step["gap"] = choose(["2*({})", "-({})", "({}) + (g@g)/1000"]).format(step["gap"])
    else:
        step["shows"] = re.sub("[<>]", lambda sign: "><"[sign[0] == ">"], step["shows"])
        step["gap"] = f"-({step['gap']})"
    assert not confirmed(document)


LEMMA = json.loads(FIXTURE.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "change",
    [
        {"inequality": "g@d <= -(1 - 0.99*sigma/(1 + sigma*mu))*(g@g)"},
        {"inequality": LEMMA["inequality"].replace("<=", "<")},
        {"inequality": "converges"},
        {"line_search": "wolfe"},
        {"line_search": "any"},
        {"method": "prp", "restart": [], "inequality": "g@d < 0"},
        {"arguments": []},
        {"invariants": ["g@d > 0"]},
        {"invariants": ["1 < 0"]},
        {"waypoint": "1 < 0"},
        {"excused": ["claim"]},
        {"given": ["sigma > 2", "sigma < 1"], "inequality": "g@d > 0"},
        {"arguments": [{"steps": [{"shows": "1 < 0", "gap": "1"}]}]},
        {"arguments": [{"steps": [{"shows": "1 < 0", "gap": None}]}]},
        {"arguments": [{"by_sign": "g@d_prev", "parts": []}]},
        {"arguments": [{"steps": [{"shows": "__import__('os') < 0", "gap": "1"}]}]},
    ],
    ids=str,
)
def test_a_changed_claim_hypothesis_or_argument_is_rejected(confirmed, change):
    assert confirmed(LEMMA) and not confirmed(LEMMA | change)


def test_a_proof_that_lacks_a_case_is_rejected(reports, confirmed):
    whole = reports["hager-zhang"][0].saved_proof.to_dict()
    splits = [index for index, argument in enumerate(whole["arguments"]) if "parts" in argument]
    assert splits
    for index in splits:
        document = copy.deepcopy(whole)
        document["arguments"][index]["parts"].pop()
        assert not confirmed(document)


def test_a_proof_that_is_not_found_is_labelled_as_z3s(monkeypatch):
    monkeypatch.setattr("cgtheory.verifier.shorten.explain.find", lambda *_: None)
    report = cg.verify("cd", "g@d < 0", explain=True)
    assert report[0].verdict == "proved" and not report[0].is_checked
    assert "It rests on z3" in str(report)


def test_the_referees_document_compiles_and_its_evidence_replays(cli, compile_latex, tmp_path):
    report, folder = tmp_path / "report.tex", tmp_path / "evidence"
    claims = " ".join(f"--claim al-bayati/{id}" for id in ("lemma-2.1", "eq-3.8", "theorem-3.3"))
    cli(f"verify --method cd-dy-new2 {claims} --explain --output {report} --save {folder}")
    assert compile_latex(report.read_text()).exists()
    saved = [*folder.glob("*.proof.json")]
    assert len(saved) == 1 and all(SavedProof.load(path).check() for path in saved)


def test_a_weight_that_may_be_zero_gets_a_case_of_its_own():
    assert cg.verify("hrm", "yhm/beta-nonnegative", explain=True)[0].is_checked
