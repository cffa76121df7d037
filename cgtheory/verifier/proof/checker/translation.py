"""Writes the prover's terms as typed formulas, which is how a proof states them."""

from __future__ import annotations

from cgtheory.maths.formula import Binary, Call, Compare, Expr, Logic, Name, Negate, Number
from cgtheory.maths.numbers.relation import COMPARISONS
from cgtheory.maths.symbolic.terms import Term
from cgtheory.verifier.proof.checker.steps import RejectedError
from cgtheory.verifier.proof.checker.values import VECTOR_NAMES

_F_PREV = Name("f_prev")
# The prover knows values of f by their change since the last iterate.
_CHANGES = {"f_change": Name("f"), "f_trial": Name("f_trial")}


class Translator:
    """Turns terms into formulas. Different variables always get different names."""

    def __init__(self) -> None:
        self._formulas: dict[Term, Expr] = {}
        self._variables: dict[str, str] = {}

    def __call__(self, term: Term) -> Expr:
        if term not in self._formulas:
            is_variable = term.op == "variable"
            self._formulas[term] = self._variable(term.value) if is_variable else self._node(term)
        return self._formulas[term]

    def _variable(self, name: str) -> Expr:
        if name in _CHANGES:
            return Binary("-", _CHANGES[name], _F_PREV)
        u, _, v = name.partition(".")
        if u in VECTOR_NAMES and v in VECTOR_NAMES:
            return Binary("@", Name(u), Name(v))
        typed = name.rstrip("'").replace(".", "_")
        if name.endswith("'") or name in ("f", *VECTOR_NAMES):
            typed += f"_{name.count(chr(39)) + 1}"
        if self._variables.setdefault(typed, name) != name:
            raise RejectedError(f"two quantities would both be called {typed}")
        return Name(typed)

    def _node(self, term: Term) -> Expr:
        parts = tuple(map(self, term.args))
        match term.op, parts:
            case "number", _:
                return Number(term.value) if term.value >= 0 else Negate(Number(-term.value))
            case "neg", (operand,):
                return negated(operand)
            case "+", (left, Binary("-", value, other)) if left == other:
                return value
            case "+", (left, right):
                return added(left, right)
            case "*" | "/", (left, right):
                return multiplied(left, right, term.op)
            case "sqrt", (Binary("@", u, v),) if u == v:
                return Call("norm", (u,))
            case "sqrt" | "abs", _:
                return Call(term.op, parts)
            case "and" | "or", _:
                return Logic(term.op, parts)
            case operator, _ if operator in COMPARISONS:
                return Compare((operator,), parts)
        raise RejectedError(f"the checker does not know the function {term.op}")


def negated(expr: Expr) -> Expr:
    """−expr, with no double minus."""
    return expr.operand if isinstance(expr, Negate) else Negate(expr)


def added(left: Expr, right: Expr) -> Expr:
    """left + right, written as a difference if `right` has a minus."""
    if isinstance(right, Negate):
        return Binary("-", left, right.operand)
    return Binary("+", left, right)


def multiplied(left: Expr, right: Expr, operator: str = "*") -> Expr:
    """A product or a quotient, with its minus in front and no factor 1."""
    if isinstance(left, Negate):
        return negated(multiplied(left.operand, right, operator))
    if isinstance(right, Negate):
        return negated(multiplied(left, right.operand, operator))
    if right == Number(1):
        return left
    return right if left == Number(1) and operator == "*" else Binary(operator, left, right)
