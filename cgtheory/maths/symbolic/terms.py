"""Terms and formulas over the reals, and their SMT-LIB text."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, ClassVar
from weakref import WeakValueDictionary

from cgtheory.maths.numbers.arithmetic import Scalar, sqrt
from cgtheory.maths.numbers.relation import COMPARISONS, NEGATED

_SMT_NAMES = {"==": "=", "!=": "distinct", "neg": "-"}
_OPERATIONS: dict[str, Callable[..., Scalar]] = {
    **COMPARISONS,
    "+": operator.add,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "abs": abs,
    "sqrt": sqrt,
}


class Term:
    """A node of an expression. Equal expressions are one object, so `is` compares them.

    `op` is "number" or "variable" (with `value`), an arithmetic operator, "abs", "sqrt", a
    comparison, "and" or "or".
    """

    __slots__ = ("__weakref__", "args", "op", "value", "variables")
    _interned: ClassVar[WeakValueDictionary[Any, Term]] = WeakValueDictionary()
    op: str
    args: tuple[Term, ...]
    value: Any
    variables: frozenset[str]

    def __new__(cls, op: str, *args: Term, value: Any = None) -> Term:
        key = (op, args, value)
        term = cls._interned.get(key)
        if term is None:
            term = cls._interned[key] = super().__new__(cls)
            term.op, term.args, term.value = op, args, value
            own = {value} if op == "variable" else set()
            term.variables = frozenset(own.union(*(arg.variables for arg in args)))
        return term


def number(value: Fraction | int) -> Term:
    return Term("number", value=Fraction(value))


def variable(name: str) -> Term:
    return Term("variable", value=name)


ZERO, ONE = number(0), number(1)
TRUE, FALSE = Term("and"), Term("or")


def add(a: Term, b: Term) -> Term:
    if a.op == b.op == "number":
        return number(a.value + b.value)
    return b if a is ZERO else a if b is ZERO else Term("+", a, b)


def negate(a: Term) -> Term:
    if a.op == "number":
        return number(-a.value)
    return a.args[0] if a.op == "neg" else Term("neg", a)


def multiply(a: Term, b: Term) -> Term:
    if a.op == b.op == "number":
        return number(a.value * b.value)
    if a is ZERO or b is ZERO:
        return ZERO
    return b if a is ONE else a if b is ONE else Term("*", a, b)


def divide(a: Term, b: Term) -> Term:
    """Only for b ≠ 0."""
    if b.op == "number":
        return multiply(number(1 / b.value), a)
    return ZERO if a is ZERO else Term("/", a, b)


def compare(a: Term, op: str, b: Term) -> Term:
    if a.op == b.op == "number":
        return TRUE if COMPARISONS[op](a.value, b.value) else FALSE
    if a is b:
        return TRUE if COMPARISONS[op](0, 0) else FALSE
    return Term(op, a, b)


def _joined(op: str, parts: Iterable[Term], absorbing: Term) -> Term:
    flat = [p for part in parts for p in (part.args if part.op == op else (part,))]
    unique = list(dict.fromkeys(flat))
    if absorbing in unique:
        return absorbing
    return unique[0] if len(unique) == 1 else Term(op, *unique)


def all_of(parts: Iterable[Term]) -> Term:
    return _joined("and", parts, FALSE)


def any_of(parts: Iterable[Term]) -> Term:
    return _joined("or", parts, TRUE)


def opposite(formula: Term) -> Term:
    if formula.op in NEGATED:
        return Term(NEGATED[formula.op], *formula.args)
    return (any_of if formula.op == "and" else all_of)(map(opposite, formula.args))


def conjuncts(formula: Term) -> tuple[Term, ...]:
    return formula.args if formula.op == "and" else (formula,)


def walk(terms: Iterable[Term]) -> Iterator[Term]:
    """Each distinct node once, after its arguments."""
    seen: set[Term] = set()
    stack = [(term, False) for term in reversed(list(terms))]
    while stack:
        term, expanded = stack.pop()
        if expanded:
            yield term
        elif term not in seen:
            seen.add(term)
            stack.append((term, True))
            stack.extend((arg, False) for arg in reversed(term.args))


def substitute(terms: Iterable[Term], replacements: Mapping[Term, Term]) -> list[Term]:
    terms = list(terms)
    new: dict[Term, Term] = {}
    for term in walk(terms):
        args = [new[arg] for arg in term.args]
        if term in replacements:
            new[term] = replacements[term]
        elif term.op in ("+", "*"):
            new[term] = (add if term.op == "+" else multiply)(*args)
        else:
            new[term] = Term(term.op, *args, value=term.value)
    return [new[term] for term in terms]


def value_of(
    term: Term, values: Mapping[str, Scalar], number: Callable[[Fraction], Scalar]
) -> Scalar:
    """A term or a comparison at given values of its variables."""
    found: dict[Term, Scalar] = {}
    for node in walk([term]):
        if node.args:
            found[node] = _OPERATIONS[node.op](*(found[arg] for arg in node.args))
        else:
            found[node] = values[node.value] if node.op == "variable" else number(node.value)
    return found[term]


def smt_lib(assertions: Iterable[tuple[str, Term]]) -> str:
    """A problem in QF_NRA, from formulas and a comment for each. It has no (check-sat)."""
    assertions = list(assertions)
    nodes = list(walk(formula for _, formula in assertions))
    lines = [f"(declare-const {node.value} Real)" for node in nodes if node.op == "variable"]
    text: dict[Term, str] = {}
    for node in nodes:
        args = [text[arg] for arg in node.args]
        if node.op == "sqrt":
            # Guarded, so that the definition constrains nothing where the root does not exist.
            root = text[node] = f"root{len(lines)}"
            lines.append(f"(declare-const {root} Real)")
            lines.append(
                f"(assert (or (< {args[0]} 0) (and (>= {root} 0) (= (* {root} {root}) {args[0]}))))"
            )
        elif len(whole := _node_text(node, args)) > 120 and node.op in ("+", "*", "/", "abs"):
            text[node] = f"term{len(lines)}"
            lines.append(f"(define-fun {text[node]} () Real {whole})")
        else:
            text[node] = whole
    lines += [f"(assert {text[formula]}) ; {comment}" for comment, formula in assertions]
    return "\n".join(lines)


def _node_text(node: Term, args: list[str]) -> str:
    if node.op == "variable":
        return str(node.value)
    if node.op == "number":
        top, bottom = abs(node.value).as_integer_ratio()
        size = str(top) if bottom == 1 else f"(/ {top} {bottom})"
        return f"(- {size})" if node.value < 0 else size
    if node.op == "abs":
        return f"(ite (< {args[0]} 0) (- {args[0]}) {args[0]})"
    if not args:
        return "true" if node is TRUE else "false"
    return f"({_SMT_NAMES.get(node.op, node.op)} {' '.join(args)})"
