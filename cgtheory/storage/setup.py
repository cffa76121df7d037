"""What was run: the method, its formula and constants, and the problem."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import attrs

from cgtheory.core.parameters import show_number, values_of
from cgtheory.core.registry import METHODS
from cgtheory.core.runtime.formulas import direction_line, rule_formula
from cgtheory.core.solver import Solver
from cgtheory.core.trace import Trace
from cgtheory.directions.typed import TypedRule
from cgtheory.linesearch import PrescribedSteps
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
    name, constants = getattr(part, "name", type(part).__name__), _constants(part)
    return f"{name} ({constants})" if constants else name


def _of_solver(solver: Solver) -> Setup:
    preset = METHODS.get(solver.name) if solver.name in METHODS else None
    is_preset = preset and type(preset.solver.direction) is type(solver.direction)
    is_typed = isinstance(solver.direction, TypedRule)
    search, rule_constants = solver.line_search, _constants(solver.direction)
    line_search = _named(search)
    if isinstance(search, PrescribedSteps):
        replaced = f", in place of {_named(search.instead_of)}" if search.instead_of else ""
        line_search = f"the given steps{replaced}"
    return Setup(
        method=solver.name,
        title=preset.title if preset and is_preset else "your formula" if is_typed else "",
        direction=plain(direction_line(solver.direction) or ""),
        formula=(*rule_formula(solver.direction), *filter(None, [rule_constants])),
        line_search=line_search,
        restart=", ".join(map(_named, solver.restart)) or "none",
        parameters={name: show_number(value) for name, value in solver.parameters.items()},
    )
