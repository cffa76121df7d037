"""The lessons run, write no file, and reach the conclusions that they tell."""

import runpy
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

import cgtheory as cg

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def lesson(tmp_path, monkeypatch, capsys):
    def run(number):
        (path,) = EXAMPLES.glob(f"{number}_*.py")
        monkeypatch.chdir(tmp_path)
        names = runpy.run_path(str(path), run_name="__main__")
        assert 0 < max(map(len, capsys.readouterr().out.splitlines())) <= 80
        assert not list(tmp_path.iterdir())
        return SimpleNamespace(**names)

    return run


def test_conjugate_directions(lesson):
    found = lesson(1)
    assert found.products == {"sd": (0, Fraction(-8100, 11)), "fr": (Fraction(16200, 121), 0)}
    # For sd, ‖g_k‖ = κ√2·((κ − 1)/(κ + 1))^k.
    assert found.steps == {2: (14, 2), 10: (83, 2), 100: (939, 2)}


def test_finite_termination(lesson):
    found = lesson(2)
    assert (found.trace.nit, list(found.trace.x)) == (4, [4, 7, 8, 6])
    for i, row in enumerate(found.products):
        assert [value != 0 for value in row] == [i == j for j in range(4)]
    assert found.alike == list(found.rules)
    assert found.clustered.success and found.clustered.nit == 3
    assert found.inexact.nit == 4 and any(found.inexact.g)


def test_wolfe_conditions(lesson):
    found = lesson(3)
    assert [10 * alpha for alpha in found.wolfe] == [6, 9, 11, 14, 15]
    assert found.strong_wolfe == found.wolfe[:-1]
    assert found.verdicts == {0.4: "proved", 0.9: "refuted"}


def test_prp_goes_uphill(lesson):
    found = lesson(4)
    assert [slope / sigma**3 for sigma, slope in found.slopes.items()] == [1, 1, 1]
    status, least, most = found.runs[10]
    assert status == "converged" and -1.49 <= least <= most <= -0.51
    assert found.runs[1][0] == "not-descent"
    assert found.lemma.verdict == "proved"


def test_repair_a_constant(lesson):
    found = lesson(5)
    verdicts = [outcome.verdict for outcome in (found.printed, found.repaired, found.greedy)]
    assert verdicts == ["refuted", "proved", "refuted"]
    assert 0.55 <= float(found.sides.observed) < float(found.sides.claimed) == 0.7


def test_your_own_rule(lesson):
    found = lesson(6)
    assert all(trace.success for trace in found.traces.values())
    verdicts = {name: outcome.verdict for name, outcome in found.outcomes.items()}
    assert verdicts == {"Damped": "proved", "Slip": "refuted"}


def test_a_users_own_tests_pass_and_can_fail(monkeypatch):
    names = runpy.run_path(str(EXAMPLES / "test_my_rule.py"))
    tests = [test for name, test in names.items() if name.startswith("test_")]
    assert len(tests) == 3
    for test in tests:
        test()
    monkeypatch.setattr(names["Damped"], "beta", cg.directions.DaiYuan.beta)
    with pytest.raises(AssertionError, match="Counterexample"):
        names["test_sufficient_descent"]()
    names["test_every_direction_descends"]()  # A student whose rule is sound passes this one.
