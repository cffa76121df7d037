"""Finds the scalings that leave a set of formulas unchanged, and so variables to set to 1.

If every sum and comparison is homogeneous when each variable v is multiplied by t^w(v), then
solutions map to solutions, and a positive variable with w ≠ 0 may be taken to be 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from cgtheory.maths.numbers.relation import COMPARISONS
from cgtheory.maths.symbolic.terms import ZERO, Term, walk

# A linear form in the unknown weights w(v).
Form = dict[str, Fraction | int]


def _combined(a: Form, b: Form, factor: Fraction | int) -> Form:
    total = {name: a.get(name, 0) + factor * b.get(name, 0) for name in a | b}
    return {name: value for name, value in total.items() if value}


class _Equations:
    """Linear equations form = 0, in echelon form."""

    def __init__(self) -> None:
        self.rows: dict[str, Form] = {}

    def add(self, form: Form) -> bool:
        """False if the equation follows from those before."""
        for pivot, row in self.rows.items():
            if pivot in form:
                form = _combined(_combined({}, form, row[pivot]), row, -form[pivot])
        if form:
            self.rows[next(iter(form))] = form
        return bool(form)


@lru_cache(maxsize=4096)
def _homogeneity(formula: Term) -> list[Form]:
    """The equations that make each sum and comparison in a formula homogeneous."""
    equations = _Equations()
    degree: dict[Term, Form] = {}
    for term in walk([formula]):
        args = [degree.get(arg, {}) for arg in term.args]
        if term.op == "variable":
            degree[term] = {term.value: 1}
        elif term.op in ("*", "/"):
            degree[term] = _combined(args[0], args[1], 1 if term.op == "*" else -1)
        elif term.op in ("neg", "abs", "sqrt"):
            degree[term] = _combined({}, args[0], Fraction(1, 2) if term.op == "sqrt" else 1)
        elif term.op == "+" or (term.op in COMPARISONS and ZERO not in term.args):
            equations.add(_combined(args[0], args[1], -1))
            degree[term] = args[0]
    return list(equations.rows.values())


def unit_variables(formulas: Sequence[Term]) -> list[str]:
    """Variables that can all be 1 without loss. Each is asserted > 0 by one of the formulas."""
    equations = _Equations()
    for formula in formulas:
        for form in _homogeneity(formula):
            equations.add(form)
    positive = [
        formula.args[0].value
        for formula in formulas
        if formula.op == ">" and formula.args[0].op == "variable" and formula.args[1] is ZERO
    ]
    return [name for name in positive if equations.add({name: 1})]
