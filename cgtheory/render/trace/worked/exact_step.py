"""An exact step, worked as a book works it: by the closed form, or by solving φ′(α) = 0."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cgtheory.classroom.worked import polynomial_along, quadratic_step_work
from cgtheory.maths.formula.nodes import (
    Binary,
    Call,
    Expr,
    Name,
    Negate,
    Number,
    Numeral,
    substitute,
)
from cgtheory.maths.formula.show import show
from cgtheory.maths.numbers.arithmetic import Scalar, rounded
from cgtheory.maths.numbers.roots import derivative
from cgtheory.render.document.blocks import Block, Math
from cgtheory.render.trace.layout import as_vector
from cgtheory.render.trace.worked.board import Board, say

_ALPHA = Name("alpha")


def quadratic_step(board: Board) -> Iterator[Block]:
    """α = −(g·d)/(d·Ad)"""
    bent, step = quadratic_step_work(board.run, board.k)
    yield say("The exact step on a quadratic:")
    yield Math((board.symbol(bent.expr), board.number(bent.value)))
    yield from board.equation(Name(f"alpha_{board.k}"), step, board.here.alpha)


def stationary_step(board: Board, f: Expr) -> Iterator[Block]:
    """φ(α) for the function `f` in x1…xn, and the equation φ′(α) = 0."""
    here, direction = board.here, board.symbol("d")
    assert here.d is not None
    moved = Binary("+", board.symbol("x"), Binary("*", _ALPHA, direction))
    line = [_polynomial(board, pair) for pair in zip(here.x, here.d, strict=True)]
    phi = [substitute(f, {f"x{i}": entry for i, entry in enumerate(line, 1)})]
    slope: list[Expr] = [Binary("@", Call("∇f", (moved,)), direction)]
    if (coefficients := polynomial_along(board.run, board.k, f)) is not None:
        phi.append(_polynomial(board, coefficients))
        slope = [_polynomial(board, derivative(coefficients))]
    yield say(f"The exact step minimises f along {show(direction)}:")
    if not board.layout.shortens(here.x):
        yield Math((moved, as_vector(line)))
    phi[:1] = filter(board.layout.fits, phi[:1])
    yield Math((Call("φ", (_ALPHA,)), Call("f", (moved,)), *phi))
    yield Math((Call("φ′", (_ALPHA,)), *slope, Number(0)))


def _polynomial(board: Board, coefficients: Sequence[Scalar]) -> Expr:
    """c₀ + c₁α + c₂α² + …, without the terms that are 0."""
    total: Expr | None = None
    for power, coefficient in enumerate(coefficients):
        if (size := rounded(coefficient)) == 0:
            continue
        term = board.number(-coefficient if size < 0 else coefficient)
        if power:
            raised = _ALPHA if power == 1 else Binary("^", _ALPHA, Number(power))
            term = raised if term == Numeral("1") else Binary("*", term, raised)
        if total is None:
            total = Negate(term) if size < 0 else term
        else:
            total = Binary("-" if size < 0 else "+", total, term)
    return total or Number(0)
