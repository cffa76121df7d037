"""`verify`, `sharpen`, `list` and `explain`, as a user types them."""

import csv
import io
import json
import os
import re
import subprocess
import sys

import pytest

import cgtheory as cg
from cgtheory.core.registry import CLAIMS, LINE_SEARCHES, METHODS, QUESTIONS
from cgtheory.verifier.claims.scope import claims_for
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.engine import plan

QUICK = "verify --method cd-dy-new2 --claim al-bayati/theorem-3.2-c1 --examples 10"


def test_the_main_job_on_a_plain_console(tmp_path):
    result = subprocess.run(
        [sys.executable, "-m", "cgtheory", "verify", "--method", "cd-dy-new2"],
        cwd=tmp_path,
        env={**os.environ, "NO_COLOR": "1", "COLUMNS": "80", "PYTHONIOENCODING": "ascii"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert re.search(r"proved +al-bayati/lemma-2.1 ", result.stdout)
    assert re.search(r"refuted +al-bayati/theorem-3.2-c1 ", result.stdout)
    assert not re.search(r"[\x1b\\?]", result.stdout) and not result.stderr
    # A command is never wrapped, so that it can be pasted.
    long = [line for line in result.stdout.splitlines() if len(line) > 80]
    assert all(line.startswith("  cgtheory trace") for line in long)
    assert not list(tmp_path.iterdir())


def test_exit_codes_tell_errata_from_other_refutations(cli):
    cli(QUICK, status=0)
    cli(f"{QUICK} --strict", status=1)
    cli('verify --method cd --claim "beta < 0" --examples 10', status=1)


def test_the_json_has_the_promised_fields(cli):
    document = json.loads(cli(f"{QUICK} --format json").stdout)
    (entry,) = document["claims"]
    assert document["format_version"] == 1
    assert {"id", "method", "verdict", "steps_checked"} <= entry.keys()
    fields = {"claim", "method", "parameters", "objective", "x0", "steps", "k", "lhs", "rhs"}
    assert fields <= entry["certificate"].keys()
    assert entry["observed"] < entry["claimed"]


def test_other_formats(cli):
    (row,) = csv.DictReader(io.StringIO(cli(f"{QUICK} --format csv").stdout))
    assert row["verdict"] == "refuted"
    assert "| refuted |" in cli(f"{QUICK} --format markdown").stdout
    assert r"\textbf{al-bayati/theorem-3.2-c1: refuted}" in cli(f"{QUICK} --format latex").stdout


def test_the_output_files_suffix_sets_the_format_unless_one_is_given(cli, tmp_path):
    path = (tmp_path / "methods.json").as_posix()
    cli(f"list methods --output {path}")
    assert json.loads((tmp_path / "methods.json").read_text())["format_version"] == 1
    cli(f"list methods --output {path} --format csv")
    assert (tmp_path / "methods.json").read_text().startswith("method,")


@pytest.mark.parametrize("search", [*LINE_SEARCHES, "any"])
def test_every_claim_compiles_under_every_search(search):
    for name in METHODS:
        subject = Subject.named(name, line_search=search)
        claims = [*claims_for(subject.solver), *QUESTIONS.values()]
        assert sum(len(task.claims) for task in plan([(subject, claims)])) == len(claims)


def test_another_search_leaves_some_claims_not_applicable():
    report = cg.verify("fr", line_search="exact", examples=5)
    assert report["classical/al-baali"].verdict == "not-applicable"
    assert report["classical/quadratic-termination"].verdict == "proved"
    one_run = cg.verify("prp-an1", line_search="wolfe", problem=cg.problems.get("booth"))
    assert one_run["nosratipour/lemma-2.1"].verdict == "not-applicable"


def test_the_command_for_an_undefined_rule_shows_the_denominator(cli):
    command = 'verify --beta "beta = (g@g)/(g@d_prev)" --claim standard/linear-cg --format json'
    (entry,) = json.loads(cli(command, status=1).stdout)["claims"]
    shown = " ".join(cli(entry["trace_command"], status=1).stdout.split())
    assert "denominator g·d_prev is 0" in shown and "fails at k = 1" in shown


def test_a_report_with_a_new_refutation_is_false():
    assert not cg.verify("prp", "g@d < 0", examples=5)
    assert cg.verify("dy", "g@d < 0", examples=5)


def test_a_report_shows_in_a_notebook_with_its_text_escaped():
    html = cg.verify("cd", "g@d < 0", examples=5)._repr_html_()
    assert "<table" in html and "g·d &lt; 0" in html


def test_a_typed_rule_gets_the_standard_questions(cli):
    shown = cli('verify --beta "(g@g)/(d_prev@y)" --examples 10').stdout
    found = dict(map(reversed, re.findall(r"(?m)^ +(\w+) +standard/([\w-]+)", shown)))
    assert found == dict.fromkeys(
        ["defined", "descent", "sufficient-descent", "zoutendijk", "linear-cg", "converges"],
        "proved",
    )
    assert "β = ‖g‖²/(d_prev·y)" in shown and "10/11" in shown


def test_a_premise_narrows_a_claim(cli):
    command = 'verify --beta "(g@y)/(d_prev@y)" --claim "beta >= 0" --examples 10'
    assert "1 refuted" in cli(command, status=1).stdout
    assert "1 proved" in cli(f'{command} --assuming "g@y >= 0"').stdout


def test_one_given_run_is_evidence_or_a_certified_refutation(cli):
    shown = cli("verify --method cd-dy-new2 --sigma 0.6 --problem rosenbrock --format json").stdout
    found = {entry["id"]: entry["verdict"] for entry in json.loads(shown)["claims"]}
    assert found["al-bayati/lemma-2.1"] == "held" and "proved" not in found.values()
    shown = cli("verify --method prp --problem rosenbrock --claim classical/prp-descent").stdout
    assert "1 refuted" in shown


def test_sharpen_shows_no_bound_rounded_inward(cli):
    shown = cli("sharpen --method dy --sigma 0.25").stdout
    assert "4/5 ≤ −g·d/‖g‖² ≤ 4/3" in shown


def test_sharpen_as_json(cli):
    document = json.loads(cli("sharpen --method cd --sigma 0.25 --format json").stdout)
    assert document["proved"] == 0.75 <= document["attained"] < 0.75 + 1e-6


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("verify --method cd-dy-nw2", "Did you mean cd-dy-new2"),
        ("verify --method fr --claim classical/al-bali", "Did you mean classical/al-baali"),
        ("verify --method fr --line-search wolf", "Did you mean wolfe"),
        ("verify --method cd-dy --set mu=2", "0 ≤ mu ≤ 1"),
        ("verify --method fr --sigma 1.5", "0 < sigma < 1"),
        ("verify --method fr --set mu=0.5", "mu"),
        ('verify --beta "g@y / d_prev@y"', "parentheses"),
        ('verify --method fr --claim "g@dd < 0"', "^^"),
        ("verify", "--method"),
        ("verify --method fr --method prp", "only once"),
        ("verify --method fr --claim lemma-2.1", "al-bayati/lemma-2.1"),
        ("verify --method fr --claim al-bayati/lemma-2.1", "is about cd-dy"),
        ('verify --method fr --f "2e-x" --x0 1', "could be an exponent"),
        ("verify --all --sigma 0.3", "takes no settings"),
        ('verify --method fr --assuming "k > 1"', "--claim"),
        ("replay missing.json", "cannot read"),
        ("explain lemma-2.1", "al-bayati/lemma-2.1"),
        ("list method", "methods"),
    ],
)
def test_bad_input_names_its_cause(cli, command, message):
    result = cli(command, status=2)
    assert message in " ".join(result.stderr.split()) and not result.stdout


