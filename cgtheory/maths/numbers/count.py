"""Whole numbers that do not turn into floats."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from cgtheory.maths.numbers.exact import Exact

_Operation = Callable[[Any, Any], Any]


def _unrounded(operation: _Operation) -> tuple[_Operation, _Operation]:
    """The operation and its reflection."""

    def apply(a: Any, b: Any) -> Any:
        if not all(isinstance(operand, (int, float)) for operand in (a, b)):
            return operation(*(int(x) if isinstance(x, Count) else x for x in (a, b)))
        if isinstance(a, int) and isinstance(b, int):
            result = operation(int(a), int(b))
            if isinstance(result, int):
                return Count(result)
        return operation(Exact.of(a), Exact.of(b))

    return apply, lambda a, b: apply(b, a)


class Count(int):
    """k or n in an exact run. It is an `int`, but 1/(k + 1) and 0.1*k are exact."""

    __add__, __radd__ = _unrounded(operator.add)
    __sub__, __rsub__ = _unrounded(operator.sub)
    __mul__, __rmul__ = _unrounded(operator.mul)
    __truediv__, __rtruediv__ = _unrounded(operator.truediv)
    __pow__, __rpow__ = _unrounded(operator.pow)  # type: ignore[assignment]

    def __neg__(self) -> Count:
        return Count(-int(self))
