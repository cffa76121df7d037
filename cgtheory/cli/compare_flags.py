"""From the flags of `compare` to its methods and problems, under the names that it shows.

The command imports this module at once, so it loads the rest of the package only when called.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from cgtheory.base.errors import InputError
from cgtheory.cli import problem_flags

if TYPE_CHECKING:
    from cgtheory.core.solver import Solver
    from cgtheory.experiments import Case

SUITE_SIZE = 120  # A multiple of every block length.


def labelled(text: str) -> tuple[str, str]:
    """The name to show, and the thing itself. A label travels with its thing, so none can swap.

    >>> labelled("New: mine.py:Rule"), labelled("mine.py:Rule")
    (('New', 'mine.py:Rule'), ('mine.py:Rule', 'mine.py:Rule'))
    """
    label, colon, rest = text.partition(": ")
    if colon and not (label.strip() and rest.strip()):
        raise InputError(f'a label is written as in "PRP+: prp+", not as in {text!r}')
    return (label.strip(), rest.strip()) if colon else (text, text)


def _require_distinct(names: Iterable[str], things: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise InputError(f"two {things} are called {name!r}: give each its own label")
        seen.add(name)


def solvers(
    methods: Sequence[str],
    betas: Sequence[str],
    directions: Sequence[str],
    settings: Mapping[str, Any],
    given: Sequence[str],
) -> dict[str, Solver]:
    """The methods by their labels, each with those settings and conditions that apply to it."""
    from cgtheory.cli import build

    found = []
    for kind, texts in enumerate((methods, betas, directions)):
        for label, text in map(labelled, dict.fromkeys(texts)):
            method, beta, direction = (text if kind == place else None for place in range(3))
            found.append((label, build.base_solver(method, beta, direction, settings, given)))
    if not found:
        raise InputError("name the methods to compare, as in --method prp+ --method hz")
    if settings.get("line_search") == "any":
        raise InputError("--line-search any finds no step by itself: name a search")
    _require_distinct((label for label, _ in found), "methods")
    return _adjusted(dict(found), settings, given)


def _adjusted(
    solvers: Mapping[str, Solver], settings: Mapping[str, Any], given: Sequence[str]
) -> dict[str, Solver]:
    from cgtheory.cli import build
    from cgtheory.core.parameters import shared_names, values_of
    from cgtheory.directions.typed import require_values
    from cgtheory.maths.formula.kinds import names_in

    parts = {key: value for key, value in settings.items() if key in ("line_search", "restart")}
    unused, idle, adjusted = settings.keys() - parts.keys(), set(given), {}
    for label, solver in solvers.items():
        swapped = solver.replace(**parts)
        known = values_of(swapped).keys() - values_of(swapped.stop).keys()
        own = {key: value for key, value in settings.items() if key in known or key in parts}
        conditions = [condition for condition in given if names_in(condition) <= known]
        adjusted[label] = solver.replace(**build.for_one_run(solver, own, conditions))
        # Otherwise a typed part's missing value would come out as a failure of every run.
        values = values_of(adjusted[label])
        require_values(
            {name: values[name] for name in sorted(shared_names(adjusted[label]))}, label
        )
        unused -= own.keys()
        idle -= set(conditions)
    if unused:
        raise InputError(f"no rule, search or restart here has the parameter {min(unused)!r}")
    if idle:
        raise InputError(f"no method here has all the parameters of --given {min(idle)!r}")
    return adjusted


def cases(
    names: Sequence[str],
    sizes: Sequence[int],
    objectives: Sequence[str],
    matrix: str | None,
    vector: str | None,
    starts: Sequence[str],
) -> list[Case]:
    """The named problems at every size, and then the typed ones. By default, the whole set."""
    from cgtheory import problems
    from cgtheory.experiments import Case

    if vector is not None and matrix is None:
        raise InputError("--b needs a matrix to go with it: give --A")
    posed = [("objective", text) for text in objectives]
    if matrix is not None:
        posed.append(("matrix", matrix if ": " in matrix else f"quadratic: {matrix}"))
    if starts and not posed:  # The starts are for the typed problems, if there are any.
        if not names:
            raise InputError("--x0 needs a problem to go with it: give --f, --A or --problem")
        posed, names = [("name", name) for name in names], ()
    if not names and not posed:
        suite = ((id, n) for id in problems.names() for n in sizes or [SUITE_SIZE])
        return list(
            dict.fromkeys(Case(id, problems.describe(id).sizes.nearest(n)) for id, n in suite)
        )
    found = [case for name in dict.fromkeys(names) for case in _named(name, sizes)]
    found += _started(posed, vector, starts)
    for n in sizes:
        if all(case.n != n for case in found):
            raise InputError(f"{found[0].name} has {found[0].n} variables, not {n}")
    _require_distinct((f"{case.name}, n = {case.n}" for case in found), "problems")
    return found


def _named(text: str, sizes: Sequence[int]) -> list[Case]:
    import attrs

    from cgtheory import problems
    from cgtheory.base.loading import names_a_file
    from cgtheory.experiments import Case

    label, name = labelled(text)
    # A problem with one size keeps it, so that it can stand beside others under --n.
    is_fixed = names_a_file(name) or problems.describe(name).sizes.fixed
    wanted = [None] if is_fixed or not sizes else list(dict.fromkeys(sizes))
    if label == name and not names_a_file(name):
        return [Case(name, n) for n in wanted]
    built = (problem_flags.problem(name, n, None, None) for n in wanted)
    return [Case(attrs.evolve(problem, name=label)) for problem in built]


def _started(
    posed: Sequence[tuple[str, str]], vector: str | None, starts: Sequence[str]
) -> list[Case]:
    """One start serves every problem, and one problem takes every start. Else they pair off."""
    import attrs

    from cgtheory.experiments import Case

    pairs: list[tuple[tuple[str, str], str | None]]
    if len(starts) <= 1 or len(posed) == 1:
        pairs = [
            (one, x0) for one in dict.fromkeys(posed) for x0 in dict.fromkeys(starts) or [None]
        ]
    elif len(starts) == len(posed) and len({kind for kind, _ in posed}) == 1:
        pairs = list(dict.fromkeys(zip(posed, starts, strict=True)))
    else:
        raise InputError(
            "give one --x0 for all the problems, or one for each --f in the same order"
        )
    found = []
    for (kind, text), x0 in pairs:
        label, thing = labelled(text)
        name, objective, matrix = (
            thing if kind == k else None for k in ("name", "objective", "matrix")
        )
        problem = problem_flags.problem(name, None, objective, x0, matrix, matrix and vector)
        if sum(other == (kind, text) for other, _ in pairs) > 1:
            label += f" from {x0}"
        found.append(Case(attrs.evolve(problem, name=label)))
    return found
