"""Figures reach their files, whatever the run did."""

import sys

import attrs
import matplotlib
import pytest

import cgtheory as cg
from cgtheory.problems.typed import parse_objective
from cgtheory.render.plots import plot_trace

NO_BAND = (None, None)


def run(text, x0, **changes):
    problem = attrs.evolve(parse_objective(text).problem(x0), **changes)
    return cg.Solver.from_name("fr").solve(problem)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "x0", "status", "name", "signature"),
    [
        ("10x - ln(x)", [0.5], "converged", "domain.png", b"\x89PNG"),
        ("x + y", [1, 1], "unbounded", "failed.PDF", b"%PDF"),
        ("ln(x) + y", [-1, 1], "not-finite", "nowhere.svg", b"<?xml"),
    ],
)
def test_hard_runs_are_saved_in_each_format(tmp_path, text, x0, status, name, signature):
    trace = run(text, x0)
    assert trace.status == status
    plot_trace(trace, tmp_path / name, band=NO_BAND)
    assert (tmp_path / name).read_bytes().startswith(signature)


def test_a_users_text_stays_text_and_no_setting_leaks(tmp_path):
    name, before = r"$\nonsense{$ and $x^2$", matplotlib.rcParams.copy()
    plot_trace(run("x^2", [0], name=name), tmp_path / "one-row.svg")
    assert name in (tmp_path / "one-row.svg").read_text(encoding="utf-8")
    assert matplotlib.rcParams.copy() == before


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(cg.InputError, match=r"must end in \.png, \.svg or \.pdf"):
        plot_trace(run("x^2", [1]), tmp_path / "run.jpg")
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_the_message_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(cg.InputError, match=r'pip install "\.\[plot\]"'):
        plot_trace(run("x^2", [1]), tmp_path / "run.png")
