"""`mark` and `exercise`, as a lecturer uses them."""

import csv
import io
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize, rosen, rosen_der

import cgtheory as cg
from cgtheory.classroom.marking import mark
from cgtheory.classroom.tables.table import parse_table

COLUMNS = ("k", "x1", "x2", "f", "g1", "g2", "beta", "d1", "d2", "alpha")
BOOK = '--method fr --A "3 2; 2 6" --b 2,-8 --x0 -2,-2 --line-search exact'
# Worked by hand: α₀ = 13/75, and β₁ = 784/5625.
ROWS = [
    ["k", "x1", "x2", "beta", "alpha"],
    ["0", "-2", "-2", "", "0.1733"],
    ["1", "0.08", "-0.6133", "0.1394", "0.4121"],
    ["2", "2", "-2", "", ""],
]
# A promise to lecturers: these must never change.
PINNED = {
    "--method fr --seed 7": [
        ("x1^2/2 - 2*x1*x2 + 3*x2^2 - 5*x1 + 9*x2", [-1, -2], None),
        ("3*x1^2/2 - 2*x1*x2 + x2^2 + 6*x1", [-3, -3], None),
    ],
    "--method prp --inexact": [
        ("3*x1^2/2 - x1*x2 + 5*x2^2/2 + x2", [1, 0], ["1/5", "1/4"]),
        ("x1^2 - 2*x1*x2 + 3*x2^2/2 + 6*x1 - 11*x2", [-2, 1], ["1/2", "1/4"]),
    ],
    "--method hs --n 3 --seed 1": [
        ("x1^2 - 2*x1*x2 + 2*x2^2 + 2*x2*x3 + 3*x3^2 + 4*x1 - 12*x2 - 6*x3", [0, 3, 0], None),
        (
            "5*x1^2/2 + 2*x1*x2 + 2*x2^2 - 2*x2*x3 + 2*x3^2 + 3*x1 - 12*x2 + 14*x3",
            [-2, 3, -2],
            None,
        ),
    ],
}


