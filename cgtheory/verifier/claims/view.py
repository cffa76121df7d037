"""What the names in a claim mean at one iterate. Runs, replays and proofs share these."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from cgtheory.base.errors import UndefinedError
from cgtheory.core.records import Iterate
from cgtheory.maths.numbers.arithmetic import Scalar, norm

VECTORS = frozenset({"g", "d", "g_prev", "d_prev", "s", "y"})
OF_LAST_STEP = frozenset({"g_prev", "d_prev", "s", "y", "alpha", "f_prev", "beta", "theta"})
OF_RULE = frozenset({"beta", "theta"})
OF_PROBLEM = frozenset({"L", "eta"})
OF_HISTORY = frozenset({"g_min", "g_max", "conjugacy"})
_CONJUGACY_MEMORY = 100  # Keeps the check of a long run linear in its length.


class View:
    """The last of `iterates`, with the `constants` of its run: parameters, n, L and eta."""

    __slots__ = ("constants", "here", "iterates", "number")

    def __init__(
        self,
        iterates: Sequence[Iterate],
        constants: Mapping[str, Scalar],
        number: Callable[[Any], Scalar],
    ) -> None:
        self.iterates, self.here, self.constants = iterates, iterates[-1], constants
        self.number = number

    @property
    def before(self) -> Iterate:
        return self.iterates[-2]

    def __call__(self, name: str) -> Any:
        """Raises `UndefinedError` where the quantity does not exist at this iterate."""
        # The prover has no history, so it supplies such quantities among the constants.
        if name in self.constants and (name not in _QUANTITIES or name in OF_HISTORY):
            return self.constants[name]
        value = _QUANTITIES[name](self) if name in _QUANTITIES else self.here.notes.get(name)
        if value is None:
            raise UndefinedError(f"{name} is undefined")
        # Left as Python's own numbers, k or a clipped β would make 1/k a rounded float.
        return self.number(value) if type(value) in (int, float) else value


def _conjugacy(view: View) -> Scalar:
    """Σ|d·y_i| over the earlier steps: on a quadratic, 0 just if d is conjugate to them all."""
    pairs = pairwise(view.iterates[-_CONJUGACY_MEMORY:])
    return sum((abs(view("d") @ (new.g - old.g)) for old, new in pairs), 0 * view.here.g_norm2)


_QUANTITIES: dict[str, Callable[[View], Any]] = {
    "k": lambda v: v.here.k,
    "f": lambda v: v.here.f,
    "g": lambda v: v.here.g,
    "d": lambda v: v.here.d,
    "beta": lambda v: v.here.beta,
    "theta": lambda v: v.here.theta,
    "undefined": lambda v: int(v.here.d is None),
    "f_prev": lambda v: v.before.f,
    "g_prev": lambda v: v.before.g,
    "d_prev": lambda v: v.before.d,
    "alpha": lambda v: v.before.alpha,
    "s": lambda v: v("alpha") * v("d_prev"),
    "y": lambda v: v.here.g - v.before.g,
    "g_min": lambda v: norm(min(v.iterates, key=lambda i: i.g_norm2).g),
    "g_max": lambda v: norm(max(v.iterates, key=lambda i: i.g_norm2).g),
    "conjugacy": _conjugacy,
}
SCALARS = frozenset(_QUANTITIES) - VECTORS | OF_PROBLEM | {"n"}
