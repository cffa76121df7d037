"""Typed formulas: rules, claims, objectives and numbers. Typed text is never run as code."""

from cgtheory.maths.formula.evaluate import evaluator
from cgtheory.maths.formula.kinds import parse_condition, parse_scalar
from cgtheory.maths.formula.nodes import (
    Binary,
    Call,
    Compare,
    Conditional,
    Expr,
    Logic,
    Name,
    Negate,
    Not,
    Number,
    names,
    substitute,
)
from cgtheory.maths.formula.numbers import parse_number, parse_numbers
from cgtheory.maths.formula.polynomials import polynomial
from cgtheory.maths.formula.show import show
from cgtheory.maths.formula.source import FormulaError

__all__ = [
    "Binary",
    "Call",
    "Compare",
    "Conditional",
    "Expr",
    "FormulaError",
    "Logic",
    "Name",
    "Negate",
    "Not",
    "Number",
    "evaluator",
    "names",
    "parse_condition",
    "parse_number",
    "parse_numbers",
    "parse_scalar",
    "polynomial",
    "show",
    "substitute",
]
