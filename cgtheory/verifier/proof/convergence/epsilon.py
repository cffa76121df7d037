"""A small positive constant ε, which lets "there is a c > 0" be asked without a quantifier.

Each of its bounds is positive at every allowed value of the parameters, so such an ε exists.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from cgtheory.maths.formula import Binary, Call, Expr, Name, Number, names
from cgtheory.maths.formula.logic import stated_comparisons
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.claims.statement import Statement
from cgtheory.verifier.claims.view import OF_PROBLEM, SCALARS, VECTORS

_MARGIN = Number(Fraction(100))
_ONE = Number(Fraction(1))
# These set how far f falls or how fast a step shrinks, and have no part in a descent constant.
_IRRELEVANT = {"delta", "rho"}


def epsilon_name(statement: Statement, setting: Setting) -> str:
    """A name for ε that neither the method nor the claim uses."""
    taken = {*setting.solver.parameters, *(name for a in statement.assumptions for name in a.names)}
    candidates = (f"epsilon{number or ''}" for number in range(len(taken) + 1))
    return next(name for name in candidates if name not in taken)


def epsilon_bounds(statement: Statement, setting: Setting) -> tuple[Expr, ...]:
    """ε is at most each of these."""
    gaps = dict.fromkeys([_ONE, *_gaps(statement, setting)])
    return tuple(Binary("/", gap, _MARGIN) for gap in gaps)


def _gaps(statement: Statement, setting: Setting) -> Iterator[Expr]:
    """How far the parameters are from the values that they must avoid, infinity included."""
    # In a claim, a parameter with the name of a quantity would be read as that quantity.
    hidden = (SCALARS | VECTORS) & setting.solver.parameters.keys()
    constants = OF_PROBLEM | {*setting.solver.parameters}
    for name, allowed in setting.free.items():
        if name not in hidden | _IRRELEVANT:
            if allowed.low is not None and allowed.low not in allowed:
                yield _difference(Name(name), Number(Fraction(allowed.low)))
            if allowed.high is not None and allowed.high not in allowed:
                yield _difference(Number(Fraction(allowed.high)), Name(name))
            if allowed.high is None or allowed.low is None:
                yield Binary("/", _ONE, Binary("+", _ONE, Call("abs", (Name(name),))))
    for condition in (*setting.given, *([statement.premise.expr] if statement.premise else [])):
        # A gap that changes from step to step may be positive at each, and yet tend to 0.
        yield from (gap for gap in _strict_gaps(condition) if names(gap) <= constants - hidden)
    if setting.problems != "smooth" and OF_PROBLEM.isdisjoint(hidden):
        yield from (Name("eta"), Binary("/", _ONE, Name("L")))


def _strict_gaps(condition: Expr) -> Iterator[Expr]:
    for left, op, right in stated_comparisons(condition):
        if op in ("<", ">"):
            yield _difference(right, left) if op == "<" else _difference(left, right)


def _difference(larger: Expr, smaller: Expr) -> Expr:
    return larger if smaller == Number(Fraction(0)) else Binary("-", larger, smaller)
