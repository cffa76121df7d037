"""The value of a typed formula in one case: a quotient of polynomials, or a vector of them."""

from __future__ import annotations

from collections.abc import Mapping

from cgtheory.maths.formula import Binary, Call, Compare, Expr, Name, Negate, Number, show
from cgtheory.verifier.proof.checker.algebra import VECTORS, Algebra, Quotient, Vector
from cgtheory.verifier.proof.checker.steps import RejectedError

VECTOR_NAMES = (*VECTORS, "s", "d")


def gap_of(comparison: Compare) -> tuple[Expr, str]:
    """The greater side less the smaller one, and how that compares with 0."""
    (operator,), (left, right) = comparison.operators, comparison.operands
    if operator in ("<", "<="):
        left, right, operator = right, left, operator.replace("<", ">")
    if left == Number(0):
        return Negate(right), operator
    return (left if right == Number(0) else Binary("-", left, right)), operator


class Values:
    """Evaluates formulas. A name with a definition stands for it, and any other is a variable."""

    def __init__(self, algebra: Algebra, definitions: Mapping[str, Expr]) -> None:
        self.algebra = algebra
        self.definitions = {"s": Binary("*", Name("alpha"), Name("d_prev")), **definitions}
        self._found: dict[int, tuple[Expr, Quotient | Vector]] = {}

    def scalar(self, expr: Expr) -> Quotient:
        """The value of a formula for a number."""
        if not isinstance(value := self.of(expr), Quotient):
            raise RejectedError(f"{show(expr)} is not a number")
        return value

    def vector(self, expr: Expr) -> Vector:
        """The value of a formula for a vector."""
        if isinstance(value := self.of(expr), Quotient):
            raise RejectedError(f"{show(expr)} is not a vector")
        return value

    def of(self, expr: Expr) -> Quotient | Vector:
        """The value of a formula of either kind."""
        if id(expr) not in self._found:  # The entry keeps `expr` alive, so its id is not reused.
            self._found[id(expr)] = expr, self._computed(expr)
        return self._found[id(expr)][1]

    def _computed(self, expr: Expr) -> Quotient | Vector:
        match expr:
            case Number(value):
                return Quotient.of(value)
            case Name(name) if name in self.definitions:
                return self.of(self.definitions[name])
            case Name(name) if name in VECTORS:
                return {name: Quotient.of(1)}
            case Name(name) if name != "d":
                return self.algebra.variable(name)
            case Negate(operand):
                return _scaled(self.of(operand), Quotient.of(-1))
            case Binary("+" | "-" as sign, left, right):
                return self._sum(left, right if sign == "+" else Negate(right))
            case Binary("*", left, right) if isinstance(self.of(left), Quotient):
                return _scaled(self.of(right), self.scalar(left))
            case Binary("*", left, right):
                return _scaled(self.of(left), self.scalar(right))
            case Binary("/", left, right):
                return _scaled(self.of(left), self.scalar(right) ** -1)
            case Binary("^", base, Number(exponent)) if exponent.denominator == 1 and exponent >= 0:
                return self.scalar(base) ** int(exponent)
            case Binary("@", left, right):
                return self.algebra.inner(self.vector(left), self.vector(right))
            case Call("norm", (vector,)):
                return self.algebra.norm(self.vector(vector))
            case Call("abs", (operand,)):
                return self.algebra.absolute(self.scalar(operand))
            case Call("sqrt", (operand,)):
                return self.algebra.root(self.scalar(operand))
        raise RejectedError(f"a proof cannot use {show(expr)} here")

    def _sum(self, left: Expr, right: Expr) -> Quotient | Vector:
        if isinstance(self.of(left), Quotient):
            return self.scalar(left) + self.scalar(right)
        a, b, zero = self.vector(left), self.vector(right), Quotient.of(0)
        return {name: a.get(name, zero) + b.get(name, zero) for name in {**a, **b}}


def _scaled(value: Quotient | Vector, factor: Quotient) -> Quotient | Vector:
    if isinstance(value, Quotient):
        return value * factor
    return {name: weight * factor for name, weight in value.items()}
