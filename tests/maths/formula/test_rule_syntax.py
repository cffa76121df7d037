"""Typed rules and claims, against Python's own reading of the same text."""

import pickle
import random
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cgtheory.core.step import Step
from cgtheory.directions.typed import TypedRule
from cgtheory.maths.formula import (
    Binary,
    FormulaError,
    Name,
    Number,
    evaluator,
    names,
    parse_condition,
    parse_scalar,
    show,
    substitute,
)
from cgtheory.maths.numbers.arithmetic import EXACT, FLOAT
from cgtheory.maths.numbers.exact import Exact

SCALARS, VECTORS = ("a", "b", "sigma", "mu"), ("g", "d", "y", "g_prev", "d_prev")


def scalar(text):
    return parse_scalar(text, SCALARS, VECTORS)


def condition(text):
    return parse_condition(text, SCALARS, VECTORS)


def random_text(rng, depth):
    """Mostly without parentheses, so that precedence decides what it means."""
    if depth == 0:
        return rng.choice(["a", "b", "2", "0.5", "3", "(g@d)", "(2*g@y)", "((g - d/2)@-y)"])
    parts = [random_text(rng, depth - 1) for _ in range(4)]
    return rng.choice(
        [
            "{} + {}",
            "{} - {}",
            "{}*{}",
            "{}/{}",
            "-{}",
            "({})",
            "({})**2",
            "-a**-2*{}",
            "abs({})",
            "min({}, {}, {})",
            "max({}, {})",
            "({} if {} < {} <= {} else b)",
            "({} if not {} > 1 or a > b and {} != 7 else {})",
        ]
    ).format(*parts)


@pytest.mark.parametrize("seed", range(4))
def test_random_formulas_mean_what_python_means_and_print_back(seed):
    rng, compared = random.Random(seed), 0
    for _ in range(60):
        text = random_text(rng, 3)
        values = {name: rng.uniform(-2, 2) for name in "ab"}
        values |= {name: np.array([rng.uniform(-2, 2) for _ in range(3)]) for name in "gdy"}
        expr = scalar(text)
        assert scalar(show(expr, "typed")) == expr
        assert pickle.loads(pickle.dumps(expr)) == expr
        try:
            with FLOAT.strictly():
                expected = eval(text, {}, values)
        except ArithmeticError:
            continue
        exact = {k: EXACT.vector(v) if np.ndim(v) else Exact.of(v) for k, v in values.items()}
        assert evaluator(expr)(values.get, float) == pytest.approx(expected), text
        assert float(evaluator(expr)(exact.get, Exact.of)) == pytest.approx(expected), text
        compared += 1
    assert compared > 50


@pytest.mark.parametrize(
    ("text", "reason", "place"),
    [
        ("g@y / d_prev@y", "use parentheses", "d_prev"),
        ("g@gprev", "Did you mean g_prev", "gprev"),
        ("1 + max(g, 0)", "a vector, where a scalar belongs", "g"),
        ("a + g*y", "write g@y", "g*y"),
        ("g@a", "a scalar, where a vector belongs", "a"),
        ("norm(g + 1)", "one kind", "1"),
        ("g^2", "norm(g)^2", "g"),
        ("a > 0", "a condition, where a scalar belongs", "a > 0"),
        ("a 2", "Write *", "2"),
        ("1/2a", "ambiguous", "1/2a"),
        ("√0.5σ", "ambiguous", "√0.5σ"),
        ("g@gy", "unknown name", "gy"),
        ("g·y²", "in parentheses", "g·y"),
        ("g_k^T y_k", "two ways", "g_k"),
        ("g_k^T y_k / d_{k-1}^T y", "not a quantity", "y_k"),
        ("g_{k+1}^T g_{k-1}", "not a quantity", "g_{k-1}"),
        ("g_k-1^T g_k", "ambiguous", "g_k"),
        ("norm(g(k-1))", "ambiguous", "g("),
        ("(a + (b)", "never closed", "("),
        ("a)", "closes nothing", ")"),
        ("sqr(a)", "Did you mean sqrt", "sqr"),
        ("max(a)", "two or more", "max(a)"),
        ("a.real", "unexpected character", "."),
        ("__import__('os')", "unexpected character", "_"),
        ("((9^9)^9)^9", "nested exponents", "9"),
        ("9^9^9", "exponent", "9^9"),
        ("a^(100*100)", "exponent", "(100*100)"),
        ("1e999999999", "power of ten", "1e999999999"),
    ],
)
def test_an_error_points_at_the_place(text, reason, place):
    with pytest.raises(FormulaError) as caught:
        scalar(text)
    message, shown, carets = str(caught.value).split("\n")
    assert reason in message
    assert "".join(c for c, under in zip(shown, carets, strict=False) if under == "^") == place
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("(" * 900 + "a" + ")" * 900, "nested"),
        ("-" * 1500 + "a", "nested"),
        ("*".join("a" * 900), "nested"),
        ("^".join("a" * 900), "nested"),
        ("+".join("a" * 900), "terms"),
        ("a+" * 1000 + "a", "2,001 characters"),
        ("9" * 1001, "digits"),
        ("9" * 900 + "^100", "digits"),
        ("", "empty"),
    ],
    ids=lambda value: value[:8],
)
def test_limits(text, reason):
    with pytest.raises(FormulaError, match=reason) as caught:
        scalar(text)
    assert len(str(caught.value)) < 250


