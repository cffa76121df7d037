"""A saved trace loads again without loss."""

import json
import math
import random

import attrs
import numpy as np
import pytest

from cgtheory.base.errors import InputError
from cgtheory.core.problem import Problem
from cgtheory.core.solver import Solver
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.numbers.exact import Exact
from cgtheory.problems.typed import parse_objective
from cgtheory.storage.numbers import decode, encode
from cgtheory.storage.trace import load_trace, save_trace

BANANA = parse_objective("100(y - x^2)^2 + (1 - x)^2").problem([-1.2, 1])
BOWL = parse_objective("x^2 + 5y^2").problem([1, 1])
NEW2 = Solver.from_name("cd-dy-new2")
RUNS = {
    "floats": lambda: NEW2.solve(BANANA),
    "scalars": lambda: NEW2.solve(BANANA, record="scalars"),
    "nothing": lambda: NEW2.solve(BANANA, record="nothing"),
    "roots": lambda: Solver.from_name("wyl", line_search=PrescribedSteps([0.1, 0.2, 0.1])).solve(
        BOWL, exact=True
    ),
    "exact restart": lambda: NEW2.replace(line_search=PrescribedSteps([0.01])).solve(
        BOWL, exact=True
    ),
    "failed search": lambda: NEW2.solve(parse_objective("|x| + x/3").problem([1.1])),
    "not finite": lambda: NEW2.solve(Problem(f=lambda x: math.nan, x0=[math.inf, 1])),
    "no iterate": lambda: NEW2.solve(parse_objective("sin x").problem([1]), exact=True),
}


def same(a, b):
    if isinstance(a, (tuple, np.ndarray)):
        return len(a) == len(b) and all(map(same, a, b))
    if hasattr(a, "keys"):
        return list(a) == list(b) and same(tuple(a.values()), tuple(b.values()))
    return bool(a == b) or (a != a and b != b)


@pytest.mark.parametrize("name", RUNS)
def test_round_trip(name, tmp_path):
    trace, path = RUNS[name](), tmp_path / "trace.json"
    save_trace(trace, path)
    json.loads(path.read_text(), parse_constant=pytest.fail)
    loaded = load_trace(path)
    assert same(trace.iterates, loaded.iterates)
    for field in ("status", "message", "arithmetic", "scalars_from", "nit", "nfev"):
        assert getattr(loaded, field) == getattr(trace, field)
    # A loaded trace has no function, and so another picture.
    assert loaded._repr_html_().split("</table>")[0] == trace._repr_html_().split("</table>")[0]
    save_trace(loaded, tmp_path / "again.json")
    assert load_trace(tmp_path / "again.json").setup == loaded.setup


def test_a_loaded_trace_keeps_the_method(tmp_path):
    save_trace(Solver.from_name("fr", sigma=0.4).solve(BOWL), tmp_path / "t.json")
    setup = load_trace(tmp_path / "t.json").setup
    assert (setup.method, setup.formula) == ("fr", ("β = ‖g‖²/‖g_prev‖²",))
    assert setup.parameters == {"delta": "0.0001", "sigma": "0.4"}
    assert setup.objective == "x1^2 + 5*x2^2"


def test_nested_roots_and_intervals_survive():
    rng = random.Random(0)
    for _ in range(40):
        a, b, c = (Exact.of(rng.randint(-9, 9)) / rng.randint(1, 9) for _ in range(3))
        value = (
            a + b * (abs(c) + 2).sqrt() - (c + (a * a + 3).sqrt()) * (5 + (b * b + 1).sqrt()).sqrt()
        )
        assert decode(encode(value, exact=True)) == value
    huge = (Exact.of(10**900 + 1) / (10**900 + 3)).sqrt()
    assert decode(encode(huge, exact=True)) == huge
    interval = -Exact.of(2).log()
    assert decode(json.loads(json.dumps(encode(interval, exact=True)))).bounds == interval.bounds


@pytest.mark.parametrize(
    "damage",
    [
        lambda d: d.pop("iterates"),
        lambda d: d["iterates"].pop(),
        lambda d: d.update(status="fine"),
        lambda d: d.update(method=["fr"]),
        lambda d: d.update(iterates=[1]),
        lambda d: d["iterates"][0].update(f="__import__('os')"),
        lambda d: d["iterates"][0].update(f="9**9**9"),
        lambda d: d["iterates"][0].update(f="1/0"),
        lambda d: d["iterates"][0].update(f=None),
        lambda d: d["iterates"][0].update(x=[1.0]),
        lambda d: d["iterates"][0].update(k="0"),
        lambda d: d["iterates"][0].update(notes=[]),
    ],
)
def test_a_damaged_file_gets_a_message(damage, tmp_path):
    path = tmp_path / "t.json"
    save_trace(NEW2.solve(BOWL), path)
    document = json.loads(path.read_text())
    damage(document)
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match="is damaged"):
        load_trace(path)


def test_a_notebook_shows_a_users_text_as_text():
    html = NEW2.solve(attrs.evolve(BOWL, name="<script>&"))._repr_html_()
    assert "<table>" in html and "&lt;script&gt;&amp;" in html and "<script>" not in html
