"""What conditions, restarts and rules say about themselves."""

from fractions import Fraction

import attrs
import pytest

import cgtheory as cg
from cgtheory.directions import FletcherReeves, PeriodicRestart, PowellRestart
from cgtheory.linesearch import FirstMinimiser, StrongWolfe, Wolfe


def test_strong_wolfe_steps_are_wolfe_steps_but_not_conversely():
    assert StrongWolfe().meets("wolfe")
    assert not Wolfe().meets("strong-wolfe", "exact")
    assert FirstMinimiser().meets("any")


@pytest.mark.parametrize("decorate", [attrs.frozen, lambda kind: kind])
def test_a_subclass_inherits_no_promise(decorate):
    @decorate
    class Loose(StrongWolfe):
        pass

    @decorate
    class Eager(PowellRestart):
        pass

    class Stationary(FirstMinimiser):
        def tests(self, ray, point):
            return super().tests(ray, point)[1:]

    assert (Loose().name, Loose().title) == ("Loose", "the Loose search")
    assert not Loose().meets("strong-wolfe", "wolfe")
    assert (PowellRestart().idle_in_linear_cg, Eager().idle_in_linear_cg) == (True, False)
    assert (FirstMinimiser().fixes, Stationary().fixes) == ("first-minimiser", None)


def test_a_periodic_restart_is_idle_only_with_the_default_period():
    assert PeriodicRestart().idle_in_linear_cg
    assert not PeriodicRestart(period=2).idle_in_linear_cg


class ThreeTerm(FletcherReeves):
    """Zhang, Zhou and Li's rule. The inherited β must be ignored."""

    def direction(self, step):
        g, y, d = step.g, step.y, step.d_prev
        return -g + ((g @ y) * d - (g @ d) * y) / (step.g_prev @ step.g_prev)


def run(rule, **settings):
    search = cg.linesearch.PrescribedSteps([Fraction(1, 4), Fraction(1, 4)])
    solver = cg.Solver(direction=rule, line_search=search, **settings)
    return solver.solve(cg.typed_problem("x^2/2 + y^2", [1, 1]), exact=True)


def test_a_rule_that_gives_its_direction_is_followed():
    # g = (3/4, 1), y = (-1/4, -1) and d_prev = (-1, -2), so g·y = -19/16 and g·d_prev = -11/4.
    second = run(ThreeTerm())[1]
    assert list(second.d) == [Fraction(-13, 20), Fraction(-43, 40)]
    assert (second.beta, second.theta, second.slope) == (None, None, -second.g_norm2)


def test_a_restart_replaces_a_whole_direction():
    second = run(ThreeTerm(), restart="powell")[1]
    assert (list(second.d), second.beta) == ([Fraction(-3, 4), -1], None)
    assert list(second.proposed_d) == [Fraction(-13, 20), Fraction(-43, 40)]


@pytest.mark.parametrize("slip", [lambda g: None, lambda g: g @ g, lambda g: g[:1]])
def test_a_direction_that_is_no_vector_is_named(slip):
    class Slip(cg.Direction):
        def direction(self, step):
            return slip(step.g)

    with pytest.raises(cg.InputError, match=r"Slip\.direction must return a vector"):
        run(Slip())


def test_a_rule_needs_beta_or_direction():
    class Empty(cg.Direction):
        pass

    with pytest.raises(TypeError, match="must define beta"):
        Empty()
