"""Parses rules and claims, and checks that scalars, vectors and conditions are in their places."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from cgtheory.maths.formula.limits import MAX_RULE_LENGTH, MAX_RULE_TERMS, check_length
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
    children,
    is_sum,
    names,
    walk,
)
from cgtheory.maths.formula.notation import RuleParser
from cgtheory.maths.formula.source import FormulaError, suggestion

SCALAR, VECTOR, TRUTH = "a scalar", "a vector", "a condition"
_PARENTHESES = "@ binds no tighter than * and /, so use parentheses: (g@y)/(d_prev@y)."
_HINTS = {
    (SCALAR, VECTOR): " Use norm(…), or an inner product with @.",
    (VECTOR, SCALAR): " A direction combines vectors, as in -g + b*d_prev.",
    (TRUTH, SCALAR): " Compare it with something, as in g@d < 0.",
    (SCALAR, TRUTH): " For a choice, write: a if condition else b.",
}


def parse_kind(
    text: str, scalars: Iterable[str], vectors: Iterable[str], *kinds: str
) -> tuple[Expr, str]:
    """A formula of one of these kinds in the given names, and which kind it is."""
    return _Checker(text, scalars, vectors).parse(kinds)


@lru_cache(maxsize=256)
def names_in(text: str) -> frozenset[str]:
    """The names in a formula, whatever they stand for."""
    check_length(text, MAX_RULE_LENGTH)
    try:
        return names(RuleParser(text, (), ()).parse())
    except FormulaError:
        return names(RuleParser(text, (), (), labelled=True).parse())


def parse_scalar(text: str, scalars: Iterable[str], vectors: Iterable[str]) -> Expr:
    """A formula for a number, such as a rule's β, in the given names."""
    return parse_kind(text, scalars, vectors, SCALAR)[0]


def parse_condition(text: str, scalars: Iterable[str], vectors: Iterable[str]) -> Expr:
    """A formula that is true or false, such as a claim, in the given names."""
    return parse_kind(text, scalars, vectors, TRUTH)[0]


class _Checker:
    """Finds the kind of each part of a formula, and points at the first that is out of place."""

    def __init__(self, text: str, scalars: Iterable[str], vectors: Iterable[str]) -> None:
        self.text = text
        self.kinds = dict.fromkeys(scalars, SCALAR) | dict.fromkeys(vectors, VECTOR)

    def parse(self, kinds: tuple[str, ...]) -> tuple[Expr, str]:
        check_length(self.text, MAX_RULE_LENGTH)
        vectors = {name for name, kind in self.kinds.items() if kind == VECTOR}
        expr = RuleParser(self.text, self.kinds, vectors, labelled=TRUTH not in kinds).parse()
        if sum(len(children(node)) for node in walk(expr) if is_sum(node)) > MAX_RULE_TERMS:
            raise self.error(f"the formula has more than {MAX_RULE_TERMS} terms", expr)
        if (found := self.kind(expr)) not in kinds:
            self.require(expr, kinds[0])
        return expr, found

    def error(self, reason: str, place: Expr) -> FormulaError:
        return FormulaError(reason, self.text, place.span)

    def require(self, expr: Expr, wanted: str, hint: str | None = None) -> None:
        found = self.kind(expr)
        if found != wanted:
            hint = _HINTS.get((wanted, found), "") if hint is None else hint
            raise self.error(f"this is {found}, where {wanted} belongs.{hint}", expr)

    def value(self, expr: Expr) -> str:
        """The kind of an operand that may be a scalar or a vector."""
        kind = self.kind(expr)
        if kind == TRUTH:
            self.require(expr, SCALAR)
        return kind

    def kind(self, expr: Expr) -> str:
        match expr:
            case Name(name):
                if name not in self.kinds:
                    hint = suggestion(name, self.kinds)
                    raise self.error(f"unknown name {name[:40]!r}. {hint}", expr)
                return self.kinds[name]
            case Negate(operand):
                return self.value(operand)
            case Binary():
                return self.binary(expr)
            case Call(function, arguments):
                for argument in arguments:
                    self.require(argument, VECTOR if function == "norm" else SCALAR)
            case Compare() | Logic() | Not():
                for operand in children(expr):
                    self.require(operand, SCALAR if isinstance(expr, Compare) else TRUTH)
                return TRUTH
            case Conditional(test, then, otherwise):
                kind = self.kind(then)
                self.require(test, TRUTH)
                self.require(otherwise, kind)
                return kind
        return SCALAR

    def binary(self, expr: Binary) -> str:
        if is_sum(expr):
            first, *rest = children(expr)
            kind = self.value(first)
            for term in rest:
                self.require(term, kind, " The terms of a sum must be of one kind.")
            return kind
        left, right = self.value(expr.left), self.value(expr.right)
        if expr.op == "*":
            if left == right == VECTOR:
                raise self.error("* does not join two vectors. For g·y, write g@y.", expr)
            return VECTOR if VECTOR in (left, right) else SCALAR
        if expr.op == "/":
            if right == VECTOR:
                raise self.error(f"this divides by a vector. {_PARENTHESES}", expr.right)
            return left
        wanted = VECTOR if expr.op == "@" else SCALAR
        hint = f" {_PARENTHESES}" if expr.op == "@" else " Write norm(g)^2 or (g@y)^2."
        for operand, kind in ((expr.left, left), (expr.right, right)):
            if kind != wanted:
                self.require(operand, wanted, hint)
        return SCALAR