def test_a_claim_must_be_a_condition():
    with pytest.raises(FormulaError, match="Compare it"):
        condition("g@d")


@pytest.mark.parametrize(
    ("text", "pretty", "latex"),
    [
        ("g@d <= -0.8*(g@g)", "g·d ≤ −0.8‖g‖²", r"g \cdot d \le -0.8\,\lVert g \rVert^{2}"),
        ("g@d ≥ −g@g", "g·d ≥ −‖g‖²", r"g \cdot d \ge -\lVert g \rVert^{2}"),
        ("σ/(1+mu) != sqrt(a)", "σ/(1 + μ) ≠ √a", r"\frac{\sigma}{1 + \mu} \ne \sqrt{a}"),
        ("a/b*2 < a/(b*2)", "(a/b)×2 < a/(b×2)", r"\frac{a}{b} \times 2 < \frac{a}{b \times 2}"),
        ("(-a)^2 > -(a - b)", "(−a)² > −(a − b)", "(-a)^{2} > -(a - b)"),
    ],
)
def test_styles(text, pretty, latex):
    assert show(condition(text), "pretty") == pretty
    assert show(condition(text), "latex") == latex


@pytest.mark.parametrize(
    ("written", "typed"),
    [
        ("g·d ≤ −0.2σ‖g‖²", "g@d <= -0.2*sigma*norm(g)^2"),
        ("|g·d_prev| = σμ√a", "abs(g@d_prev) == sigma*mu*sqrt(a)"),
        ("g·y/d_prev·y > 2·ab", "(g@y)/(d_prev@y) > 2*a*b"),
        ("g^T y / d_prev^Ty < ||g||^2 |a|", "(g@y)/(d_prev@y) < norm(g)^2*abs(a)"),
        ("g_k^T y_{k-1} / d_{k-1}^T y_{k-1} > 0", "(g@y)/(d_prev@y) > 0"),
        ("g_{k+1}^T y_k / ‖g_k‖₂² > 0", "(g@y)/norm(g_prev)^2 > 0"),
        ("g^T_k d_k < 0", "g@d < 0"),
        ("gₖᵀdₖ₋₁ < g'*(y - ag)", "g@d_prev < g@(y - a*g)"),
        (r"\langle g, d \rangle \le -\frac{\mu_k}{2}\|g\|^2", "g@d <= -(mu/2)*norm(g)^2"),
    ],
)
def test_notation_of_reports_and_papers(written, typed):
    assert condition(written) == condition(typed)


def test_a_rule_may_have_a_label():
    assert scalar("β_k^{HS} = g_{k+1}^T y_k / d_k^T y_k") == scalar("(g@y)/(d_prev@y)")


