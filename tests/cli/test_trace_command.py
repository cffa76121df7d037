"""`cgtheory trace`, as a lecturer types it."""

import csv
import io
import json
import shlex
import shutil
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from cgtheory.cli import app
from cgtheory.core.registry import METHODS

TEXTBOOK = '--f "1.5x^2 + 0.5y^2 - x*y - 2x" --x0 "-2,4" --line-search exact --exact'
WITNESS = '--method cd-dy-new2 --sigma 3/5 --f "x1^2/2 + 4*x2^2" --x0 "20,1" --steps 3/4 --exact'
OWN_CODE = """
import math
from cgtheory.core.direction import Direction
from cgtheory.core.problem import Problem

class Opaque(Direction):
    def beta(self, step):
        return step.note("[bold]$b_%", math.tanh(step.g[0]) / 100)

class Faulty(Direction):
    def beta(self, step):
        return step.oops

def f(x):
    if x[0] < 0.5:
        raise KeyError("too far")
    return x @ x

raising = Problem(f=f, grad=lambda x: 2 * x, x0=[1, 2])
marked = Problem(f=lambda x: x[0]**2 + x[1]**4, x0=[1, 2], name="[red]a_b & \\\\c")
"""


def trace(arguments, status=0, keys=None):
    result = CliRunner().invoke(
        app, ["trace", *shlex.split(arguments)], keys, {"COLUMNS": "80"}, catch_exceptions=False
    )
    assert status is None or result.exit_code == status, result.output
    return result.output


def iterates(arguments, status=0):
    return json.loads(trace(f"{arguments} --format json", status))["iterates"]


@pytest.fixture
def own_code(tmp_path, monkeypatch):
    (tmp_path / "own.py").write_text(OWN_CODE)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("method", ["fr", "prp", "hs", "cd", "ls", "dy"])
@pytest.mark.parametrize(
    ("f", "x0", "alphas", "beta", "x1", "x2"),
    [
        ("1.5x^2 + 0.5y^2 - xy - 2x", "-2,4", "5/17 17/10", "1/289", "26/17 38/17", "1 1"),
        ("2x²+xy+1.5y²-x-2y", "2,1", "73/331 331/803", "961/109561", "78/331 112/331", "1/11 7/11"),
        ("x^2/2 + 5y^2", "(10, 1)", "2/11 11/20", "81/121", "90/11 -9/11", "0 0"),
    ],
)
def test_textbook_runs(method, f, x0, alphas, beta, x1, x2):
    rows = iterates(f'--method {method} --f "{f}" --x0 "{x0}" --line-search exact --exact')
    assert [row["alpha"] for row in rows] == [*alphas.split(), None]
    assert [row["beta"] for row in rows] == [None, beta, None]
    assert [row["x"] for row in rows[1:]] == [x1.split(), x2.split()]


def test_formula_then_numbers_then_result():
    lines = [line.strip() for line in trace(f"--method fr {TEXTBOOK} --explain").splitlines()]
    for line in (
        "∇f(x, y) = (3x − y − 2, y − x)",
        "d₀·(Ad₀) = 12×42 + (−6)(−18) = 612",
        "α₀ = −(g₀·d₀)/(d₀·(Ad₀)) = −(−180)/612 = 5/17",
        "g₁ = ∇f(x₁) = (3(26/17) − 38/17 − 2, 38/17 − 26/17) = (6/17, 12/17)",
        "β₁ = ‖g₁‖²/‖g₀‖² = (180/289)/180 = 1/289",
        "x₂ = x₁ + α₁ d₁ = (26/17, 38/17) + (17/10)(−90/289, −210/289) = (1, 1)",
    ):
        assert line in lines


@pytest.mark.parametrize("method", list(METHODS))
def test_every_method_is_worked_out_within_80_columns(method):
    shown = trace(f'--method {method} --f "x^2+y^2/2+x^4/9" --x0 1,1 --max-iter 2 --explain', None)
    assert "The rule:" in shown and "β₁ =" in shown and "α₀ =" in shown
    assert max(map(len, shown.splitlines())) <= 80


def test_the_branch_and_the_restart_are_explained():
    # From (1, 1), α₀ = 1/10 gives g₁ = (9/10, 8/5), y₀ = (−1/10, −2/5) and β_raw = −73/500.
    shown = trace(
        '--method prp+ --restart powell --f "x^2/2+y^2" --x0 1,1 --steps 0.1 --exact --explain'
    )
    assert "β_raw < 0, since −73/500 < 0" in shown
    assert "The powell restart acts" in shown
    assert "|g₁·g₀| ≥ 0.2‖g₁‖², since 41/10 ≥ 337/500" in shown
    assert "curvature, |φ′(α)| ≤ σ|φ′(0)|: 41/10 ≤ 1/2 ✗" in shown
    assert "The conditions fail at k = 0" in shown


