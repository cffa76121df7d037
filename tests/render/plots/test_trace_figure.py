"""What each panel says, read back from the figure."""

import math
from fractions import Fraction

import numpy as np
import pytest

import cgtheory as cg
from cgtheory.linesearch import PrescribedSteps
from cgtheory.problems.typed import parse_objective
from cgtheory.render.plots import plot_trace
from cgtheory.verifier.claims.along import check_along, resolve_claim

NO_BAND = (None, None)
FR_BAND = (-10 / 9, -8 / 9)  # Al-Baali's, at σ = 0.1.


def run(method, text, x0, steps=None, exact=False, **settings):
    solver = cg.Solver.from_name(method, **settings)
    if steps:
        solver = solver.replace(line_search=PrescribedSteps(steps, instead_of=solver.line_search))
    return solver.solve(parse_objective(text).problem(x0), exact=exact)


def panel(figure, title):
    (axes,) = (axes for axes in figure.axes if axes.get_title("left").startswith(title))
    return axes


def words(axes):
    legend = axes.get_legend()
    texts = (text.get_text() for text in (legend.get_title(), *legend.get_texts()))
    return " ".join(" ".join(texts).split())


def curve(axes, label):
    (line,) = (line for line in axes.lines if line.get_label().startswith(label))
    return line.get_xydata()


def test_an_exact_run_is_drawn_over_its_contours_and_the_band_is_found():
    trace = run("fr", "1.5x^2 + 0.5y^2 - xy - 2x", [-2, 4], exact=True, line_search="exact")
    figure = plot_trace(trace)
    path = panel(figure, "The path")
    assert path.lines[0].get_xydata() == pytest.approx(
        np.array([[-2, 4], [26 / 17, 38 / 17], [1, 1]])
    )
    assert (path.get_xlabel(), path.get_ylabel()) == ("x", "y") and path.collections
    assert words(panel(figure, "Descent")) == "proved: exactly −1"
    assert curve(panel(figure, "Step 0"), "first minimiser")[0, 0] == pytest.approx(5 / 17)


@pytest.mark.parametrize(
    ("search", "low", "high"),
    [("strong-wolfe", 0.6, 1.4), ("wolfe", 0.6, 1.5)],
)
def test_the_shading_is_the_admissible_interval(search, low, high):
    # φ(α) = (1 − α)²/2: curvature needs |1 − α| ≤ σ or α ≥ 1 − σ, and decrease α ≤ 2(1 − δ).
    # The given step is far too short, so the view has to reach past it.
    trace = run("fr", "x^2/2", [1], steps=[0.1], line_search=search, sigma=0.4, delta=0.25)
    axes = panel(plot_trace(trace, band=NO_BAND), "Step 0")
    (patch,) = axes.patches
    corners = patch.get_patch_transform().transform(patch.get_path().vertices)[:, 0]
    assert (corners.min(), corners.max()) == pytest.approx((low, high), abs=1e-4)
    assert curve(axes, "step taken") == pytest.approx(np.array([[0.1, 0.405]]))


@pytest.mark.parametrize(
    ("step", "caption"),
    [
        (Fraction(11, 10), "proved: −1.112 to −0.8888"),  # On the very edge of the conditions.
        (Fraction(11, 10) + Fraction(1, 10**20), "Not guaranteed here: step 0 fails"),
    ],
)
def test_a_band_is_called_proved_only_if_the_given_steps_are_admissible(step, caption):
    trace = run("fr", "x^2/2", [1], steps=[step], exact=True)
    figure = plot_trace(trace, band=FR_BAND)
    said = words(panel(figure, "Descent"))
    assert said.startswith(caption) and ("proved" in said) == ("proved" in caption)
    assert ("No bound" in words(panel(figure, "Zoutendijk"))) != ("proved" in caption)


@pytest.mark.parametrize(("given", "proved"), [(3, True), (1.9, False)])
def test_a_band_that_rests_on_l_needs_a_valid_one(given, proved):
    trace = run("prp-an1", "x^2/2 + y^2", [1, 1], L=given, max_iter=3)
    said = words(panel(plot_trace(trace, band=(-1.49, -0.51)), "Descent"))
    assert ("proved" in said) == proved and ("not known to be valid" in said) != proved


def test_a_band_that_the_run_leaves_is_not_called_proved():
    trace = run("fr", "x^2/2 + y^2", [1, 1])
    said = words(panel(plot_trace(trace, band=(None, -1.5)), "Descent"))
    assert "proved" not in said and "outside" in said


@pytest.mark.parametrize(
    ("method", "claim"), [("fr", "classical/zoutendijk"), ("yhm", "yhm/lemma-1")]
)
def test_the_sum_and_its_bound_are_those_of_the_claim(method, claim):
    trace = run(method, "x^2 + 5y^2 + cos(x + y)", [5, 2], max_iter=4)
    axes = panel(plot_trace(trace, band=NO_BAND), "Zoutendijk")
    sides = [check.relation for check in check_along(resolve_claim(claim), trace)[1:]]
    assert curve(axes, "the sum")[1:, 1] == pytest.approx([side.lhs for side in sides])
    assert curve(axes, "bound")[1:, 1] == pytest.approx([side.rhs for side in sides])


def test_without_l_the_sum_stands_alone():
    axes = panel(plot_trace(run("fr", "x^4", [1.5]), band=NO_BAND), "Zoutendijk")
    assert len(axes.lines) == 1 and "no Lipschitz constant is known" in words(axes)


def test_a_function_that_raises_away_from_the_run_leaves_a_gap():
    def f(x):
        if x[0] < -0.05:
            raise KeyError("off the map")
        return x @ x

    solver = cg.Solver.from_name("sd", line_search=PrescribedSteps([0.45]))
    trace = solver.solve(cg.Problem(f=f, grad=lambda x: 2 * x, x0=[1, 1]))
    assert "f undefined or huge" in words(panel(plot_trace(trace, band=NO_BAND), "The path"))


def test_a_run_without_vectors_keeps_the_panels_that_it_can():
    problem = cg.problems.get("ext-rosenbrock", n=10_000)
    trace = cg.Solver.from_name("cd", max_iter=70).solve(problem, record="scalars")
    figure = plot_trace(trace, band=NO_BAND)
    assert len(figure.axes) == 3
    sizes = panel(figure, "The gradient").lines[-1].get_ydata()
    assert sizes == pytest.approx([math.sqrt(iterate.g_norm2) for iterate in trace])
    with pytest.raises(cg.InputError, match="partly recorded"):
        plot_trace(trace, step=0)


def test_a_step_past_the_end_is_refused():
    trace = run("fr", "x^2 + 5y^2", [5, 1], line_search="exact")
    with pytest.raises(cg.InputError, match="last is at step 1"):
        plot_trace(trace, step=2)


def test_a_loaded_trace_is_drawn_as_the_run_was(tmp_path):
    trace = run("fr", "x^2 + 5y^2", [2, 1])
    cg.save_trace(trace, tmp_path / "run.json")
    figures = [plot_trace(t, band=NO_BAND) for t in (trace, cg.load_trace(tmp_path / "run.json"))]
    own, loaded = (
        [line.get_xydata().tolist() for line in panel(f, "The path").lines] for f in figures
    )
    assert own and loaded == own
