"""Counterexamples worked out by hand, which the package itself does not store."""

from fractions import Fraction as F

import pytest

import cgtheory as cg
from cgtheory.verifier.claims.along import find_claim
from cgtheory.verifier.claims.resolve import setting_for
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.subject import Subject
from cgtheory.verifier.replay.witness import Witness, WitnessStatus, replay_witness

BOWL = "x1^2/2 + 4*x2^2"


def replayed(claim_id, method, objective, x0, steps, k=None, **settings):
    claim = find_claim(claim_id)
    solver = setting_for(claim, Subject.named(method, **settings)).solver
    witness = Witness(
        solver=solver,
        objective=objective,
        x0=tuple(map(F, x0)),
        steps=steps and tuple(map(F, steps)),
        k=k or len(steps),
    )
    return replay_witness(Statement(claim, solver), witness)


def violation(*run, **settings):
    """The last iterate, its −g·d/‖g‖², and the two sides of the comparison that fails there."""
    result = replayed(*run, **settings)
    assert result.status is WitnessStatus.VIOLATED, result.why
    last, relation = result.iterates[-1], result.violation.relation
    assert result.violation.k == last.k
    return last, -last.slope / last.g_norm2, relation.lhs, relation.rhs


@pytest.mark.parametrize(
    ("claim", "method", "objective", "x0", "steps", "settings", "ratio", "needed"),
    [
        ("al-bayati/theorem-3.2-c1", "cd-dy-new2", BOWL, (20, 1), ["3/4"], {"sigma": 0.6},
         F(784, 1235), F(7, 10)),
        ("al-bayati/theorem-3.2-c2", "cd-dy-new3", BOWL, (20, 1), ["4/5"], {"sigma": 0.6},
         F(34963, 55879), F(16, 25)),
        ("al-bayati/any-step", "cd-dy-new1", "x1^2/2 + x2^2", (1, 1), [4], {}, 0, 0),
        ("hassan-esmaeel/eq-33", "hassan-esmaeel", "x1^2/4 + x2^2/2", (2, 1), ["4/3"], {},
         1, F(7, 6)),
        ("hassan-esmaeel/theorem-3.1", "hassan-esmaeel", "x1^2/20 + x2^2", (100, 1), [4], {},
         F(-13, 87), 0),
        ("classical/prp-descent", "prp", "x1^2/2", (1,), ["11/10"], {}, F(-1, 10), 0),
        ("classical/prp-descent", "prp+", "x1^2/2", (1,), ["11/10"], {}, F(-1, 10), 0),
        # g = 1, 0.9, −0.81 and d = −1, −1.71, so −g·d/‖g‖² = 1 − 0.81·1.71/0.81.
        ("classical/fr-large-sigma", "fr", "x1^2/2", (1,), ["1/10", 1], {"sigma": 0.9},
         F(-71, 100), 0),
    ],
)  # fmt: skip
def test_descent_constants(claim, method, objective, x0, steps, settings, ratio, needed):
    last, observed, _, rhs = violation(claim, method, objective, x0, steps, **settings)
    assert (observed, -rhs / last.g_norm2) == (ratio, needed)


def test_al_bayati_3_8():
    run = ("al-bayati/eq-3.8", "cd-dy", "x1^2/2 + x2^2", (1, 1), ["2/3"])
    assert violation(*run, sigma=0.6)[2:] == (F(10, 99), F(1, 11))


def test_hassans_direction_vanishes():
    last, *_ = violation("hassan/theorem-3.1", "hassan-spectral", "x1^2/2", (1,), ["21/20"])
    assert list(last.d) == [0]
    assert last.g[0] * (last.g[0] - 1) == F(21, 400)


def test_hassan_42():
    *_, lhs, rhs = violation("hassan/eq-42", "hassan-spectral", "x1^2/2", (10**5,), ["21/20"])
    assert (lhs, rhs) == (F(21, 400), F(2 * 10**5, 5000**2))


def test_hassan_49_needs_roots():
    run = ("hassan/eq-49", "hassan-spectral", "x1^2/2 + 5*x2^2/2", (10, 1), ["3/5", "3/10"])
    sides = violation(*run, u=0, sigma=0.49)[2:]
    assert [float(side) for side in sides] == pytest.approx([1.824, 1.512], abs=5e-4)


def test_hassan_esmaeel_41_and_its_correction():
    run = ("hassan-esmaeel", "x1^2/4 + x2^2/2", (2, 1), ["4/3"])
    last, _, lhs, rhs = violation("hassan-esmaeel/eq-41", *run)
    # μ = 4/3 and L/η = 2, so the bound is ‖g‖/3.
    assert float(rhs / cg.norm(last.g)) == pytest.approx(1 / 3) and lhs > cg.norm(last.g)
    assert replayed("hassan-esmaeel/eq-41-corrected", *run).status is WitnessStatus.NOT_VIOLATED


def test_gl_on_a_cosine_needs_intervals():
    run = ("prp-gl", "cos(x1)", ("1/10",), None, 2)
    _, ratio, *_ = violation("nosratipour/section-4-gl-same-c", *run, L=1)
    assert float(ratio) == pytest.approx(1.716, abs=5e-4)
    assert not replayed("nosratipour/section-4-gl-same-c", *run, L=1).is_exact
    assert replayed("nosratipour/section-4-gl", *run, L=1).status is WitnessStatus.NOT_VIOLATED


def test_a_run_outside_the_hypotheses_refutes_nothing():
    c1 = ("al-bayati/theorem-3.2-c1", "cd-dy-new2", BOWL, (20, 1))
    assert replayed(*c1, ["2"], sigma=0.6).status is WitnessStatus.INADMISSIBLE
    assert "1/2 < σ" in replayed(*c1, ["3/4"], sigma=0.5).why
    gl = ("nosratipour/section-4-gl-same-c", "prp-gl", "cos(x1)", ("1/10",), None, 2)
    assert "valid L" in replayed(*gl, L=0.9).why
    tie = ("hassan/theorem-3.1", "hassan-spectral", "x1^2/2", (1,), ["21/20"])
    assert "δ < σ" in replayed(*tie, delta=0.1).why
