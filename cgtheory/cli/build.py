"""From flags to a solver."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import attrs

from cgtheory.base.errors import CGTheoryError, InputError
from cgtheory.base.loading import load_object, names_a_file, place_in_user_code
from cgtheory.core.direction import Direction
from cgtheory.core.parameters import values_of
from cgtheory.core.registry import METHODS, is_method_file
from cgtheory.core.solver import Solver


def base_solver(
    method: str | None,
    beta: str | None,
    direction: str | None = None,
    settings: Mapping[str, Any] | None = None,
    given: Sequence[str] | None = None,
) -> Solver:
    """The method as named or typed, before any flag changes it.

    A typed rule may use the parameters that `settings` and `given` name, and its search's.
    """
    if [method, beta, direction].count(None) != 2:
        raise InputError("give one of --method, --beta and --direction, as in --method cd-dy-new2")
    if method is None:
        return _typed(beta, direction, settings or {}, given or ())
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


def _typed(
    beta: str | None, direction: str | None, settings: Mapping[str, Any], given: Sequence[str]
) -> Solver:
    from cgtheory.directions.typed import TypedDirection, TypedRule, without_label
    from cgtheory.maths.formula.kinds import names_in
    from cgtheory.verifier.claims.search_kinds import search_named
    from cgtheory.verifier.claims.view import SCALARS, VECTORS

    kind, text = (TypedDirection, direction or "") if beta is None else (TypedRule, beta)
    declared = {*settings, *(name for condition in given for name in names_in(condition))}
    of_search = values_of(search_named(settings.get("line_search", "strong-wolfe")))
    known = dict.fromkeys(declared - VECTORS - (SCALARS - {"theta"})) | of_search
    used = names_in(without_label(text)) - {"L"}
    values = {name: value for name, value in known.items() if name in used}
    return Solver(direction=kind(text, values=values), name="typed")


def name_or_solver(
    method: str | None,
    beta: str | None,
    direction: str | None,
    settings: Mapping[str, Any],
    given: Sequence[str] | None,
) -> str | Solver:
    """A preset or a file stays a name, so that the verifier may range over its parameters."""
    if method is not None and beta is None and direction is None:
        name = METHODS.usual_name(method)
        if name in METHODS or is_method_file(name):
            return name
    return base_solver(method, beta, direction, settings, given)


def for_one_run(
    solver: Solver, settings: Mapping[str, Any], given: Sequence[str] | None
) -> dict[str, Any]:
    """`settings`, with a value for each parameter of `solver` that only `given` speaks of."""
    if not given:
        return dict(settings)
    from cgtheory.verifier import request
    from cgtheory.verifier.claims.resolve import setting_for
    from cgtheory.verifier.claims.standard import DESCENT

    setting = setting_for(DESCENT, request.subject_of(solver, {**settings, "given": given}))
    if setting.unmet:
        raise InputError(f"this run {setting.unmet}")
    chosen = setting.at(setting.example).parameters
    ranging = chosen.keys() - setting.defaults - setting.solver.constants.keys()
    return {**{name: chosen[name] for name in ranging}, **settings}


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
    from cgtheory.maths.formula.letters import SPELLED

    typed = [
        (name, text) for name, text in (("sigma", sigma), ("delta", delta)) if text is not None
    ]
    for assignment in assignments or ():
        name, equals, text = assignment.partition("=")
        if not equals or name.strip() in attrs.fields_dict(Solver):
            raise InputError(f"--set needs a parameter and a number, as mu=0.5, not {assignment!r}")
        typed.append((SPELLED.get(name.strip(), name.strip()), text))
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