LEAVES = ["a", "k", "f", "sigma", "mu", "beta", "c1", "mu_raw", "e", "L", "2", "0.5", "1e-7"]
trees = st.recursive(
    st.sampled_from([*LEAVES, "(g@d)", "(g@g)", "norm(d_prev)"]),
    lambda inner: st.builds(
        lambda form, parts: form.format(*parts),
        st.sampled_from(
            [
                *("({} + {})", "({} - {})", "({}*{})", "({}*{}*{})", "({}/{})", "(-{})"),
                *("({}^2)", "({}^-1)", "({}^0.5)", "(2^k*{})", "sqrt({})", "abs({})", "(k - 1)"),
                *("max({}, {})", "norm({}*g - y)", "(({}*g)@(y/{}))", "(-g@({}*d_prev))"),
                "({} if {} <= {} and not a == k else 3)",
            ]
        ),
        st.tuples(inner, inner, inner),
    ),
    max_leaves=25,
)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(trees)
def test_what_is_printed_reads_back_with_the_same_value(text):
    scalars = LEAVES[:-3]
    expr = parse_scalar(text, scalars, VECTORS)
    rng = random.Random(0)
    values = {name: rng.uniform(1, 2) for name in scalars}
    values |= {name: np.array([rng.uniform(-2, 2) for _ in range(3)]) for name in VECTORS}
    again = parse_scalar(show(expr), scalars, VECTORS)
    assert names(again) == names(expr)
    with suppress(ArithmeticError), FLOAT.strictly():
        value = evaluator(expr)(values.get, float)
        assert evaluator(again)(values.get, float) == pytest.approx(value), show(expr)


def test_a_root_is_printed_so_that_it_ends():
    assert show(scalar("-sqrt(0.5)*sigma*(g@g)")) == "−(√0.5)σ‖g‖²"
    assert show(scalar("abs(a*abs(b)*mu)")) == "abs(a|b|μ)"


def test_names_and_substitution():
    expr = scalar("max(a, g@d) if b > 0 else 0.2")
    assert names(expr) == {"a", "b", "g", "d"}
    twice = Binary("*", Number(2), Name("mu"))
    assert substitute(expr, {"a": twice}) == scalar("max(2*mu, g@d) if b > 0 else 0.2")
    assert scalar("0.2") == Number(Fraction(1, 5))


@pytest.mark.parametrize("text", ["a > 0 or b > 0", "not (a < 0 and b > 0)", "not 2 < a < b"])
def test_a_name_that_is_not_reached_is_not_looked_up(text):
    assert evaluator(condition(text))({"a": 1.0}.__getitem__, float)


@pytest.mark.parametrize("kind", [float, np.float64, Exact.of])
@pytest.mark.parametrize("text", ["1/a", "a^-1", "sqrt(b)", "b^0.5", "b^(1/3)", "1/0"])
def test_undefined_is_an_arithmetic_error(text, kind):
    with pytest.raises(ArithmeticError):
        evaluator(scalar(text))({"a": kind(0), "b": kind(-1)}.get, kind)


def test_a_typed_rule_is_exact_on_exact_steps():
    def step(arithmetic):
        vectors = map(arithmetic.vector, ([1, 2], [3, -1], [-2, 1]))
        return Step(*vectors, *map(arithmetic.number, (0.5, 1, 4)))

    # y = (−2, 3) and s = (−1, 1/2), so g·(y − s/10) = 4 and d_prev·y = 7.
    rule = pickle.loads(pickle.dumps(TypedRule("g@(y - 0.1*s)/(d_prev@y) + 1/3*(f - f_prev)/10")))
    assert rule.beta(step(EXACT)).rational() == Fraction(4, 7) - Fraction(1, 10)
    assert rule.beta(step(FLOAT)) == pytest.approx(4 / 7 - 0.1)
    assert len({rule, TypedRule(rule.text)}) == 1
    with pytest.raises(FormulaError, match="a rule cannot use d"):
        TypedRule("g@d")


def test_parsing_does_not_import_sympy():
    code = "import sys, cgtheory.problems.typed as f; f.parse_objective('sin x').problem([1])"
    subprocess.run([sys.executable, "-c", f"{code}; assert 'sympy' not in sys.modules"], check=True)
