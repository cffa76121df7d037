"""`verify --all`: its verdicts, its evidence, and the docs that repeat them."""

import json
import re
from collections import defaultdict
from pathlib import Path

import attrs
import pytest
import z3

from cgtheory.cli import verify_run

PAPER_PAGES = Path(__file__).parents[2] / "docs" / "papers"
# Worked out by hand, apart from the program.
TRUTH = {
    "proved": """
        al-bayati/lemma-2.1 al-bayati/theorem-3.2 al-bayati/exact-is-cd al-bayati/new1-is-max
        al-bayati/new2-is-hs al-bayati/new3-is-dl nosratipour/lemma-2.1 nosratipour/lemma-2.2
        nosratipour/lemma-3.1 nosratipour/theorem-3.1 nosratipour/section-4-gl hassan/eq-29
        hassan/theorem-3.2 hassan/property-star hassan/eq-49-nonnegative
        hassan-esmaeel/eq-41-corrected yhm/beta-nonnegative yhm/theorem-1 yhm/eq-11 yhm/lemma-1
        classical/zoutendijk classical/al-baali classical/cd-descent classical/dy-descent
        classical/hz-descent classical/dk-descent classical/wyl-descent
        classical/quadratic-termination al-bayati/theorem-3.3 hassan-esmaeel/theorem-4.1
        yhm/theorem-2""",
    "refuted": """
        al-bayati/theorem-3.2-c1 al-bayati/theorem-3.2-c2 al-bayati/eq-3.8 al-bayati/any-step
        nosratipour/section-4-gl-same-c hassan/theorem-3.1 hassan/eq-42 hassan/eq-49
        hassan-esmaeel/eq-33 hassan-esmaeel/theorem-3.1 hassan-esmaeel/eq-41
        classical/prp-descent classical/fr-large-sigma""",
    "vacuous": "al-bayati/theorem-3.1",
    # For cd-dy, Theorem 3.3 would cover every μ, and so CD, for which no argument is known.
    "inconclusive": "hassan/lemma-3.3 al-bayati/theorem-3.3",
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return tmp_path_factory.mktemp("evidence")


@pytest.fixture(scope="module")
def ledger(cli, saved):
    def without_short_proofs(work, problem, options, jobs, run=verify_run.run):
        return run(work, problem, attrs.evolve(options, explain=False), jobs)

    with pytest.MonkeyPatch.context() as patch:  # Short proofs have their own tests.
        patch.setattr(verify_run, "run", without_short_proofs)
        result = cli(f"verify --all --jobs 2 --format json --save {saved.as_posix()}")
    assert "Verifying" in result.stderr
    return json.loads(result.stdout)["claims"]


def verdicts(ledger):
    found = defaultdict(set)
    for entry in ledger:
        found[entry["id"]].add(entry["verdict"])
    return found


def test_every_verdict_is_the_truth(ledger):
    truth = [{"id": id, "verdict": verdict} for verdict, ids in TRUTH.items() for id in ids.split()]
    assert verdicts(ledger) == verdicts(truth)
    theorem = {e["method"]: e["verdict"] for e in ledger if e["id"] == "al-bayati/theorem-3.3"}
    assert [method for method, verdict in theorem.items() if verdict != "proved"] == ["cd-dy"]


def test_the_docs_give_the_same_verdicts(ledger):
    text = "".join(page.read_text("utf-8") for page in PAPER_PAGES.glob("*.md"))
    rows = re.findall(r"^\| `([\w-]+/[\w.-]+)` \|.*\| \**([^|]+) \|$", text, re.MULTILINE)
    words = "|".join(TRUTH)
    assert {claim: {*re.findall(words, cell)} for claim, cell in rows} == verdicts(ledger)


def test_no_pass_is_empty_and_every_refutation_is_explained(ledger):
    for entry in ledger:
        assert (entry["steps_checked"] == 0) == (entry["verdict"] == "vacuous"), entry
        assert bool(entry["erratum"]) == bool(entry["certificate"]), entry
        assert bool(entry["proof"]) == (entry["verdict"] in ("proved", "vacuous")), entry


def test_the_estimate_of_l_is_outside_the_theorems_and_often_breaks_them(ledger):
    estimated = [e["under_estimate"] for e in ledger if e["id"] == "nosratipour/lemma-2.1"]
    assert {entry["verdict"] for entry in estimated} == {"not-applicable"}
    assert all(0 < entry["steps_failed"] < entry["steps_checked"] for entry in estimated)


def test_every_printed_command_shows_the_violation(ledger, cli):
    refuted = [entry for entry in ledger if entry["verdict"] == "refuted"]
    for entry in refuted:
        shown = " ".join(cli(entry["trace_command"], status=None).stdout.split())
        failures = re.search(r"The claim fails at k = ([\d, ]+)\.", shown)
        assert failures and str(entry["certificate"]["k"]) in failures[1], shown
        assert "outside the claim's hypotheses" not in shown and "conditions fail" not in shown
    assert len(refuted) > 13


def test_every_saved_certificate_replays(ledger, saved, cli):
    files = list(saved.glob("*.json"))
    assert len(files) == sum(entry["verdict"] == "refuted" for entry in ledger)
    assert all(cli(f"replay {file.as_posix()}").stdout.startswith("Confirmed") for file in files)


def test_a_saved_proof_stands_alone_and_needs_its_hypotheses(ledger, saved):
    def answers(text):
        script = f"(set-option :timeout 20000)\n{text}"
        context = z3.Context()
        return set(z3.Z3_eval_smtlib2_string(context.ref(), script).split())

    assert len(list(saved.glob("*.smt2"))) == sum(bool(entry["proof"]) for entry in ledger)
    text = (saved / "cd--classical-cd-descent.smt2").read_text()
    assert answers(text) == {"unsat"}
    assert "sat" in answers(re.sub(r".*the curvature condition", "", text))
