"""Quantities known only by their signs and the logarithms of their sizes, in SMT-LIB.

Quantity i has `z<i>` (it is zero), `n<i>` (it is negative) and `log<i>`. A constant of the run has
its true value `c<i>` instead of a logarithm. Every assertion here is true of real quantities once
a constant is allowed in each inequality of logarithms. docs/convergence.md shows why that suffices.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from cgtheory.verifier.proof.convergence.polynomials import Polynomial, quantity


def every(parts: Iterable[str]) -> str:
    """The formula that all of `parts` hold."""
    return _joined("and", list(parts), "true")


def some(parts: Iterable[str]) -> str:
    """The formula that one of `parts` holds."""
    return _joined("or", list(parts), "false")


def _joined(op: str, parts: Sequence[str], empty: str) -> str:
    return f"({op} {' '.join(parts)})" if len(parts) > 1 else parts[0] if parts else empty


def _numeral(value: Fraction | int) -> str:
    top, bottom = abs(value.numerator), value.denominator
    size = f"{top}.0" if bottom == 1 else f"(/ {top}.0 {bottom}.0)"
    return f"(- {size})" if value < 0 else size


class Logarithms:
    """A growing script of declarations and assertions.

    The arguments `p` and `q` are polynomials of one term, or of none for the number 0.
    """

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.is_constant: list[bool] = []

    def declare(self, comment: str, *, constant: bool) -> Polynomial:
        """A new quantity."""
        i = len(self.is_constant)
        self.is_constant.append(constant)
        if constant:
            self.lines += [
                f"(declare-const c{i} Real) ; {comment}",
                f"(define-fun z{i} () Bool (= c{i} 0.0)) (define-fun n{i} () Bool (< c{i} 0.0))",
            ]
        else:
            self.lines += [
                f"(declare-const log{i} Real) ; {comment}",
                f"(declare-const z{i} Bool) (declare-const n{i} Bool)",
            ]
        return quantity(i)

    def all_constant(self, *polynomials: Polynomial) -> bool:
        """Whether these are the same at every step of a run."""
        return all(self.is_constant[i] for p in polynomials for monomial in p for i, _ in monomial)

    def add(self, guard: str, formula: str) -> None:
        """Assert that `formula` holds wherever `guard` does."""
        self.lines.append(f"(assert (=> {guard} {formula}))")

    def zero(self, p: Polynomial) -> str:
        """p = 0"""
        return every(some(f"z{i}" for i, _ in monomial) for monomial in p)

    def has_sign(self, p: Polynomial, sign: int) -> str:
        """p > 0 if `sign` is 1, and p < 0 if it is −1."""
        if not p:
            return "false"
        ((monomial, coefficient),) = p.items()
        odd = _joined("xor", [f"n{i}" for i, power in monomial if power % 2], "false")
        parity = f"(not {odd})" if coefficient * sign > 0 else odd
        return f"(and (not {self.zero(p)}) {parity})"

    def log(self, p: Polynomial) -> str:
        """log |p|, without the constants. It has no meaning where p = 0."""
        parts = [
            f"log{i}" if power == 1 else f"(* {_numeral(power)} log{i})"
            for monomial in p
            for i, power in monomial
            if not self.is_constant[i]
        ]
        return _joined("+", parts, "0.0")

    def at_most(self, p: Polynomial, q: Polynomial) -> str:
        """p ≲ q"""
        return f"(or {self.zero(p)} (and (not {self.zero(q)}) (<= {self.log(p)} {self.log(q)})))"

    def same_size(self, p: Polynomial, q: Polynomial) -> str:
        """|p| = |q|"""
        if self.all_constant(p, q):
            return f"(or (= {self._value(p)} {self._value(q)}) {self.adds_to_zero([p, q])})"
        return every((self.at_most(p, q), self.at_most(q, p)))

    def adds_to_zero(self, parts: Sequence[Polynomial]) -> str:
        """The parts are all zero, or the largest positive one balances the largest negative one."""
        if self.all_constant(*parts):
            return f"(= 0.0 {_joined('+', [self._value(p) for p in parts], '0.0')})"
        top = f"top{len(self.lines)}"
        self.lines.append(f"(declare-const {top} Real)")
        below = [f"(or {self.zero(p)} (<= {self.log(p)} {top}))" for p in parts]
        reached = [
            some(f"(and {self.has_sign(p, sign)} (>= {self.log(p)} {top}))" for p in parts)
            for sign in (1, -1)
        ]
        return some((every(map(self.zero, parts)), every((*below, *reached))))

    def _value(self, p: Polynomial) -> str:
        if not p:
            return "0.0"
        ((monomial, coefficient),) = p.items()
        above = [f"c{i}" for i, power in monomial for _ in range(power)]
        below = [f"c{i}" for i, power in monomial for _ in range(-power)]
        return _joined("/", [_joined("*", [_numeral(coefficient), *above], ""), *below], "")