def test_each_trial_shows_what_it_failed():
    # Dai's search halves α from 1. On f = 2x² from 1, φ(1) = 18 and φ(1/2) = 2 are too high.
    shown = trace('--method prp-dai --f "2x^2" --x0 1 --exact --explain --max-iter 1', None)
    assert "18 ≤ 1249/625 ✗" in shown and "2 ≤ 2499/1250 ✗" in shown


def test_a_witness_shows_its_violation():
    shown = trace(f"{WITNESS} --claim al-bayati/theorem-3.2-c1")
    assert "-784/1235" in shown and "The claim fails at k = 1." in shown
    assert "Every given step meets the conditions." in shown
    claim = json.loads(trace(f"{WITNESS} --claim al-bayati/theorem-3.2-c1 --format json"))["claim"]
    assert [check["holds"] for check in claim["checks"]] == [None, False]
    assert (claim["checks"][1]["lhs"], claim["checks"][1]["rhs"]) == ("-19600/19", "-2275/2")


def test_a_typed_claim_and_its_premise():
    claim = f'{WITNESS} --claim "g@d <= -0.7*(g@g)"'
    assert "fails at k = 1" in trace(f'{claim} --assuming "beta > 1"')
    assert "does not test the claim" in trace(f'{claim} --assuming "beta > 3"')
    assert "holds wherever" in trace(f'{WITNESS} --claim "g@d < 0"')
    assert "outside the claim's hypotheses" in trace(f"{WITNESS} --claim al-bayati/exact-is-cd")


def test_a_claim_gets_the_last_direction():
    run = f"--method fr {TEXTBOOK} --max-iter 1"
    assert iterates(run)[-1]["d"] is None
    assert iterates(f'{run} --claim "g@d < 0"')[-1]["d"] == ["-90/289", "-210/289"]


def test_only_the_user_cuts_given_steps_short():
    tiny = '--method cd-dy-new2 --f "1 + x^2/2" --x0 1e-9 --steps 0.5,0.5,0.5'
    assert len(iterates(tiny)) == 4
    assert len(iterates(f"{tiny} --gtol 1e-6")) == 1
    assert [row["d"] for row in iterates(f"{tiny} --max-iter 1")] == [[-1e-9], [-5e-10]]


def test_a_given_step_must_be_a_backtracking_searchs_own():
    run = '--method prp-dai --f "x^2/4" --x0 1 --exact --steps'
    assert "Every given step meets" in trace(f"{run} 1")
    assert "The conditions fail at k = 0" in trace(f"{run} 1/2")


def test_long_runs_are_shortened_unless_all_is_asked():
    run = "--method sd --problem ext-rosenbrock --n 6 --max-iter 40"

    def steps(shown):
        return {int(line[:2]) for line in shown.splitlines() if line[:2].strip().isdigit()}

    short, whole = trace(run), trace(f"{run} --all")
    assert steps(short) == {*range(10), *range(36, 41)} and "--all shows everything" in short
    assert steps(whole) == set(range(41)) and "…" not in whole
    assert max(map(len, (short + whole).splitlines())) <= 80
    assert "35 more steps are not worked out" in trace(f"{run} --explain")


def test_where_exact_is_impossible_it_says_so():
    assert "needs rounded numbers" in trace("--method fr --problem rosenbrock --exact", 1)
    assert "sin does not give" in trace('--method fr --f "sin x" --x0 1 --exact --explain', 1)
    growing = '--method sd --f "x^4" --x0 1/3 --exact --steps ' + ",".join(["1/7"] * 12)
    assert "outgrown" in trace(growing, 1)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--line-search any", "--steps"),
        ("--assuming k>0", "needs a --claim"),
        ("--plot-step 1", "needs --plot"),
        ("--explain --format csv", "no csv form"),
        ("--interactive --format json", "for the terminal"),
        ("--steps 1,-1", "must be a number > 0"),
        ("--gtol -1", "gtol ≥ 0"),
        ("--claim g@dd<0", "Did you mean d"),
        ("--line-search exact --claim classical/al-baali", "it needs strong Wolfe steps"),
        ("--output nowhere/t.txt", "no folder"),
    ],
)
def test_bad_input(arguments, reason):
    assert reason in trace(f"--method fr --problem rosenbrock {arguments}", 2)


def test_csv_has_every_digit():
    rows = list(csv.DictReader(io.StringIO(trace(f"--method fr {TEXTBOOK} --format csv"))))
    assert [(row["x1"], row["beta"]) for row in rows] == [("-2", ""), ("26/17", "1/289"), ("1", "")]


