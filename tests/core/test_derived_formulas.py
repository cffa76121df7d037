"""The formulas shown to a reader are those that the code computes."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import partial

import attrs
import numpy as np
import pytest

from cgtheory.core.direction import Direction
from cgtheory.core.parameters import values_of
from cgtheory.core.registry import METHODS
from cgtheory.core.runtime.definition import condition_formulas, definitions
from cgtheory.core.runtime.formulas import rule_formula, rule_lines, with_formulas
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.directions import DaiYuan, HagerZhang
from cgtheory.directions.typed import TypedRule
from cgtheory.linesearch import PrescribedSteps
from cgtheory.maths.formula import evaluator, show
from cgtheory.maths.formula.nodes import Call, Conditional, children, rewrite
from cgtheory.maths.numbers.arithmetic import FLOAT, RIGOROUS
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.numbers.relation import Relation
from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.geometry import NAMES
from cgtheory.maths.symbolic.symbols import lift
from cgtheory.problems.typed import parse_objective
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.proof.step import SymbolicStep

RULES = {method.name: method.solver.direction for method in METHODS.values()}
RULES["hz-truncated"] = HagerZhang(truncation=1.5)


def where_defined(expr):
    def otherwise(node):
        asks = isinstance(node, Conditional) and isinstance(node.test, Call)
        return node.otherwise if asks else None

    return rewrite(expr, otherwise)


@pytest.mark.parametrize("name", RULES)
def test_the_derived_formula_gives_the_rules_own_values(name):
    rule = RULES[name]
    formulas = {k: evaluator(where_defined(v)) for k, v in definitions(rule).items()}
    for vectors in np.random.default_rng(0).normal(size=(40, 3, 3)):
        step = Step(*vectors, 0.7, 1.0, 2.0)

        def lookup(name, step=step):
            if name in formulas:
                return formulas[name](lookup, float)
            return values_of(rule)[name] if name in values_of(rule) else getattr(step, name)

        with FLOAT.strictly():
            expected = {"beta": rule.beta(step), "theta": rule.theta(step), **step.notes}
        assert {name: lookup(name) for name in expected} == pytest.approx(expected)


def shown_weights(rule, step):
    """β and θ by the formulas that a reader sees."""
    formulas, parameters = definitions(rule), values_of(rule)

    def decided(node):
        if isinstance(node, Conditional) and isinstance(node.test, Call):  # "… is undefined"
            try:
                lookup(children(node.test)[0].id)
            except ZeroDivisionError:
                return rewrite(node.then, decided)
            return rewrite(node.otherwise, decided)
        return None

    def lookup(name):
        if name in formulas:
            return evaluator(rewrite(formulas[name], decided))(lookup, Exact.of)
        return Exact.of(parameters[name]) if name in parameters else getattr(step, name)

    try:
        return [lookup("beta"), lookup("theta")]
    except ZeroDivisionError:
        return None


def proved_weights(branches, step):
    """β and θ on the one branch of the prover's whose conditions the step meets."""
    known = {f"{u}.{v}": getattr(step, u) @ getattr(step, v) for u in NAMES for v in NAMES}
    known |= {"alpha": step.alpha, "f_prev": step.f_prev, "f_change": step.f - step.f_prev}
    found = []
    for branch in branches:
        values = dict(known)
        value = partial(terms.value_of, values=values, number=Exact.of)
        with suppress(ZeroDivisionError):  # Only on a branch that the step does not take.
            for variable, formula in (equation.args for equation in branch.definitions):
                values[variable.value] = value(formula)
            if all(map(value, branch.of_rule)):
                here = branch.view.iterates[-1]
                weights = here.beta, here.theta
                found.append(None if here.d is None else [value(lift(w).term) for w in weights])
    (weights,) = found
    return weights


@pytest.mark.parametrize("name", RULES)
def test_the_formula_shown_is_the_formula_proved(name):
    """Two tracers follow a rule's code: one for the reader, and one for the prover."""
    rule, rng = RULES[name], np.random.default_rng(0)
    branches = SymbolicStep(Setting(solver=Solver(direction=rule))).branches
    # Small whole numbers give ties and zero denominators.
    for vectors in rng.choice([-2, -1, 1, 2], size=(30, 3, 2)).tolist():
        scalars = Fraction(7, 10), int(rng.integers(-3, 2)), 2
        step = Step(*map(RIGOROUS.vector, vectors), *map(Exact.of, scalars))
        assert shown_weights(rule, step) == proved_weights(branches, step), vectors


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("fr", ["β = ‖g‖²/‖g_prev‖²"]),
        ("prp+", ["β = max(β_raw, 0)", "β_raw = (g·y)/‖g_prev‖²"]),
        ("mpr", ["β = (g·y)/‖g_prev‖²", "θ = (y·d_prev)/‖g_prev‖²"]),
        (
            "cd-dy-new1",
            [
                "β = ‖g‖²/(μ(d_prev·g) − d_prev·g_prev)",
                "μ = 0, if μ_raw is undefined",
                "μ = min(max(μ_raw, 0), 1), otherwise",
                "μ_raw = 1 + (d_prev·g_prev)/(d_prev·g)",
            ],
        ),
    ],
)
def test_presets(name, lines):
    assert rule_formula(RULES[name]) == lines


