"""Numbers and vectors that stand for every value at once."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from cgtheory.base.errors import UndefinedError
from cgtheory.maths.numbers.exact import Ratio, Surd
from cgtheory.maths.numbers.rigorous import as_fraction, is_plain_number
from cgtheory.maths.symbolic import terms
from cgtheory.maths.symbolic.branches import Unsupported, decide
from cgtheory.maths.symbolic.terms import ZERO, Term

MAX_POWER = 16


def _refuse(what: str) -> Callable[..., NoReturn]:
    def refuse(*_: object) -> NoReturn:
        raise Unsupported(what)

    return refuse


class Truth:
    """An undecided comparison. Asking for its truth makes a branch."""

    def __init__(self, formula: Term) -> None:
        self.formula = formula

    def __bool__(self) -> bool:
        return decide(self.formula)

    # Without this, `(a < b) == (c < d)` would compare identities and be silently False.
    def __eq__(self, other: object) -> bool:
        return bool(self) == (bool(other) if isinstance(other, Truth) else other)

    __hash__ = _refuse("a comparison used as a key")


def lift(value: Any) -> Symbol:
    """A symbol for a number of any kind."""
    if isinstance(value, Symbol):
        return value
    if type(value) is int:
        return Symbol(terms.number(value), value > 0)
    if isinstance(value, Surd):
        root: Symbol = lift(value.a) + lift(value.b) * lift(value.r).sqrt()
        return root
    if isinstance(value, Ratio):
        value = value.value
    if not is_plain_number(value):
        raise Unsupported(f"arithmetic with a {type(value).__name__}")
    return Symbol(terms.number(as_fraction(value)), value > 0)


def _comparison(op: str) -> Callable[[Symbol, Any], Any]:
    def compare(self: Symbol, other: Any) -> Truth:
        return Truth(terms.compare(self.term, op, lift(other).term))

    return compare


class Symbol:
    """A real number. `positive` is True only if it is sure to be > 0, which saves branches."""

    __slots__ = ("positive", "term")
    __array_priority__ = 1000
    is_symbol = True

    def __init__(self, term: Term, positive: bool = False) -> None:
        self.term, self.positive = term, positive

    def __add__(self, other: Any) -> Any:
        other = lift(other)
        return Symbol(terms.add(self.term, other.term), self.positive and other.positive)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, SymbolVector):
            return other * self
        other = lift(other)
        return Symbol(terms.multiply(self.term, other.term), self.positive and other.positive)

    def __truediv__(self, other: Any) -> Any:
        other = lift(other)
        if not other.positive and other == 0:
            raise ZeroDivisionError("division by zero")
        return Symbol(terms.divide(self.term, other.term), self.positive and other.positive)

    def __pow__(self, exponent: Any) -> Any:
        power = lift(exponent).term
        if power.op != "number" or power.value.denominator > 2 or abs(power.value) > MAX_POWER:
            raise Unsupported(f"a power that is not a multiple of 1/2 up to {MAX_POWER}")
        base = self.sqrt() if power.value.denominator == 2 else self
        result = lift(1)
        for _ in range(abs(power.value.numerator)):
            result = result * base
        return 1 / result if power.value < 0 else result

    def __neg__(self) -> Symbol:
        return Symbol(terms.negate(self.term))

    def __pos__(self) -> Symbol:
        return self

    def __abs__(self) -> Symbol:
        if self.term.op == "number":
            return lift(abs(self.term.value))
        return self if self.positive else Symbol(Term("abs", self.term))

    def __sub__(self, other: Any) -> Any:
        return self + -lift(other)

    def __rsub__(self, other: Any) -> Any:
        return lift(other) + -self

    def __rtruediv__(self, other: Any) -> Any:
        return lift(other) / self

    def __mod__(self, other: Any) -> Symbol:
        # Any number at all: this covers the true remainder, so proofs stay sound.
        operands = (self.term, lift(other).term)
        if any(term.args for term in operands):
            raise Unsupported("the remainder of a computed number")
        return unknown("mod." + ".".join(str(term.value) for term in operands))

    __radd__, __rmul__ = __add__, __mul__

    def sqrt(self) -> Symbol:
        if not self.positive and self < 0:
            raise UndefinedError("the square root of a negative number")
        return Symbol(Term("sqrt", self.term), self.positive)

    def __bool__(self) -> bool:
        return bool(self != 0)

    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))
    __eq__, __ne__ = map(_comparison, ("==", "!="))
    __float__ = __int__ = __index__ = __round__ = _refuse(
        "conversion to float (use cgtheory's sqrt and norm)"
    )
    __hash__ = _refuse("a number used as a key")

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_") or name == "norm":
            raise AttributeError(name)
        raise Unsupported(f"the function {name}")


class SymbolVector:
    """A combination of named vectors, known only through `products`, so of any dimension."""

    __slots__ = ("products", "weights")
    __array_ufunc__ = None

    def __init__(
        self, weights: Mapping[str, Symbol], products: Callable[[str, str], Symbol]
    ) -> None:
        self.weights = {name: w for name, w in weights.items() if w.term is not ZERO}
        self.products = products

    def __add__(self, other: Any) -> SymbolVector:
        if not isinstance(other, SymbolVector):
            raise Unsupported("adding a number to a vector")
        weights = dict(self.weights)
        for name, weight in other.weights.items():
            weights[name] = weights[name] + weight if name in weights else weight
        return SymbolVector(weights, self.products)

    def __mul__(self, factor: Any) -> SymbolVector:
        factor = lift(factor)
        return SymbolVector({name: factor * w for name, w in self.weights.items()}, self.products)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> SymbolVector:
        return self.__mul__(1 / lift(divisor))

    def __neg__(self) -> SymbolVector:
        return self * -1

    def __sub__(self, other: Any) -> SymbolVector:
        return self.__add__(-other)

    def __matmul__(self, other: Any) -> Symbol:
        if not isinstance(other, SymbolVector):
            raise Unsupported("an inner product with a fixed vector")
        parts: list[Symbol] = [
            a * b * self.products(u, v)
            for u, a in self.weights.items()
            for v, b in other.weights.items()
        ]
        return sum(parts[1:], parts[0]) if parts else lift(0)

    dot = __matmul__

    def norm(self) -> Symbol:
        if len(self.weights) == 1:
            ((name, weight),) = self.weights.items()
            square = self.products(name, name)
            length: Symbol = abs(weight) * Symbol(Term("sqrt", square.term), square.positive)
            return length
        return Symbol(Term("sqrt", (self @ self).term))

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_"):
            raise AttributeError(name)
        raise Unsupported(f"the vector's {name}")

    __len__ = __iter__ = __getitem__ = __abs__ = __bool__ = _refuse("the entries of a vector")
    __eq__ = __ne__ = __hash__ = __array__ = _refuse("the entries of a vector")


def unknown(name: str, *, positive: bool = False) -> Symbol:
    """A variable. Whoever says that it is `positive` must also state that as a fact."""
    return Symbol(terms.variable(name), positive)
