"""Finds the narrowest band least ≤ −g·d/‖g‖² ≤ most that induction can prove."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from cgtheory.maths.formula import parse_condition
from cgtheory.maths.numbers.simple import significant, simplest_between
from cgtheory.verifier.claims.measure import Inequality
from cgtheory.verifier.claims.setting import Setting
from cgtheory.verifier.proof.prover import Prover

SECONDS = 8.0
_SHORT = 1000
_LARGE = (1, 2, 4, 16, 256, 2**20)
_SMALL = (1, Fraction(1, 2), Fraction(1, 16), Fraction(1, 1000), Fraction(1, 10**9))


class Band(NamedTuple):
    """least ≤ −g·d/‖g‖² ≤ most. A side that is None is absent."""

    least: Fraction | None = None
    most: Fraction | None = None

    def text(self) -> str:
        """The band as a typed condition."""
        sides = ((self.least, "<="), (self.most, ">="))
        return " and ".join(f"g@d {op} -{c}*(g@g)" for c, op in sides if c is not None)

    def invariants(self) -> list[Inequality]:
        """The band as the prover takes it."""
        return [Inequality(parse_condition(self.text(), (), ("g", "d")))] if any(self) else []


def proved_band(setting: Setting, precision: float = 1e-9, prover: Prover | None = None) -> Band:
    """Each side is None if no bound on it could be proved. It holds wherever β is defined."""
    prover = prover or Prover(setting, SECONDS)

    def holds(band: Band) -> bool:
        return prover.is_inductive(band.invariants())

    def best(side: str, trials: tuple[Fraction | int, ...], band: Band) -> Band:
        bound = _tightest(lambda c: holds(band._replace(**{side: c})), trials, precision)
        return band if bound is None else band._replace(**{side: bound})

    # Most rules bound the ratio from above by itself, and from below only given that.
    band = best("most", _LARGE, Band())
    band = best("least", _SMALL, band)
    if band.least is not None and band.most is None:
        return best("least", _SMALL, wider) if (wider := best("most", _LARGE, band)).most else band
    if band.least is None and band.most is None:
        # Neither side stands alone, but a band about 1 may.
        for width in (Fraction(1, 2), Fraction(15, 16), Fraction(1, 16)):
            if holds(band := Band(1 - width, 1 + width)):
                for _ in range(3):
                    band = best(
                        "least", (1, band.least or 1), best("most", (1, band.most or 1), band)
                    )
                return band
        return Band()
    return band


def _tightest(
    holds: Callable[[Fraction], bool], trials: tuple[Fraction | int, ...], precision: float
) -> Fraction | None:
    """The bound nearest to 1 that holds. Short fractions are tried, so exact values are found."""
    failed = None
    for good in map(Fraction, trials):
        if holds(good):
            break
        failed = good
    else:
        return None
    while failed is not None and abs(good - failed) > precision * min(float(good), 1):
        third = (failed - good) / 3
        middle = simplest_between(good + third, failed - third)
        good, failed = (middle, failed) if holds(middle) else (good, middle)
        beyond = good + Fraction(precision) * (1 if failed > good else -1)
        if good == middle and good.denominator < _SHORT and not holds(significant(beyond, 12)):
            return good
    if failed is not None and (short := simplest_between(good, failed)) != failed and holds(short):
        return short
    return good
