"""Recovers α and β from the points alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from cgtheory.classroom.marking.rounding import AS_WRITTEN, Values, reach
from cgtheory.classroom.marking.rows import Row
from cgtheory.maths.numbers.arithmetic import Scalar

_SHARP = 0.1  # A value is determined if rounding moves it by less than this share,
_ZERO = 0.001  # or if it is a β that stays this near to 0.


class Recovered(NamedTuple):
    """The α and β that the move from x_k implies. Each is None where it is not determined."""

    k: int
    alpha: Scalar | None
    beta: Scalar | None


def along(move: Values, d: Values) -> Values | None:
    """The multiple of d that is nearest to `move`, in each working."""
    square = (d * d).sum(axis=1, keepdims=True)
    return (move * d).sum(axis=1, keepdims=True) / square if (square != 0).all() else None


def split(move: Values, g: Values, earlier: Values | None) -> tuple[Values, Values] | None:
    """The a and b for which −a·g + b·`earlier` is nearest to `move`, if there is only one pair."""
    if earlier is None:
        a = along(move, -g)
        return None if a is None else (a, a * 0)
    shared = along(g, earlier)
    if g.shape[1] == 1 or shared is None or (a := along(move, shared * earlier - g)) is None:
        return None
    return a, along(move + a * g, earlier)


def recover(rows: Sequence[Row]) -> Iterator[Recovered]:
    """α_k and β_k for which x_{k+1} − x_k = α_k(−g_k + β_k d_{k−1}), whatever the method."""
    earlier = alpha_prev = None
    for here, after in pairwise(rows):
        if any(v is None for v in (here.x, here.g, after.x)) or after.k != here.k + 1:
            earlier = alpha_prev = None
            continue
        move, alpha, beta = after.x - here.x, None, None
        weights = split(move, here.g, earlier) if earlier is not None or here.k == 0 else None
        if weights:
            a, b = weights
            # What the two terms leave of the move must be 0, as far as rounding can tell.
            low, high = reach(move + a * here.g - b * (move if earlier is None else earlier))
            slack = 1e-9 * abs(move).max() if move.dtype == float else 0
            if ((low <= slack) & (high >= -slack)).all() and _sharp(a):
                alpha = a
                beta = None if alpha_prev is None else b * alpha_prev / a
        yield Recovered(here.k, _sharp(alpha), _sharp(beta, _ZERO))
        earlier, alpha_prev = move, alpha


def _sharp(values: Values | None, near_zero: float = 0) -> Scalar | None:
    """The value as written, unless rounding leaves it too vague to report."""
    if values is None:
        return None
    (low,), (high,) = reach(values)
    if -near_zero <= low <= 0 <= high <= near_zero:
        return 0
    value = values[AS_WRITTEN, 0]
    return value if high - low <= _SHARP * abs(value) else None
