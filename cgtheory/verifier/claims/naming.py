"""The names that a method adds to those of a claim, and clashes between them."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

import attrs
import numpy as np

from cgtheory.base.errors import InputError
from cgtheory.core.direction import Direction, turn
from cgtheory.core.parameters import converted, shared_names, values_of
from cgtheory.core.registry import LINE_SEARCHES
from cgtheory.core.solver import Solver
from cgtheory.core.step import Step
from cgtheory.maths.numbers.arithmetic import Scalar
from cgtheory.maths.numbers.exact import Exact
from cgtheory.maths.symbolic.branches import Unsupported, paths
from cgtheory.maths.symbolic.geometry import vector
from cgtheory.maths.symbolic.symbols import lift, unknown
from cgtheory.verifier.claims.claim import Claim
from cgtheory.verifier.claims.search_kinds import search_named
from cgtheory.verifier.claims.view import OF_HISTORY, OF_RULE, SCALARS, VECTORS


def note_names(rule: Direction) -> frozenset[str]:
    """The quantities that a rule records on any of its branches.

    Where symbols cannot follow the rule, those that it records on a spread of steps.
    """
    try:
        return _remembered_notes(rule) if attrs.has(type(rule)) else _notes(rule)
    except TypeError:  # The rule has a field that cannot be hashed.
        return _notes(rule)


@lru_cache(maxsize=64)
def _remembered_notes(rule: Direction) -> frozenset[str]:
    return _notes(rule)


def _notes(rule: Direction) -> frozenset[str]:
    found: set[str] = set()

    def follow(rule: Direction, step: Step) -> None:
        try:
            turn(rule, (), step)
        finally:
            found.update(step.notes)

    vectors = [vector(name) for name in ("g", "g_prev", "d_prev")]
    scalars = [unknown(name) for name in ("alpha", "f", "f_prev", "k")]
    with suppress(Unsupported):
        list(paths(lambda: follow(converted(rule, lift), Step(*vectors, *scalars))))
        return frozenset(found)
    random = np.random.default_rng(0)
    for k, scale in enumerate(np.logspace(-6, 6, 60), 1):
        g, g_prev, d_prev = scale * random.normal(size=(3, 3))
        step = Step(g, g_prev, -np.sign(g_prev @ d_prev) * d_prev, 0.5, 0.0, 1.0, k)
        with suppress(Exception), np.errstate(all="ignore"):  # A faulty rule fails in the run.
            follow(converted(rule, float), step)
    return frozenset(found)


def constants_of_other_search(claim: Claim, solver: Solver) -> frozenset[str]:
    """The parameters of the searches that a claim is about, if the solver's is none of them."""
    searches = claim.hypotheses.searches
    if not searches or solver.line_search.condition.meets(*searches):
        return frozenset()
    known = (search_named(name) for name in searches if name in LINE_SEARCHES)
    return frozenset(name for search in known for name in values_of(search))


def check_names(used: frozenset[str], notes: frozenset[str], solver: Solver) -> None:
    """Refuse a name with two meanings. Parts may share a parameter if they agree on its value."""
    seen: dict[str, Scalar] = {}
    for part in (solver.line_search, solver.direction, *solver.restart):
        for name, value in values_of(part).items():
            if value is not None and Exact.of(seen.setdefault(name, value)) != value:
                raise InputError(
                    f"{type(part).__name__} has a parameter {name}, and another part of the method "
                    "has one with a different value. Rename it, or give both the same value"
                )
    # Backtracking's factor is often called β, but a reader takes a restart's β for the rule's.
    misread = shared_names(solver.restart) & {"beta", *OF_HISTORY}
    for name in sorted(misread | (shared_names(solver.line_search) & OF_HISTORY)):
        raise InputError(
            f"a typed restart or search cannot read {name}. Write out its formula, or, if you mean "
            "a parameter, choose another name"
        )
    parameters = solver.parameters.keys() - (values_of(solver.line_search).keys() & {"L"})
    built_in = SCALARS | VECTORS
    used |= solver.constants.keys() & notes  # A given condition names these.
    if doubtful := used & (((notes | parameters) & built_in) | (notes & parameters)):
        raise _two_meanings(min(doubtful), "a note or a parameter")


def check_abbreviations(claim: Claim, abbreviations: Iterable[str], solver: Solver) -> None:
    """Refuse a rule's abbreviation that would change what a name in the claim means."""
    taken = SCALARS | solver.parameters.keys()
    if not solver.direction.has_two_terms:
        taken -= OF_RULE  # Such a rule has no β or θ, unless it defines them.
    used = claim.names | {*solver.constants} | ({"undefined"} if claim.is_limit else set())
    if doubtful := used & taken & set(abbreviations):
        raise _two_meanings(min(doubtful), "an abbreviation")


def _two_meanings(name: str, other: str) -> InputError:
    return InputError(
        f"{name} has two meanings in this claim, as your method also has {other} of that name. "
        "Rename it there"
    )
