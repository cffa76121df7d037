"""What z3 is asked means what Python's fractions say, and real vectors meet the geometry."""

import operator
from fractions import Fraction
from random import Random

import numpy as np
import pytest
import z3

from cgtheory.maths.symbolic import geometry, terms
from cgtheory.maths.symbolic.smt_lib import smt_lib
from cgtheory.maths.symbolic.symbols import Symbol, lift, unknown
from cgtheory.maths.symbolic.terms import FALSE, TRUE, Term
from cgtheory.verifier.proof.smt import Z3, Effort

NAMES = ("x", "g.d_prev", "eta'", "μ")
COMPARISONS = [getattr(operator, name) for name in ("lt", "le", "gt", "ge", "eq", "ne")]
x = unknown("x")


def script(*truths):
    return smt_lib(("why", getattr(truth, "formula", truth)) for truth in truths)


def has_solution(*truths):
    solver = z3.SolverFor("QF_NRA")
    solver.from_string(script(*truths))
    return {"sat": True, "unsat": False}[str(solver.check())]


def root(symbol):
    return Symbol(Term("sqrt", symbol.term))


def drawn(random, point, depth):
    """A random expression, and its value at the point."""
    if depth == 0:
        name, number = random.choice(NAMES), Fraction(random.randint(-9, 9), random.randint(1, 4))
        return (unknown(name), point[name]) if random.random() < 0.7 else (lift(number), number)
    (u, a), (v, b) = (drawn(random, point, depth - 1) for _ in range(2))
    choices = [(u + v, a + b), (u - v, a - b), (u * v, a * b), (abs(u) - v, abs(a) - b)]
    choices += [(-u, -a), (root(u * u), abs(a))]
    if b:
        choices.append((Symbol(terms.divide(u.term, v.term)), a / b))
    return random.choice(choices)


@pytest.mark.parametrize("seed", range(25))
def test_an_expression_has_the_value_that_fractions_give(seed):
    random = Random(seed)
    point = {name: Fraction(random.randint(-9, 9), random.randint(1, 4)) for name in NAMES}
    at_point = [unknown(name) == value for name, value in point.items()]
    symbol, value = drawn(random, point, 4)
    assert has_solution(*at_point, symbol == value)
    assert not has_solution(*at_point, symbol != value)


@pytest.mark.parametrize("compare", COMPARISONS)
def test_each_comparison_and_its_opposite(compare):
    for value in (-2, -1, 0):
        formula = compare(x, -1).formula
        assert has_solution(x == value, formula) == compare(value, -1)
        assert has_solution(x == value, terms.opposite(formula)) != compare(value, -1)


def test_truth_and_logic():
    both = terms.all_of([(x > 0).formula, (x < 1).formula])
    assert has_solution(TRUE) and not has_solution(FALSE)
    assert has_solution(x == 2, terms.opposite(both)) and not has_solution(x == 2, both)


def test_a_root_or_a_quotient_on_another_branch_rules_nothing_out():
    assert has_solution(x == -4, terms.any_of([(x < 0).formula, (root(x) > 1).formula]))
    inverse = Symbol(terms.divide(terms.ONE, x.term))
    guarded = terms.any_of([(x == 0).formula, (inverse * x == 1).formula])
    assert Z3(60).answer(script(x == 0, guarded), Effort(30_000)) == "sat"


def test_the_provers_solver_tells_a_tie_from_a_gap():
    answer, patient = Z3(60).answer, Effort(30_000)
    assert answer(script(x * x + 1 <= 2 * x), patient) == "sat"
    assert answer(script(x * x + 1 < 2 * x), patient) == "unsat"


@pytest.mark.parametrize("n", [1, 2, 3, 5])
def test_real_vectors_meet_the_facts_of_geometry(n):
    g, g_prev, d_prev = np.random.default_rng(n).choice([-3, -2, -1, 1, 2, 3], size=(3, n))
    vectors = {"g": g, "g_prev": g_prev, "d_prev": d_prev, "y": g - g_prev}
    known = [
        geometry.product(u, v) == int(vectors[u] @ vectors[v]) for u in vectors for v in vectors
    ]
    known += [unknown(f"norm.{u}") == root(lift(int(v @ v))) for u, v in vectors.items()]
    rules = [*geometry.expand_y().items(), *geometry.as_lengths().items()]
    equal = [terms.compare(old, "==", new) for old, new in rules]
    assert has_solution(*known, *geometry.gram_facts(), *geometry.length_facts(), *equal)
