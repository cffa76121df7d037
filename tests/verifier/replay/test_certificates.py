"""A certificate is recomputed, never believed."""

import json
from pathlib import Path

import pytest

import cgtheory as cg

GOOD = json.loads((Path(__file__).parents[2] / "fixtures" / "certificate-1.json").read_text())
OWN_RULE = """
import pathlib
import cgtheory as cg

pathlib.Path("ran").touch()

class Mine(cg.Direction):
    def beta(self, step):
        return (step.g @ step.y) / (step.g_prev @ step.g_prev)

class Other(cg.Direction):
    def beta(self, step):
        return 0
"""


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def edited(**changes):
    document = {**GOOD, **changes}
    document["parameters"] = {**GOOD["parameters"], **changes.get("parameters", {})}
    Path("c.json").write_text(json.dumps(document))
    return "c.json"


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"lhs": "-1"}, "records lhs"),
        ({"rhs": "-1"}, "records rhs"),
        ({"op": ">="}, "records op"),
        ({"arithmetic": "float"}, "records float"),
        ({"x0": ["20", "2"]}, ""),
        ({"objective": "x1^2/2 + 5*x2^2"}, ""),
        ({"steps": ["2"]}, "step 0 breaks"),
        ({"steps": ["-3/4"]}, "α > 0"),
        ({"steps": None}, "must be listed"),
        ({"k": 2}, "k = 2"),
        ({"parameters": {"sigma": "1/10"}}, "1/2 < σ < 1"),
        ({"parameters": {"delta": "49/100"}}, "step 0 breaks"),
        ({"line_search": "wolfe"}, "needs strong Wolfe"),
        ({"restart": ["powell", "descent"]}, "restart"),
        ({"claim": "al-bayati/lemma-2.1"}, "no violation"),
        ({"claim": "al-bayati/theorem-3.3"}, "no violation"),
        ({"claim": "al-bayati/lemma-2.1", "inequality": "g@d <= -0.7*(g@g)"}, "rewords"),
        ({"beta": "(g@y)/(d_prev@y)"}, "typed rule"),
    ],
)
def test_a_tampered_certificate_is_rejected(cli, changes, why):
    assert cli(f"replay {edited()}").stdout.startswith("Confirmed")
    shown = " ".join(cli(f"replay {edited(**changes)}", status=1).stdout.split())
    assert shown.startswith("Rejected") and why in shown


@pytest.mark.parametrize(
    "changes", [{"k": "1"}, {"k": 10**9}, {"x0": "20"}, {"x0": []}, {"steps": [True]}, {"lhs": 3}]
)
def test_a_malformed_certificate_is_called_damaged(cli, changes):
    assert "damaged" in cli(f"replay {edited(**changes)}", status=2).stderr


def test_a_users_rule_replays_only_when_named_again(cli):
    Path("own.py").write_text(OWN_RULE)
    cli('verify --method own.py:Mine --claim "g@d < 0" --examples 10 --save out', status=1)
    (saved,) = Path("out").iterdir()
    Path("ran").unlink()
    assert "--method file.py:name" in " ".join(cli(f"replay out/{saved.name}", 2).stderr.split())
    assert not Path("ran").exists()
    assert cli(f"replay out/{saved.name} --method own.py:Mine").stdout.startswith("Confirmed")
    assert cli(f"replay out/{saved.name} --method own.py:Other", 1).stdout.startswith("Rejected")


def test_the_step_count_is_exact_too():
    claim = {"claim": "custom", "inequality": "k < 5 or k^-1 + k^-1 + k^-1 <= 3/k"}
    run = {"line_search": "any", "steps": ["1/100"] * 5, "k": 5, "parameters": {}}
    Path("c.json").write_text(json.dumps({**GOOD, **claim, **run}))
    assert "no violation" in cg.replay("c.json").message


def test_a_certificate_survives_saving():
    certificate = cg.Certificate.load(edited())
    certificate.save("again.json")
    assert cg.Certificate.load("again.json") == certificate
