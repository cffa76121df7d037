"""Asks z3 for a last step that breaks a claim, after a real run or straight from the start.

Its answer is only a sketch. It counts for nothing until a function is built and replayed.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement

from cgtheory.core.records import Iterate
from cgtheory.core.rigorous import as_fraction
from cgtheory.verify.proof import geometry, terms
from cgtheory.verify.proof.prover import End, Prover
from cgtheory.verify.proof.smt import Effort, model_of, signs, solve
from cgtheory.verify.proof.symbols import Symbol, Unsupported, lift, unknown
from cgtheory.verify.proof.terms import Term
from cgtheory.verify.search.sketch import Arrival, realise
from cgtheory.verify.statement import Statement
from cgtheory.verify.witness import Witness

_EFFORTS = (Effort(100), Effort(100, 4))
_AXES = (1, 2, 3)


def can_hint(prover: Prover, statement: Statement) -> bool:
    """Only where every sketch can be realised: no L, and a search that leaves g free."""
    setting = prover.setting
    return setting.search in (
        "any",
        "wolfe",
        "strong-wolfe",
        "exact",
    ) and statement.names.isdisjoint({"L", "eta", "n", "g_min", "g_max", "conjugacy"})


def first_steps(prover: Prover, statement: Statement, end: End = End.FAILS) -> Iterator[Witness]:
    """Runs of one step, at any values of the free parameters, that should reach `end`."""
    size, zero = unknown("size", positive=True), lift(0)
    known = {"k": lift(1), "g.3": zero}
    vectors = {"g_prev": (size, zero, zero), "d_prev": (-size, zero, zero)}
    for extra in ([(size == 1).formula], [(size > 0).formula]):
        for model in _models(prover, statement, end, vectors, known, extra):
            start = Arrival(0, model.get("f_prev", Fraction(-1)), [model["size"], 0, 0])
            values = {name: model[name] for name in prover.setting.free}
            yield from realise(prover.setting.at(values), [start, _arrival(model, start)])


def last_steps(
    prover: Prover,
    statement: Statement,
    values: Mapping[str, Fraction],
    sketch: Sequence[Arrival],
    last: Iterate,
) -> Iterator[Witness]:
    """`sketch`, whose last iterate is `last`, and one more step that should break the claim."""
    vectors = {
        "g_prev": tuple(map(lift, sketch[-1].g)),
        "d_prev": tuple(lift(as_fraction(entry)) for entry in last.d),
    }
    known = {"k": len(sketch), "f_prev": sketch[-1].f, **values}
    symbols = {name: lift(value) for name, value in known.items()}
    for model in _models(prover, statement, End.FAILS, vectors, symbols, []):
        yield from realise(prover.setting.at(values), [*sketch, _arrival(model, sketch[-1])])


def _arrival(model: Mapping[str, Fraction], before: Arrival) -> Arrival:
    g = [model.get(f"g.{axis}", Fraction(0)) for axis in _AXES]
    return Arrival(
        model.get("alpha", Fraction(1)), before.f + model.get("f_change", Fraction(-1)), g
    )


def _models(
    prover: Prover,
    statement: Statement,
    end: End,
    vectors: Mapping[str, Sequence[Symbol]],
    known: Mapping[str, Symbol],
    extra: list[Term],
) -> Iterator[dict[str, Fraction]]:
    try:
        found = [path for path in prover.explore(statement)[1] if path.result is end]
    except Unsupported:
        return
    rules = _in_coordinates(vectors, known)
    facts = [*prover.state.parameter_facts(), *prover.state.step_facts()]
    given = [fact.formula for fact in facts if "L" not in fact.formula.variables]
    # Strict inequalities first: their solutions survive rounding.
    for strict in (True, False):
        for path in found:
            formulas = terms.substitute([*given, *path.conditions], rules)
            formulas = [_strict(formula) if strict else formula for formula in formulas] + extra
            script = terms.smt_lib([*signs(formulas), *(("", formula) for formula in formulas)])
            for effort in _EFFORTS:
                if prover.oracle.budget.left() <= 0:
                    return
                answer, solver = solve(script, effort)
                if answer == "sat":
                    yield model_of(solver)
                if answer != "unknown":
                    break


def _in_coordinates(
    vectors: Mapping[str, Sequence[Symbol]], known: Mapping[str, Symbol]
) -> dict[Term, Term]:
    g = [known.get(f"g.{axis}", unknown(f"g.{axis}")) for axis in _AXES]
    y = [new - old for new, old in zip(g, vectors["g_prev"], strict=True)]
    entries = {"g": g, "y": y, **vectors}
    rules = {terms.variable(name): value.term for name, value in known.items()}
    for u, v in combinations_with_replacement(geometry.NAMES, 2):
        total = sum((a * b for a, b in zip(entries[u], entries[v], strict=True)), lift(0))
        rules[geometry.product(u, v).term] = total.term
    return rules


def _strict(formula: Term) -> Term:
    if formula.op in ("and", "or"):
        return Term(formula.op, *map(_strict, formula.args))
    return (
        Term(formula.op[0], *formula.args)
        if formula.op in ("<=", ">=") and formula.variables
        else formula
    )
