"""The nodes of an expression tree.

A sum of n terms is a tree n levels deep, so everything here walks along sums in a loop.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import attrs


@attrs.frozen
class Expr:
    """A formula. `span` is its place in the typed text, and takes no part in equality."""

    span: tuple[int, int] = attrs.field(default=(0, 0), eq=False, repr=False, kw_only=True)


@attrs.frozen
class Number(Expr):
    """An exact constant."""

    value: Fraction = attrs.field(converter=Fraction)


@attrs.frozen
class Name(Expr):
    """A quantity, by its typed name: g_prev, sigma, x1."""

    id: str


@attrs.frozen
class Negate(Expr):
    """−operand"""

    operand: Expr


@attrs.frozen(eq=False)
class Binary(Expr):
    """`left op right`, where `op` is one of + - * / ^ @."""

    op: str
    left: Expr
    right: Expr

    def _parts(self) -> tuple[Any, ...]:
        first, links = self.chain()
        return (first, *((link.op, link.right) for link in links))

    def chain(self) -> tuple[Expr, list[Binary]]:
        """The first operand, and the nodes that each add one more: all of them, for a sum."""
        links, first = [self], self.left
        while is_sum(self) and isinstance(first, Binary) and is_sum(first):
            links.append(first)
            first = first.left
        return first, links[::-1]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Binary) and self._parts() == other._parts()

    def __hash__(self) -> int:
        return hash(self._parts())

    def __reduce__(self) -> tuple[Any, ...]:
        first, links = self.chain()
        return _linked, (first, [(link.op, link.right, link.span) for link in links])


@attrs.frozen
class Call(Expr):
    """A function, such as sqrt or max, with its arguments."""

    function: str
    arguments: tuple[Expr, ...]


@attrs.frozen
class Compare(Expr):
    """A chain such as a < b <= c, with one operand more than it has operators."""

    operators: tuple[str, ...]
    operands: tuple[Expr, ...]


@attrs.frozen
class Logic(Expr):
    """Conditions joined by `op`, which is "and" or "or"."""

    op: str
    operands: tuple[Expr, ...]


@attrs.frozen
class Not(Expr):
    """The opposite of a condition."""

    operand: Expr


@attrs.frozen
class Conditional(Expr):
    """`then if test else otherwise`"""

    test: Expr
    then: Expr
    otherwise: Expr


@attrs.frozen
class Numeral(Expr):
    """For display only: a number ≥ 0 as it is written, such as 5/17, 0.294118… or 1e-07."""

    text: str


@attrs.frozen
class Entries(Expr):
    """For display only: a vector written out, or a matrix if its entries are themselves rows."""

    entries: tuple[Expr, ...]


def equation(left: Expr, right: Expr) -> Compare:
    """left = right"""
    return Compare(("==",), (left, right))


def is_sum(expr: Expr) -> bool:
    """Whether the outermost operator is + or −."""
    return isinstance(expr, Binary) and expr.op in "+-"


def _linked(first: Expr, links: Sequence[tuple[str, Expr, tuple[int, int]]]) -> Expr:
    for op, right, span in links:
        first = Binary(op, first, right, span=span)
    return first


def children(expr: Expr) -> tuple[Expr, ...]:
    """The operands of a node. Those of a sum are all of its terms."""
    match expr:
        case Binary():
            first, links = expr.chain()
            return (first, *(link.right for link in links))
        case Negate(operand) | Not(operand):
            return (operand,)
        case Call(_, operands) | Compare(_, operands) | Logic(_, operands) | Entries(operands):
            return operands
        case Conditional(test, then, otherwise):
            return test, then, otherwise
    return ()


def with_children(expr: Expr, new: Sequence[Expr]) -> Expr:
    """A copy of the node with other `children`."""
    match expr:
        case Binary():
            links = zip(expr.chain()[1], new[1:], strict=True)
            return _linked(new[0], [(link.op, right, link.span) for link, right in links])
        case Negate() | Not():
            return attrs.evolve(expr, operand=new[0])
        case Call():
            return attrs.evolve(expr, arguments=tuple(new))
        case Compare() | Logic():
            return attrs.evolve(expr, operands=tuple(new))
        case Entries():
            return Entries(tuple(new))
        case Conditional():
            return Conditional(new[0], new[1], new[2], span=expr.span)
    return expr


def walk(expr: Expr) -> Iterator[Expr]:
    """Every node, parents first and then from left to right."""
    pending = [expr]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def rewrite(expr: Expr, replace: Callable[[Expr], Expr | None]) -> Expr:
    """Swap each outermost node for which `replace` returns another."""
    return replace(expr) or with_children(expr, [rewrite(c, replace) for c in children(expr)])


def names(expr: Expr) -> frozenset[str]:
    """The names of the quantities in `expr`. Functions are not among them."""
    return frozenset(node.id for node in walk(expr) if isinstance(node, Name))


def substitute(expr: Expr, replacements: Mapping[str, Expr]) -> Expr:
    """`expr` with formulas in place of some of its names."""
    return rewrite(expr, lambda node: replacements.get(node.id) if isinstance(node, Name) else None)
