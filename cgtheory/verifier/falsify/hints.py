"""Asks z3 for the next step of a run: one that breaks a claim, or that leads toward that.

Its answer is only a hint. It counts for nothing until a function is built and replayed.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from cgtheory.maths.numbers.arithmetic import Vector
from cgtheory.maths.numbers.simple import significant
from cgtheory.maths.symbolic import geometry, terms
from cgtheory.maths.symbolic.branches import Unsupported
from cgtheory.maths.symbolic.smt_lib import smt_lib
from cgtheory.maths.symbolic.symbols import lift, unknown
from cgtheory.maths.symbolic.terms import Term
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.falsify.adversary import suits_adversary
from cgtheory.verifier.falsify.dictated import DataPoint, can_dictate
from cgtheory.verifier.falsify.interpolation import interpolate
from cgtheory.verifier.falsify.moves import frame
from cgtheory.verifier.proof.obligations import Aim
from cgtheory.verifier.proof.prover import Prover
from cgtheory.verifier.proof.smt import Effort
from cgtheory.verifier.replay.witness import Witness

_EFFORTS = (Effort(100), Effort(100, 4))
_DIGITS = 14
Model = Mapping[str, Fraction]


def can_hint(prover: Prover, statement: Statement) -> bool:
    """Whether a function can be built for whatever step z3 proposes."""
    speaks_of_one_step = suits_adversary(statement) and "conjugacy" not in statement.names
    return speaks_of_one_step and can_dictate(prover.setting.solver.line_search)


def paths_to(prover: Prover, statement: Statement, *, holding: bool = False) -> list[list[Term]]:
    """The conditions of each way in which the claim fails, or holds, after the start."""
    wanted = (None,) if holding else (Aim.CLAIM, Aim.WAYPOINT)
    try:
        cases = [case for aim, case in prover.cases.outcomes(statement) if aim in wanted]
    except Unsupported:
        return []
    return [[c.formula for c in case.expanded().violation] for case in cases if not case.at_start]


def first_steps(
    prover: Prover, statement: Statement, *, holding: bool = False
) -> Iterator[Witness]:
    """Runs of one step, at any values of the free parameters, that should break or meet the claim.

    These are asked for in coordinates, so that even a violation on an edge can be met exactly.
    """
    size, g = unknown("size", positive=True), (unknown("g.1"), unknown("g.2"))
    vectors: dict[str, Any] = {"g": g, "y": (g[0] - size, g[1])}
    vectors |= {"g_prev": (size, 0), "d_prev": (-size, 0)}
    rules = {terms.variable("k"): terms.ONE}
    for u, v in combinations_with_replacement(geometry.NAMES, 2):
        total = sum((a * b for a, b in zip(vectors[u], vectors[v], strict=True)), lift(0))
        rules[geometry.product(u, v).term] = total.term
    found = paths_to(prover, statement, holding=holding)
    for scale in (size == 1, size > 0):
        for model in _models(prover, found, rules, [scale.formula], (True, False)):
            start = DataPoint(0, model.get("f_prev", Fraction(-1)), [model["size"], 0])
            gradient = [model.get(name, Fraction(0)) for name in ("g.1", "g.2")]
            free = prover.cases.step.free  # z3 gives no value to one that no formula names.
            values = {name: model.get(v.term.value, Fraction(1)) for name, v in free.items()}
            if prover.setting.allows(values):  # An irrational value has been rounded.
                yield from interpolate(prover.setting.at(values), [start, _point(model, gradient)])


def next_points(
    prover: Prover, found: Sequence[list[Term]], data: Sequence[DataPoint], d: Vector
) -> Iterator[DataPoint]:
    """Steps along `d` from the end of `data` that take one of the paths in `found`."""
    g = np.array(data[-1].g, dtype=float)
    known = {"g_prev.g_prev": g @ g, "g_prev.d_prev": g @ d, "d_prev.d_prev": d @ d}
    values = {name: significant(value, _DIGITS) for name, value in known.items()}
    # If the two are parallel, rounding must not open a gap between them.
    least = values["g_prev.d_prev"] ** 2 / values["g_prev.g_prev"]
    parallel = values["d_prev.d_prev"] < least * (1 + Fraction(1, 10**9))
    values["d_prev.d_prev"] = least if parallel else values["d_prev.d_prev"]
    values |= {"k": Fraction(len(data)), "f_prev": Fraction(sum(p.change for p in data))}
    pinned = {terms.variable(name): terms.number(value) for name, value in values.items()}
    expanded = geometry.expand_y()
    rules = dict(zip(expanded, terms.substitute(expanded.values(), pinned), strict=True)) | pinned
    vectors = terms.substitute(geometry.gram_facts(), pinned)
    along, across, out = frame(d, g)
    for model in _models(prover, found, rules, vectors, (True,)):
        size2, on_g, on_d = (float(model.get(f"g.{v}", 0)) for v in ("g", "g_prev", "d_prev"))
        a = on_d / (along @ d)
        b = 0 if parallel else (on_g - a * (along @ g)) / (across @ g)
        c = math.sqrt(max(size2 - a * a - b * b, 0))
        new = a * along + b * across + c * (across if parallel else out)
        yield _point(model, [significant(entry, _DIGITS) for entry in new])


def _point(model: Model, g: list[Fraction]) -> DataPoint:
    return DataPoint(model.get("alpha", Fraction(1)), model.get("f_change", Fraction(-1)), g)


def _models(
    prover: Prover,
    found: Sequence[list[Term]],
    rules: Mapping[Term, Term],
    extra: list[Term],
    strictness: Iterable[bool],
) -> Iterator[Model]:
    """With strict inequalities in place of weak ones, a solution survives rounding."""
    for strict in strictness:
        for path in found:
            named = frozenset().union(*(formula.variables for formula in path))
            named |= {f"{name}.prev" for name in named}  # g_min is tied to its earlier value.
            idle = {"L", "eta", "n", "g_min", "g_max", "g_min.prev", "g_max.prev"} - named
            given = [f for _, f in prover.cases.step_facts if f.variables.isdisjoint(idle)]
            formulas = terms.substitute([*given, *path], rules)
            formulas = [_strict(formula) if strict else formula for formula in formulas] + extra
            script = smt_lib(("", formula) for formula in formulas)
            for effort in _EFFORTS:
                if prover.z3.budget.left() <= 0:
                    return
                answer, model = prover.z3.solve(script, effort)
                if answer == "sat":
                    yield model
                if answer != "unknown":
                    break


def _strict(formula: Term) -> Term:
    if formula.op in ("and", "or"):
        return Term(formula.op, *map(_strict, formula.args))
    is_weak = formula.op in ("<=", ">=") and formula.variables
    return Term(formula.op[0], *formula.args) if is_weak else formula