def test_keys_step_through():
    def headings(keys):
        lines = trace(f"--method fr {TEXTBOOK} --interactive", keys=keys).splitlines()
        return [line for line in lines if line.startswith(("Step ", "The whole run"))]

    assert headings("\nb\nq\n") == ["Step 0", "Step 1", "Step 0"]
    assert headings("\n\n\n") == ["Step 0", "Step 1", "Step 2", "The whole run"]
    assert headings("") == ["Step 0", "The whole run"]


def test_a_users_own_code(own_code):
    shown = trace("--method own.py:Opaque --problem own.py:marked --explain --max-iter 2")
    assert "cannot be shown as a formula" in shown
    assert "[bold]$b_% = " in shown and "[red]a_b & \\c" in shown
    assert "no attribute" in trace("--method own.py:Faulty --problem rosenbrock --explain", 1)
    assert "KeyError('too far')" in trace("--method fr --problem own.py:raising", 1)


def test_a_console_without_greek():
    command = [sys.executable, "-c", "from cgtheory.cli import main; main()", "trace"]
    arguments = shlex.split(f"--method fr {TEXTBOOK} --explain")
    run = subprocess.run(
        command + arguments, capture_output=True, check=True, env={"PYTHONIOENCODING": "ascii"}
    )
    shown = run.stdout.decode("ascii")
    assert "beta1 = ||g1||^2/||g0||^2 = (180/289)/180 = 1/289" in shown
    assert "?" not in shown and "\\u" not in shown


def test_markdown_has_display_math():
    shown = trace(f"--method fr {TEXTBOOK} --explain --format markdown")
    assert r"= \frac{\frac{180}{289}}{180} = \frac{1}{289}" + "\n$$" in shown


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    "run",
    [
        f"{WITNESS} --claim al-bayati/theorem-3.2-c1",
        "--method own.py:Opaque --problem own.py:marked --max-iter 2",
    ],
)
def test_the_handout_compiles(run, own_code):
    trace(f"{run} --explain --format latex --output handout.tex")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "handout.tex"]
    subprocess.run(command, check=True, capture_output=True)


def test_the_ratio_stands_beside_its_bound():
    # Al-Baali's bound is (2σ − 1)/(1 − σ). It needs σ < 1/2, and steps that meet the conditions.
    run = '--method fr --f "x^2/2" --x0 1 --exact --steps 3/2'
    shown = trace(f"{run} --sigma 1/4")
    assert "≤ -2/3" in shown and "✗ -1/2" in shown and "classical/al-baali" in shown
    assert "al-baali, which needs" in trace(f"{run} --sigma 3/4")
    assert "al-baali" not in trace(f"{run} --line-search any")
    # Lemma 2.1 gives −(1 − σ/(1 + σμ)), here with μ = 129/205.
    assert "≤ -797/1412" in trace(WITNESS)


@pytest.mark.parametrize(
    ("claim", "method", "f", "x0", "steps", "k"),
    [
        ("al-bayati/theorem-3.2-c2", "cd-dy-new3 --sigma 3/5", "x^2/2+4y^2", "20,1", "4/5", 1),
        ("al-bayati/eq-3.8", "cd-dy --sigma 3/5", "x^2/2+y^2", "1,1", "2/3", 1),
        ("al-bayati/any-step", "cd-dy-new1 --line-search any", "x^2/2+y^2", "1,1", "4", 1),
        ("hassan/theorem-3.1", "hassan-spectral", "x^2/2", "1", "21/20", 1),
        (
            "hassan/eq-49",
            "hassan-spectral --set u=0 --sigma .49",
            "x^2/2+5y^2/2",
            "10,1",
            ".6,.3",
            2,
        ),
        ("hassan-esmaeel/eq-33", "hassan-esmaeel", "x^2/4+y^2/2", "2,1", "4/3", 1),
        ("classical/fr-large-sigma", "fr --sigma 9/10", "x^2/2", "1", "1/10,1", 2),
    ],
)
def test_known_counterexamples_show_where_they_fail(claim, method, f, x0, steps, k):
    run = f"--method {method} --f {f} --x0 {x0} --steps {steps} --exact --claim {claim}"
    shown = trace(run, None)
    assert f"The claim fails at k = {k}." in shown
    assert "The conditions fail" not in shown and "outside the claim" not in shown


def test_plot(tmp_path):
    run = f"--method sd {TEXTBOOK} --max-iter 1 --plot {tmp_path}"
    trace(f"{run}/run.svg --plot-step 0")
    assert "<svg" in (tmp_path / "run.svg").read_text()
    assert "Problem:" not in trace(f"{run}/run.gif", 2)
