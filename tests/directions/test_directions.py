"""Each rule against values worked out from its printed formula, apart from the package's code.

Unless a step says otherwise, g_prev = (3, 4), d_prev = (−12, −5) and α = 1/2. So ‖g_prev‖ = 5,
‖d_prev‖ = 13 and g_prev·d_prev = −56. With d for d_prev:

    step   g         ‖g‖²   g·g_prev   g·y   g·d   d·y   ‖y‖²
    A      (4, 0)     16       12        4   −48     8    17
    B      (−2, 0)     4       −6       10    24    80    41
    C      (0, 2)      4        8       −4   −10    46    13
    D      (0, −5)    25      −20       45    25    81    90
    E      (3, −4)    25       −7       32   −16    40    64
    F      (4, −3)    25        0       25   −33    23    50
"""

from fractions import Fraction
from typing import NamedTuple

import pytest

import cgtheory as cg
from cgtheory.core.direction import turn
from cgtheory.core.registry import METHODS
from cgtheory.directions import (
    DescentRestart,
    FletcherReeves,
    HestenesStiefel,
    PeriodicRestart,
    PowellRestart,
)
from cgtheory.maths.numbers.arithmetic import EXACT, FLOAT, rounded
from cgtheory.papers.al_bayati import CdDyNew1


class Data(NamedTuple):
    g: tuple
    d_prev: tuple = (-12, -5)
    alpha: str = "1/2"
    k: int = 1

    def step(self, arithmetic=EXACT):
        g, g_prev, d_prev = map(arithmetic.vector, (self.g, (3, 4), self.d_prev))
        return cg.Step(g, g_prev, d_prev, arithmetic.number(Fraction(self.alpha)), 0, 1, self.k)


A, B, C, D, E, F = map(Data, [(4, 0), (-2, 0), (0, 2), (0, -5), (3, -4), (4, -3)])
LEVEL = Data((5, -12))  # g·d = 0, ‖g‖² = 169
SQUARE = Data((3, 0))  # g·y = 0, so g·g_prev = ‖g‖² = 9
OVERSHOT = Data((-7, 0))  # g·d = 84, past any strong Wolfe step


def case(data, beta, theta="1", **notes):
    values = {name: value and Fraction(value) for name, value in notes.items()}
    return data, Fraction(beta), Fraction(theta), values


def on_abc(betas, thetas="1 1 1"):
    return [case(*row) for row in zip((A, B, C), betas.split(), thetas.split(), strict=True)]


PRP, LS = "4/25 2/5 -4/25", "1/14 5/28 -1/14"
CASES = {
    "sd": on_abc("0 0 0"),
    "fr": on_abc("16/25 4/25 4/25"),
    "prp": on_abc(PRP),
    "prp+": [
        case(A, "4/25", beta_raw="4/25"),
        case(B, "2/5"),
        case(C, "0", beta_raw="-4/25"),
    ],
    "hs": on_abc("1/2 1/8 -2/23"),
    "cd": on_abc("2/7 1/14 1/14"),
    "ls": on_abc(LS),
    "dy": on_abc("2 1/20 2/23"),
    "hz": on_abc("26 -73/400 19/529"),  # A: 4/8 + 2·17·48/8²
    "dk": on_abc("53/4 -23/800 -27/1058"),  # A: 4/8 + 17·48/8²
    "cd-dy": on_abc("1/2 1/17 4/51"),  # A: 16/(56 − 48/2)
    "cd-dy-new1": [
        case(A, "2", mu_raw="13/6", mu="1"),  # μ = 1 + 56/48
        case(B, "1/14", mu_raw="-4/3", mu="0"),
        case(OVERSHOT, "7/12", mu_raw="1/3", mu="1/3"),
        case(LEVEL, "169/56", mu_raw=None, mu="0"),
    ],
    "cd-dy-new2": [
        case(A, "1/2", mu_raw="1/2", mu="1/2"),  # μ = (1/2 − 2/7)/(1/2) · 56/48
        case(B, "1/14", mu_raw="-1", mu="0"),
        case(C, "2/23", mu_raw="51/5", mu="1"),
        case(LEVEL, "169/56", mu_raw=None, mu="0"),
        case(SQUARE, "9/56", mu_raw=None, mu="0"),
    ],
    "cd-dy-new3": [
        case(A, "2", mu_raw="15/14", mu="1"),  # μ = (16·8 − 56·28)/(−48·28)
        case(C, "1/14", mu_raw="-64/5", mu="0"),
        case(D, "65/162", mu_raw="82/325", mu="82/325"),
        case(LEVEL, "169/56", mu_raw=None, mu="0"),
        case(C._replace(alpha="2/5"), "1/14", mu_raw=None, mu="0"),  # g·y = g·s
    ],
    "hassan-spectral": [
        case(A, "4/25", "8/25", u_raw="-1875/2201", u="0"),
        case(E, "32/25", "27/20", u_raw="125/837", u="125/837"),
        case(F, "1", "23/56", u_raw="825/403", u="1"),
        # The two ways for (23) to divide by zero.
        case(A._replace(d_prev=(-3, -4)), "4/25", "13/25", u_raw=None, u="0"),
        case(A._replace(alpha="2/75"), "4/25", "8/25", u_raw=None, u="0"),
    ],
    "mpr": [*on_abc(PRP, "8/25 16/5 46/25"), case(E, "32/25", "8/5")],
    "mls": on_abc(LS, "1/7 10/7 23/28"),
    "sg": on_abc("8/81 20/81 -8/81"),  # A: 4/(25/2 + 56/2)
    "hassan-esmaeel": [
        case(A, "-119/100", mu="169/50"),  # (1 − 169/50) · 4/8
        case(C, "119/575", mu="169/50"),
        case(B._replace(alpha="1/13"), "3/50", mu="13/25"),
    ],
    "wyl": on_abc("32/125 32/125 4/125"),  # A: (16 − (4/5)·12)/25
    # PRP at A and on the edge SQUARE; WYL on either side, at B and C.
    "yhm": [*on_abc("4/25 32/125 4/125"), case(SQUARE, "0")],
    "hrm": on_abc("32/557 32/557 4/557"),  # A: (32/5)/(0.4·25 + 0.6·169)
    # At 1/2, a weight could not be told from its complement.
    "cd-dy mu=1/4": on_abc("4/11 2/31 8/107"),
    "sg u=1/4": on_abc("16/131 40/131 -16/131"),
    "hassan-spectral u=1/4": on_abc(PRP, "32/131 320/131 184/131"),
    # The floor is −1/(13 min(η, 5)).
    "hz truncation=1": [case(A, "26"), case(B, "-1/13", beta_raw="-73/400")],
    "hz truncation=10": [case(C, "19/529"), case(B, "-1/65", beta_raw="-73/400")],
}


