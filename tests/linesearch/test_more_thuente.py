"""The 24 cases of Moré and Thuente (1994), with the evaluation counts of their algorithm."""

import math

import numpy as np
import pytest

from cgtheory.core.linesearch import Ray
from cgtheory.core.problem import Problem
from cgtheory.core.runtime.evaluator import Evaluator
from cgtheory.linesearch import FixedTrial, StrongWolfeSearch, WolfeSearch
from cgtheory.maths.numbers.arithmetic import FLOAT


def rational(a):
    return -a / (a * a + 2), (a * a - 2) / (a * a + 2) ** 2


def quintic(a):
    a += 0.004
    return a**5 - 2 * a**4, 5 * a**4 - 8 * a**3


def wiggly(a, b=0.01):
    if abs(a - 1) >= b:
        value, slope = abs(a - 1), math.copysign(1, a - 1)
    else:
        value, slope = (a - 1) ** 2 / (2 * b) + b / 2, (a - 1) / b
    w = 39 * math.pi / 2
    return value + (1 - b) / w * math.sin(w * a), slope + (1 - b) * math.cos(w * a)


def yanai(b1, b2):
    g1, g2 = (math.hypot(1, b) - b for b in (b1, b2))

    def phi(a):
        r1, r2 = math.hypot(1 - a, b2), math.hypot(a, b1)
        return g1 * r1 + g2 * r2, g1 * (a - 1) / r1 + g2 * a / r2

    return phi


TABLES = [
    (rational, 0.001, 0.1, (6, 3, 1, 4)),
    (quintic, 0.1, 0.1, (12, 8, 8, 11)),
    (wiggly, 0.1, 0.1, (12, 12, 10, 13)),
    (yanai(0.001, 0.001), 0.001, 0.001, (4, 1, 3, 4)),
    (yanai(0.01, 0.001), 0.001, 0.001, (6, 3, 7, 8)),
    (yanai(0.001, 0.01), 0.001, 0.001, (13, 11, 8, 11)),
]
CASES = [
    (phi, delta, sigma, first, count)
    for phi, delta, sigma, counts in TABLES
    for first, count in zip((1e-3, 1e-1, 10, 1000), counts, strict=True)
]


def search(kind, phi, delta, sigma, first):
    problem = Problem(f=lambda x: phi(x[0])[0], grad=lambda x: [phi(x[0])[1]], x0=[0])
    f, slope = phi(0.0)
    evaluator = Evaluator(problem, FLOAT)
    ray = Ray(0, problem.x0, f, np.array([slope]), np.ones(1), slope, evaluator, None, None)
    point = kind(delta=delta, sigma=sigma, first_trial=FixedTrial(first_alpha=first)).search(ray)
    return point.alpha, evaluator.nfev


@pytest.mark.parametrize(("phi", "delta", "sigma", "first", "count"), CASES)
def test_strong_wolfe_takes_the_published_number_of_trials(phi, delta, sigma, first, count):
    alpha, nfev = search(StrongWolfeSearch, phi, delta, sigma, first)
    (f0, slope0), (f, slope) = phi(0.0), phi(alpha)
    assert f <= f0 + delta * alpha * slope0
    assert abs(slope) <= sigma * abs(slope0)
    assert nfev == count


@pytest.mark.parametrize(("phi", "delta", "sigma", "first", "count"), CASES)
def test_weak_wolfe_needs_no_more(phi, delta, sigma, first, count):
    alpha, nfev = search(WolfeSearch, phi, delta, sigma, first)
    (f0, slope0), (f, slope) = phi(0.0), phi(alpha)
    assert f <= f0 + delta * alpha * slope0
    assert slope >= sigma * slope0
    assert nfev <= count
