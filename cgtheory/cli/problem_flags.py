"""From --problem, --f or --A, with --n, --b and --x0, to a problem.

Commands import this module for its flags, so it loads the rest of the package only when called.
"""

from __future__ import annotations

import os
import re
from typing import TYPE_CHECKING, Annotated, NamedTuple

from cgtheory.base.errors import InputError
from cgtheory.cli.options import option

if TYPE_CHECKING:
    from fractions import Fraction

    from cgtheory.core.problem import Problem
    from cgtheory.maths.formula.matrices import Rows

Matrix = Annotated[
    str | None, option("--A", "M", "Minimise x'Ax/2 - b'x. A is \"3 2; 2 6\", or a file of rows.")
]
RightSide = Annotated[str | None, option("--b", "V", 'The b that goes with --A, as "2,-8".')]


class Flags(NamedTuple):
    """The arguments of `problem`, for a command that must wait to build it."""

    name: str | None
    n: int | None
    objective: str | None
    x0: str | None
    matrix: str | None
    vector: str | None


def problem(
    name: str | None,
    n: int | None,
    objective: str | None,
    x0: str | None,
    matrix: str | None = None,
    vector: str | None = None,
) -> Problem:
    """The problem of --problem [--n], of --f, or of --A [--b], started at --x0 if that is given."""
    if vector is not None and matrix is None:
        raise InputError("--b needs a matrix to go with it: give --A")
    if [name, objective, matrix].count(None) != 2:
        raise InputError(
            'give either --problem or --f or --A, as in --problem rosenbrock or --f "x^2"'
        )
    start = None if x0 is None else _vector("--x0", x0)
    if start and n not in (None, len(start)):
        raise InputError(f"--n is {n}, but --x0 has {len(start)} entries")
    if name is not None:
        return _named(name, len(start) if start else n, start)
    if objective is not None:
        return _typed(objective, start)
    from cgtheory.problems.quadratic import quadratic_problem

    rows = _rows("--A", matrix or "")
    if n not in (None, len(rows)):
        raise InputError(f"--n is {n}, but --A has {len(rows)} rows")
    return quadratic_problem(rows, None if vector is None else _vector("--b", vector), start)


def _names_a_file(text: str) -> bool:
    """Text that ends like a file's name counts too, so that a missing file is reported as one."""
    return os.path.isfile(text) or bool(re.search(r"\w\.[A-Za-z]{2,4}$|^/dev/", text))


def _rows(flag: str, text: str) -> Rows:
    from cgtheory.base.files import read_text
    from cgtheory.maths.formula.matrices import MAX_MATRIX_LENGTH, parse_matrix

    is_file = _names_a_file(text)
    content = read_text(text, MAX_MATRIX_LENGTH, legacy=True) if is_file else text
    try:
        return parse_matrix(content)
    except InputError as error:
        raise InputError(f"cannot read {text if is_file else flag}: {error}") from None


def _vector(flag: str, text: str) -> tuple[Fraction, ...]:
    from cgtheory.maths.formula import parse_numbers

    if not (_names_a_file(text) and re.search("[A-Za-z]", text)):
        return parse_numbers(text)
    rows = _rows(flag, text)
    if min(len(rows), len(rows[0])) > 1:
        raise InputError(
            f"{flag} needs one row or one column, but {text} has {len(rows)} rows of "
            f"{len(rows[0])} entries. Write a decimal with a point: 1.5"
        )
    return tuple(entry for row in rows for entry in row)


def _typed(text: str, start: tuple[Fraction, ...] | None) -> Problem:
    from cgtheory.maths.formula.limits import MAX_OBJECTIVE_LENGTH
    from cgtheory.problems.typed import parse_objective
    from cgtheory.render.document.output import warn

    objective = parse_objective(text, MAX_OBJECTIVE_LENGTH)
    if start is None:
        raise InputError('--f needs a start, as in --x0 "1,2"')
    if warning := objective.unused_entries(len(start)):
        warn(f"Warning: {warning}.")
    return objective.problem(start)


def _named(name: str, n: int | None, start: tuple[Fraction, ...] | None) -> Problem:
    import attrs

    from cgtheory import problems
    from cgtheory.base.loading import load_object, names_a_file
    from cgtheory.core.problem import Problem

    if names_a_file(name):
        found = load_object(name)
        if not isinstance(found, Problem):
            raise InputError(f"{name} is not a Problem")
        found = attrs.evolve(found, name=name) if found.name == "f" else found
        if n not in (None, found.n):
            raise InputError(f"{name} has {found.n} variables, not {n}")
    else:
        found = problems.get(name, n=n)
    return attrs.evolve(found, x0=start, exact_x0=start) if start else found