def rule(label):
    name, *settings = label.split()
    values = {key: Fraction(value) for key, value in (s.split("=") for s in settings)}
    return cg.Solver.from_name(name, **values).direction


def gives(label, data, beta, theta):
    chosen = turn(rule(label), (), data.step())
    return (chosen.beta, chosen.theta) == (beta, theta)


@pytest.mark.parametrize("label", CASES)
def test_exact_values(label):
    for data, beta, theta, notes in CASES[label]:
        step = data.step()
        chosen = turn(rule(label), (), step)
        assert (chosen.beta, chosen.theta) == (beta, theta), data
        assert {name: step.notes[name] for name in notes} == notes, data
        expected = [beta * d - theta * g for g, d in zip(data.g, data.d_prev, strict=True)]
        assert list(chosen.d) == expected


@pytest.mark.parametrize("label", CASES)
def test_floats_agree(label):
    for data, beta, theta, _ in CASES[label]:
        if data.alpha == "1/2":  # Elsewhere, α rounds and a denominator may just miss zero.
            with FLOAT.strictly():
                chosen = turn(rule(label), (), data.step(FLOAT))
            found = rounded(chosen.beta), rounded(chosen.theta)
            assert found == pytest.approx((float(beta), float(theta)), rel=1e-13), data


@pytest.mark.parametrize("label", CASES)
def test_no_other_rule_passes_these_cases(label):
    passing = [other for other in CASES if all(gives(other, *row[:3]) for row in CASES[label])]
    assert passing == [label]


def test_every_named_method_has_its_rule_here():
    covered = {type(rule(label)) for label in CASES}
    assert {type(method.solver.direction) for method in METHODS.values()} <= covered


@pytest.mark.parametrize(
    ("restart", "direction", "data", "acts"),
    [
        (PowellRestart(), FletcherReeves(), Data((15, 0)), True),  # 45 = 0.2·225
        (PowellRestart(), FletcherReeves(), Data((-15, 0)), True),
        (PowellRestart(), FletcherReeves(), Data((16, 0)), False),  # 48 < 0.2·256
        (PowellRestart(), FletcherReeves(), Data((-16, 0)), False),
        (PowellRestart(threshold=0.3), FletcherReeves(), E, False),  # 7 < 0.3·25
        (DescentRestart(), FletcherReeves(), B, False),  # g·d = −4 + (4/25)·24
        (DescentRestart(), FletcherReeves(), OVERSHOT, True),  # −49 + (49/25)·84
        (DescentRestart(), CdDyNew1(), OVERSHOT, True),  # −49 + (7/12)·84 = 0
        (DescentRestart(), HestenesStiefel(), Data((8, -8)), True),  # d·y = 0
        (PeriodicRestart(), FletcherReeves(), A._replace(k=4), True),
        (PeriodicRestart(), FletcherReeves(), A._replace(k=3), False),
        (PeriodicRestart(period=3), FletcherReeves(), A._replace(k=3), True),
        (PeriodicRestart(period=3), FletcherReeves(), A._replace(k=4), False),
    ],
)
def test_restarts(restart, direction, data, acts):
    own, chosen = (turn(direction, restarts, data.step()) for restarts in ((), (restart,)))
    assert chosen.restart == (restart.name if acts else None)
    assert list(chosen.d) == ([-g for g in data.g] if acts else list(own.d))
    assert chosen.proposed_beta == own.beta
