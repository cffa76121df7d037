"""Numbers that remember how they were computed.

A rule's own code, run on these, yields its formula, the numbers that went into it and the
comparisons that chose its branch. So nothing shown to a reader is a second copy of a rule.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import attrs
import numpy as np

from cgtheory.maths.formula.evaluate import OPERATORS
from cgtheory.maths.formula.nodes import Binary, Call, Compare, Expr, Negate, Number, rewrite
from cgtheory.maths.numbers.arithmetic import Scalar, Vector, norm, rounded, sqrt
from cgtheory.maths.numbers.exact import Surd
from cgtheory.maths.numbers.relation import COMPARISONS
from cgtheory.maths.numbers.rigorous import Rigorous, as_fraction, is_plain_number
from cgtheory.maths.symbolic.branches import Answers

_OPERATIONS = {**OPERATORS, "%": operator.mod, **COMPARISONS}


@attrs.frozen
class Known(Expr):
    """A leaf that has both a symbol and a value. An inner product keeps its two `vectors`."""

    symbol: Expr
    value: Any = attrs.field(eq=False)
    vectors: tuple[Vector, ...] = attrs.field(default=(), eq=False)


def symbols(expr: Expr) -> Expr:
    """The formula, before any number is put in."""
    return rewrite(expr, lambda node: node.symbol if isinstance(node, Known) else None)


def literal(value: Scalar) -> Expr:
    """A constant as a tree; a + b√r keeps its root."""
    if not isinstance(value, Surd):
        exact = value.rational() if isinstance(value, Rigorous) else value
        return Number(as_fraction(rounded(value) if exact is None else exact))
    term: Expr = Call("sqrt", (literal(value.r),))
    if abs(value.b) != 1:
        term = Binary("*", literal(abs(value.b)), term)
    if value.a.rational() == 0:
        return term if value.b > 0 else Negate(term)
    return Binary("+" if value.b > 0 else "-", literal(value.a), term)


class Choice(NamedTuple):
    """A comparison that the code made. `guards`: it is the test of a denominator against 0."""

    left: Worked
    op: str
    right: Worked
    outcome: bool
    guards: bool = False

    @property
    def test(self) -> Compare:
        """The comparison as a formula, whatever its outcome."""
        return Compare((self.op,), (symbols(self.left.expr), symbols(self.right.expr)))


class Note(NamedTuple):
    """A named quantity, or None where it is undefined. β, θ and d are a rule's results."""

    name: str
    quantity: Worked | WorkedVector | None
    is_result: bool = False


class Sheet:
    """What the code did, in order.

    Given `answers`, numbers have no values, and those answers settle the comparisons.
    """

    def __init__(self, answers: Answers[Expr] | None = None) -> None:
        self.answers = answers
        self.events: list[Choice | Note] = []

    @property
    def choices(self) -> list[Choice]:
        return [event for event in self.events if isinstance(event, Choice)]

    def known(self, symbol: Expr, value: Any, *vectors: Vector) -> Worked:
        return Worked(self, Known(symbol, value, vectors), value)

    def vector(self, symbol: Expr, value: Vector) -> WorkedVector:
        return WorkedVector(self, Known(symbol, value), value)

    def lift(self, value: Any) -> Worked:
        if isinstance(value, Worked):
            return value
        if not (isinstance(value, Rigorous) or is_plain_number(value)):
            raise TypeError(f"{type(value).__name__} is not a number")
        return Worked(self, literal(value), value)

    def compute(self, function: Callable[..., Any], *values: Any) -> Any:
        if self.answers is not None:
            return None
        # A typed rule hands over exact constants, even where the run is in floats.
        if any(np.asarray(value).dtype.kind == "f" for value in values):
            values = tuple(rounded(v) if isinstance(v, Rigorous) else v for v in values)
        return function(*values)

    def decide(self, left: Worked, op: str, right: Worked, guards: bool = False) -> bool:
        choice = Choice(left, op, right, False, guards)
        if self.answers is None:
            outcome = bool(self.compute(_OPERATIONS[op], left.value, right.value))
        else:
            outcome = self.answers.to(choice.test)
        self.events.append(choice._replace(outcome=outcome))
        return outcome


def _arithmetic(op: str, reflected: bool = False) -> Callable[[Worked, Any], Any]:
    def method(self: Worked, other: Any) -> Any:
        if isinstance(other, WorkedVector):
            return NotImplemented
        left, right = self, self.sheet.lift(other)
        return right.combined(op, left) if reflected else left.combined(op, right)

    return method


