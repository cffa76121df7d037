"""Narrow consoles, full disks, and files as other systems save them."""

import io
import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import cgtheory as cg

EXAMPLES = Path(__file__).parents[2] / "examples"
RULE = """
import cgtheory as cg

class Mine(cg.Direction):  # é
    def beta(self, step):
        return max(step.g @ step.y, 0) / (step.d_prev @ step.y)
"""


def printed(monkeypatch, encoding, action):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        action()
    stream.seek(0)
    return stream.read()


@pytest.mark.parametrize(("encoding", "norm"), [("cp1252", "||g||"), ("utf-8", "‖g‖")])
def test_results_print_on_any_console(monkeypatch, encoding, norm):
    result = cg.minimize(lambda x: x @ x, [1.0])
    report = cg.verify("sd", "g@d <= -(g@g)", examples=1)
    for thing in (result, result.message, result.trace, report, report[0].statement):
        assert norm in printed(monkeypatch, encoding, lambda t=thing: print(t, f"{t}"))


def test_a_lesson_prints_on_a_narrow_console(monkeypatch):
    path = str(EXAMPLES / "3_wolfe_conditions.py")
    assert "phi(alpha) <=" in printed(monkeypatch, "cp1252", lambda: runpy.run_path(path))
    assert not any("print(" in lesson.read_text("utf-8") for lesson in EXAMPLES.glob("[1-9]_*.py"))


def run(*words, **options):
    command = [sys.executable, "-m", "cgtheory", *words]
    return subprocess.run(command, stderr=subprocess.PIPE, check=False, **options)


def test_a_product_stays_a_product_in_a_narrow_encoding():
    flags = ["--f", "x1^2+5x2^2", "--x0", "2,1", "--line-search", "exact", "--exact", "--explain"]
    narrow = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    done = run("trace", "--method", "fr", *flags, stdout=subprocess.PIPE, env=narrow)
    assert b"(2*2, 10*1) = (4, 10)" in done.stdout


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_named():
    with Path("/dev/full").open("w") as full:
        done = run("--help", stdout=full)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert b"cannot write the output" in done.stderr


@pytest.mark.parametrize(
    ("name", "encoding"), [("RULE.PY", "utf-8"), ("rule.py", "utf-16"), ("rule.py", "latin-1")]
)
def test_a_rule_loads_as_it_was_saved_and_shows_its_max(cli, tmp_path, name, encoding):
    (tmp_path / name).write_text("# coding: latin-1" * (encoding == "latin-1") + RULE, encoding)
    assert "max(g·y, 0)/" in cli(f"trace --method {tmp_path / name}:Mine --f x^2 --x0 1").stdout


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "5%"])
def test_a_spreadsheets_cell_is_not_taken_for_a_comment(cli, tmp_path, cell):
    (tmp_path / "a.csv").write_text(f"3,2 # first row\n2,{cell}\n")
    assert "row 2" in cli(f"trace --method fr --A {tmp_path / 'a.csv'}", 2).stderr


def test_a_repeated_flag_is_warned_of(cli):
    assert "more than once" in cli("trace --method fr --f x^2 --x0 1 --x0 2").stderr


def test_extreme_numbers_get_a_cap_or_a_message(cli):
    cli('verify --method sd --claim "g@d < 0" --examples 1 --jobs 10000000000')
    assert "not finite" in cli("trace --method fr --f 1e308*x^2 --x0 1", 1).output