@pytest.fixture(scope="module")
def marked(cli, tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table.txt"

    def run(table, flags, encoding="utf-8"):
        text = table if isinstance(table, str) else "\n".join(",".join(row) for row in table)
        path.write_text(text, encoding=encoding)
        result = cli(f"mark {path} {flags} --format json", None)
        findings = json.loads(result.stdout)
        assert result.exit_code == bool(findings["errors"])
        return findings

    return run


def sheet(cli, flags):
    return json.loads(cli(f"exercise {flags} --format json").stdout)["exercises"]


def flags_for(method, exercise):
    steps = f"--steps {','.join(exercise['steps'])}" if exercise["steps"] else "--line-search exact"
    start = ",".join(map(str, exercise["x0"]))
    return f'--method {method} --f "{exercise["objective"]}" --x0 {start} {steps}'


def table_of(exercise, write=str):
    def cell(row, name):
        return row[name] and (row[name] if name == "k" else write(Fraction(row[name])))

    return [list(COLUMNS), *([cell(row, name) for name in COLUMNS] for row in exercise["answer"])]


def three_digits(value):
    return f"{float(value):#.3g}"


@pytest.fixture(scope="module")
def answered(cli):
    settings = [("fr", ""), ("sd", ""), ("prp", "--inexact"), ("dy", "--steps 1/4,1/2")]
    return [(m, each) for m, more in settings for each in sheet(cli, f"--method {m} {more}")]


def test_each_exercises_own_answers_get_full_marks(answered, marked):
    for method, exercise in answered:
        for write in (str, three_digits):
            findings = marked(table_of(exercise, write), flags_for(method, exercise))
            assert findings["first_error"] is None and method in findings["matches"]


def test_denominators_stay_up_to_100(answered):
    cells = (cell for _, each in answered for row in table_of(each)[1:] for cell in row if cell)
    assert max(Fraction(cell).denominator for cell in cells) <= 100


@settings(max_examples=2 * settings.default.max_examples)
@given(data=st.data())
def test_a_spoilt_cell_is_found_and_costs_one_mark(answered, marked, data):
    method, exercise = data.draw(st.sampled_from(answered))
    write = data.draw(st.sampled_from([str, three_digits]))
    table = table_of(exercise, write)
    cells = [(i, j) for i in range(1, len(table)) for j in range(1, len(COLUMNS)) if table[i][j]]
    i, j = data.draw(st.sampled_from(cells))
    value = Fraction(table[i][j])
    table[i][j] = write(value + data.draw(st.sampled_from([-1, 1])) * max(abs(value), 2) / 3)
    errors = marked(table, flags_for(method, exercise))["errors"]
    assert [(e["k"], e["quantity"]) for e in errors] == [(i - 1, COLUMNS[j].rstrip("12"))]


def test_another_rules_beta_is_named_and_later_rows_follow_from_it(cli, marked):
    (exercise,) = sheet(cli, "--method prp --inexact --count 1 --seed 2")
    findings = marked(table_of(exercise), flags_for("fr", exercise))
    (error,) = findings["errors"]
    assert (error["k"], error["quantity"]) == (1, "beta") and "prp" in error["cause"].lower()
    assert "prp" in findings["matches"] and "fr" not in findings["matches"]


def test_any_step_that_meets_the_conditions_is_right(marked):
    # For f = x² from 1, the strong Wolfe steps with σ = 0.1 are those from 0.45 to 0.55.
    flags = '--method sd --f "x^2" --x0 1 --sigma 0.1'
    assert not marked("k,x,alpha\n0,1,23/50\n1,2/25,", flags)["errors"]
    assert marked("k,x,alpha\n0,1,1/4\n1,1/2,", flags)["first_error"]["quantity"] == "alpha"


def test_scipys_cg_comes_out_as_prp_plus(marked):
    options = {"return_all": True, "maxiter": 25}
    points = minimize(rosen, [-1.2, 1], jac=rosen_der, method="CG", options=options).allvecs
    text = io.StringIO()
    np.savetxt(text, points)
    matches = marked(text.getvalue(), "--method fr --problem rosenbrock")["matches"]
    assert "prp+" in matches and not {"fr", "prp", "hs", "dy"} & set(matches)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("\r\n".join("\t".join(row) for row in ROWS), "utf-16"),
        ("\n".join(";".join(row).replace(".", ",") for row in ROWS), "utf-8-sig"),
        ("\n".join(f"| {' | '.join(row)} |" for row in [ROWS[0], ["---"] * 5, *ROWS[1:]]), "utf-8"),
        ("\n".join("".join(f"{cell:>9}" for cell in row) for row in ROWS), "cp1252"),
    ],
    ids=["excel-text", "decimal-commas", "markdown", "aligned"],
)
def test_tables_open_as_people_save_them(marked, text, encoding):
    assert not marked(text, BOOK, encoding)["errors"]
    assert marked(text.replace("1394", "1494"), BOOK, encoding)["first_error"]["quantity"] == "beta"


def test_a_bad_file_is_named_and_the_others_are_marked(cli, tmp_path):
    text = "\n".join(map(",".join, ROWS))
    for name, content in {"a": text, "b": "no table", "c": text.replace("0.08", "0.8")}.items():
        (tmp_path / f"{name}.csv").write_text(content)
    files = " ".join(str(tmp_path / f"{name}.csv") for name in "abcd")
    rows = [*csv.DictReader(io.StringIO(cli(f"mark {files} {BOOK} --format csv", 2).stdout))]
    assert [row["slips"] for row in rows] == ["0", "", "1", ""]
    shown = cli(f"mark {tmp_path / 'c.csv'} {BOOK}", 1, env={"COLUMNS": "200"}).stdout
    assert "x = x_prev + α d_prev = (-2, -2) + 0.1733" in shown


def test_a_seed_gives_the_same_sheet_in_every_release(cli):
    def problems(flags):
        return [(e["objective"], e["x0"], e["steps"]) for e in sheet(cli, f"{flags} --count 2")]

    assert [problems(flags) for flags in PINNED] == [*PINNED.values()]


def test_both_sheets_compile(cli, compile_latex, tmp_path):
    questions, answers = tmp_path / "q.tex", tmp_path / "a.tex"
    cli(f"exercise --method hs --n 3 --count 2 --output {questions} --answers {answers}")
    assert "Answer" not in questions.read_text()
    for path in (questions, answers):
        assert compile_latex(path.read_text()).exists()


