"""A method: a rule, a search, restarts and a stopping rule."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import attrs

from cgtheory.core import registry
from cgtheory.core.arithmetic import EXACT, FLOAT
from cgtheory.core.direction import Direction, Restart
from cgtheory.core.errors import InputError, NotExactError
from cgtheory.core.hooks import Hook, notify
from cgtheory.core.linesearch import LineSearch
from cgtheory.core.parameters import values_of, with_values
from cgtheory.core.problem import Problem
from cgtheory.core.records import Ending, Iterate, Status
from cgtheory.core.run import Run
from cgtheory.core.stopping import GradientNorm, MaxIterations, Stop
from cgtheory.core.trace import Trace


def _as_search(search: LineSearch | str) -> LineSearch:
    return registry.LINE_SEARCHES.get(search) if isinstance(search, str) else search


def _as_restarts(restart: Restart | str | Iterable[Restart | str] | None) -> tuple[Restart, ...]:
    chosen = [restart] if isinstance(restart, (Restart, str)) else list(restart or ())
    parts = (registry.RESTARTS.get(r) if isinstance(r, str) else r for r in chosen)
    return tuple(part for part in parts if part is not None)


def _part(kind: type, **options: Any) -> Any:
    def check(_solver: object, field: Any, value: Any) -> None:
        for part in value if kind is Restart else (value,):
            if not isinstance(part, kind):
                raise InputError(f"{field.name} needs a {kind.__name__} instance, not {part!r}")

    return attrs.field(validator=check, metadata={"part": True}, **options)


@attrs.frozen(kw_only=True)
class Solver:
    """Settings only: one solver can run any number of problems.

    `line_search` and `restart` also take names, such as "wolfe" and "powell".
    """

    direction: Direction = _part(Direction)
    line_search: LineSearch = _part(LineSearch, default="strong-wolfe", converter=_as_search)
    restart: tuple[Restart, ...] = _part(Restart, default=(), converter=_as_restarts)
    stop: Stop = _part(Stop, default=GradientNorm() | MaxIterations())
    name: str = attrs.field()

    @name.default
    def _rule_name(self) -> str:
        return type(self.direction).__name__

    @classmethod
    def from_name(cls, name: str, **settings: Any) -> Solver:
        """A method as its paper sets it up. `settings` are those of `replace`."""
        return registry.METHODS.get(name).solver.replace(**settings)

    def replace(self, **settings: Any) -> Solver:
        """A copy with parts (`line_search="exact"`) or parameters (`sigma=0.4`) replaced."""
        fields = attrs.fields_dict(Solver)
        parts = {name: settings.pop(name) for name in list(settings) if name in fields}
        if parts.get("line_search") == self.line_search.name:
            del parts["line_search"]  # Naming the method's own search keeps its constants.
        return with_values(attrs.evolve(self, **parts), settings)

    @property
    def parameters(self) -> dict[str, Any]:
        """The numeric settings of the rule, the search and the restarts, where they are set."""
        parts = (self.direction, self.line_search, *self.restart)
        return {k: v for part in parts for k, v in values_of(part).items() if v is not None}

    def iterate(self, problem: Problem, *, exact: bool = False) -> Iterator[Iterate]:
        """Yield x₀, x₁, … as they are found. The last one carries the `ending`."""
        return iter(Run(self, problem, EXACT if exact else FLOAT))

    def solve(
        self,
        problem: Problem,
        hooks: Iterable[Hook | Callable[[Iterate], object]] = (),
        *,
        exact: bool = False,
    ) -> Trace:
        """Run to the end. `exact` uses fractions and roots in place of floats.

        An exception from user code, or Ctrl-C, passes through with the run so far as its `trace`.
        """
        iterates: list[Iterate] = []
        hooks = tuple(hooks)

        def trace(ending: Ending) -> Trace:
            return Trace(
                iterates=tuple(iterates),
                status=ending.status,
                message=ending.message,
                arithmetic="exact" if exact else "float",
                solver=self,
                problem=problem,
            )

        try:
            for iterate in self.iterate(problem, exact=exact):
                iterates.append(iterate)
                for hook in hooks:
                    notify(hook, iterate)
        except StopIteration:
            return trace(Ending(Status.STOPPED, f"A hook stopped the run at step {iterate.k}."))
        except NotExactError as error:
            return trace(Ending(Status.NOT_EXACT, f"The run cannot go on exactly: {error}."))
        except BaseException as error:
            status = Status.INTERRUPTED if isinstance(error, KeyboardInterrupt) else Status.ERROR
            error.trace = trace(Ending(status, f"The run was cut short by {error!r}."))  # type: ignore[attr-defined]
            raise
        assert iterate.ending is not None
        return trace(iterate.ending)
