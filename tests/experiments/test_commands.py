"""`compare` and `reproduce`, as a user runs them."""

import csv
import json
import os
import signal
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from cgtheory import Solver, problems
from cgtheory.cli import app

MINE = """
import attrs
import cgtheory as cg

@attrs.frozen
class Faulty(cg.Direction):
    def beta(self, step):
        raise RuntimeError("[red]slip")

bowl = cg.Problem(f=lambda x: x[0] ** 2 + 9 * x[1] ** 2, grad=lambda x: x * [2, 18], x0=[3, 1])
"""


@pytest.fixture(autouse=True)
def _own_folder_and_environment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", {**os.environ, "COLUMNS": "80"})
    monkeypatch.setattr(sys, "path", sys.path.copy())
    (tmp_path / "mine.py").write_text(MINE)


def run(line, *more):
    return CliRunner().invoke(app, [*line.split(), *more, "--jobs", "1"])


def launch(line):
    command = [sys.executable, "-m", "cgtheory", *line.split()]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, **pipes, text=True, start_new_session=True)


def test_reproduce_shows_printed_beside_measured_and_the_restart():
    result = run("reproduce nosratipour --problem raydan-2 --problem edensch")
    rows = [line.split() for line in result.stdout.splitlines()]
    assert ["raydan-2", "AN1", "58/59", "=", "58/59"] in rows
    assert ["edensch", "AN1", "39/56", "not-descent"] in [row[:4] for row in rows if len(row) == 5]
    assert "2 of 75 rows, so no conclusion" in result.stdout
    assert "8/8" in result.stderr


def test_a_whole_reproduction_fits_80_columns_and_concludes(tmp_path):
    result = run("reproduce hassan --starts 2 --plot profiles.svg")
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert "Printed: with u from (23), the method takes 23%" in result.stdout
    assert "cannot be judged from fewer than 10 starts" in " ".join(result.stdout.split())
    assert "192/192" in result.stderr
    assert "<svg" in (tmp_path / "profiles.svg").read_text(encoding="utf-8")


def test_reproduce_formats_agree():
    line = "reproduce hassan --problem ext-beale --format"
    data = json.loads(run(line, "json").stdout)
    records = list(csv.DictReader(run(line, "csv").stdout.splitlines()))
    assert [row["nit"] for row in data["rows"]] == [int(record["nit"]) for record in records]
    assert [record["printed_nit"] for record in records].count("9") == 11
    assert {entry["start"] for entry in data["runs"]} == {0}
    assert "| ext-beale | u=0.9 | 9/23 |" in run(line, "markdown").stdout
    assert r"\begin{tabular}" in run(line, "latex").stdout


def test_compare_takes_named_typed_and_filed_methods_under_one_stopping_rule():
    result = run(
        "compare --method prp-an2 --method fr --method mine.py:Faulty --format json --gtol 1e-3",
        *("--beta", "(g@g)/(g_prev@g_prev)", "--problem", "mine.py:bowl", "--problem", "raydan-2"),
    )
    data = json.loads(result.stdout)
    counts = {m: [r["nit"] for r in data["runs"] if r["method"] == m] for m in data["methods"]}
    assert counts["fr"] == counts["(g@g)/(g_prev@g_prev)"]
    assert data["solved"]["mine.py:Faulty"] == 0
    trace = Solver.from_name("prp-an2").solve(problems.get("raydan-2"))
    assert counts["prp-an2"][1] == next(it.k for it in trace if abs(it.g).max() <= 1e-3)


def test_compare_shows_the_error_and_sets_parameters_where_they_exist():
    line = "compare --method cd-dy --method mine.py:Faulty --problem booth --set mu=0.25"
    text = run(line).stdout
    assert "mine.py:Faulty on booth: RuntimeError: [red]slip" in text
    assert text.count("mu = 0.25") == 1
    assert "there are no totals" in text


def test_workers_find_the_modules_beside_a_users_file(tmp_path):
    folder = tmp_path / "work"
    folder.mkdir()
    (folder / "neighbour.py").write_text(MINE)
    (folder / "front.py").write_text("from neighbour import Faulty")
    line = "compare --method work/front.py:Faulty --problem booth --jobs 2"
    assert "RuntimeError: [red]slip" in launch(line).communicate(timeout=60)[0]


def test_compare_runs_all_problems_by_default():
    text = run("compare --method sd --max-iter 1 --n 10 --format csv").stdout
    sizes = {record["problem"]: record["n"] for record in csv.DictReader(text.splitlines())}
    assert len(sizes) == 101
    assert [sizes[name] for name in ("hager", "ext-wood", "dixmaana", "booth")] == [
        "10",
        "8",
        "9",
        "2",
    ]


def test_counts_are_the_same_for_any_jobs_even_where_blas_would_thread():
    line = "compare --method prp+ --problem tridia --n 30000 --max-iter 40 --format json --jobs"
    first, second = (json.loads(launch(f"{line} {jobs}").communicate()[0]) for jobs in (1, 2))
    assert first["runs"][0] | {"seconds": 0} == second["runs"][0] | {"seconds": 0}


@pytest.mark.skipif(os.name != "posix", reason="signals a process group")
def test_ctrl_c_in_a_terminal_prints_the_finished_rows():
    quick = "--problem booth --problem matyas --problem zettl --problem raydan-2"
    process = launch(
        f"compare --method sd {quick} --problem staircase-1 --n 5000 --max-iter 1000000 --jobs 2"
    )
    assert any("4/5" in line for line in process.stderr)
    os.killpg(process.pid, signal.SIGINT)
    out, errors = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "raydan-2" in out and "staircase-1" not in out
    assert "Traceback" not in errors


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("reproduce hasan", "Did you mean hassan"),
        ("reproduce classical", "has no experiment"),
        ("reproduce hassan --problem booth", "unknown problem"),
        ("reproduce yhm --output nowhere/x.txt", "no folder"),
        ("reproduce yhm --plot x.docx", "svg"),
        ("reproduce yhm --starts 5", "its own starts only"),
        ("reproduce hassan --problem ext-beale --starts 5", "whole table"),
        ("compare", "name the methods"),
        ("compare --method fr --problem ext-wood --n 6", "multiple of 4"),
        ("compare --method fr --problem booth --n 6", "has 2 variables"),
        ("compare --method fr --set mu=0.5", "parameter 'mu'"),
        ("compare --method fr --gtol -1", "gtol"),
    ],
)
def test_bad_input_exits_2_before_any_run(line, message):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message.lower() in result.stderr.lower()
    assert "Runs" not in result.stderr