@pytest.mark.parametrize(
    ("table", "checked"),
    [
        ("k;x;alpha\n0;<-2, -2>;13/75 = 0.173\n1;(0.08, -0.6133...);0.412\n2;(2, -2);done", 5),
        ("k;x;g\nk=0;(-2,-2);-4(3,2)\nk=1;(1/75)(6,-46);(-224,336)/75", 4),
        ("Müller\niterate;x;y;beta\nx0;-2;-2;#DIV/0!\nx1;0,08;-0,613;0,139", 3),
    ],
)
def test_cells_may_hold_a_students_working(marked, table, checked):
    findings = marked(table, BOOK, "cp1252")
    assert (findings["errors"], findings["checked"]) == ([], checked)
    assert marked(table.replace("0.08", "0.8").replace("-46", "46").replace("0,08", "0,8"), BOOK)[
        "errors"
    ]


def test_a_step_that_is_left_out_may_be_rounded_like_the_table(marked):
    # d₀ = (20, −16) and α₀ = 41/366 = 0.112, which the student takes as 0.11.
    flags = '--method sd --A "6 -3; -3 6" --b -4,5 --x0 -3,2 --line-search exact'
    assert not marked("k;x\n0;(-3.00, 2.00)\n1;(-0.80, 0.24)", flags)["errors"]
    assert marked("k;x\n0;(-3.00, 2.00)\n1;(-0.60, 0.08)", flags)["errors"]


def test_no_other_reading_excuses_a_wrong_point(marked):
    flags = '--method prp --A "2 0; 0 2" --b 1,3 --x0 -3,0 --line-search exact'
    slip = marked("k;x;alpha\n0;(-3, 0);0.5\n1;(0.75, 1.5);", flags)["first_error"]
    assert (slip["k"], slip["quantity"], slip["expected"]) == (1, "x", 0.5)
    # The first row is the start, so this is no table that begins at a later point.
    flags = '--method hs --A "6 -3; -3 3" --b -4,4 --x0 0,0 --sigma 0.5'
    assert marked("k;x\n0;(0, 0)\n1;(-0.9, 0.6)\n2;(-0.024, 1.464)", flags)["errors"]


@pytest.mark.parametrize("form", ["table", "markdown", "csv", "latex"])
def test_a_trace_gets_full_marks(cli, marked, form):
    assert marked(cli(f"trace {BOOK} --format {form}").stdout, BOOK)["errors"] == []


def test_a_folder_is_marked_and_what_was_left_out_is_said(cli, tmp_path):
    (tmp_path / "a.csv").write_text("k,x1,x2,aplha\n0,-2,-2,0.9\n1,0.08,-0.613,")
    (tmp_path / "b.csv").write_text("k,x1,x2\n0,-2,-2")
    (tmp_path / "c.csv").write_text("k,x1,x2\n0,(2),(2)\n1,0.08,(0.613)")
    shown = " ".join(cli(f"mark {tmp_path} {BOOK}", 2).stdout.split())
    for words in ("not marked: aplha", "ends at k = 1", "nothing in it", "may be a negative"):
        assert words in shown


def test_a_class_shares_its_problem_but_each_start_is_its_own(cli, tmp_path):
    for name, start in (("a", 3), ("b", 3), ("c", 5)):
        (tmp_path / f"{name}.csv").write_text(f"k,x1,x2,f\n0,{start},1,{start**2}\n1,0,1,0")
    result = cli(f'mark {tmp_path} --method sd --f "x1^2" --line-search exact')
    assert "3 of 3 tables are right" in result.stdout
    assert result.stderr.count("x0 has 2 entries") == 2  # Building the problem gives this warning.


def test_f_is_evaluated_once_at_each_trial_point():
    seen = []

    def f(x):
        seen.append(x.tobytes())
        return x @ x

    problem = cg.Problem(f=f, grad=lambda x: 2 * x, x0=[3.0])
    solver = cg.Solver.from_name("sd", line_search="armijo")
    assert not mark(parse_table("k,x,f\n0,3.00,9.00\n1,0.00,0.00"), solver, problem).slips
    assert len(seen) == len(set(seen))


def test_a_search_in_floats_makes_no_exercise(cli):
    assert "--inexact" in cli("exercise --method fr --line-search wolfe", 2).stderr
