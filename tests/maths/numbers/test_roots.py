"""The first sign change of a polynomial whose roots are planted."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cgtheory.maths.numbers.arithmetic import sqrt
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.numbers.interval import Interval
from cgtheory.maths.numbers.roots import first_rise

ROOTS = st.fractions(-4, 20, max_denominator=8).filter(bool)


def with_roots(roots, *more):
    """The product of the factors 1 − t/root and of `more`, with the sign that makes p(0) < 0."""
    p = np.array([Exact.of(-1)], dtype=object)
    for factor in (*([1, -1 / Exact.of(root)] for root in roots), *more):
        p = np.convolve(p, np.array(factor, dtype=object))
    return list(p)


@settings(max_examples=8 * settings().max_examples)
@given(st.dictionaries(ROOTS, st.integers(1, 3), max_size=4), st.booleans())
def test_the_first_root_of_odd_multiplicity_is_found(multiplicities, complex_pair):
    roots = [root for root, count in multiplicities.items() for _ in range(count)]
    crossings = [root for root, count in multiplicities.items() if root > 0 and count % 2]
    p = with_roots(roots, *[[1, -1, 1]] * complex_pair)
    assert first_rise([*p, Exact.of(0)]) == min(crossings, default=None)


def test_a_dip_too_narrow_for_floats_is_found():
    assert first_rise(with_roots([1, 1 + Fraction(1, 10**30), 5])) == 1


def test_a_root_of_a_quadratic_is_a_surd():
    assert first_rise(with_roots([], [2, 0, -1])) == sqrt(2)


@pytest.mark.parametrize("scale", [1, sqrt(3), Interval.pi()])
def test_other_roots_are_enclosed(scale):
    root = first_rise([c * scale for c in with_roots([7], [2, 0, 0, -1])])
    assert isinstance(root, Interval)
    assert abs(root**3 - 2) < Fraction(1, 10**60)
