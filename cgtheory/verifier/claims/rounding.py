"""Tells a float that a user wrote, such as 0.2, from one that Python rounded, such as 1 - 0.9.

A verdict is about real numbers, so it may rest on a float only if we know which number was meant.
Two things tell us. A rounded result is hardly ever a short decimal or a simple fraction. And where
the source can be read, its constant expressions can be worked out again without rounding, which
also exposes 1 - 1e-20, and vouches for a long literal.
"""

from __future__ import annotations

import ast
import linecache
import operator
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from types import FunctionType
from typing import Any, NamedTuple

from cgtheory.base.errors import NotExactError
from cgtheory.core.parameters import show_number
from cgtheory.maths.numbers.rigorous import as_fraction

_SHORT_DIGITS = 12
_SIMPLE_PRODUCT = 10**9  # The most that numerator times denominator may be.
_MAX_POWER = 400
_OPERATIONS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}


class _Constant(NamedTuple):
    """An expression in the source, with Python's value for it and its true one."""

    text: str
    computed: float
    exact: Fraction


def doubt_about(floats: Iterable[float], parts: Iterable[object]) -> str:
    """Why one of the `floats` that the code of `parts` produced is not exact. Empty if all are."""
    sizes = sorted({abs(number) for number in floats})
    constants = [c for part in parts for c in _constants_in(part)] if sizes else []
    for size in sizes:
        sources = [constant for constant in constants if abs(constant.computed) == size]
        for text, computed, exact in sources:
            if as_fraction(computed) != exact:
                shown = show_number(exact)
                fraction = f"Fraction({exact.numerator}, {exact.denominator})"
                write = shown if "/" not in shown and _is_evident(float(exact)) else fraction
                return f"Python rounds `{text}` to {computed!r}, so write {write}"
        if not (sources or _is_evident(size)):
            return (
                f"the method has the number {size!r}, which looks rounded, so write it as a short "
                "decimal or a Fraction, and take roots with cgtheory's sqrt"
            )
    return ""


def _is_evident(number: float) -> bool:
    if float(f"{number:.{_SHORT_DIGITS}g}") == number:
        return True
    meant = as_fraction(number)
    return abs(meant.numerator) * meant.denominator <= _SIMPLE_PRODUCT


def _constants_in(part: object) -> Iterator[_Constant]:
    """Those in the user's own classes that `part` belongs to."""
    for kind in type(part).__mro__:
        if not kind.__module__.startswith("cgtheory."):
            for member in vars(kind).values():
                if isinstance(member, FunctionType):
                    code = member.__code__
                    source = "".join(linecache.getlines(code.co_filename))
                    yield from _constants_near(source, code.co_firstlineno)


@lru_cache(maxsize=128)
def _constants_near(source: str, line: int) -> tuple[_Constant, ...]:
    """Those in the top-level statement at `line`, and in the statements that define its names."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return ()
    reached = [s for s in statements if s.lineno <= line <= (s.end_lineno or 0)]
    for statement in reached:  # It grows as it is read.
        used = {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
        reached += [s for s in statements if s not in reached and _defined_by(s) in used]
    named: dict[str | None, _Constant] = {}
    found = []
    for statement in sorted(reached, key=lambda s: s.lineno):
        for node in ast.walk(statement):
            if (name := _defined_by(node)) and (value := _constant(vars(node).get("value"), named)):
                named[name] = value
        found += [_constant(node, named) for node in ast.walk(statement)]
    return tuple(filter(None, found))


def _defined_by(node: ast.AST) -> str | None:
    match node:
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return name
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
            return name
    return None


def _constant(node: ast.AST | None, named: dict[str | None, _Constant]) -> _Constant | None:
    match node:
        case ast.Name(name) | ast.Attribute(attr=name):
            return named.get(name)
        case ast.Constant(int() | float() as value):
            with suppress(NotExactError):
                return _Constant(repr(value), value, as_fraction(value))
        case ast.UnaryOp(op, operand):
            return _combined(node, op, [_constant(operand, named)])
        case ast.BinOp(left, op, right):
            return _combined(node, op, [_constant(left, named), _constant(right, named)])
    return None


def _combined(node: ast.AST, op: ast.AST, operands: list[_Constant | None]) -> _Constant | None:
    known = [operand for operand in operands if operand]
    if len(known) < len(operands) or type(op) not in _OPERATIONS:
        return None
    last = known[-1].exact
    if isinstance(op, ast.Pow) and (last.denominator > 1 or abs(last) > _MAX_POWER):
        return None
    apply = _OPERATIONS[type(op)]
    with suppress(ArithmeticError):
        computed = apply(*(operand.computed for operand in known))
        return _Constant(ast.unparse(node), computed, apply(*(operand.exact for operand in known)))
    return None
