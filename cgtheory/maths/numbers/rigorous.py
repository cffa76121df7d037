"""What exact numbers and intervals share: operators, and how a float is read."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from numbers import Rational, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from cgtheory.base.errors import NotExactError

if TYPE_CHECKING:
    from cgtheory.maths.numbers.interval import Interval

_rounding_forbidden = ContextVar("rounding_forbidden", default=False)
_floats_read: ContextVar[set[float] | None] = ContextVar("floats_read", default=None)


@contextmanager
def no_rounding() -> Iterator[None]:
    """Make `float(x)` an error, so that `math.sqrt` in user code cannot round unseen."""
    token = _rounding_forbidden.set(True)
    try:
        with np.errstate(all="ignore"):  # mpmath leaves float flags set, and NumPy would warn.
            yield
    finally:
        _rounding_forbidden.reset(token)


@contextmanager
def watching_floats() -> Iterator[set[float]]:
    """Collects each float that is read as an exact number, so that its origin can be checked."""
    token = _floats_read.set(floats := set[float]())
    try:
        yield floats
    finally:
        _floats_read.reset(token)


def is_plain_number(value: object) -> bool:
    return isinstance(value, (int, float, Fraction, Real))


def as_fraction(value: Any) -> Fraction:
    """The number that was meant: 0.2 is 1/5, and the float nearest to 1/3 is 1/3."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    number = float(value)
    if not math.isfinite(number):
        raise NotExactError(f"{number} is not a finite number")
    if (floats := _floats_read.get()) is not None:
        floats.add(number)
    decimal = Fraction(repr(number))
    if float(f"{number:.14g}") == number:
        return decimal
    simple = decimal.limit_denominator(10_000)
    return simple if float(simple) == number else decimal


class Rigorous(ABC):
    """A real number whose comparisons are right, or raise `UndecidedError`."""

    __slots__ = ()

    @abstractmethod
    def __add__(self, other: Any) -> Any: ...
    @abstractmethod
    def __mul__(self, other: Any) -> Any: ...
    @abstractmethod
    def __neg__(self) -> Any: ...
    @abstractmethod
    def __abs__(self) -> Any: ...
    @abstractmethod
    def inverse(self) -> Any: ...
    @abstractmethod
    def sign(self) -> int: ...
    @abstractmethod
    def sqrt(self) -> Any: ...
    @abstractmethod
    def elementary(self, name: str) -> Any: ...
    @abstractmethod
    def enclosure(self, cause: str) -> Interval: ...
    @abstractmethod
    def approximate(self) -> float: ...

    def rational(self) -> Fraction | None:
        """This number as a fraction, if it is known to be one."""
        return None

    def __float__(self) -> float:
        if _rounding_forbidden.get():
            raise NotExactError(
                "the code converts a number to float (use cgtheory's sqrt and norm)"
            )
        return self.approximate()

    def __format__(self, spec: str) -> str:
        return format(self.approximate(), spec) if spec else str(self)

    def __radd__(self, other: Any) -> Any:
        return self.__add__(other)

    def __rmul__(self, other: Any) -> Any:
        return self.__mul__(other)

    def __pos__(self) -> Any:
        return self

    def __sub__(self, other: Any) -> Any:
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Rigorous):
            return self * other.inverse()
        return self * (1 / as_fraction(other)) if is_plain_number(other) else NotImplemented

    def __rtruediv__(self, other: Any) -> Any:
        return self.inverse().__mul__(other)

    def __pow__(self, exponent: Any) -> Any:
        if isinstance(exponent, Rigorous):
            power = exponent.rational()
        elif is_plain_number(exponent):
            power = as_fraction(exponent)
        else:
            return NotImplemented
        if power is None or power.denominator > 2:
            if power is not None and power > 0 and self.sign() == 0:
                return self
            return (self.log() * exponent).exp()
        base = self.sqrt() if power.denominator == 2 else self
        base = base.inverse() if power < 0 else base
        result = base * 0 + 1
        for bit in bin(abs(power.numerator))[2:]:
            result = result * result * base if bit == "1" else result * result
        return result

    def __rpow__(self, base: Any) -> Any:
        return (self * 0 + base) ** self if is_plain_number(base) else NotImplemented

    def _compare(self, other: Any, test: Callable[[int], bool]) -> Any:
        if isinstance(other, float) and not math.isfinite(other):
            return not math.isnan(other) and test(-1 if other > 0 else 1)
        if not (isinstance(other, Rigorous) or is_plain_number(other)):
            return NotImplemented
        return test((self - other).sign())

    def __lt__(self, other: Any) -> Any:
        return self._compare(other, lambda sign: sign < 0)

    def __le__(self, other: Any) -> Any:
        return self._compare(other, lambda sign: sign <= 0)

    def __gt__(self, other: Any) -> Any:
        return self._compare(other, lambda sign: sign > 0)

    def __ge__(self, other: Any) -> Any:
        return self._compare(other, lambda sign: sign >= 0)

    def __eq__(self, other: Any) -> Any:
        return self._compare(other, lambda sign: sign == 0)

    def __hash__(self) -> int:
        return hash(self.rational())

    def __bool__(self) -> bool:
        return self.sign() != 0

    # NumPy calls these by name on arrays of objects.
    def exp(self) -> Any:
        return self.elementary("exp")

    def log(self) -> Any:
        return self.elementary("log")

    def sin(self) -> Any:
        return self.elementary("sin")

    def cos(self) -> Any:
        return self.elementary("cos")

    def arctan(self) -> Any:
        return self.elementary("arctan")

    def tan(self) -> Any:
        return self.sin() / self.cos()

    def sinh(self) -> Any:
        return (self.exp() - (-self).exp()) / 2

    def cosh(self) -> Any:
        return (self.exp() + (-self).exp()) / 2

    def tanh(self) -> Any:
        return 1 - 2 / ((2 * self).exp() + 1)

    def conjugate(self) -> Any:
        return self
