"""The immutable records that a run yields."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple

from cgtheory.maths.numbers.arithmetic import Scalar, Vector


class Status(StrEnum):
    """How a run ended."""

    CONVERGED = "converged"
    MAX_ITERATIONS = "max-iterations"
    MAX_EVALUATIONS = "max-evaluations"
    SMALL_DECREASE = "small-decrease"
    STEPS_DONE = "steps-done"
    STOPPED = "stopped"
    INTERRUPTED = "interrupted"
    ERROR = "error"
    NOT_FINITE = "not-finite"
    UNDEFINED_BETA = "undefined-beta"
    NOT_DESCENT = "not-descent"
    UNBOUNDED = "unbounded"
    WRONG_GRADIENT = "wrong-gradient"
    ROUNDING = "rounding"
    BRACKET_COLLAPSED = "bracket-collapsed"
    SEARCH_FAILED = "search-failed"
    NOT_EXACT = "not-exact"

    @property
    def broke_down(self) -> bool:
        """True unless a stopping rule or the user ended the run."""
        return self not in _ORDERLY


_ORDERLY = {
    Status.CONVERGED,
    Status.MAX_ITERATIONS,
    Status.MAX_EVALUATIONS,
    Status.SMALL_DECREASE,
    Status.STEPS_DONE,
    Status.STOPPED,
}


class Ending(NamedTuple):
    """Why a run ended, with a sentence that gives the numbers and what to try."""

    status: Status
    message: str


class Trial(NamedTuple):
    """One step tried by a search: α, φ(α) and φ′(α), each None if it was not evaluated."""

    alpha: Scalar
    f: Scalar | None
    slope: Scalar | None


class Point(NamedTuple):
    """The lowest point that a failed search saw, at `alpha` along the last direction."""

    alpha: Scalar
    x: Vector
    f: Scalar
    g: Vector


class Notes(Mapping[str, Scalar | None]):
    """A read-only copy of a rule's notes. Unlike a mapping proxy, it can be pickled."""

    def __init__(self, notes: Mapping[str, Scalar | None]) -> None:
        self._notes = dict(notes)

    def __getitem__(self, name: str) -> Scalar | None:
        return self._notes[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._notes)

    def __len__(self) -> int:
        return len(self._notes)

    def __repr__(self) -> str:
        return repr(self._notes)


NO_NOTES = Notes({})


class Iterate(NamedTuple):
    """x_k and what was done there.

    `beta` made `d` (None at k = 0, and 0 on a restart, when `proposed_beta` and `proposed_d` are
    the rule's own). `alpha` was taken along `d` (None on the last iterate, which carries the
    `ending`). `slope` is g·d. The counts include the search from this iterate. If that search
    failed, `best` is the lowest point that it saw. A rule that overrides `direction` has no `beta`
    or `theta`.
    """

    k: int
    x: Vector
    f: Scalar
    g: Vector
    g_norm2: Scalar
    d: Vector | None = None
    slope: Scalar | None = None
    beta: Scalar | None = None
    theta: Scalar | None = None
    restart: str | None = None
    proposed_beta: Scalar | None = None
    proposed_d: Vector | None = None
    notes: Mapping[str, Scalar | None] = NO_NOTES
    alpha: Scalar | None = None
    trials: tuple[Trial, ...] = ()
    nfev: int = 0
    njev: int = 0
    ending: Ending | None = None
    best: Point | None = None
