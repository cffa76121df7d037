"""What `compare` takes and prints, against single solves and counts made by hand."""

import csv
import json
import os
import re
import statistics

import attrs
import numpy as np
import pytest
from typer.testing import CliRunner

from cgtheory import DEFAULT_SOLVER, Solver, problems, typed_problem
from cgtheory.cli import app
from cgtheory.core.records import Status
from cgtheory.core.stopping import GradientNorm, MaxIterations
from cgtheory.experiments import Case, Results
from cgtheory.experiments.results import RunCounts
from cgtheory.experiments.starts import ROUNDING, Interval
from cgtheory.render.experiments.comparison import report

STOP = GradientNorm(gtol=1e-6, infinity=True) | MaxIterations(10_000)
DAI_LIAO = "(g@y - t*(g@s))/(d_prev@y)"
UPHILL = "Up: g"


@pytest.fixture(autouse=True)
def _own_folder_and_environment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", {**os.environ, "COLUMNS": "80"})


def run(line, *more):
    return CliRunner().invoke(app, ["compare", *line.split(), *more, "--jobs", "1"])


def data(line, *more):
    result = run(line, *more, "--format", "json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def counts(found, method):
    return [(r["nit"], r["nfev"], r["njev"]) for r in found["runs"] if r["method"] == method]


def solved(method, problem):
    trace = Solver.from_name(method, stop=STOP).solve(problem)
    return trace.nit, trace.nfev, trace.njev


def test_every_size_is_run_and_a_fixed_size_once():
    found = data("--method fr --problem hager --problem booth --n 10 --n 20 --n 10")
    sizes = [(r["problem"], r["n"]) for r in found["runs"]]
    assert sizes == [("hager", 10), ("hager", 20), ("booth", 2)]
    whole = [(r["problem"], r["n"]) for r in data("--method sd --max-iter 0 --n 8 --n 10")["runs"]]
    assert [n for name, n in whole if name in ("ext-wood", "hager")] in ([8, 8, 10], [8, 10, 8])


def test_typed_functions_pair_off_with_their_starts():
    found = data("--method hz --f x^4+y^2 --x0 1,2", "--f", "Bowl: x^2+9y^2", "--x0", "3,1")
    assert [r["problem"] for r in found["runs"]] == ["x^4+y^2", "Bowl"]
    posed = typed_problem("x^4+y^2", [1, 2]), typed_problem("x^2+9y^2", [3, 1])
    assert counts(found, "hz") == [solved("hz", problem) for problem in posed]


def test_a_matrix_from_two_starts_beside_a_named_problem():
    line = "--method fr --line-search exact --problem booth --b 2,-8 --x0 -2,-2 --x0 2,-2"
    runs = data(line, "--A", "3 2; 2 6")["runs"]
    assert [(r["problem"], r["nit"]) for r in runs[1:]] == [
        ("quadratic from -2,-2", 2),
        ("quadratic from 2,-2", 0),
    ]
    assert runs[1]["f"] == pytest.approx(-10)


def test_a_file_a_rule_and_a_direction_run_alike_under_their_labels(tmp_path):
    (tmp_path / "dl.toml").write_text(f'given = ["t >= 0"]\nbeta = "{DAI_LIAO}"\n')
    found = data(
        "--problem rosenbrock --method fr --set t=0.5",
        *("--direction", f"D: -g + {DAI_LIAO}*d_prev", "--beta", f"B: {DAI_LIAO}"),
        *("--method", "File: dl.toml"),
    )
    assert counts(found, "D") == counts(found, "B") == counts(found, "File") != counts(found, "fr")
    assert found["settings"]["File"].startswith("dl.toml, β = ")


def test_given_sets_a_parameter_only_where_it_exists():
    settings = data("--problem booth --method fr --given t>2", "--beta", f"B: {DAI_LIAO}")[
        "settings"
    ]
    assert float(re.search(r"\bt = ([\d.]+)", settings["B"])[1]) > 2
    assert " t = " not in settings["fr"]


def test_f_and_g_are_counted_apart():
    trace = DEFAULT_SOLVER.solve(problems.get("rosenbrock"))
    nit, nfev, njev = trace.nit, trace.nfev, trace.njev
    assert nfev != njev
    text = run("--method default --problem rosenbrock").stdout
    assert f"{nit}/{nfev}/{njev}" in text
    assert re.search(rf"default +1 +{nit} +{nfev} +{njev} ", text)


def test_a_method_that_stops_uphill_gets_both_figures():
    # d = g never descends, so with the restart it is steepest descent.
    line = ("--method sd --problem booth --problem hager", "--direction", UPHILL)
    found = data(*line)
    guarded = found["with_descent_restart"]
    assert (found["solved"]["Up"], guarded["solved"]["Up"]) == (0, 2)
    assert guarded["totals"]["Up"]["nit"] == guarded["totals"]["sd"]["nit"]
    plain, restarted = run(*line, "--summary").stdout.split("Totals with a descent restart")
    assert re.search(r"\nUp +0\n", plain) and re.search(r"\nUp +2 ", restarted)
    last = list(csv.DictReader(run(*line, "--format", "csv").stdout.splitlines()))[-1]
    assert (last["status"], last["restart_status"]) == ("not-descent", "converged")
    assert "with_descent_restart" not in data("--method sd --problem booth")


def test_perturbed_starts_are_seeded_and_shared_by_the_methods():
    line = "--method hz --method dy --problem ext-beale --n 4 --starts 5 --spread 0.1"
    twin = ("--method", "Twin: hz")
    first, again, other = data(line, *twin), data(line), data(line, "--seed", "1")
    assert counts(first, "hz") == counts(first, "Twin") == counts(again, "hz")
    assert counts(first, "hz")[1:] != counts(other, "hz")[1:]
    assert counts(other, "hz")[0] == solved("hz", problems.get("ext-beale", 4))
    shares = [s[0] / h[0] for s, h in zip(counts(first, "dy"), counts(first, "hz"), strict=True)]
    median, low, high = (round(100 * pick(shares)) for pick in (statistics.median, min, max))
    assert f"| {median}% ({low}–{high}%) |" in run(line, "--format", "markdown").stdout


def test_a_perturbation_keeps_to_its_spread_and_can_keep_blocks_equal():
    problem = attrs.evolve(problems.get("ext-wood", 8), x0=[0, -300] * 4)
    own, apart = (case.build().x0 for case in Case(problem).repeated(2, 0.1))
    assert own.tolist() == [0, -300] * 4
    assert (abs(apart - own) <= [0.1, 30] * 4).all() and len(set(apart)) == 8
    alike = Case(problem).repeated(2, ROUNDING, alike=True)[1].build().x0
    assert len(set(alike)) == 2 and (alike != own).all() and np.allclose(alike, own, 1e-13, 1e-13)


def test_an_interval_leaves_out_missing_values():
    assert f"{Interval.of([1.2, float('nan'), 0.5, 0.97]):.0%}" == "97% (50–120%)"
    assert (f"{Interval.of([3, 3]):.0f}", f"{Interval.of([]):.0f}") == ("3", "none")


def article(body, size):
    preamble = rf"\documentclass[{size}pt]{{article}}\usepackage{{amsmath}}"
    return rf"{preamble}\begin{{document}}{body}\end{{document}}"


def test_latex_escapes_labels_and_defines_long_names(compile_latex):
    long_f = "+".join(f"(x{i}-{i})^2" for i in range(1, 13))
    text = run(
        f"--problem ext-beale --f {long_f} --x0 {','.join('0' * 12)} --starts 2 --format latex",
        *("--method", "A&B_1 50%: hz", "--beta", "max(0, (g@y)/(g_prev@g_prev))"),
        *("--direction", UPHILL, "--restart", "abs(g@g_prev) > 9*(g@g)"),
    ).stdout
    assert r"\multicolumn{3}{c}{A\&B\_1 50\%}" in text
    assert r"$\|g\|_\infty$ \ensuremath{\le} $10^{-6}$" in text
    assert "M1: " in text and "P1: " in text and "--restart" not in text
    compile_latex(article(text, 10))


@pytest.mark.parametrize("size", [10, 12])
def test_a_large_latex_table_fits_its_pages(compile_latex, size):
    names = ("WWWWWWWW", "cd-dy-new2", "hassan-esmaeel", "c", "d", "e", "f")

    def outcome(row, column):
        if (row + column) % 7 == 0:
            return RunCounts(status=Status.NOT_DESCENT, rescued=outcome(row, column + 1))
        k = 9000 + column + 10 ** (row % 3)
        return RunCounts(status=Status.CONVERGED, nit=k, nfev=30 * k, njev=20 * k, seconds=9.0)

    cases = [Case(id, problems.describe(id).sizes.nearest(12000)) for id in problems.names()]
    repeats = (each for case in cases for each in case.repeated(2, 0.1))
    outcomes = {
        case: {name: outcome(row, column) for column, name in enumerate(names)}
        for row, case in enumerate(repeats)
    }
    text = report(
        Results(names, outcomes), dict.fromkeys(names, Solver.from_name("fr")), "", "latex"
    )
    log = compile_latex(article(text, size)).with_suffix(".log").read_text(errors="replace")
    assert "Float too large" not in log


def test_latex_marks_the_least_counts_and_the_failures():
    rows = {"a": (5, 9, 9), "b": (7, 8, 9)}
    row = {
        m: RunCounts(status=Status.CONVERGED, nit=i, nfev=f, njev=g)
        for m, (i, f, g) in rows.items()
    }
    results = Results(("a", "b", "c"), {Case("booth"): row | {"c": RunCounts(status=Status.ERROR)}})
    text = report(results, dict.fromkeys("abc", Solver.from_name("fr")), "", "latex")
    assert "booth & 2 & [5] & 9 & [9] & 7 & [8] & [9] & F & F & F" in re.sub(
        r"\\textbf{(\d)}", r"[\1]", text
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--f", "x^2"], "needs a start"),
        (["--x0", "1,2"], "--x0 needs a problem"),
        (["--b", "1,2"], "give --A"),
        (["--f", "x^2", "--f", "x^4", "--x0", "1", "--x0", "2", "--x0", "3"], "one for each"),
        (["--problem", "booth", "--n", "2", "--n", "3"], "not 3"),
        (["--method", "fr: hz"], "two methods are called 'fr'"),
        (["--problem", "booth", "--problem", "booth: matyas"], "two problems"),
        (["--method", ": hz"], "a label is written"),
        (["--given", "q > 1"], "no method here"),
        (["--given", "sigma > 1/2", "--sigma", "0.1"], "needs σ > 1/2"),
        (["--restart", "g@d > -c*(g@g)"], "c has no value"),
        (["--line-search", "f <= f_prev + c*alpha*(g_prev@d_prev)"], "c has no value"),
        (["--line-search", "any"], "finds no step"),
        (["--spread", "0.1"], "give --starts"),
        (["--starts", "2", "--spread", "0"], "between"),
    ],
)
def test_bad_input_exits_2_before_any_run(words, message):
    result = run("--method fr", *words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert "Runs" not in result.stderr
