"""The record of a whole run."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import attrs

from cgtheory.base.errors import CGTheoryError
from cgtheory.core.records import Iterate, Point, Status
from cgtheory.core.sentence import Sentence
from cgtheory.maths.numbers.arithmetic import Scalar, Vector

if TYPE_CHECKING:
    from cgtheory.core.problem import Problem
    from cgtheory.core.solver import Solver


@attrs.frozen(kw_only=True, eq=False)
class Trace:
    """The iterates of a run, and why it ended. A loaded trace has no `solver` or `problem`.

    From step `scalars_from` on, only the last iterate has its vectors. `x`, `f` and `g` are those
    of the last iterate, or of a lower point that its failed search saw.
    """

    iterates: tuple[Iterate, ...] = attrs.field(repr=False)
    status: Status
    message: str = attrs.field(converter=Sentence)
    arithmetic: str = "float"
    scalars_from: int | None = None
    solver: Solver | None = attrs.field(default=None, repr=False)
    problem: Problem | None = attrs.field(default=None, repr=False)

    def __len__(self) -> int:
        return len(self.iterates)

    def __iter__(self) -> Iterator[Iterate]:
        return iter(self.iterates)

    def __getitem__(self, k: int) -> Iterate:
        return self.iterates[k]

    @property
    def success(self) -> bool:
        """Whether the gradient test holds at the end."""
        return self.status is Status.CONVERGED

    @property
    def _answer(self) -> Iterate | Point:
        if not self.iterates:
            raise CGTheoryError(f"the trace has no iterate. {self.message}")
        return self.iterates[-1].best or self.iterates[-1]

    @property
    def x(self) -> Vector:
        """The best point found."""
        return self._answer.x

    @property
    def f(self) -> Scalar:
        """f at `x`."""
        return self._answer.f

    @property
    def g(self) -> Vector:
        """The gradient at `x`."""
        return self._answer.g

    @property
    def nit(self) -> int:
        """The number of steps taken."""
        return self.iterates[-1].k if self.iterates else 0

    @property
    def nfev(self) -> int:
        """The number of calls of f."""
        return self.iterates[-1].nfev if self.iterates else 0

    @property
    def njev(self) -> int:
        """The number of calls of the gradient."""
        return self.iterates[-1].njev if self.iterates else 0

    def __str__(self) -> str:
        from cgtheory.render.trace.table import trace_text

        return str(Sentence(trace_text(self)))

    def _repr_html_(self) -> str:
        from cgtheory.render.trace.table import trace_html

        return trace_html(self)
