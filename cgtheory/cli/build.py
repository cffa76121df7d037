"""From flags to a solver."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import attrs

from cgtheory.base.errors import CGTheoryError, InputError
from cgtheory.base.loading import load_object, names_a_file, place_in_user_code
from cgtheory.core.direction import Direction
from cgtheory.core.registry import METHODS
from cgtheory.core.solver import Solver


def base_solver(method: str | None, beta: str | None) -> Solver:
    """The method as named, before any flag changes it."""
    if (method is None) == (beta is None):
        raise InputError("give either --method or --beta, as in --method cd-dy-new2")
    if beta is not None:
        from cgtheory.directions.typed import TypedRule

        return Solver(direction=TypedRule(beta), name="typed")
    assert method is not None
    if not names_a_file(method):
        from cgtheory.optimize.front import as_solver

        return as_solver(method)
    found = load_object(method)
    if isinstance(found, type) and issubclass(found, Direction):
        try:
            found = found()
        except TypeError as error:
            raise InputError(f"cannot create {method} without arguments: {error}") from None
    if isinstance(found, Direction):
        found = Solver(direction=found)
    if not isinstance(found, Solver):
        raise InputError(f"{method} is neither a Direction nor a Solver")
    return attrs.evolve(found, name=method)


def name_or_solver(method: str | None, beta: str | None) -> str | Solver:
    """A preset stays a name, so that the verifier may range over its parameters."""
    solver = base_solver(method, beta)
    return method if method is not None and method in METHODS else solver


@contextmanager
def blaming_user_code() -> Iterator[None]:
    """An exception from the user's own file is bad input, and is reported with its line."""
    try:
        yield
    except CGTheoryError:
        raise
    except Exception as error:
        if (place := place_in_user_code(error)) is None:
            raise
        raise InputError(f"{place} raised {type(error).__name__}: {error}") from error


def settings(
    line_search: str | None,
    sigma: str | None,
    delta: str | None,
    restart: Sequence[str] | None,
    assignments: Sequence[str] | None,
) -> dict[str, Any]:
    """The user's choices, as keyword arguments for `Solver.replace`. Numbers are exact."""
    typed = [
        (name, text) for name, text in (("sigma", sigma), ("delta", delta)) if text is not None
    ]
    for assignment in assignments or ():
        name, equals, text = assignment.partition("=")
        if not equals or name.strip() in attrs.fields_dict(Solver):
            raise InputError(f"--set needs a parameter and a number, as mu=0.5, not {assignment!r}")
        typed.append((name.strip(), text))
    chosen: dict[str, Any] = {}
    for name, text in typed:
        from cgtheory.maths.formula import parse_number

        if name in chosen:
            raise InputError(f"{name} is set twice")
        try:
            chosen[name] = parse_number(text)
        except InputError as error:
            raise InputError(f"bad value for {name}: {error}") from None
    if line_search is not None:
        chosen["line_search"] = line_search
    if restart:
        if "none" in restart and len(set(restart)) > 1:
            raise InputError("--restart none cannot be combined with another restart")
        chosen["restart"] = tuple(dict.fromkeys(restart))
    return chosen