@attrs.frozen
class WrittenWithNumpy(Direction):
    t: float = 0.1

    def beta(self, step):
        if step.f > step.f_prev:
            return 0
        return np.dot(step.g, step.y - self.t * step.s) / np.linalg.norm(step.g_prev)


class Transcendental(Direction):
    def beta(self, step):
        return math.exp(step.f)


class Looping(Direction):
    def beta(self, step):
        beta = DaiYuan().beta(step)
        while not beta < 1:
            beta = beta / 2
        return beta


def test_a_users_rule():
    assert rule_formula(WrittenWithNumpy()) == [
        "β = 0, if f > f_prev",
        "β = (g·(y − ts))/‖g_prev‖, otherwise",
    ]
    assert show(rule_lines(DaiYuan())[0], "latex") == (
        r"\beta = \frac{\lVert g \rVert^{2}}{d_{\mathrm{prev}} \cdot y}"
    )


class ClippedInside(Direction):
    def beta(self, step):
        return max(step.g @ step.y, 0) / (step.d_prev @ step.y)


def test_a_max_inside_a_formula_stays_a_max():
    assert rule_formula(ClippedInside()) == ["β = max(g·y, 0)/(d_prev·y)"]


@pytest.mark.parametrize(
    ("search", "formulas"),
    [
        ("strong-wolfe", ["φ(α) ≤ φ(0) + δαφ′(0)", "|φ′(α)| ≤ σ|φ′(0)|"]),
        ("exact", ["φ(α) < φ(0)", "φ′(α) = 0"]),
        ("max", ["φ(α) ≤ φ(0) + max(δαφ′(0), −γα²‖d‖²)"]),
        ("dai", ["φ(α) ≤ φ(0) + δαφ′(0)", "g⁺·d⁺ ≠ 0", "g⁺·d⁺ ≤ −c₁‖d⁺‖²"]),
        ("grippo-lucidi", ["φ(α) ≤ φ(0) − δα²‖d‖²", "g⁺·d⁺ ≤ −c₁‖g⁺‖²", "g⁺·d⁺ ≥ −c₂‖g⁺‖²"]),
        (
            "approximate-wolfe",
            [
                "φ(α) ≤ φ(0) + ε|φ(0)|",
                "φ′(α) ≤ (2δ − 1)φ′(0)",
                "φ′(α) ≥ σφ′(0)",
                "φ(α) ≤ φ(0) + δαφ′(0)",
            ],
        ),
    ],
)
def test_a_conditions_formulas_come_from_its_code(search, formulas):
    condition = Solver.from_name("fr").replace(line_search=search).line_search.condition
    tests = [Relation(0, "<", 0, name) for name in condition_formulas(condition)]
    assert [test.formula for test in with_formulas(condition, tests)] == formulas


@pytest.mark.parametrize("rule", [Transcendental(), Looping()])
def test_code_without_a_formula_says_so(rule):
    assert "no formula to show" in rule_formula(rule)[0]


class ZeroTheta(DaiYuan):
    def beta(self, step):
        return 0

    def theta(self, step):
        return 1 / (step.y @ step.y)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("rule", "sentence"),
    [
        (DaiYuan(), "β is undefined at step 1: the denominator d_prev·y is 0."),
        (TypedRule("0.5/(g@g) + 1/(f - f_prev + 1)"), "the denominator f − f_prev + 1 is 0."),
        (TypedRule("norm(y)^-2"), "the denominator ‖y‖ is 0."),
        (TypedRule("sqrt(g@d_prev)"), "the square root of a negative number."),
        (ZeroTheta(), "θ is undefined at step 1: the denominator ‖y‖² is 0."),
    ],
)
def test_the_zero_denominator_is_named(rule, sentence, exact):
    solver = Solver(direction=rule, line_search=PrescribedSteps([1, 1]))
    trace = solver.solve(parse_objective("x").problem([1]), exact=exact)
    assert trace.status == "undefined-beta"
    assert sentence in trace.message
