"""Limits on typed text, so that no formula can exhaust time, memory or the stack."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from cgtheory.maths.formula.nodes import Binary, Expr, Number, children
from cgtheory.maths.formula.polynomials import constant
from cgtheory.maths.formula.source import FormulaError

MAX_RULE_LENGTH = 2_000
MAX_RULE_TERMS = 100
MAX_OBJECTIVE_LENGTH = 50_000
# Written out as certificates hold it, "xy" becomes "x1*x2", so stored text may be longer.
MAX_STORED_LENGTH = 10 * MAX_OBJECTIVE_LENGTH
MAX_VARIABLES = 1_000
MAX_NESTING = 40
MAX_DIGITS = 1_000
MAX_DECIMAL_EXPONENT = 308
MAX_EXPONENT = 200
MAX_POWER_DIGITS = 10_000

TOO_DEEP = f"the formula is nested more than {MAX_NESTING} levels deep"


def check_length(text: str, limit: int) -> None:
    """Refuse text of more than `limit` characters."""
    if len(text) > limit:
        reason = f"the text has {len(text):,} characters, and the limit is {limit:,}"
        raise FormulaError(reason, text, (limit, limit + 1))


class _Size(NamedTuple):
    """The greatest exponent in a formula, and about the most digits of a number in it."""

    exponent: Fraction
    digits: Fraction


def check_size(expr: Expr, text: str, depth: int = 0) -> _Size:
    """Refuse deep trees and large powers. The exponents of nested powers multiply."""
    if depth > MAX_NESTING:
        raise FormulaError(TOO_DEEP, text, expr.span)
    if isinstance(expr, Number):
        bits = max(part.bit_length() for part in expr.value.as_integer_ratio())
        return _Size(Fraction(1), Fraction(3 * bits, 10))
    sizes = [check_size(child, text, depth + 1) for child in children(expr)]
    if not (isinstance(expr, Binary) and expr.op == "^"):
        return _Size(
            max((size.exponent for size in sizes), default=Fraction(1)),
            max((size.digits for size in sizes), default=Fraction(0)),
        )
    # The exponent has passed this check itself, so it is safe to compute.
    power = max(abs(constant(expr.right) or Fraction(1)), Fraction(1))
    size = _Size(sizes[0].exponent * power, sizes[0].digits * power)
    if size.exponent > MAX_EXPONENT:
        what = "this exponent is" if power > MAX_EXPONENT else "these nested exponents multiply to"
        raise FormulaError(f"{what} more than the limit of {MAX_EXPONENT}", text, expr.right.span)
    if size.digits > MAX_POWER_DIGITS:
        reason = f"this power has more than the limit of {MAX_POWER_DIGITS:,} digits"
        raise FormulaError(reason, text, expr.span)
    return size
