"""Typed formulas: rules, claims, objectives and numbers. Typed text is never run as code."""

from cgtheory.core.expression.nodes import (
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
from cgtheory.core.expression.show import show
from cgtheory.formula.evaluate import evaluator
from cgtheory.formula.kinds import parse_condition, parse_scalar
from cgtheory.formula.numbers import parse_number, parse_numbers
from cgtheory.formula.objective import Objective, parse_objective, typed_problem
from cgtheory.formula.polynomials import polynomial
from cgtheory.formula.rule import TypedRule
from cgtheory.formula.source import FormulaError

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
    "Objective",
    "TypedRule",
    "evaluator",
    "names",
    "parse_condition",
    "parse_number",
    "parse_numbers",
    "parse_objective",
    "parse_scalar",
    "polynomial",
    "show",
    "substitute",
    "typed_problem",
]
