"""A confirmed counterexample, with the numbers that a reader needs."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import product

import attrs
import numpy as np

from cgtheory.core.records import Iterate
from cgtheory.core.solver import Solver
from cgtheory.maths.numbers.arithmetic import Scalar, rounded
from cgtheory.maths.numbers.interval import Interval
from cgtheory.maths.numbers.relation import Relation
from cgtheory.verifier.replay.certificate import Certificate
from cgtheory.verifier.replay.witness import WitnessRun


@attrs.frozen
class Sides:
    """A comparison at one step. If it bounds g·d, it reads `observed op claimed` in −g·d/‖g‖².

    For any other comparison, `claimed` and `observed` are None.
    """

    relation: Relation
    claimed: Scalar = None
    observed: Scalar = None
    op: str = ""

    @classmethod
    def at(cls, relation: Relation, iterate: Iterate) -> Sides:
        plain = relation._replace(lhs=_portable(relation.lhs), rhs=_portable(relation.rhs))
        if "g·d" in relation.formula.replace("g·d_prev", "") and iterate.slope is not None:
            lhs, op, rhs = relation[:3]
            ratio = iterate.slope / iterate.g_norm2
            readings = ((lhs, rhs, op.translate(str.maketrans("<>", "><"))), (rhs, lhs, op))
            for unit, (side, other, sign) in product((iterate.g_norm2, 1), readings):
                if math.isclose(rounded(side / unit), rounded(ratio), rel_tol=1e-12):
                    return cls(plain, _portable(-other / unit), _portable(-ratio), sign)
        return cls(plain)


def _portable(value: Scalar) -> Scalar:
    """Intervals are for deciding. For showing, and for other processes, a float serves."""
    return value.approximate() if isinstance(value, Interval) else value


@attrs.frozen(kw_only=True)
class Counterexample:
    """A certificate, with the numbers at its failing step, and the solver that took it."""

    certificate: Certificate
    sides: Sides
    numbers: Mapping[str, Scalar | tuple[Scalar, ...]]
    solver: Solver = attrs.field(repr=False)


def counterexample(certificate: Certificate, replay: WitnessRun, solver: Solver) -> Counterexample:
    check = replay.violation
    here = replay.iterates[check.k]
    assert check.relation is not None
    notes = {name: value for name, value in here.notes.items() if not name.startswith("beta_")}
    values = {**replay.constants, "g": here.g, **notes, "beta": here.beta}
    values |= {"theta": here.theta if not isinstance(here.theta, int) else None, "d": here.d}
    numbers = {
        name: tuple(map(_portable, value)) if isinstance(value, np.ndarray) else _portable(value)
        for name, value in values.items()
        if value is not None
    }
    sides = Sides.at(check.relation, here)
    return Counterexample(certificate=certificate, sides=sides, numbers=numbers, solver=solver)
