"""Setting a variable to 1 must never lose a solution. The answers here are worked by hand."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest

from cgtheory.maths.symbolic.symbols import unknown
from cgtheory.maths.symbolic.terms import all_of, any_of
from cgtheory.verifier.proof.scaling import unit_variables

a, b, c = (unknown(name, positive=True) for name in "abc")
x = unknown("x")


def units(*truths):
    return unit_variables([getattr(truth, "formula", truth) for truth in truths])


@pytest.mark.parametrize(
    ("truths", "expected"),
    [
        ([a > 0, b > 0], "ab"),
        ([a > 0, b > 0, a < b], "a"),
        ([a > 0, b > 0, a * b > 2], "a"),
        ([a > 0, b > 0, c > 0, a * a < b * c], "ab"),
        ([a > 0, b > 0, a / b < 3, a * b < 1], ""),
        ([a > 0, a < 1], ""),
        ([a > 0, a * a > a], ""),
        ([a > 0, a + 1 > x], ""),
        ([a > 0, a.sqrt() > a], ""),
        ([a > 0, (a * a).sqrt() + abs(x) > -a], "a"),
        ([a > 0, b > 0, b > 2, a * b > a], "a"),
        ([a > 0, any_of([(x < 0).formula, all_of([(x > 0).formula, (a > 2).formula])])], ""),
        # Only a variable that is asserted to be positive can be scaled to 1.
        ([x >= 0], ""),
        ([x < 0], ""),
        ([x != 0], ""),
        ([a * x > 0], ""),
        ([any_of([(x > 0).formula, (x < 0).formula])], ""),
    ],
)
def test_the_variables_that_may_be_one(truths, expected):
    assert "".join(units(*truths)) == expected


@pytest.mark.parametrize("seed", range(40))
def test_as_many_are_chosen_as_linear_algebra_allows(seed):
    """A monomial < 2 is unchanged just if the weights are orthogonal to its exponents."""
    random, names = Random(seed), "pqrst"
    halves = [[random.randint(-2, 2) for _ in names] for _ in range(random.randint(1, 5))]
    truths = [unknown(name) > 0 for name in names]
    for row in halves:
        monomial = 1
        for name, half in zip(names, row, strict=True):
            monomial *= unknown(name, positive=True) ** Fraction(half, 2)
        truths.append(monomial < 2)
    chosen = [np.eye(5)[names.index(name)] for name in units(*truths)]
    assert len(chosen) == 5 - np.linalg.matrix_rank(halves)
    assert np.linalg.matrix_rank([*halves, *chosen]) == 5
