"""A method: a rule, a search, restarts and a stopping rule."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Literal

import attrs

from cgtheory.base.errors import InputError, NotExactError
from cgtheory.base.files import StrPath
from cgtheory.core import registry
from cgtheory.core.direction import Direction, Restart
from cgtheory.core.hooks import Hook, as_hooks, notify_all
from cgtheory.core.linesearch import Condition, LineSearch
from cgtheory.core.parameters import named_parameters, shared_names, values_of, with_values
from cgtheory.core.problem import Problem
from cgtheory.core.records import Ending, Iterate, Status
from cgtheory.core.runtime.endings import not_exact
from cgtheory.core.runtime.recording import MEMORY_LIMIT, Level, Recorder
from cgtheory.core.runtime.run import Run
from cgtheory.core.stopping import GradientNorm, MaxIterations, Stop
from cgtheory.core.trace import Trace
from cgtheory.maths.numbers.arithmetic import EXACT, FLOAT, RIGOROUS


def as_search(search: LineSearch | Condition | str) -> LineSearch:
    """A name or typed text is looked up, and a bare condition gets the general search."""
    found = registry.LINE_SEARCHES.get(search) if isinstance(search, str) else search
    if isinstance(found, Condition) and not isinstance(found, LineSearch):
        return registry.search_meeting(found)
    return found


def _as_restarts(restart: Restart | str | Iterable[Restart | str] | None) -> tuple[Restart, ...]:
    chosen = [restart] if isinstance(restart, (Restart, str)) else list(restart or ())
    parts = (registry.RESTARTS.get(r) if isinstance(r, str) else r for r in chosen)
    return tuple(part for part in parts if part is not None)


def _values_set(parts: tuple[Any, ...]) -> dict[str, Any]:
    return {k: v for part in parts for k, v in values_of(part).items() if v is not None}


Exactness = bool | Literal["intervals"]
_PART = {"part": True}
_DEFAULT_SEARCH: Any = "strong-wolfe"


def _is_a(kind: type) -> Callable[[object, Any, Any], None]:
    def check(_solver: object, field: Any, value: Any) -> None:
        for part in value if kind is Restart else (value,):
            if not isinstance(part, kind):
                raise InputError(f"{field.name} needs a {kind.__name__} instance, not {part!r}")

    return check


@attrs.frozen(kw_only=True)
class Solver:
    """Settings only: one solver can run any number of problems.

    `line_search` and `restart` also take names, such as "wolfe" and "powell". `line_search` also
    takes a `Condition`, for which a general search then finds the steps.

    >>> import cgtheory as cg
    >>> solver = cg.Solver(direction=cg.directions.FletcherReeves(), line_search="exact")
    >>> solver.solve(cg.typed_problem("x^2 + 5y^2", [2, 1]), exact=True).nit
    2
    """

    direction: Direction = attrs.field(validator=_is_a(Direction), metadata=_PART)
    line_search: LineSearch = attrs.field(
        default=_DEFAULT_SEARCH, converter=as_search, validator=_is_a(LineSearch), metadata=_PART
    )
    restart: tuple[Restart, ...] = attrs.field(
        default=(), converter=_as_restarts, validator=_is_a(Restart), metadata=_PART
    )
    stop: Stop = attrs.field(
        default=GradientNorm() | MaxIterations(), validator=_is_a(Stop), metadata=_PART
    )
    name: str = attrs.field()
    # Parameters that no part has, but that a claim about the method names.
    constants: Mapping[str, Any] = named_parameters()

    @name.default
    def _rule_name(self) -> str:
        return type(self.direction).__name__

    @classmethod
    def from_name(cls, name: StrPath, **settings: Any) -> Solver:
        """A preset, or the method in a TOML file. `settings` are those of `replace`."""
        return registry.METHODS.get(os.fspath(name)).solver.replace(**settings)

    def replace(self, **settings: Any) -> Solver:
        """A copy with parts (`line_search="exact"`) or parameters (`sigma=0.4`) replaced."""
        fields = attrs.fields_dict(Solver)
        parts = {name: settings.pop(name) for name in list(settings) if name in fields}
        if parts.get("line_search") == self.line_search.name:
            del parts["line_search"]  # Naming the method's own search keeps its constants.
        solver = attrs.evolve(self, **parts)
        # A typed part shares its parameters by name with the other parts, old and new.
        known = self.parameters | _values_set(tuple(parts.values()))
        return with_values(
            solver, {k: known[k] for k in shared_names(solver) if k in known} | settings
        )

    @property
    def parameters(self) -> dict[str, Any]:
        """The numeric settings of the rule, the search and the restarts, where they are set."""
        return _values_set((self.direction, self.line_search, *self.restart)) | {
            name: value for name, value in self.constants.items() if value is not None
        }

    def iterate(self, problem: Problem, *, exact: Exactness = False) -> Iterator[Iterate]:
        """Yield x₀, x₁, … as they are found. The last one carries the `ending`."""
        return iter(self._run(problem, exact))

    def solve(
        self,
        problem: Problem,
        hooks: Iterable[Hook | Callable[[Iterate], object]] = (),
        *,
        exact: Exactness = False,
        record: Level = "all",
        memory_limit: float = MEMORY_LIMIT,
    ) -> Trace:
        """Run to the end. `exact` uses fractions and roots in place of floats.

        With `exact="intervals"`, the run goes on in intervals where those give out.

        `record` keeps "all", only the "scalars", or "nothing" but the last iterate. Once the
        vectors fill `memory_limit` bytes, a warning says so, and only scalars are added.

        An exception from user code, or Ctrl-C, passes through with the run so far as its `trace`.
        """
        run, watchers = self._run(problem, exact), as_hooks(hooks)
        recorder = Recorder(record, memory_limit)
        try:
            for iterate in run:
                recorder.add(iterate)
                if watchers and not notify_all(watchers, iterate):
                    message = f"A hook stopped the run at step {iterate.k}."
                    ending = iterate.ending or Ending(Status.STOPPED, message)
                    recorder.latest = iterate._replace(alpha=None, ending=ending)
                    break
        except NotExactError as error:
            return self._trace(run, recorder, not_exact(error))
        except BaseException as error:
            status = Status.INTERRUPTED if isinstance(error, KeyboardInterrupt) else Status.ERROR
            ending = Ending(status, f"The run was cut short by {error!r}.")
            # Unlike an assignment, this also works on a frozen exception class.
            vars(error)["trace"] = self._trace(run, recorder, ending)
            raise
        assert recorder.latest is not None and recorder.latest.ending is not None
        return self._trace(run, recorder, recorder.latest.ending)

    def _run(self, problem: Problem, exact: Exactness) -> Run:
        if not isinstance(problem, Problem):
            raise InputError(f"a solver needs a Problem(f=…, grad=…, x0=…), not {problem!r}")
        if exact not in (False, True, "intervals"):
            raise InputError(f'exact must be False, True or "intervals", not {exact!r}')
        return Run(self, problem, RIGOROUS if exact == "intervals" else EXACT if exact else FLOAT)

    def _trace(self, run: Run, recorder: Recorder, ending: Ending) -> Trace:
        last = recorder.latest
        if run.here and (last is None or (last.ending is None and last.k < run.here.k)):
            recorder.add(run.record(run.here, ending=ending))  # Cut short before it was yielded.
        return Trace(
            iterates=(*recorder.earlier, recorder.latest) if recorder.latest else (),
            status=ending.status,
            message=ending.message,
            arithmetic=run.arithmetic.name,
            scalars_from=recorder.scalars_from,
            solver=self,
            problem=run.problem,
        )