@pytest.mark.parametrize(
    ("kind", "member"),
    [
        ("methods", "cd-dy-new2"),
        ("claims", "hassan/eq-42"),
        ("problems", "ext-rosenbrock"),
        ("papers", "nosratipour"),
        ("line-searches", "strong-wolfe"),
    ],
)
def test_lists(cli, kind, member):
    lines = cli(f"list {kind}").stdout.splitlines()
    assert any(line.startswith(member) for line in lines) and max(map(len, lines)) <= 80


def test_every_method_and_claim_is_explained(cli):
    for name in METHODS:
        assert "β = " in cli(f"explain {name}").stdout
    for claim in CLAIMS.values():
        shown = cli(f"explain {claim.id}").stdout
        assert "Hypotheses" in shown and ("Recorded erratum" in shown) == bool(claim.erratum)


def test_a_counterexample_shows_a_vector_that_the_rule_names(cli, tmp_path):
    # The exact step from (1, 1) is α = 5/28, so y = −α(4, 36).
    file = tmp_path / "doubled.toml"
    file.write_text('where = { z = "2*y" }\nbeta = "(g@z)/(d_prev@z)"\nsearch = "exact"')
    command = f'verify --method {file} --claim "beta < 0" --f "x^2 + 3y^2" --x0 1,1'
    assert "z = (-10/7, -90/7)" in " ".join(cli(command, status=1).stdout.split())
