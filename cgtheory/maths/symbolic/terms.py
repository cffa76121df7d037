"""Terms and formulas over the reals."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache, partial
from threading import Lock
from typing import Any, ClassVar
from weakref import WeakValueDictionary

from cgtheory.maths.numbers.arithmetic import Scalar, sqrt
from cgtheory.maths.numbers.relation import COMPARISONS, NEGATED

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
    _interning = Lock()
    op: str
    args: tuple[Term, ...]
    value: Any
    variables: frozenset[str]

    def __new__(cls, op: str, *args: Term, value: Any = None) -> Term:
        key = (op, args, value)
        with cls._interning:
            term = cls._interned.get(key)
            if term is None:
                term = cls._interned[key] = super().__new__(cls)
                term.op, term.args, term.value = op, args, value
                own = {value} if op == "variable" else set()
                term.variables = frozenset(own.union(*(arg.variables for arg in args)))
        return term

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy, or a term from another process, is again the one object for its expression."""
        return partial(Term, value=self.value), (self.op, *self.args)


@lru_cache(maxsize=256)
def number(value: Fraction | int) -> Term:
    """A constant."""
    return Term("number", value=Fraction(value))


def variable(name: str) -> Term:
    """A real unknown."""
    return Term("variable", value=name)


ZERO, ONE = number(0), number(1)
TRUE, FALSE = Term("and"), Term("or")


def add(a: Term, b: Term) -> Term:
    """a + b."""
    if a.op == b.op == "number":
        return number(a.value + b.value)
    return b if a is ZERO else a if b is ZERO else Term("+", a, b)


def negate(a: Term) -> Term:
    """−a."""
    if a.op == "number":
        return number(-a.value)
    return a.args[0] if a.op == "neg" else Term("neg", a)


def multiply(a: Term, b: Term) -> Term:
    """a·b."""
    if a is ONE or b is ZERO:
        return b
    if b is ONE or a is ZERO:
        return a
    return number(a.value * b.value) if a.op == b.op == "number" else Term("*", a, b)


def divide(a: Term, b: Term) -> Term:
    """a/b, for b ≠ 0 only."""
    if b.op == "number":
        return multiply(number(1 / b.value), a)
    return ZERO if a is ZERO else Term("/", a, b)


def compare(a: Term, op: str, b: Term) -> Term:
    """The formula `a op b`, or its truth where that is evident."""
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
    """The conjunction."""
    return _joined("and", parts, FALSE)


def any_of(parts: Iterable[Term]) -> Term:
    """The disjunction."""
    return _joined("or", parts, TRUE)


def opposite(formula: Term) -> Term:
    """The negation, written without "not"."""
    if formula.op in NEGATED:
        return Term(NEGATED[formula.op], *formula.args)
    return (any_of if formula.op == "and" else all_of)(map(opposite, formula.args))


def conjuncts(formula: Term) -> tuple[Term, ...]:
    """The formulas whose conjunction this is."""
    return formula.args if formula.op == "and" else (formula,)


def walk(terms: Iterable[Term], naming: frozenset[str] | None = None) -> Iterator[Term]:
    """Each distinct node once, after its arguments. `naming` keeps those with such a variable."""
    seen: set[Term] = set()
    stack = [(term, False) for term in reversed(list(terms))]
    while stack:
        term, expanded = stack.pop()
        if expanded:
            yield term
        elif term not in seen and (naming is None or not naming.isdisjoint(term.variables)):
            seen.add(term)
            stack.append((term, True))
            stack.extend([(arg, False) for arg in reversed(term.args)])


_FOLDING: dict[str, Callable[..., Term]] = {"+": add, "*": multiply, "neg": negate}


def substitute(terms: Iterable[Term], replacements: Mapping[Term, Term]) -> list[Term]:
    """The terms, with each key of `replacements` replaced by its value. No key is a constant."""
    terms = list(terms)
    new: dict[Term, Term] = {}
    for term in walk(terms, frozenset().union(*(key.variables for key in replacements))):
        args = [new.get(arg, arg) for arg in term.args]
        if term in replacements:
            new[term] = replacements[term]
        elif term.op in _FOLDING:
            new[term] = _FOLDING[term.op](*args)
        else:
            new[term] = Term(term.op, *args, value=term.value)
    return [new.get(term, term) for term in terms]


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
