"""What was run: the method, its formula and constants, and the problem."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import attrs

from cgtheory.base.errors import InputError
from cgtheory.core.parameters import show_number, values_of
from cgtheory.core.registry import METHODS, is_method_file
from cgtheory.core.runtime.formulas import direction_line, rule_formula
from cgtheory.core.solver import Solver
from cgtheory.core.trace import Trace
from cgtheory.directions.typed import TypedFormulas, TypedRestart
from cgtheory.linesearch import PrescribedSteps
from cgtheory.linesearch.typed import TypedCondition
from cgtheory.maths.formula.letters import pretty_name
from cgtheory.maths.formula.show import plain

_text = attrs.validators.instance_of(str)


@attrs.frozen(kw_only=True)
class Setup:
    """What was run, as plain text, so that a saved trace can keep it without keeping any code."""

    method: str = attrs.field(default="", validator=_text)
    title: str = attrs.field(default="", validator=_text)
    direction: str = attrs.field(default="", validator=_text)
    formula: tuple[str, ...] = attrs.field(
        default=(), validator=attrs.validators.deep_iterable(_text)
    )
    line_search: str = attrs.field(default="", validator=_text)
    restart: str = attrs.field(default="", validator=_text)
    parameters: Mapping[str, str] = attrs.field(
        factory=dict,
        validator=attrs.validators.deep_mapping(_text, _text, attrs.validators.instance_of(dict)),
    )
    problem: str = attrs.field(default="", validator=_text)
    description: str = attrs.field(default="", validator=_text)
    objective: str | None = attrs.field(default=None, validator=attrs.validators.optional(_text))


@attrs.frozen(kw_only=True, eq=False)
class LoadedTrace(Trace):
    """A trace from a file. `setup` stands in for the solver and the problem."""

    setup: Setup = attrs.field(repr=False)


def setup_of(trace: Trace) -> Setup:
    """What the trace is a run of, whether it was just made or loaded from a file."""
    if isinstance(trace, LoadedTrace):
        return trace.setup
    setup = _of_solver(trace.solver) if trace.solver else Setup()
    if (problem := trace.problem) is None:
        return setup
    return attrs.evolve(
        setup, problem=problem.name, description=problem.description, objective=problem.objective
    )


def _constants(part: Any) -> str:
    values = {name: value for name, value in values_of(part).items() if value is not None}
    return ", ".join(f"{pretty_name(name)} = {show_number(v)}" for name, v in values.items())


def _named(part: Any) -> str:
    """A search or a restart with its constants. A typed one is named by its formula."""
    if isinstance(part, TypedRestart):
        name = f"if {plain(part.expr)}"
    elif isinstance(condition := getattr(part, "condition", None), TypedCondition):
        name = condition.title
    else:
        name = getattr(part, "name", type(part).__name__)
    return f"{name} ({constants})" if (constants := _constants(part)) else name


def _title(solver: Solver) -> str:
    with suppress(InputError):  # A method's file may have gone since the run.
        if solver.name in METHODS or is_method_file(solver.name):
            method = METHODS.get(solver.name)
            if type(method.solver.direction) is type(solver.direction):
                return method.title or method.source
    return "your formula" if isinstance(solver.direction, TypedFormulas) else ""


def _of_solver(solver: Solver) -> Setup:
    search, rule_constants = solver.line_search, _constants(solver.direction)
    if isinstance(search, PrescribedSteps):
        replaced = f", in place of {_named(search.instead_of)}" if search.instead_of else ""
        line_search = f"the given steps{replaced}"
    else:
        line_search = _named(search)
    return Setup(
        method=solver.name,
        title=_title(solver),
        direction=plain(direction_line(solver.direction) or ""),
        formula=(*rule_formula(solver.direction), *filter(None, [rule_constants])),
        line_search=line_search,
        restart=", ".join(map(_named, solver.restart)) or "none",
        parameters={name: show_number(value) for name, value in solver.parameters.items()},
    )
