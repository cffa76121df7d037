"""How much of a run is kept."""

from __future__ import annotations

import warnings
from typing import Literal, TypeAlias, get_args

from cgtheory.base.errors import InputError
from cgtheory.core.records import Iterate
from cgtheory.maths.numbers.rigorous import is_plain_number

Level: TypeAlias = Literal["all", "scalars", "nothing"]

MEMORY_LIMIT = 256 * 2**20
"""The most bytes of vectors that a trace holds, unless the user sets another limit."""


class TraceLimitWarning(UserWarning):
    """A trace reached its memory limit, and keeps only scalars from there on."""


class Recorder:
    """Collects iterates. At every level the latest one is kept whole: it holds the answer."""

    def __init__(self, level: Level, memory_limit: float) -> None:
        if level not in get_args(Level):
            raise InputError(
                f"record = {level!r} is not allowed: use 'all', 'scalars' or 'nothing'"
            )
        if not (is_plain_number(memory_limit) and memory_limit >= 0):
            raise InputError(f"memory_limit = {memory_limit!r} is not allowed: it needs bytes ≥ 0")
        self.level, self.memory_limit = level, memory_limit
        self.earlier: list[Iterate] = []
        self.latest: Iterate | None = None
        self.scalars_from: int | None = 0 if level == "scalars" else None
        self._bytes = 0

    def add(self, iterate: Iterate) -> None:
        """Keep this iterate whole, and as much of the one before as the level allows."""
        if self.latest is not None and self.level != "nothing":
            self.earlier.append(self._kept(self.latest))
        self.latest = iterate

    def _kept(self, iterate: Iterate) -> Iterate:
        if self.scalars_from is None:
            self._bytes += iterate.x.nbytes * (3 if iterate.proposed_d is None else 4)
            if self._bytes <= self.memory_limit:
                return iterate
            self.scalars_from = iterate.k
            warnings.warn(
                f"The trace reached its limit of {self.memory_limit / 2**20:.3g} MiB at step "
                f"{iterate.k}, and keeps only scalars from there on. Raise memory_limit, or "
                "pass record='scalars'.",
                TraceLimitWarning,
                stacklevel=4,
            )
        return iterate._replace(x=None, g=None, d=None, proposed_d=None)
