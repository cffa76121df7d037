"""Exact numbers and intervals, against identities and SymPy."""

import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from cgtheory import sqrt
from cgtheory.base.errors import NotExactError, UndecidedError
from cgtheory.maths.numbers.exact import MAX_DIGITS, Exact
from cgtheory.maths.numbers.interval import Interval
from cgtheory.maths.numbers.rigorous import as_fraction, no_rounding

FRACTIONS = st.fractions(-20, 20, max_denominator=9)
more = settings(max_examples=4 * settings().max_examples)


def test_a_float_means_the_decimal_that_was_typed():
    assert as_fraction(0.2) == Fraction(1, 5)
    assert as_fraction(1 / 3) == Fraction(1, 3)
    assert Exact.of(0.1) + 0.2 == 0.3


def test_nested_roots_cancel_exactly():
    assert sqrt(2) + sqrt(3) == sqrt(5 + 2 * sqrt(6))
    assert sqrt(3 + 2 * sqrt(2)) - sqrt(2) == 1
    assert sqrt(2) * sqrt(3) == sqrt(6)
    assert sqrt(2) + sqrt(3) < sqrt(5 + 2 * sqrt(6) + Fraction(1, 10**200))
    with pytest.raises(ZeroDivisionError):
        1 / (sqrt(2) * sqrt(3) - sqrt(6))


@more
@given(FRACTIONS, FRACTIONS, FRACTIONS, st.integers(0, 30), st.integers(0, 30))
def test_signs_and_values_agree_with_sympy(a, b, c, p, q):
    def number(root):
        inner = a + b * root(p)
        return (inner * inner - c * root(q + root(p))) / (1 + root(q))

    ours, theirs = number(sqrt), sympy.N(number(sympy.sqrt), 60, chop=1e-50)
    assert ours.sign() == sympy.sign(theirs)
    assert float(ours) == pytest.approx(float(theirs), rel=1e-14)


@more
@given(st.sampled_from(["exp", "log", "sin", "cos", "tan", "tanh", "arctan"]), FRACTIONS)
def test_intervals_are_narrow_and_contain_the_value(name, x):
    x = abs(x) + Fraction(1, 7)
    function = getattr(sympy, name.replace("arc", "a"))
    near = Fraction(str(sympy.N(function(sympy.Rational(x)), 100)))
    slack = abs(near) / 10**90
    assert near - slack < getattr(Exact.of(x), name)() < near + slack


def test_intervals_refuse_to_decide_a_tie():
    one = Exact.of(1)
    with pytest.raises(UndecidedError):
        assert one.sin() ** 2 + one.cos() ** 2 == 1


def test_a_fraction_that_outgrows_the_limit_becomes_an_interval():
    large = Exact.of(Fraction(10**MAX_DIGITS // 2 + 1, 3))
    assert isinstance(large * large, Interval)
    assert large * large > large


def test_code_cannot_round_unseen():
    with no_rounding(), pytest.raises(NotExactError, match="float"):
        math.sqrt(Exact.of(2))
