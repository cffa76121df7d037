"""From --problem, --n, --f and --x0 to a problem."""

from __future__ import annotations

import attrs

from cgtheory.base.errors import InputError
from cgtheory.base.loading import load_object, names_a_file
from cgtheory.core.problem import Problem


def problem(name: str | None, n: int | None, objective: str | None, x0: str | None) -> Problem:
    """The problem of --problem [--n] or of --f, started at --x0 if that is given."""
    if (name is None) == (objective is None):
        raise InputError('give either --problem or --f, as in --problem rosenbrock or --f "x^2"')
    start = None
    if x0 is not None:
        from cgtheory.maths.formula import parse_numbers

        start = parse_numbers(x0)
        if n is not None and n != len(start):
            raise InputError(f"--n is {n}, but --x0 has {len(start)} entries")
    if objective is not None:
        from cgtheory.problems.typed import parse_objective

        parsed = parse_objective(objective)
        if start is None:
            raise InputError('--f needs a start, as in --x0 "1,2"')
        return parsed.problem(start)
    assert name is not None
    if names_a_file(name):
        found = load_object(name)
        if not isinstance(found, Problem):
            raise InputError(f"{name} is not a Problem")
        found = attrs.evolve(found, name=name) if found.name == "f" else found
        size = len(start) if start else n
        if size not in (None, found.n):
            raise InputError(f"{name} has {found.n} variables, not {size}")
    else:
        from cgtheory import problems

        found = problems.get(name, n=len(start) if start else n)
    return attrs.evolve(found, x0=start, exact_x0=start) if start else found