def _comparison(op: str) -> Callable[[Worked, Any], bool]:
    def method(self: Worked, other: Any) -> bool:
        return self.sheet.decide(self, op, self.sheet.lift(other))

    return method


class Worked:
    """A scalar, with the expression that gave it."""

    __slots__ = ("expr", "sheet", "value")

    def __init__(self, sheet: Sheet, expr: Expr, value: Scalar) -> None:
        self.sheet, self.expr, self.value = sheet, expr, value

    def require_nonzero(self) -> None:
        if isinstance(self.expr, Number) and self.expr.value:
            return
        if self.sheet.decide(self, "==", self.sheet.lift(0), guards=True):
            raise ZeroDivisionError("division by zero")

    def combined(self, op: str, right: Worked) -> Worked:
        if op == "*" and self.expr == Number(1):
            return right
        if op == "/":
            right.require_nonzero()
        elif op == "^" and isinstance(right.expr, Number) and right.expr.value < 0:
            self.require_nonzero()
        expr = (
            Call("mod", (self.expr, right.expr)) if op == "%" else Binary(op, self.expr, right.expr)
        )
        return Worked(
            self.sheet, expr, self.sheet.compute(_OPERATIONS[op], self.value, right.value)
        )

    def _applied(self, expr: Expr, function: Callable[[Any], Any]) -> Worked:
        return Worked(self.sheet, expr, self.sheet.compute(function, self.value))

    __add__, __radd__ = _arithmetic("+"), _arithmetic("+", reflected=True)
    __sub__, __rsub__ = _arithmetic("-"), _arithmetic("-", reflected=True)
    __mul__, __rmul__ = _arithmetic("*"), _arithmetic("*", reflected=True)
    __truediv__, __rtruediv__ = _arithmetic("/"), _arithmetic("/", reflected=True)
    __pow__, __rpow__ = _arithmetic("^"), _arithmetic("^", reflected=True)
    __mod__ = _arithmetic("%")
    __lt__, __le__ = _comparison("<"), _comparison("<=")
    __gt__, __ge__ = _comparison(">"), _comparison(">=")
    __eq__, __ne__ = _comparison("=="), _comparison("!=")

    def __bool__(self) -> bool:
        return self != 0

    def __pos__(self) -> Worked:
        return self

    def __neg__(self) -> Worked:
        return self._applied(Negate(self.expr), operator.neg)

    def __abs__(self) -> Worked:
        return self._applied(Call("abs", (self.expr,)), abs)

    def sqrt(self) -> Worked:
        return self._applied(Call("sqrt", (self.expr,)), sqrt)


class WorkedVector:
    """A vector, with the expression that gave it. Its entries cannot be read one by one."""

    __slots__ = ("expr", "sheet", "value")

    def __init__(self, sheet: Sheet, expr: Expr, value: Vector) -> None:
        self.sheet, self.expr, self.value = sheet, expr, value

    def _joined(self, op: str, other: Worked | WorkedVector) -> WorkedVector:
        result = self.sheet.compute(_OPERATIONS[op], self.value, other.value)
        operands = (other.expr, self.expr) if op == "*" else (self.expr, other.expr)
        return WorkedVector(self.sheet, Binary(op, *operands), result)

    def __add__(self, other: WorkedVector) -> WorkedVector:
        return self._joined("+", other)

    def __sub__(self, other: WorkedVector) -> WorkedVector:
        return self._joined("-", other)

    def __mul__(self, other: Any) -> WorkedVector:
        return self._joined("*", self.sheet.lift(other))

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> WorkedVector:
        divisor = self.sheet.lift(other)
        divisor.require_nonzero()
        return self._joined("/", divisor)

    def __neg__(self) -> WorkedVector:
        value = self.sheet.compute(operator.neg, self.value)
        return WorkedVector(self.sheet, Negate(self.expr), value)

    def __matmul__(self, other: WorkedVector) -> Worked:
        value = self.sheet.compute(operator.matmul, self.value, other.value)
        symbol = symbols(Binary("@", self.expr, other.expr))
        return self.sheet.known(symbol, value, self.value, other.value)

    dot = __matmul__

    def norm(self) -> Worked:
        symbol = Call("norm", (symbols(self.expr),))
        return self.sheet.known(symbol, self.sheet.compute(norm, self.value))

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        """NumPy's spellings of the inner product and the norm, which users' rules often have."""
        if function in (np.dot, np.inner, np.vdot) and not kwargs:
            return args[0] @ args[1]
        if function is np.linalg.norm and len(args) == 1 and not kwargs:
            return self.norm()
        return NotImplemented
